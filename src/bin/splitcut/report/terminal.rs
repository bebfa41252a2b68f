//! The report in the terminal: the answer, the table of the models, and the notes. The page has the further details.

use super::advice::Advice;
use super::summary::Summary;
use super::table::{Column, Group, Table};

/// Escapes control characters, so that a model's name cannot send commands to the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

pub fn render(summary: &Summary) -> String {
    let table = Table::of(summary);
    let without_advice = || {
        let verdict = summary.verdict.iter().filter(|_| !summary.is_full());
        [format!("{}.", summary.headline)].into_iter().chain(verdict.chain(&summary.scope).cloned()).collect()
    };
    let paragraphs: [Vec<String>; 4] = [
        summary.contradictions.iter().map(|text| format!("CONTRADICTION {text}")).collect(),
        summary.advice.as_ref().map_or_else(without_advice, Advice::lines),
        lines_of(&table, summary),
        table.legend.iter().chain(summary.main_notes()).cloned().collect(),
    ];
    let join = |lines: &Vec<String>| lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    paragraphs.iter().filter(|lines| !lines.is_empty()).map(join).collect::<Vec<_>>().join("\n\n")
}

/// The table as blocks of lines that stand side by side: the names, each group of columns, and the remarks.
fn lines_of(table: &Table, summary: &Summary) -> Vec<String> {
    let above = table.groups.iter().map(|group| label_lines(group).len()).max().unwrap_or_default();
    let text_block = |heading: &str, texts: Vec<&str>| {
        let lines = vec![""; above].into_iter().chain([heading]).chain(texts);
        pad(&Vec::from_iter(lines.map(printable)), |text, width| format!("{text:<width$}"))
    };
    let names = text_block("model", summary.models.iter().map(|row| row.name.as_str()).chain(table.total).collect());
    let remarks = text_block("", table.remarks.iter().map(String::as_str).chain(table.total.map(|_| "")).collect());
    let groups = table.groups.iter().map(|group| group_block(group, above, table.total.is_some()));
    let height = names.len();
    let blocks: Vec<Vec<String>> = [names].into_iter().chain(groups).chain([remarks]).collect();
    let line = |index: usize| Vec::from_iter(blocks.iter().map(|block| block[index].as_str())).join("   ");
    (0..height).map(|index| line(index).trim_end().to_owned()).collect()
}

/// An arm's label as one line. Several settings get a line each, to keep the table narrow.
fn label_lines(group: &Group) -> Vec<String> {
    match group.arm {
        Some((_, label)) if label.settings.len() > 1 => {
            [&label.title].into_iter().chain(&label.settings).cloned().collect()
        }
        arm => Vec::from_iter(arm.map(|(_, label)| label.to_string())),
    }
}

/// The first `above` lines hold the label.
fn group_block(group: &Group, above: usize, with_total: bool) -> Vec<String> {
    let align_right = |text: &str, width: usize| format!("{text:>width$}");
    let texts = |Column { heading, entries, total }: &Column| {
        let entries = entries.iter().map(|entry| entry.as_ref().map_or("-", |entry| &entry.text));
        let total = with_total.then(|| total.as_deref().unwrap_or_default());
        pad(&Vec::from_iter([*heading].into_iter().chain(entries).chain(total).map(String::from)), align_right)
    };
    let columns: Vec<Vec<String>> = group.columns.iter().map(texts).collect();
    let line = |index: usize| Vec::from_iter(columns.iter().map(|column| column[index].as_str())).join("  ");
    let mut lines: Vec<String> = label_lines(group).iter().map(|text| printable(text)).collect();
    lines.resize(above, String::new());
    lines.extend((0..columns[0].len()).map(line));
    pad(&lines, align_right)
}

/// Brings all texts to the width of the longest one.
fn pad(texts: &[String], align: impl Fn(&str, usize) -> String) -> Vec<String> {
    let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or_default();
    texts.iter().map(|text| align(text, width)).collect()
}
