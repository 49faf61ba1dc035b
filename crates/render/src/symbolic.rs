//! An infinite model as the reply to `get-model`: nodes, with bounds and conditions on their
//! indices.

use itertools::Itertools;
use oscsat_logic::{Sort, Symbol};
use oscsat_smtlib::syntax::{all, any, number};
use oscsat_smtlib::{Printer, quote};
use oscsat_structure::{
    Bound, Comparison, Condition, Image, IndexTerm, Interpretation, Node, Sign,
};

use crate::model::Dialect;
use crate::view::ModelView;

fn lia_term(term: IndexTerm) -> String {
    match (term.argument.map(|at| at + 1), term.offset) {
        (None, offset) => number(offset),
        (Some(at), 0) => format!("i{at}"),
        (Some(at), offset) => {
            format!("({} i{at} {})", if offset < 0 { '-' } else { '+' }, offset.abs())
        }
    }
}

fn lia_formula(condition: &Condition) -> String {
    let comparison = |&Comparison { left, sign, right }: &Comparison| {
        let sign = match sign {
            Sign::Less => "<",
            Sign::AtMost => "<=",
            Sign::Equal => "=",
            Sign::Differs => "distinct",
        };
        format!("({sign} {} {})", lia_term(left), lia_term(right))
    };
    any(condition.0.iter().map(|case| all(case.iter().map(comparison))).sorted())
}

fn lia_bound(bound: Bound) -> String {
    if bound == Bound::REGULAR {
        return "(= i 0)".into();
    }
    let ends = [(">=", bound.low), ("<=", bound.high)].into_iter();
    all(ends.filter_map(|(sign, end)| Some(format!("({sign} i {})", number(end?)))))
}

fn group(head: String, lines: impl IntoIterator<Item = String>) -> String {
    format!("  ({})\n", [head].into_iter().chain(lines).join("\n    "))
}

impl ModelView<'_> {
    pub(crate) fn symbolic(&self) -> String {
        let mut out = String::from("(symbolic-model\n");
        for &sort in &self.problem.sorts {
            out += &self.nodes_group(sort);
        }
        for symbol in self.shown_symbols() {
            out += &match self.structure.interpretation(symbol) {
                Some(Interpretation::Ranked { reflexive, ranks }) => {
                    self.order_group(symbol, *reflexive, ranks)
                }
                _ if self.pool.info(symbol).range == Sort::BOOL => self.relation_group(symbol),
                _ => self.function_group(symbol),
            };
        }
        out + ")"
    }

    fn nodes_group(&self, sort: Sort) -> String {
        let line = |node| {
            let bound = lia_bound(self.structure.bound(sort, node));
            format!("({} {bound})", self.node(Dialect::Z3, sort, node))
        };
        let head = format!("nodes {}", Printer::new(self.pool).sort(sort));
        group(head, self.structure.nodes(sort).map(line))
    }

    fn order_group(&self, symbol: Symbol, reflexive: bool, ranks: &[u32]) -> String {
        let info = self.pool.info(symbol);
        let sort = info.domain[0];
        let line = |tied: Vec<Node>| {
            format!("({})", tied.iter().map(|&node| self.node(Dialect::Z3, sort, node)).join(" "))
        };
        let kind = if reflexive { ":reflexive" } else { ":strict" };
        let head = format!("order {} {kind}", quote(&info.name));
        group(head, self.ranked(sort, ranks).into_iter().map(line))
    }

    fn relation_group(&self, symbol: Symbol) -> String {
        let entries = self.structure.conditions(symbol).into_iter();
        let lines =
            entries.map(|(args, condition)| self.entry(symbol, args, &lia_formula(condition)));
        group(format!("relation {}", quote(&self.pool.info(symbol).name)), lines)
    }

    fn function_group(&self, symbol: Symbol) -> String {
        let info = self.pool.info(symbol);
        let images = self.structure.images(symbol);
        let is_partial = self.is_partial(symbol, images.len());
        let mut lines = images
            .into_iter()
            .map(|(args, image)| self.entry(symbol, args, &self.image(info.range, image)))
            .collect_vec();
        if is_partial {
            let otherwise = self.structure.first(info.range).into();
            lines.push(format!("(else {})", self.image(info.range, otherwise)));
        }
        group(format!("function {}", quote(&info.name)), lines)
    }

    fn entry(&self, symbol: Symbol, args: &[Node], value: &str) -> String {
        let sorted = self.pool.info(symbol).domain.iter().zip(args);
        let args = sorted.map(|(&sort, &node)| self.node(Dialect::Z3, sort, node)).join(" ");
        format!("(({args}) {value})")
    }

    fn image(&self, sort: Sort, image: Image) -> String {
        let value = |image: Image| {
            format!("({} {})", self.node(Dialect::Z3, sort, image.node), lia_term(image.index))
        };
        match image.outside {
            Some(other) => format!("{} :outside {}", value(image), value(other.into())),
            None => value(image),
        }
    }
}
