//! Models as SVG: what matters first, then a lane for each sort, then graphs and tables side by
//! side.

mod canvas;
mod graph;
mod lanes;

use itertools::Itertools;

use self::canvas::LINE;
pub(crate) use self::canvas::{Canvas, MARGIN};
pub(crate) use self::graph::Graph;
use crate::dot::MAX_DRAWN;
use crate::overview::{Overview, Paragraph};
use crate::table::Table;
use crate::view::ModelView;

/// A binary relation on a larger sort is shown as a table.
const MAX_GRAPH_NODES: usize = 16;
const MAX_ROWS: usize = 40;
/// Figures stand side by side up to this width, and text is wrapped at this many characters.
const PAGE_WIDTH: i64 = 720;
const PAGE_COLUMNS: usize = 90;

impl ModelView<'_> {
    /// The model as an SVG document.
    pub fn svg(&self) -> String {
        let overview = Overview::new(self);
        let mut canvas = Canvas::default();
        for Paragraph { title, lines } in &overview.lead {
            canvas.height += MARGIN / 2;
            canvas.paragraph("title", title);
            let wrapped = lines.iter().flat_map(|line| textwrap::wrap(line, PAGE_COLUMNS));
            rows(&mut canvas, wrapped.map(|line| format!("  {line}")).collect());
        }
        self.draw(canvas, overview)
    }

    /// The same without its [lead](ModelView::lead).
    pub fn figure(&self) -> String {
        self.draw(Canvas::default(), Overview::new(self))
    }

    fn draw(&self, mut canvas: Canvas, Overview { mut picture, tables, .. }: Overview) -> String {
        picture.truncate(MAX_DRAWN);
        picture.lanes.iter().for_each(|lane| canvas.lane(lane));
        let mut left = 0;
        let mut top = canvas.height + MARGIN;
        for table in tables.iter().sorted_by_key(|table| !table.is_graph()) {
            let figure = self.graph(table).unwrap_or_else(|| self.grid(table));
            if left > 0 && left + figure.width > PAGE_WIDTH {
                (left, top) = (0, canvas.height + MARGIN);
            }
            canvas.place(&figure, left, top);
            left += figure.width + MARGIN;
        }
        canvas.height += MARGIN / 2;
        for note in picture.notes.iter().chain(&self.violations()) {
            textwrap::wrap(note, PAGE_COLUMNS)
                .iter()
                .for_each(|line| canvas.paragraph("note", line));
        }
        canvas.finish()
    }

    /// `None` unless `table` is a binary relation on few elements.
    fn graph(&self, table: &Table) -> Option<Canvas> {
        let is_small =
            table.sorts.iter().all(|&it| self.structure.domain(it).len() <= MAX_GRAPH_NODES);
        let &[from, to] = (table.is_graph() && is_small).then(|| table.sorts.first_chunk())??;
        let labels =
            |sort| self.line(sort).into_iter().map(|node| self.label(sort, node)).collect_vec();
        let (graph, offset) = match from == to {
            true => (Graph::ring(labels(from)), 0),
            false => {
                (Graph::columns(vec![labels(from), labels(to)]), self.structure.domain(from).len())
            }
        };
        let [tails, heads] = [from, to].map(|sort| self.places(sort));
        let edges =
            table.rows.iter().map(|row| [tails[row[0].index()], offset + heads[row[1].index()]]);
        let mut figure = Canvas::default();
        figure.paragraph("title", &table.title(self));
        figure.place(&graph.draw(&edges.collect_vec()), MARGIN, LINE);
        Some(figure)
    }

    fn grid(&self, table: &Table) -> Canvas {
        let mut figure = Canvas::default();
        figure.paragraph("title", &table.title(self));
        figure.height += LINE / 2;
        let rule = figure.height - 2;
        rows(&mut figure, table.lines(self));
        figure.shapes +=
            &format!("<path class=\"rule\" d=\"M{MARGIN},{rule} H{}\"/>\n", figure.width);
        figure
    }
}

fn rows(canvas: &mut Canvas, lines: Vec<String>) {
    lines.iter().take(MAX_ROWS).for_each(|line| canvas.paragraph("row", line));
    if lines.len() > MAX_ROWS {
        canvas.paragraph("note", &format!("and {} more", lines.len() - MAX_ROWS));
    }
}
