//! Shapes and text, in a picture that grows downwards.

use unicode_width::UnicodeWidthStr;

use crate::text::escape;
use crate::text::one_line;

/// The font is monospaced, so that widths are known without measuring.
const CHARACTER: i64 = 8;
pub const LINE: i64 = 17;
pub const MARGIN: i64 = 20;

pub fn width(text: &str) -> i64 {
    CHARACTER * one_line(text).width() as i64
}

#[derive(Default)]
pub struct Canvas {
    pub shapes: String,
    /// Drawn last, so that no line runs over a word.
    pub texts: String,
    pub width: i64,
    pub height: i64,
}

impl Canvas {
    pub fn text(&mut self, class: &str, x: i64, y: i64, text: &str) {
        self.texts +=
            &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>\n", escape(text));
    }

    pub fn paragraph(&mut self, class: &str, text: &str) {
        self.height += LINE;
        self.text(class, MARGIN, self.height, text);
        self.width = self.width.max(MARGIN + width(text));
    }

    pub fn capsule(&mut self, class: &str, x: i64, y: i64, half_width: i64, radius: i64) {
        let left = x - half_width;
        let top = y - radius;
        self.shapes += &format!(
            "<rect class=\"{class}\" x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\" rx=\"{radius}\"/>\n",
            2 * half_width,
            2 * radius
        );
    }

    /// Adds `other`, with its corner at `x` and `y`.
    pub fn place(&mut self, other: &Self, x: i64, y: i64) {
        self.shapes +=
            &format!("<g transform=\"translate({x},{y})\">\n{}{}</g>\n", other.shapes, other.texts);
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(y + other.height);
    }

    /// The SVG document.
    pub fn finish(self) -> String {
        let width = self.width + MARGIN;
        let height = self.height + MARGIN;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"oscsat\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             {STYLE}<rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n{}{}</svg>\n",
            self.shapes, self.texts
        )
    }
}

/// Inside a page or a notebook these rules are the page's, so each names the picture.
const STYLE: &str = "<style>
.oscsat text { font: 13px 'DejaVu Sans Mono', Menlo, Consolas, monospace; text-anchor: middle; fill: #1f2328; white-space: pre }
.oscsat .title, .oscsat .note, .oscsat .row { text-anchor: start }
.oscsat .title, .oscsat .name { font-weight: bold }
.oscsat .note, .oscsat .order { fill: #59636e }
.oscsat .order { font-size: 18px }
.oscsat .bound { fill: #b3261e }
.oscsat .label { fill: #0b57d0 }
.oscsat .paper { fill: #fff }
.oscsat .regular { fill: #f1f4f8; stroke: #1f2328 }
.oscsat .summary { fill: #fff1ef; stroke: #b3261e }
.oscsat .rule { fill: none; stroke: #b6bec8 }
.oscsat .arrow { fill: none; stroke: #0b57d0; marker-end: url(#head) }
</style>
<marker id=\"head\" markerWidth=\"10\" markerHeight=\"8\" refX=\"9\" refY=\"4\" orient=\"auto\"><path d=\"M0,0 L10,4 L0,8 z\" fill=\"#0b57d0\"/></marker>
";
