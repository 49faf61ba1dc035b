//! Models as Graphviz graphs.

use itertools::Itertools;

use crate::overview::Overview;
use crate::picture::Picture;
use crate::table::Table;
use crate::text::one_line;
use crate::view::ModelView;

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
        let Overview { lead, mut picture, tables } = Overview::new(self);
        picture.truncate(MAX_DRAWN);
        let mut out =
            String::from("digraph model {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
        let lead = lead.iter().flat_map(|it| [&it.title].into_iter().chain(&it.lines));
        out +=
            &format!("  label={};\n", label(lead.chain(&picture.notes).chain(&self.violations())));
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
                let text = label([&arrow.label]);
                let ranks = lane.order.is_none();
                out += &format!(
                    "    n{number}_{} -> n{number}_{} [label={text}, constraint={ranks}];\n",
                    arrow.from, arrow.to
                );
            }
            out += "  }\n";
        }
        out.extend(
            tables.iter().enumerate().map(|(number, it)| self.dot_table(number, it, &picture)),
        );
        out + "}\n"
    }

    /// A binary relation as edges, and any other table as a box.
    fn dot_table(&self, number: usize, table: &Table, picture: &Picture) -> String {
        let lane = |at: usize| picture.lanes.iter().position(|lane| lane.id == table.sorts[at]);
        let (true, Some(from), Some(to)) = (table.is_graph(), lane(0), lane(1)) else {
            let lines = [table.title(self)]
                .into_iter()
                .chain(table.lines(self))
                .take(MAX_DRAWN)
                .collect_vec();
            return format!(
                "  t{number} [label={}, style=solid, fontname=monospace];\n",
                label(&lines)
            );
        };
        let places = [0, 1].map(|at| self.places(table.sorts[at]));
        let name = label([&table.name]);
        let ends = table.rows.iter().map(|row| [0, 1].map(|at| places[at][row[at].index()]));
        ends.filter(|ends| ends.iter().all(|&end| end < MAX_DRAWN))
            .map(|[tail, head]| {
                format!("  n{from}_{tail} -> n{to}_{head} [label={name}, constraint=false];\n")
            })
            .collect()
    }
}
