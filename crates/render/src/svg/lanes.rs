//! Each sort as a line of nodes, with functions as arcs above it and facts below.

use itertools::Itertools;

use super::canvas::{Canvas, LINE, MARGIN, width};
use crate::picture::{Lane, Spot};

const GAP: i64 = 44;
/// Half the height of a node.
const RADIUS: i64 = 18;
/// The height of each tier of arcs.
const TIER: i64 = 30;

fn captions(spot: &Spot) -> impl Iterator<Item = (&'static str, &String)> {
    let bound = spot.bound.iter().map(|text| ("bound", text));
    let names = spot.names.iter().map(|text| ("name", text));
    bound.chain(names).chain(spot.facts.iter().map(|text| ("fact", text)))
}

/// All arrows between two spots, as one.
struct Arc {
    from: usize,
    to: usize,
    label: String,
    tier: i64,
}

/// Shorter arcs lie lower, and an arc lies above all that it shares a stretch with.
fn arcs(lane: &Lane) -> Vec<Arc> {
    let groups = lane.arrows.iter().into_group_map_by(|arrow| (arrow.from, arrow.to));
    let mut arcs: Vec<Arc> = Vec::new();
    for ((from, to), arrows) in
        groups.into_iter().sorted_by_key(|&((from, to), _)| (from.abs_diff(to), from, to))
    {
        let left = from.min(to);
        let right = from.max(to);
        let crossed =
            arcs.iter().filter(|arc| arc.from.min(arc.to) < right && left < arc.from.max(arc.to));
        let tier = crossed.map(|arc| arc.tier).max().unwrap_or(i64::from(from != to)) + 1;
        arcs.push(Arc {
            from,
            to,
            label: arrows.iter().map(|arrow| &arrow.label).join(", "),
            tier,
        });
    }
    arcs
}

/// Where a spot is drawn.
#[derive(Clone, Copy)]
struct Column {
    centre: i64,
    /// Half the width of the node.
    half_width: i64,
    /// The right edge of all that belongs to the spot.
    right: i64,
}

/// Each column is as wide as its node, its captions and the labels of its arcs.
fn columns(lane: &Lane, arcs: &[Arc]) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (at, spot) in lane.spots.iter().enumerate() {
        let half_width = width(&spot.label) / 2 + RADIUS;
        let labels = arcs.iter().filter(|arc| arc.from == at || arc.to == at).map(|arc| &arc.label);
        let texts = captions(spot).map(|(_, text)| text).chain(labels);
        let widest = texts.map(|text| width(text)).fold(2 * half_width, i64::max);
        let left = columns.last().map_or(MARGIN, |before| before.right + GAP);
        columns.push(Column { centre: left + widest / 2, half_width, right: left + widest });
    }
    columns
}

impl Canvas {
    pub fn lane(&mut self, lane: &Lane) {
        let along =
            lane.order.as_ref().map(|order| format!(", ordered by {order} from left to right"));
        self.height += MARGIN / 2;
        self.paragraph("title", &format!("{}{}", lane.sort, along.unwrap_or_default()));
        let arcs = arcs(lane);
        let tiers = arcs.iter().map(|arc| arc.tier).max().map_or(0, |top| top + 1);
        let y = self.height + TIER * tiers + RADIUS + MARGIN / 2;
        let columns = columns(lane, &arcs);
        for (at, (spot, &column)) in lane.spots.iter().zip(&columns).enumerate() {
            if lane.order.is_some() && at > 0 {
                let gap_start = columns[at - 1].centre + columns[at - 1].half_width;
                let gap_end = column.centre - column.half_width;
                let sign = if spot.is_tied { "~" } else { "<" };
                self.text("order", (gap_start + gap_end) / 2, y + 6, sign);
            }
            self.spot(spot, column, y);
        }
        for arc in &arcs {
            self.arc(arc, columns[arc.from].centre, columns[arc.to].centre, y - RADIUS - 4);
        }
    }

    /// A node, with a double border if it is a summary, and its captions below.
    fn spot(&mut self, spot: &Spot, column: Column, y: i64) {
        let Column { centre: x, half_width, right } = column;
        if spot.bound.is_some() {
            self.capsule("summary", x, y, half_width + 4, RADIUS + 4);
            self.capsule("summary", x, y, half_width, RADIUS);
        } else {
            self.capsule("regular", x, y, half_width, RADIUS);
        }
        self.text("node", x, y + 5, &spot.label);
        let mut bottom = y + RADIUS + 6;
        for (class, text) in captions(spot) {
            bottom += LINE;
            self.text(class, x, bottom, text);
        }
        self.height = self.height.max(bottom);
        self.width = self.width.max(right);
    }

    fn arc(&mut self, arc: &Arc, from: i64, to: i64, base: i64) {
        // Ends are spread out, the higher arcs further in, so that their heads stay apart.
        let inset = (to - from).signum() * (36 - 6 * arc.tier).max(16);
        let (start, end) = if from == to { (from + 9, to - 9) } else { (from + inset, to - inset) };
        let peak = base - TIER * arc.tier;
        let bulge = if from == to { 12 } else { 0 };
        let control = base - TIER * arc.tier * 4 / 3;
        let first = start + bulge;
        let second = end - bulge;
        self.shapes += &format!(
            "<path class=\"arrow\" d=\"M{start},{base} C{first},{control} {second},{control} {end},{base}\"/>\n"
        );
        let middle = (start + end) / 2;
        let half = width(&arc.label) / 2;
        let left = middle - half;
        let top = peak - LINE;
        self.texts += &format!(
            "<rect class=\"paper\" x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\"/>\n",
            2 * half,
            LINE - 2
        );
        self.text("label", middle, peak - 5, &arc.label);
    }
}
