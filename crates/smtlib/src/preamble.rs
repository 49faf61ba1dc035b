//! The declarations that a script with theories needs.

use itertools::Itertools;
use oscsat_logic::{Args, Op, Origin, Pool, Quantifier, Sort, Symbol, Term};
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::Printer;

/// `∀parameters. function(parameters) = body`.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// The function.
    pub function: Symbol,
    /// Its parameters, as variables.
    pub parameters: Args,
    /// Its body.
    pub body: Term,
}

/// `formula` as a definition, if it has the form that `define-fun-rec` gives.
pub fn recursive_definition(pool: &Pool, formula: Term) -> Option<Recursion> {
    let equation = match pool.binder(formula) {
        Some((Quantifier::Forall, _, body)) => body,
        _ => formula,
    };
    let (Op::Eq, &[left, right]) = (pool.op(equation), pool.args(equation)) else { return None };
    [[right, left], [left, right]].into_iter().find_map(|[call, body]| {
        let function = pool.head(call).filter(|&it| pool.info(it).origin == Origin::Recursive)?;
        let parameters = pool.copy_args(call);
        let is_general = pool.is_closed(formula) && parameters[..] == *pool.free(equation);
        is_general.then_some(Recursion { function, parameters, body })
    })
}

/// A printer, and all the sorts and symbols that it may have to declare.
pub struct Preamble<'a> {
    pool: &'a Pool,
    /// It gives them their names.
    pub printer: Printer<'a>,
    /// Without `Bool`.
    sorts: Vec<Sort>,
    symbols: Vec<Symbol>,
}

impl<'a> Preamble<'a> {
    /// That of `symbols`, `sorts` and `formulas`. Symbols with smaller ids get the same names
    /// whatever follows.
    pub fn new(pool: &'a Pool, sorts: &[Sort], symbols: &[Symbol], formulas: &[Term]) -> Self {
        let terms = pool.subterms(formulas.iter().copied());
        let mut symbols = symbols
            .iter()
            .copied()
            .chain(terms.iter().filter_map(|&it| pool.head(it)))
            .collect_vec();
        let declared = symbols
            .iter()
            .map(|&it| pool.info(it))
            .flat_map(|it| it.domain.iter().chain([&it.range]));
        let used = terms.iter().map(|&term| pool.sort(term));
        let mut sorts = pool.with_components(sorts.iter().chain(declared).copied().chain(used));
        sorts.retain(|&sort| sort != Sort::BOOL);
        for &sort in &sorts {
            symbols.extend(&pool.sort_info(sort).constructors);
            for variant in pool.variants(sort) {
                symbols.extend(variant.selectors.iter().chain([&variant.constructor]));
            }
        }
        symbols.sort_unstable();
        symbols.dedup();
        Self { pool, printer: Printer::with_theories(pool, &symbols), sorts, symbols }
    }

    /// All its sorts.
    pub fn sorts(&self) -> &[Sort] {
        &self.sorts
    }

    /// All its symbols.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The sorts that a model has to give elements to.
    pub fn open_sorts(&self) -> Vec<Sort> {
        let is_open = |&sort: &Sort| {
            self.pool.theory(sort).is_none() && self.pool.sort_info(sort).constructors.is_empty()
        };
        self.sorts.iter().copied().filter(is_open).collect()
    }

    /// The symbols that a model has to give a meaning to.
    pub fn open_symbols(&self) -> Vec<Symbol> {
        let is_open = |&symbol: &Symbol| {
            !matches!(self.pool.info(symbol).origin, Origin::Theory(_) | Origin::Constructor)
        };
        self.symbols.iter().copied().filter(is_open).collect()
    }

    /// The declarations of all datatypes, enumerations too, each after those that it is made of.
    pub fn datatypes(&self) -> String {
        let mut graph = DiGraphMap::<Sort, ()>::new();
        for &sort in &self.sorts {
            graph.add_node(sort);
            graph.extend(self.pool.components(sort).into_iter().map(|part| (sort, part)));
        }
        let mut out = String::new();
        for mut group in tarjan_scc(&graph) {
            group.retain(|&sort| !self.constructors(sort).is_empty());
            if !group.is_empty() {
                let heads =
                    group.iter().map(|&sort| format!("({} 0)", self.printer.sort(sort))).join(" ");
                let bodies =
                    group.iter().map(|&sort| format!("({})", self.constructors(sort))).join(" ");
                out += &format!("(declare-datatypes ({heads}) ({bodies}))\n");
            }
        }
        out
    }

    fn constructors(&self, sort: Sort) -> String {
        let Self { pool, printer, .. } = self;
        let field = |&selector: &Symbol| {
            format!(" ({} {})", printer.symbol(selector), printer.sort(pool.info(selector).range))
        };
        let values =
            pool.sort_info(sort).constructors.iter().map(|&it| format!("({})", printer.symbol(it)));
        let variants = pool.variants(sort).iter().map(|variant| {
            format!(
                "({}{})",
                printer.symbol(variant.constructor),
                variant.selectors.iter().map(field).join("")
            )
        });
        values.chain(variants).join(" ")
    }

    /// One `define-funs-rec` for all of `definitions`; nothing if there are none.
    pub fn recursive(&mut self, definitions: &[Recursion]) -> String {
        if definitions.is_empty() {
            return String::new();
        }
        let parts = definitions
            .iter()
            .map(|it| self.printer.definition(it.function, &it.parameters, it.body))
            .collect_vec();
        let heads = parts.iter().map(|[head, _]| format!("({head})")).join(" ");
        format!("(define-funs-rec ({heads}) ({}))\n", parts.iter().map(|[_, body]| body).join(" "))
    }

    /// All declarations, with the functions of `definitions` defined.
    pub fn declarations(&mut self, definitions: &[Recursion]) -> String {
        let mut out: String =
            self.open_sorts().iter().map(|&it| self.printer.declare_sort(it) + "\n").collect();
        out += &self.datatypes();
        let declared = self
            .open_symbols()
            .into_iter()
            .filter(|&symbol| definitions.iter().all(|it| it.function != symbol));
        out.extend(declared.map(|symbol| self.printer.declare_fun(symbol) + "\n"));
        out + &self.recursive(definitions)
    }
}
