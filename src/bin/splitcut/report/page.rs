//! `report.html`: one file with its style, script and plots inside. The templates escape every name.

use minijinja::Environment;
use minijinja::value::Serde;
use serde_json::json;
use splitcut::model::Output;

use super::arm::TIE;
use super::figures;
use super::statistics::MODELS_FOR_INTERVAL;
use super::summary::Summary;
use super::table::Table;
use super::timing::{NODE_SHIFT, TIME_SHIFT};
use crate::ab::plan::Setup;
use crate::console::number;

pub const PAGE: Output = Output {
    name: "a report",
    extensions: &[],
    is_ours: |text| text.contains("<p class=\"muted\">splitcut ") && text.contains("<div id=\"verdict\">"),
};

const TEMPLATES: [(&str, &str); 7] = [
    ("page.html", include_str!("templates/page.html")),
    ("table.html", include_str!("templates/table.html")),
    ("details.html", include_str!("templates/details.html")),
    ("model.html", include_str!("templates/model.html")),
    ("chart.html", include_str!("templates/chart.html")),
    ("page.css", include_str!("templates/page.css")),
    ("sort.js", include_str!("templates/sort.js")),
];

pub fn render(summary: &Summary) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    for (name, source) in TEMPLATES {
        environment.add_template(name, source)?;
    }
    let or_dash = |text: Option<String>| text.unwrap_or("–".into());
    environment.add_filter("number", move |value: Option<f64>| or_dash(value.map(number)));
    environment.add_filter("fixed", move |value: Option<f64>, digits: usize| {
        or_dash(value.map(|value| format!("{value:.digits$}")))
    });
    environment
        .add_filter("percent", move |value: Option<f64>| or_dash(value.map(|value| format!("{:.2}", 100.0 * value))));
    environment.add_filter("signed", move |value: Option<f64>| or_dash(value.map(|value| format!("{value:+.1}"))));

    let context = json!({
        "summary": summary,
        "host": summary.setup.as_ref().map(Setup::host_title),
        "full": summary.is_full(),
        "overview": figures::overview(summary),
        "charts": summary.models.iter().map(|row| figures::of_model(summary, row)).collect::<Vec<_>>(),
        "table": Table::of(summary),
        "notes": Vec::from_iter(summary.main_notes()),
        "models_for_interval": MODELS_FOR_INTERVAL,
        "tie": TIE,
        "time_shift": TIME_SHIFT,
        "node_shift": NODE_SHIFT,
    });
    environment.get_template("page.html")?.render(Serde(context))
}
