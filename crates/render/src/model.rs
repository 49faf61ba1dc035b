//! Models as replies to `get-model`.

use itertools::Itertools;
use oscsat_logic::{Origin, Sort, Symbol};
use oscsat_smtlib::syntax::{Branch, all, any, cascade_in_lines, number};
use oscsat_smtlib::{Printer, quote};
use oscsat_structure::{Bound, Element, Interpretation, Node};

use crate::text::comment;
use crate::view::ModelView;

/// Whose layout of models a client expects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Z3's: `(declare-fun S!val!0 () S)` for each element.
    #[default]
    Z3,
    /// cvc5's: `(as @S_0 S)`, listed in comments.
    Cvc5,
    /// CVC4's: `(model (declare-sort S 0)`, with `@uc_S_0` listed in comments.
    Cvc4,
}

impl ModelView<'_> {
    pub(crate) fn node(&self, dialect: Dialect, sort: Sort, node: Node) -> String {
        if let Some(name) = self.names.get(&(sort, node)) {
            return quote(name).into();
        }
        let sort_name = &self.pool.sort_info(sort).name;
        let number = node.index();
        let mut name = match dialect {
            Dialect::Z3 => format!("{sort_name}!val!{number}"),
            Dialect::Cvc5 => format!("@{sort_name}_{number}"),
            Dialect::Cvc4 => format!("@uc_{sort_name}_{number}"),
        };
        while self.pool.is_reserved(&name) {
            name.push('!');
        }
        let name = quote(&name).into();
        if dialect == Dialect::Cvc5 {
            format!("(as {name} {})", Printer::new(self.pool).sort(sort))
        } else {
            name
        }
    }

    /// An element, as the reply to `get-value` has it.
    pub fn value(&self, dialect: Dialect, sort: Sort, element: Element) -> String {
        let node = self.node(dialect, sort, element.node);
        if self.structure.bound(sort, element.node) == Bound::REGULAR {
            node
        } else {
            format!("({node} {})", number(element.index))
        }
    }

    pub(crate) fn shown_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.problem
            .symbols
            .iter()
            .copied()
            .filter(|&symbol| self.pool.info(symbol).origin != Origin::Constructor)
    }

    /// The reply to `get-model`, without a final newline.
    pub fn smtlib(&self, dialect: Dialect) -> String {
        if !self.structure.is_finite() {
            return self.symbolic();
        }
        let mut out = self.opening(dialect);
        let printer = Printer::new(self.pool);
        for symbol in self.shown_symbols() {
            let info = self.pool.info(symbol);
            let params = info
                .domain
                .iter()
                .enumerate()
                .map(|(at, &sort)| format!("(x!{at} {})", printer.sort(sort)))
                .join(" ");
            let name = quote(&info.name);
            let range = printer.sort(info.range);
            let body = self.body(dialect, symbol);
            out += &format!("  (define-fun {name} ({params}) {range}\n    {body})\n");
        }
        out + ")"
    }

    /// The start of the reply to `get-model`, with the elements of the uninterpreted sorts.
    pub fn opening(&self, dialect: Dialect) -> String {
        let mut out = String::from(if dialect == Dialect::Cvc4 { "(model\n" } else { "(\n" });
        if self.is_placeholder && dialect != Dialect::Cvc4 {
            out += "  ;; the answer was unknown, so this need not satisfy the assertions\n";
        }
        for &sort in self.problem.sorts.iter().filter(|&&sort| {
            self.pool.sort_info(sort).constructors.is_empty() && self.pool.theory(sort).is_none()
        }) {
            out += &self.universe(dialect, sort);
        }
        out
    }

    fn universe(&self, dialect: Dialect, sort: Sort) -> String {
        let printer = Printer::new(self.pool);
        let nodes = self.structure.nodes(sort).map(|node| self.node(dialect, sort, node));
        let name = printer.sort(sort);
        if dialect == Dialect::Z3 {
            return nodes.map(|node| format!("  (declare-fun {node} () {name})\n")).collect();
        }
        let mut out = comment(&format!("cardinality of {name} is {}", nodes.len()));
        if dialect == Dialect::Cvc4 {
            out += &(printer.declare_sort(sort) + "\n");
        }
        nodes.fold(out, |out, node| out + &comment(&format!("rep: {node}")))
    }

    fn body(&self, dialect: Dialect, symbol: Symbol) -> String {
        let info = self.pool.info(symbol);
        let is = |at: usize, node: Node| {
            format!("(= x!{at} {})", self.node(dialect, info.domain[at], node))
        };
        let are = |nodes: &[Node]| all(nodes.iter().enumerate().map(|(at, &node)| is(at, node)));
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            // Whichever argument comes first along the order decides, which takes linear space.
            let line =
                self.structure.nodes(info.domain[0]).sorted_by_key(|node| ranks[node.index()]);
            let first = usize::from(!reflexive);
            let cases = line.take(ranks.len() - 1).flat_map(|node| {
                [first, 1 - first]
                    .map(|at| Branch { test: is(at, node), value: (at == 0).to_string() })
            });
            return cascade_in_lines(cases, &reflexive.to_string());
        }
        if info.range == Sort::BOOL {
            let conditions = self.structure.conditions(symbol).into_iter();
            let holding = conditions.filter(|(_, condition)| condition.holds(|_| 0));
            return match &holding.map(|(args, _)| are(args)).collect_vec()[..] {
                cases @ [_, _, ..] => format!("(or {})", cases.join("\n        ")),
                cases => any(cases.to_vec()),
            };
        }
        let value = |node: Node| self.node(dialect, info.range, node);
        let images = self.structure.images(symbol);
        let first = self.structure.first(info.range).node;
        if let [(args, image)] = images[..]
            && args.is_empty()
        {
            return value(image.node);
        }
        let others = images.iter().filter(|(_, image)| image.node != first);
        let branches =
            others.map(|(args, image)| Branch { test: are(args), value: value(image.node) });
        cascade_in_lines(branches, &value(first))
    }

    /// The nodes of a ranked order in ascending groups of equal rank.
    pub(crate) fn ranked(&self, sort: Sort, ranks: &[u32]) -> Vec<Vec<Node>> {
        let line =
            self.structure.nodes(sort).sorted_by_key(|node| ranks[node.index()]).collect_vec();
        line.chunk_by(|a, b| ranks[a.index()] == ranks[b.index()]).map(<[Node]>::to_vec).collect()
    }
}
