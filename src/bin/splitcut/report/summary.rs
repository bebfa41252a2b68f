//! Everything that a report says about its models and arms. `results.json` is this summary.

use serde::Serialize;

use super::advice::Advice;
use super::arm::ArmSummary;
use super::notes::{self, Note};
use super::prose;
use super::row::Row;
use super::study::Study;
use crate::ab::plan::Setup;

#[derive(Serialize)]
pub struct Summary {
    pub contradictions: Vec<String>,
    pub headline: String,
    /// For full solves that do not contradict each other.
    pub advice: Option<Advice>,
    /// A sentence for each arm but the host alone; with `--full`, two.
    pub verdict: Vec<String>,
    /// What a comparison of root bounds leaves out.
    pub scope: Option<String>,
    pub notes: Vec<Note>,
    pub setup: Option<Setup>,
    pub arms: Vec<ArmSummary>,
    pub models: Vec<Row>,
    pub pending: Vec<String>,
}

impl Summary {
    pub fn of(Study { setup, arms, cases, pending }: Study) -> Self {
        let models: Vec<Row> = cases.into_iter().map(|(name, case)| Row::of(name, case)).collect();
        let arms: Vec<_> = arms.into_iter().map(|name| ArmSummary::of(name, &models, setup.as_ref())).collect();
        let named = |row: &Row| row.contradictions.iter().map(|text| format!("{}: {text}", row.name)).collect();
        let contradictions: Vec<String> = models.iter().flat_map::<Vec<_>, _>(named).collect();
        let advised = setup.as_ref().filter(|setup| setup.full && contradictions.is_empty());
        let advice = advised.and_then(|setup| Advice::of(&models, setup));
        let on_root = || prose::headline(&arms, setup.as_ref(), !contradictions.is_empty());
        Self {
            headline: advice.as_ref().map_or_else(on_root, |advice| advice.headline.clone()),
            advice,
            verdict: prose::verdict(&arms, setup.as_ref()),
            scope: setup.as_ref().and_then(prose::scope),
            notes: notes::all(&models, &arms, &pending, setup.as_ref()),
            contradictions,
            setup,
            arms,
            models,
            pending,
        }
    }

    /// The notes on the figures of the main table.
    pub fn main_notes(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().filter(|note| !(note.is_on_root && self.is_full())).map(|note| &note.text)
    }

    pub fn is_full(&self) -> bool {
        self.setup.as_ref().is_some_and(|setup| setup.full)
    }
}
