//! Models as replies to `get-model`.

use itertools::Itertools;
use oscsat_logic::{Origin, Sort, Symbol};
use oscsat_smtlib::{Printer, quote};
use oscsat_structure::{
    Bound, Comparison, Condition, Element, Image, IndexTerm, Interpretation, Node, Sign,
};

use crate::{ModelView, comment};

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

fn junction(word: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    match &parts.into_iter().collect_vec()[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        parts => format!("({word} {})", parts.join(" ")),
    }
}

/// `(ite test value (ite … otherwise))`, one case on each line.
fn cascade(cases: impl IntoIterator<Item = (String, String)>, otherwise: &str) -> String {
    let cases =
        cases.into_iter().map(|(test, value)| format!("(ite {test} {value}\n    ")).collect_vec();
    format!("{}{otherwise}{}", cases.concat(), ")".repeat(cases.len()))
}

fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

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
    junction(
        "or",
        "false",
        condition.0.iter().map(|all| junction("and", "true", all.iter().map(comparison))).sorted(),
    )
}

fn lia_bound(bound: Bound) -> String {
    if bound == Bound::REGULAR {
        return "(= i 0)".into();
    }
    let ends = [(">=", bound.low), ("<=", bound.high)].into_iter();
    junction(
        "and",
        "true",
        ends.filter_map(|(sign, end)| Some(format!("({sign} i {})", number(end?)))),
    )
}

impl ModelView<'_> {
    fn node(&self, dialect: Dialect, sort: Sort, node: Node) -> String {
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
        let are = |nodes: &[Node]| {
            junction("and", "true", nodes.iter().enumerate().map(|(at, &node)| is(at, node)))
        };
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            // Whichever argument comes first along the order decides, which takes linear space.
            let line =
                self.structure.nodes(info.domain[0]).sorted_by_key(|node| ranks[node.index()]);
            let first = usize::from(!reflexive);
            let cases = line.take(ranks.len() - 1).flat_map(|node| {
                [first, 1 - first].map(|at| (is(at, node), (at == 0).to_string()))
            });
            return cascade(cases, &reflexive.to_string());
        }
        if info.range == Sort::BOOL {
            let holding =
                self.structure.conditions(symbol).into_iter().filter(|entry| entry.1.holds(|_| 0));
            return match &holding.map(|entry| are(entry.0)).collect_vec()[..] {
                cases @ [_, _, ..] => format!("(or {})", cases.join("\n        ")),
                cases => junction("or", "false", cases.to_vec()),
            };
        }
        let value = |node: Node| self.node(dialect, info.range, node);
        let images = self.structure.images(symbol);
        let first = self.structure.first(info.range).node;
        match images[..] {
            [(args, image)] if args.is_empty() => value(image.node),
            _ => cascade(
                images.iter().filter(|e| e.1.node != first).map(|e| (are(e.0), value(e.1.node))),
                &value(first),
            ),
        }
    }

    fn symbolic(&self) -> String {
        let node = |sort: Sort, node: Node| self.node(Dialect::Z3, sort, node);
        let group = |head: String, lines: Vec<String>| {
            format!("  ({})\n", [head].into_iter().chain(lines).join("\n    "))
        };
        let mut out = String::from("(symbolic-model\n");
        let printer = Printer::new(self.pool);
        for &sort in &self.problem.sorts {
            let nodes = self.structure.nodes(sort).map(|n| {
                format!("({} {})", node(sort, n), lia_bound(self.structure.bound(sort, n)))
            });
            out += &group(format!("nodes {}", printer.sort(sort)), nodes.collect());
        }
        for symbol in self.shown_symbols() {
            let info = self.pool.info(symbol);
            let name = quote(&self.pool.info(symbol).name);
            let tuple = |nodes: &[Node]| {
                info.domain.iter().zip(nodes).map(|(&sort, &n)| node(sort, n)).join(" ")
            };
            let image = |image: Image| {
                let value = |image: Image| {
                    format!("({} {})", node(info.range, image.node), lia_term(image.index))
                };
                let outside =
                    image.outside.map(|other| format!(" :outside {}", value(other.into())));
                value(image) + &outside.unwrap_or_default()
            };
            out += &if let Some(Interpretation::Ranked { reflexive, ranks }) =
                self.structure.interpretation(symbol)
            {
                let groups = self.ranked(info.domain[0], ranks).into_iter();
                let groups = groups.map(|group| {
                    format!("({})", group.into_iter().map(|n| node(info.domain[0], n)).join(" "))
                });
                group(
                    format!("order {name} {}", if *reflexive { ":reflexive" } else { ":strict" }),
                    groups.collect(),
                )
            } else if info.range == Sort::BOOL {
                let entries = self.structure.conditions(symbol).into_iter();
                group(
                    format!("relation {name}"),
                    entries.map(|e| format!("(({}) {})", tuple(e.0), lia_formula(e.1))).collect(),
                )
            } else {
                let entries = self.structure.images(symbol);
                let cells = info
                    .domain
                    .iter()
                    .map(|&sort| self.structure.domain(sort).len())
                    .fold(1, usize::saturating_mul);
                let rest = (entries.len() < cells)
                    .then(|| format!("(else {})", image(self.structure.first(info.range).into())));
                let entries =
                    entries.into_iter().map(|e| format!("(({}) {})", tuple(e.0), image(e.1)));
                group(format!("function {name}"), entries.chain(rest).collect())
            };
        }
        out + ")"
    }

    /// The nodes of a ranked order in ascending groups of equal rank.
    pub(crate) fn ranked(&self, sort: Sort, ranks: &[u32]) -> Vec<Vec<Node>> {
        let line =
            self.structure.nodes(sort).sorted_by_key(|node| ranks[node.index()]).collect_vec();
        line.chunk_by(|a, b| ranks[a.index()] == ranks[b.index()]).map(<[Node]>::to_vec).collect()
    }
}
