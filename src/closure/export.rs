//! Gives an outcome to the user: as JSON, and as further rows of the user's model.

use serde_json::{Value, json};

use super::Outcome;
use crate::model::{Bounds, InvalidEntry, Model};

impl Outcome {
    /// The JSON of `splitcut strengthen`, for the file `model` and its known `optimum`.
    #[doc(hidden)]
    pub fn to_json(&self, model: Option<&str>, optimum: Option<f64>) -> Value {
        json!({
            "format": "splitcut-strengthen",
            "version": 1,
            "model": model,
            "sense": self.sense,
            "status": self.status.name(),
            "lp_bound": self.lp_bound,
            "bound": self.bound,
            "optimum": optimum,
            "gap_closed": optimum.and_then(|optimum| self.gap_closed(optimum)),
            "contradiction": optimum.and_then(|optimum| self.contradiction(optimum)),
            "cuts": self.cuts.len(),
            "cuts_withheld": if self.lp_bound.is_some() { self.withheld.len() } else { 0 },
            "seconds": self.seconds,
            "work": self.work,
            "parallelism": self.parallelism,
            "stall": self.stall,
            "start": self.start,
            "finders": self.finders,
            "trace": self.trace,
        })
    }

    /// Appends the cuts as the rows `split_1`, `split_2`, …
    #[doc(hidden)]
    pub fn add_cuts_to(&self, model: &mut Model) -> Result<(), InvalidEntry> {
        for (cut, name) in self.cuts.iter().zip(model.fresh_row_names(self.cuts.len())) {
            model.add_row(name, Bounds::at_least(cut.beta()), cut.alpha().to_vec())?;
        }
        Ok(())
    }
}
