//! From a checked proof to its file. Sorts, symbols and terms keep their numbers in the pool.

use std::collections::BTreeSet;

use itertools::Itertools;
use oscsat_kernel::{self as kernel, Checked, Step};
use oscsat_logic::{
    self as logic, ModelClass, Op, Operator, Pool, Principle, Problem, Quantifier, Sort, Symbol,
    Term,
};
use serde::Serialize;

use crate::record::{
    FORMAT, Finiteness, Header, Induction, Order, Record, Rule, Signature, SortId, SymbolId,
    TermId, VERSION,
};

/// The file for `proof`, which refutes `problem` under `intended`.
pub fn write(problem: &Problem, intended: &ModelClass, proof: &Checked) -> String {
    let pool = &problem.pool;
    // Every assertion is restated, used or not, so that the proof fits no other script.
    let restated = problem
        .numbered()
        .map(|(id, stated)| Step { conclusion: stated.formula, rule: kernel::Rule::Assertion(id) })
        .collect_vec();
    let derived = proof.steps().iter().filter(|s| !matches!(s.rule, kernel::Rule::Assertion(_)));
    let mut mentions = Mentions::default();
    let steps = restated.iter().chain(derived).map(|step| mentions.step(step)).collect_vec();

    let terms = pool.subterms(mentions.terms);
    let mut symbols = mentions.symbols;
    symbols.extend(terms.iter().filter_map(|&term| pool.head(term)));
    let mut sorts: BTreeSet<Sort> = terms.iter().map(|&term| pool.sort(term)).collect();
    sorts.extend(symbols.iter().flat_map(|&symbol| &pool.info(symbol).domain));
    sorts.remove(&Sort::BOOL);

    let mut file = line(&Header {
        format: FORMAT.into(),
        version: VERSION,
        semantics: intended.semantics.name().into(),
        orders: intended
            .orders
            .iter()
            .map(|order| pool.info(order.symbol).name.to_string())
            .collect(),
        assertions: restated.len(),
    });
    let end = Record::End { steps: steps.len() };
    let records = (sorts.into_iter().map(|sort| sort_record(pool, sort)))
        .chain(symbols.into_iter().map(|symbol| symbol_record(problem, symbol)))
        .chain(terms.into_iter().filter_map(|term| term_record(pool, term)))
        .chain(steps)
        .chain([end]);
    file.extend(records.map(|record| line(&record)));
    file
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

fn sort_record(pool: &Pool, sort: Sort) -> Record {
    if pool.is_int(sort) {
        return Record::Int { id: SortId(sort.index()) };
    }
    Record::Sort { id: SortId(sort.index()), name: pool.sort_info(sort).name.clone() }
}

fn symbol_record(problem: &Problem, symbol: Symbol) -> Record {
    let info = problem.pool.info(symbol);
    let id = SymbolId(symbol.index());
    let is_difference =
        info.name == "-" && info.domain.len() == 2 && problem.pool.is_int(info.range);
    match problem.pool.operator(symbol) {
        Some(Operator::Numeral(value)) => return Record::Numeral { id, value },
        Some(Operator::Offset(amount)) => return Record::Offset { id, amount },
        Some(Operator::Less) => return Record::Less { id },
        Some(Operator::Named) if is_difference => return Record::Minus { id },
        _ => {}
    }
    let signature = Signature {
        id,
        name: info.name.to_string(),
        arguments: info.domain.iter().map(|sort| SortId(sort.index())).collect(),
        result: SortId(info.range.index()),
    };
    match problem.symbols.binary_search(&symbol) {
        Ok(_) if problem.pool.operator(symbol).is_some() => Record::Theory(signature),
        Ok(_) => Record::Symbol(signature),
        Err(_) => Record::New(signature),
    }
}

/// The line that defines `term`. The truth values need none.
fn term_record(pool: &Pool, term: Term) -> Option<Record> {
    let id = TermId(term.index());
    let mut args = pool.args(term).iter().map(|arg| TermId(arg.index())).collect_vec();
    Some(match pool.op(term) {
        Op::Const(_) => return None,
        Op::Var(_) => {
            Record::Var { id, name: pool.name(term).into(), sort: SortId(pool.sort(term).index()) }
        }
        Op::App(symbol) => Record::App { id, symbol: SymbolId(symbol.index()), args },
        Op::Not => Record::Not { id, args: args.try_into().ok()? },
        Op::And => Record::And { id, args },
        Op::Or => Record::Or { id, args },
        Op::Eq => Record::Eq { id, args: args.try_into().ok()? },
        Op::Ite => Record::Ite { id, args: args.try_into().ok()? },
        Op::Bind(Quantifier::Forall) => Record::Forall { id, body: args.pop()?, variables: args },
        Op::Bind(Quantifier::Exists) => Record::Exists { id, body: args.pop()?, variables: args },
    })
}

/// Turns steps into records, and collects what those refer to.
#[derive(Default)]
struct Mentions {
    terms: Vec<Term>,
    symbols: BTreeSet<Symbol>,
}

impl Mentions {
    fn term(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId(term.index())
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<TermId> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn order(&mut self, order: &logic::Order) -> Order {
        self.symbols.insert(order.symbol);
        let symbol = SymbolId(order.symbol.index());
        Order { symbol, reflexive: order.reflexive, shape: order.shape }
    }

    fn induction(&mut self, induction: &kernel::Induction) -> Induction {
        Induction {
            order: self.order(&induction.order),
            direction: induction.direction,
            variables: self.terms(&induction.variables),
            measure: self.term(induction.measure),
            property: self.term(induction.property),
            bounds: self.terms(&induction.bounds),
        }
    }

    fn finiteness(&mut self, instance: &logic::Finiteness) -> Rule {
        let parts = [instance.left, instance.right, instance.relation, instance.member];
        let [left, right, relation, member] = parts.map(|part| self.term(part));
        let stored = Finiteness { left, right, relation, member };
        match instance.principle {
            Principle::Minimal => Rule::Minimal(stored),
            Principle::Pigeonhole => Rule::Pigeonhole(stored),
        }
    }

    fn step(&mut self, step: &Step) -> Record {
        Record::Step { gives: self.term(step.conclusion), by: self.rule(&step.rule) }
    }

    fn rule(&mut self, rule: &kernel::Rule) -> Rule {
        match rule {
            kernel::Rule::Assertion(id) => Rule::Assertion { index: id.index() as u32 },
            kernel::Rule::Ground { premises } => Rule::Ground { premises: self.terms(premises) },
            kernel::Rule::Instance { premise, variables, values } => Rule::Instance {
                premise: self.term(*premise),
                variables: self.terms(variables),
                values: self.terms(values),
            },
            kernel::Rule::Open { variables, body } => {
                Rule::Open { variables: self.terms(variables), body: self.term(*body) }
            }
            kernel::Rule::Generalize { variables, context, body } => Rule::Generalize {
                variables: self.terms(variables),
                context: self.term(*context),
                body: self.term(*body),
            },
            kernel::Rule::Cases { variable } => Rule::Cases { variable: self.term(*variable) },
            kernel::Rule::Witness { variables, body, witnesses } => Rule::Witness {
                variables: self.terms(variables),
                body: self.term(*body),
                witnesses: self.terms(witnesses),
            },
            kernel::Rule::Definition { name, body } => {
                Rule::Definition { name: self.term(*name), body: self.term(*body) }
            }
            kernel::Rule::Order(order) => Rule::Order(self.order(order)),
            kernel::Rule::Induction(induction) => Rule::Induction(self.induction(induction)),
            kernel::Rule::Z3 { premises, seed } => {
                Rule::Z3 { premises: self.terms(premises), seed: *seed }
            }
            kernel::Rule::Theory { formulas, seed } => {
                Rule::Theory { formulas: self.terms(formulas), seed: *seed }
            }
            kernel::Rule::Arithmetic => Rule::Arithmetic {},
            kernel::Rule::Restriction { interval, premises, .. } => Rule::Restriction {
                lower: interval.lower.map(|end| self.term(end)),
                upper: interval.upper.map(|end| self.term(end)),
                premises: self.terms(premises),
            },
            kernel::Rule::Subterm { name, body } => {
                Rule::Subterm { name: self.term(*name), body: self.term(*body) }
            }
            kernel::Rule::Finiteness(instance) => self.finiteness(instance),
        }
    }
}
