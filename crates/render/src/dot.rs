//! Models as Graphviz graphs.

use itertools::Itertools;

use crate::picture::Picture;
use crate::{ModelView, one_line};

/// The most nodes of one sort that are drawn.
pub(crate) const MAX_DRAWN: usize = 300;

/// A quoted label of several lines. Graphviz reads `&` as the start of an entity even in quotes.
fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escaped = |line: &String| {
        one_line(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escaped).join("\\n"))
}

impl ModelView<'_> {
    /// The model in the DOT language.
    pub fn dot(&self) -> String {
        let mut picture = Picture::new(self);
        picture.truncate(MAX_DRAWN);
        let mut out =
            String::from("digraph model {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
        out += &format!("  label={};\n", label(picture.notes.iter().chain(&self.violations())));
        for (number, lane) in picture.lanes.iter().enumerate() {
            out += &format!("  subgraph cluster_{number} {{\n    label={};\n", label([&lane.sort]));
            for (at, spot) in lane.spots.iter().enumerate() {
                let lines = [&spot.label]
                    .into_iter()
                    .chain(&spot.bound)
                    .chain(&spot.names)
                    .chain(&spot.facts);
                let rims = if spot.bound.is_some() { 2 } else { 1 };
                out +=
                    &format!("    n{number}_{at} [label={}, peripheries={rims}];\n", label(lines));
                if let Some(order) = lane.order.as_ref().filter(|_| at > 0) {
                    let step =
                        label([&if spot.is_tied { "interleaved".into() } else { order.clone() }]);
                    out += &format!(
                        "    n{number}_{} -> n{number}_{at} [label={step}, color=gray, weight=10];\n",
                        at - 1
                    );
                }
            }
            for arrow in &lane.arrows {
                let (text, ranks) = (label([&arrow.label]), lane.order.is_none());
                out += &format!(
                    "    n{number}_{} -> n{number}_{} [label={text}, constraint={ranks}];\n",
                    arrow.from, arrow.to
                );
            }
            out += "  }\n";
        }
        out + "}\n"
    }
}
