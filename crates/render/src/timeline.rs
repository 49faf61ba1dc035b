//! A model as text.

use itertools::Itertools;

use crate::overview::{Overview, Paragraph};
use crate::picture::Lane;
use crate::text::comment;
use crate::view::ModelView;

/// A node with more facts has a line for each.
const MAX_FACTS_IN_LINE: usize = 4;

/// One line for each node, along the order.
fn paragraph(lane: &Lane) -> Paragraph {
    let along = lane.order.as_ref().map(|order| format!(", from least to greatest in {order}"));
    let arrows = lane.arrows.iter().into_group_map_by(|arrow| arrow.from);
    let mut lines = Vec::new();
    for (at, spot) in lane.spots.iter().enumerate() {
        let mut line = spot.label.clone();
        line.extend(spot.bound.iter().map(|bound| format!("[i], {bound}")));
        line.extend(spot.is_tied.then_some(", interleaved by i with the node above"));
        line.extend((!spot.names.is_empty()).then(|| format!(" ({})", spot.names.join(", "))));
        let steps = arrows.get(&at).into_iter().flatten().map(|arrow| &arrow.fact);
        let facts = spot.facts.iter().chain(steps).collect_vec();
        if facts.len() > MAX_FACTS_IN_LINE {
            lines.push(line + ":");
            lines.extend(facts.iter().map(|fact| format!("  {fact}")));
        } else {
            line.extend((!facts.is_empty()).then(|| format!(": {}", facts.iter().join("; "))));
            lines.push(line);
        }
    }
    Paragraph { title: format!("{}{}:", lane.sort, along.unwrap_or_default()), lines }
}

impl ModelView<'_> {
    /// The goal that fails, what changes, a timeline of each sort and the tables, in SMT-LIB
    /// comments.
    pub fn timeline(&self) -> String {
        let Overview { mut lead, picture, tables } = Overview::new(self);
        lead.extend(picture.lanes.iter().map(paragraph));
        lead.extend(
            tables
                .iter()
                .map(|it| Paragraph { title: it.title(self) + ":", lines: it.lines(self) }),
        );
        let mut out = String::new();
        for Paragraph { title, lines } in lead {
            out += &comment(&title);
            out.extend(lines.iter().map(|line| comment(&format!("  {line}"))));
        }
        out.extend(picture.notes.iter().chain(&self.violations()).map(|note| comment(note)));
        out
    }
}
