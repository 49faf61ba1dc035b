//! Models as SVG. Each sort is a line of nodes, with functions as arcs above it and facts below.

use itertools::Itertools;

use crate::dot::MAX_DRAWN;
use crate::picture::{Lane, Picture, Spot};
use crate::{ModelView, one_line};

/// The font is monospaced, so that widths are known without measuring.
const CHARACTER: i64 = 8;
const LINE: i64 = 17;
const MARGIN: i64 = 20;
const GAP: i64 = 44;
/// Half the height of a node.
const RADIUS: i64 = 18;
/// The height of each tier of arcs.
const TIER: i64 = 30;

fn escape(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn width(text: &str) -> i64 {
    // Characters from U+2E80 on are mostly twice as wide.
    one_line(text).chars().map(|c| if c < '\u{2e80}' { CHARACTER } else { 2 * CHARACTER }).sum()
}

fn captions(spot: &Spot) -> impl Iterator<Item = (&'static str, &String)> {
    let (bound, names) = (
        spot.bound.iter().map(|text| ("bound", text)),
        spot.names.iter().map(|text| ("name", text)),
    );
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
        let (left, right) = (from.min(to), from.max(to));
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

#[derive(Default)]
struct Canvas {
    shapes: String,
    /// Drawn last, so that no line runs over a word.
    texts: String,
    width: i64,
    height: i64,
}

impl Canvas {
    fn text(&mut self, class: &str, x: i64, y: i64, text: &str) {
        self.texts +=
            &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>\n", escape(text));
    }

    fn paragraph(&mut self, class: &str, text: &str) {
        self.height += LINE;
        self.text(class, MARGIN, self.height, text);
        self.width = self.width.max(MARGIN + width(text));
    }

    fn capsule(&mut self, class: &str, x: i64, y: i64, half_width: i64, radius: i64) {
        let (left, top, width, height) = (x - half_width, y - radius, 2 * half_width, 2 * radius);
        self.shapes += &format!(
            "<rect class=\"{class}\" x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>\n"
        );
    }

    fn lane(&mut self, lane: &Lane) {
        let along =
            lane.order.as_ref().map(|order| format!(", ordered by {order} from left to right"));
        self.height += MARGIN / 2;
        self.paragraph("title", &format!("{}{}", lane.sort, along.unwrap_or_default()));
        let arcs = arcs(lane);
        let y = self.height
            + TIER * arcs.iter().map(|arc| arc.tier).max().map_or(0, |top| top + 1)
            + RADIUS
            + MARGIN / 2;

        let (mut centres, mut right) = (Vec::new(), MARGIN - GAP);
        for (at, spot) in lane.spots.iter().enumerate() {
            let half_width = width(&spot.label) / 2 + RADIUS;
            let labels =
                arcs.iter().filter(|arc| arc.from == at || arc.to == at).map(|arc| &arc.label);
            let column = captions(spot)
                .map(|caption| caption.1)
                .chain(labels)
                .map(|text| width(text))
                .fold(2 * half_width, i64::max);
            let x = right + GAP + column / 2;
            if let (Some(_), Some(&(before, its_half))) = (&lane.order, centres.last()) {
                self.text(
                    "order",
                    (before + its_half + x - half_width) / 2,
                    y + 6,
                    if spot.is_tied { "~" } else { "<" },
                );
            }
            if spot.bound.is_some() {
                self.capsule("summary", x, y, half_width + 4, RADIUS + 4);
            }
            self.capsule(
                if spot.bound.is_some() { "summary" } else { "regular" },
                x,
                y,
                half_width,
                RADIUS,
            );
            self.text("node", x, y + 5, &spot.label);
            let mut bottom = y + RADIUS + 6;
            for (class, text) in captions(spot) {
                bottom += LINE;
                self.text(class, x, bottom, text);
            }
            centres.push((x, half_width));
            (right, self.height) = (right + GAP + column, self.height.max(bottom));
        }
        self.width = self.width.max(right);
        arcs.iter()
            .for_each(|arc| self.arc(arc, centres[arc.from].0, centres[arc.to].0, y - RADIUS - 4));
    }

    fn arc(&mut self, arc: &Arc, from: i64, to: i64, base: i64) {
        // Ends are spread out, the higher arcs further in, so that their heads stay apart.
        let inset = (to - from).signum() * (36 - 6 * arc.tier).max(16);
        let (start, end) = if from == to { (from + 9, to - 9) } else { (from + inset, to - inset) };
        let (peak, bulge) = (base - TIER * arc.tier, if from == to { 12 } else { 0 });
        let (control, first, second) = (base - TIER * arc.tier * 4 / 3, start + bulge, end - bulge);
        self.shapes += &format!(
            "<path class=\"arrow\" d=\"M{start},{base} C{first},{control} {second},{control} {end},{base}\"/>\n"
        );
        let (middle, half) = ((start + end) / 2, width(&arc.label) / 2);
        let (left, top) = (middle - half, peak - LINE);
        self.texts += &format!(
            "<rect class=\"paper\" x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\"/>\n",
            2 * half,
            LINE - 2
        );
        self.text("label", middle, peak - 5, &arc.label);
    }
}

const STYLE: &str = "<style>
text { font: 13px 'DejaVu Sans Mono', Menlo, Consolas, monospace; text-anchor: middle; fill: #1f2328 }
.title, .note { text-anchor: start }
.title, .name { font-weight: bold }
.note, .order { fill: #59636e }
.order { font-size: 18px }
.bound { fill: #b3261e }
.label { fill: #0b57d0 }
.paper { fill: #fff }
.regular { fill: #f1f4f8; stroke: #1f2328 }
.summary { fill: #fff1ef; stroke: #b3261e }
.arrow { fill: none; stroke: #0b57d0; marker-end: url(#head) }
</style>
<marker id=\"head\" markerWidth=\"10\" markerHeight=\"8\" refX=\"9\" refY=\"4\" orient=\"auto\"><path d=\"M0,0 L10,4 L0,8 z\" fill=\"#0b57d0\"/></marker>
";

impl ModelView<'_> {
    /// The model as an SVG document.
    pub fn svg(&self) -> String {
        let (mut picture, mut canvas) = (Picture::new(self), Canvas::default());
        picture.truncate(MAX_DRAWN);
        picture.lanes.iter().for_each(|lane| canvas.lane(lane));
        canvas.height += MARGIN / 2;
        picture
            .notes
            .iter()
            .chain(&self.violations())
            .for_each(|note| canvas.paragraph("note", note));
        let (width, height) = (canvas.width + MARGIN, canvas.height + MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             {STYLE}<rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n{}{}</svg>\n",
            canvas.shapes, canvas.texts
        )
    }
}
