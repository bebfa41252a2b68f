//! Means and confidence intervals.

use serde::Serialize;

/// With fewer models, Student's interval is too wide to say anything: its factor is 12.7 for two models and 2.8 for five.
pub const MODELS_FOR_INTERVAL: usize = 5;

pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some((values[last / 2] + values[last.div_ceil(2)]) / 2.0)
}

/// Of a sample, which takes two values or more.
pub fn variance(values: &[f64]) -> Option<f64> {
    let mean = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
    Some(values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
}

/// (∏ (value + shift))^(1/n) − shift. The shift keeps the smallest values from deciding the mean.
pub fn shifted_geometric_mean(values: impl IntoIterator<Item = f64>, shift: f64) -> Option<f64> {
    mean(values.into_iter().map(|value| (value + shift).ln())).map(|log| log.exp() - shift)
}

#[derive(Clone, Copy, Serialize)]
pub struct Estimate {
    pub mean: f64,
    /// Student's 95 % confidence interval, which takes two values or more.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        let (mean, count) = (mean(values.iter().copied())?, values.len() as f64);
        let interval = variance(values).map(|variance| {
            let radius = student_quantile(values.len() - 1) * (variance / count).sqrt();
            [mean - radius, mean + radius]
        });
        Some(Self { mean, interval })
    }

    /// The mean of the groups' means. The groups are all there are, so only the noise within each makes it uncertain.
    pub fn of_groups(groups: &[Vec<f64>]) -> Option<Self> {
        let mean = mean(groups.iter().filter_map(|group| mean(group.iter().copied())))?;
        let parts = groups.iter().map(|group| Some((variance(group)? / group.len() as f64, group.len() as f64 - 1.0)));
        let interval = parts.collect::<Option<Vec<_>>>().map(|parts| {
            let total: f64 = parts.iter().map(|part| part.0).sum();
            // Satterthwaite's degrees of freedom.
            let freedom = total.powi(2) / parts.iter().map(|(part, freedom)| part.powi(2) / freedom).sum::<f64>();
            let radius = student_quantile((freedom.round() as usize).max(1)) * total.sqrt() / groups.len() as f64;
            [mean - radius, mean + radius]
        });
        Some(Self { mean, interval })
    }

    /// The interval, if it is over enough `models` to be worth a reader's attention. The JSON has every interval.
    pub fn interval_to_show(&self, models: usize) -> Option<[f64; 2]> {
        self.interval.filter(|_| models >= MODELS_FOR_INTERVAL)
    }

    pub fn map(self, increasing: fn(f64) -> f64) -> Self {
        Self { mean: increasing(self.mean), interval: self.interval.map(|ends| ends.map(increasing)) }
    }
}

/// The 97.5 % quantile of Student's t, to three decimals: a table, and then Fisher's expansion in 1/`freedom`.
fn student_quantile(freedom: usize) -> f64 {
    const TABLE: [f64; 4] = [12.706_205, 4.302_653, 3.182_446, 2.776_445];
    const EXPANSION: [f64; 5] = [1.959_964, 2.372_271, 2.822_499, 2.555_850, 1.589_534];
    let expanded = || EXPANSION.iter().rfold(0.0, |sum, term| sum / freedom as f64 + term);
    TABLE.get(freedom - 1).copied().unwrap_or_else(expanded)
}
