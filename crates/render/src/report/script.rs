//! The script, with the assertions that matter marked.

use std::collections::BTreeMap;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::Map;
use oscsat_smtlib::Reader;

use crate::text::escape;

/// For each line on which a command starts, the last on which one of those ends.
fn extents(script: &str) -> Map<usize, usize> {
    let budget = Budget::unlimited();
    let mut reader = Reader::new(script.as_bytes());
    let results = std::iter::from_fn(|| reader.next(&budget).transpose());
    results.flatten().map(|command| (command.line(), command.last_line())).collect()
}

/// `script` beside its line numbers. `marks` has the classes for each line on which a marked
/// command starts.
pub fn listing(script: &str, marks: &BTreeMap<usize, String>) -> String {
    let script = script.replace("\r\n", "\n").replace('\r', "\n");
    let extents = extents(&script);
    let mut text = String::new();
    let mut mark_ends = None;
    for (number, line) in (1..).zip(script.lines()) {
        if let Some(classes) = marks.get(&number) {
            text.extend(mark_ends.map(|_| "</mark>"));
            text += &format!("<mark id=\"line-{number}\" class=\"{classes}\">");
            mark_ends = Some(extents.get(&number).copied().unwrap_or(number));
        }
        text += &format!("<span>{}\n</span>", line.split('\t').map(escape).join("\t"));
        text.extend(mark_ends.take_if(|last| *last == number).map(|_| "</mark>"));
    }
    format!("<pre class=\"script\">{text}</pre>\n")
}
