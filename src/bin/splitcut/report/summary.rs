//! The whole of a report: its models, its arms and its words. This is `results.json`.

use serde::Serialize;

use super::advice::Advice;
use super::arm::ArmSummary;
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
    pub notes: Vec<String>,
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
            notes: prose::notes(&models, &pending, setup.as_ref()),
            contradictions,
            setup,
            arms,
            models,
            pending,
        }
    }

    pub fn is_full(&self) -> bool {
        self.setup.as_ref().is_some_and(|setup| setup.full)
    }
}
