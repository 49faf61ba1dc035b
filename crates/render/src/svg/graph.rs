//! Small directed graphs.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::canvas::{Canvas, MARGIN, width};

/// Half the height of a node, and the distance between rows and between columns of them.
const RADIUS: f64 = 13.0;
const ROW: f64 = 38.0;
const GAP: f64 = 80.0;
/// How far an arrow bends aside where a straight one would hide another, or run through a node.
const BEND: f64 = 16.0;
/// The room above a node for a loop.
const LOOP: f64 = 30.0;

#[derive(Clone, Copy)]
struct Vertex {
    x: f64,
    y: f64,
    half_width: f64,
}

impl Vertex {
    /// Where the line from its centre to `x` and `y` leaves it.
    fn rim(self, x: f64, y: f64) -> [f64; 2] {
        let dx = x - self.x;
        let dy = y - self.y;
        let outside = (dx / (self.half_width + 3.0)).powi(4) + (dy / (RADIUS + 3.0)).powi(4);
        let scale = outside.powf(-0.25).min(1.0);
        [self.x + dx * scale, self.y + dy * scale]
    }
}

/// Labelled nodes that have their places.
pub struct Graph {
    labels: Vec<String>,
    vertices: Vec<Vertex>,
}

fn half_width(label: &str) -> f64 {
    width(label) as f64 / 2.0 + RADIUS * 0.7
}

impl Graph {
    /// The nodes on a circle, clockwise from the left.
    pub fn ring(labels: Vec<String>) -> Self {
        let widest = labels.iter().map(|label| half_width(label)).fold(0.0, f64::max);
        let count = labels.len() as f64;
        let across =
            if labels.len() == 1 { 0.0 } else { (widest + GAP / 2.0) * (count / 3.5).max(1.0) };
        let down = if labels.len() <= 2 { 0.0 } else { across * 0.7 };
        let vertex = |(at, label): (usize, &String)| {
            let (sine, cosine) = (TAU * at as f64 / count).sin_cos();
            let y = LOOP + RADIUS + down * (1.0 - sine);
            Vertex { x: widest + across * (1.0 - cosine), y, half_width: half_width(label) }
        };
        Self { vertices: labels.iter().enumerate().map(vertex).collect(), labels }
    }

    /// The nodes in `columns` from left to right. They are numbered column by column.
    pub fn columns(columns: Vec<Vec<String>>) -> Self {
        let tallest = columns.iter().map(Vec::len).max().unwrap_or(0);
        let mut vertices = Vec::new();
        let mut left = 0.0;
        for column in &columns {
            let widest = column.iter().map(|label| half_width(label)).fold(0.0, f64::max);
            let top = 2.0 * RADIUS + ROW * (tallest - column.len()) as f64 / 2.0;
            let vertex =
                |at| Vertex { x: left + widest, y: top + ROW * at as f64, half_width: widest };
            vertices.extend((0..column.len()).map(vertex));
            left += 2.0 * widest + GAP;
        }
        Self { labels: columns.concat(), vertices }
    }

    /// Whether the straight line between two nodes comes near a third.
    fn is_blocked(&self, from: Vertex, to: Vertex) -> bool {
        self.vertices.iter().any(|other| {
            let along = (other.x - from.x) / (to.x - from.x);
            (0.05..0.95).contains(&along)
                && (from.y + along * (to.y - from.y) - other.y).abs() < RADIUS
        })
    }

    fn path(&self, [tail, head]: [usize; 2], has_reverse: bool) -> String {
        let from = self.vertices[tail];
        let to = self.vertices[head];
        if tail == head {
            let x = from.x;
            let y = from.y - RADIUS - 1.0;
            let top = from.y - RADIUS - LOOP;
            return format!(
                "M{:.0},{y:.0} C{:.0},{top:.0} {:.0},{top:.0} {:.0},{y:.0}",
                x - 8.0,
                x - 22.0,
                x + 22.0,
                x + 8.0
            );
        }
        let bend = if self.is_blocked(from, to) {
            3.0 * BEND
        } else {
            BEND * f64::from(u8::from(has_reverse))
        };
        let aside = bend / (to.x - from.x).hypot(to.y - from.y);
        let x = (from.x + to.x) / 2.0 + aside * (to.y - from.y);
        let y = (from.y + to.y) / 2.0 - aside * (to.x - from.x);
        let [start, end] =
            [from, to].map(|it| it.rim(x, y).map(|at| format!("{at:.0}")).iter().join(","));
        format!("M{start} Q{x:.0},{y:.0} {end}")
    }

    /// The drawing, with `edges` between the nodes of these numbers.
    pub fn draw(&self, edges: &[[usize; 2]]) -> Canvas {
        let mut canvas = Canvas::default();
        for &edge @ [tail, head] in edges {
            let path = self.path(edge, edges.contains(&[head, tail]));
            canvas.shapes += &format!("<path class=\"arrow\" d=\"{path}\"/>\n");
        }
        for (label, vertex) in self.labels.iter().zip(&self.vertices) {
            let [x, y, half_width] =
                [vertex.x, vertex.y, vertex.half_width].map(|it| it.round() as i64);
            canvas.capsule("regular", x, y, half_width, RADIUS as i64);
            canvas.text("node", x, y + 5, label);
            canvas.width = canvas.width.max(x + half_width);
            canvas.height = canvas.height.max(y + MARGIN);
        }
        canvas
    }
}
