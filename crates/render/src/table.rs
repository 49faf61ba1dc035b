//! A relation or function with several arguments, in a finite model.

use itertools::Itertools;
use oscsat_logic::{Sort, Symbol};
use oscsat_structure::Node;
use unicode_width::UnicodeWidthStr;

use crate::view::ModelView;

/// The tuples of a relation, or the entries of a function with their values last.
pub(crate) struct Table {
    pub symbol: Symbol,
    pub name: String,
    pub sorts: Vec<Sort>,
    /// Sorted along the orders.
    pub rows: Vec<Vec<Node>>,
    pub is_function: bool,
    /// The value of a function where it has no row, if there is such a place.
    pub elsewhere: Option<String>,
}

impl Table {
    pub fn new(view: &ModelView, symbol: Symbol) -> Self {
        let info = view.pool.info(symbol);
        let is_function = info.range != Sort::BOOL;
        let sorts =
            info.domain.iter().copied().chain(is_function.then_some(info.range)).collect_vec();
        let holding =
            view.structure.conditions(symbol).into_iter().filter(|entry| entry.1.holds(|_| 0));
        let mut rows = holding.map(|entry| entry.0.to_vec()).collect_vec();
        let first = view.structure.first(info.range);
        let images =
            view.structure.images(symbol).into_iter().filter(|entry| entry.1.node != first.node);
        rows.extend(images.map(|(args, image)| [args, &[image.node][..]].concat()));

        let places = sorts.iter().map(|&sort| view.places(sort)).collect_vec();
        rows.sort_by_cached_key(|row| {
            row.iter().zip(&places).map(|(node, of)| of[node.index()]).collect_vec()
        });
        let is_partial = is_function && view.is_partial(symbol, rows.len());
        let elsewhere = is_partial.then(|| view.element(info.range, first));
        Self { symbol, name: info.name.to_string(), sorts, rows, is_function, elsewhere }
    }

    /// Whether it is a binary relation between elements.
    pub fn is_graph(&self) -> bool {
        !self.is_function && self.sorts.len() == 2 && !self.sorts.contains(&Sort::BOOL)
    }

    /// "leader(Round, Node)", or "vote(Round, Node): Value".
    pub fn title(&self, view: &ModelView) -> String {
        let info = view.pool.info(self.symbol);
        let name = |sort: Sort| &view.pool.sort_info(sort).name;
        let range = self.is_function.then(|| format!(": {}", name(info.range)));
        format!(
            "{}({}){}",
            self.name,
            info.domain.iter().map(|&it| name(it)).join(", "),
            range.unwrap_or_default()
        )
    }

    /// Its rows in aligned columns. Tuples that differ only in their last element share one.
    pub fn lines(&self, view: &ModelView) -> Vec<String> {
        let last = self.sorts.len() - 1;
        let label = |row: &[Node], at: usize| view.label(self.sorts[at], row[at]);
        let widest = |at| self.rows.iter().map(|row| label(row, at).width()).max().unwrap_or(0);
        let widths = (0..last).map(widest).collect_vec();
        let sign = match self.is_function {
            true => '↦',
            false if last == 1 => '→',
            false => '│',
        };
        let line = |rows: &[Vec<Node>]| {
            let cell = |at: usize| {
                let text = label(&rows[0], at);
                let padding = " ".repeat(widths[at] - text.width());
                text + &padding
            };
            let ends = rows.iter().map(|row| label(row, last)).join(", ");
            format!("{} {sign} {ends}", (0..last).map(cell).join("  "))
        };
        let mut lines = self.rows.chunk_by(|a, b| a[..last] == b[..last]).map(line).collect_vec();
        let rest = if lines.is_empty() { "everywhere" } else { "elsewhere" };
        lines.extend(self.elsewhere.iter().map(|value| format!("{rest} {sign} {value}")));
        lines
    }
}
