//! Turns an instance of a clause into propositional clauses over the [`Choices`].

use std::rc::Rc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Pool, Sort, Symbol, Term, deep, id};
use oscsat_sat::Lit;
use oscsat_structure::Element;
use smallvec::{SmallVec, smallvec};

use crate::choices::Choices;
use crate::functions::Value;

id! {
    /// A ground term of an instance.
    Ground
}

/// A head over ground terms.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    op: Op,
    args: SmallVec<[Ground; 4]>,
}
/// An element that a term may denote, with a literal that is true if it does.
#[derive(Clone, Copy)]
struct Case {
    element: Element,
    lit: Lit,
}

type Cases = Rc<[Case]>;

/// One way for a term to denote an element: it does unless one of `escapes` is true.
struct Derivation {
    element: Element,
    escapes: Vec<Lit>,
}

pub(crate) struct Encoder<'a> {
    pub choices: Choices<'a>,
    pool: &'a Pool,
    budget: &'a Budget,
    cases: Vec<Cases>,
    elements: Map<Element, Ground>,
    terms: Map<Key, Ground>,
    literals: Map<(Key, bool), Lit>,
    /// The terms of the instance at hand.
    seen: Map<Term, Ground>,
}

impl<'a> Encoder<'a> {
    pub fn new(pool: &'a Pool, choices: Choices<'a>, budget: &'a Budget) -> Self {
        Self {
            choices,
            pool,
            budget,
            cases: Vec::new(),
            elements: Map::default(),
            terms: Map::default(),
            literals: Map::default(),
            seen: Map::default(),
        }
    }

    /// Adds `clause` for these values of `vars`, in case they exist.
    pub fn instantiate(
        &mut self,
        clause: &[Term],
        vars: &[Term],
        values: &[Element],
    ) -> Result<(), Stop> {
        self.seen.clear();
        let mut lits = Vec::new();
        for (&var, &value) in vars.iter().zip(values) {
            let ground = self.element(value);
            self.seen.insert(var, ground);
            lits.push(!self.choices.exists(self.pool.sort(var), value));
        }
        for &literal in clause {
            lits.push(self.literal(literal)?);
        }
        self.choices.sat.add_clause(lits);
        Ok(())
    }

    fn element(&mut self, element: Element) -> Ground {
        *self.elements.entry(element).or_insert_with(|| {
            self.cases.push(Rc::new([Case { element, lit: Lit::TRUE }]));
            Ground::new(self.cases.len() - 1)
        })
    }

    fn key(&mut self, term: Term) -> Result<Key, Stop> {
        self.budget.spend(10)?;
        let args = deep(|| self.pool.args(term).iter().map(|&arg| self.term(arg)).try_collect())?;
        Ok(Key { op: self.pool.op(term), args })
    }

    /// Calls `visit` for each tuple of elements that `args` may denote, with literals of which one
    /// is true unless they do.
    fn for_tuples(
        &mut self,
        args: &[Ground],
        mut visit: impl FnMut(&mut Self, &[Element], &[Lit]),
    ) -> Result<(), Stop> {
        let cases = args.iter().map(|arg| self.cases[arg.index()].clone()).collect_vec();
        for tuple in cases.iter().map(|cases| cases.iter()).multi_cartesian_product() {
            self.budget.spend(8)?;
            let (elements, escapes): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
                tuple.iter().map(|case| (case.element, !case.lit)).unzip();
            visit(self, &elements, &escapes);
        }
        Ok(())
    }

    fn term(&mut self, term: Term) -> Result<Ground, Stop> {
        if let Some(&ground) = self.seen.get(&term) {
            return Ok(ground);
        }
        let key = self.key(term)?;
        let ground = match (self.terms.get(&key), key.op) {
            (Some(&ground), _) => ground,
            (None, Op::App(symbol)) => self.application(symbol, key)?,
            _ => self.element(Element::truth(term == Term::TRUE)),
        };
        self.seen.insert(term, ground);
        Ok(ground)
    }

    /// A new ground term for `key`, which applies `symbol`.
    fn application(&mut self, symbol: Symbol, key: Key) -> Result<Ground, Stop> {
        let mut derivations = Vec::new();
        self.for_tuples(&key.args, |this, args, escapes| {
            for Value { element, conditions } in this.values(symbol, args) {
                let escapes = escapes.iter().copied().filter(|&lit| lit != Lit::FALSE);
                let escapes = escapes.chain(conditions.into_iter().map(|lit| !lit)).collect();
                derivations.push(Derivation { element, escapes });
            }
        })?;
        let ground = Ground::new(self.cases.len());
        let cases = self.gather(derivations);
        self.cases.push(cases);
        self.terms.insert(key, ground);
        Ok(ground)
    }

    /// The values that a function or a relation may take at `args`.
    fn values(&mut self, symbol: Symbol, args: &[Element]) -> Vec<Value> {
        if self.pool.info(symbol).range != Sort::BOOL {
            return self.choices.values(self.pool, symbol, args);
        }
        let holds = self.choices.atom(self.pool, symbol, args);
        let value = |truth| Value {
            element: Element::truth(truth),
            conditions: smallvec![holds.signed(truth)],
        };
        vec![value(false), value(true)]
    }

    /// One literal for each value, implied by each way to get it.
    fn gather(&mut self, mut derivations: Vec<Derivation>) -> Cases {
        derivations.sort_by_key(|derivation| derivation.element);
        let by_value = derivations.chunk_by(|one, other| one.element == other.element);
        by_value.map(|ways| Case { element: ways[0].element, lit: self.implied_by(ways) }).collect()
    }

    fn implied_by(&mut self, ways: &[Derivation]) -> Lit {
        if let [only] = ways
            && let [escape] = only.escapes[..]
        {
            return !escape;
        }
        let denotes = self.choices.sat.new_lit();
        for way in ways {
            self.choices.sat.add_clause(way.escapes.iter().copied().chain([denotes]));
        }
        denotes
    }

    /// A propositional literal that implies `literal`.
    fn literal(&mut self, literal: Term) -> Result<Lit, Stop> {
        let (atom, positive) = self.pool.unsigned(literal);
        let key = match self.pool.op(atom) {
            Op::Var(_) | Op::Const(_) => Key {
                op: Op::Eq,
                args: smallvec![self.term(atom)?, self.element(Element::truth(true))],
            },
            _ => self.key(atom)?,
        };
        let key = (key, positive);
        if let Some(&lit) = self.literals.get(&key) {
            return Ok(lit);
        }
        let (Key { op, args }, _) = &key;
        let mut result = None;
        let is_fixed = args.iter().all(|arg| self.cases[arg.index()].len() == 1);
        self.for_tuples(args, |this, args, escapes| {
            let holds = match *op {
                Op::App(symbol) => this.choices.atom(this.pool, symbol, args),
                _ => Lit::constant(args[0] == args[1]),
            };
            let sat = &mut this.choices.sat;
            let gate = *result.get_or_insert_with(|| {
                if is_fixed { holds.signed(positive) } else { sat.new_lit() }
            });
            if !is_fixed {
                sat.add_clause(escapes.iter().copied().chain([!gate, holds.signed(positive)]));
            }
        })?;
        Ok(*self.literals.entry(key).or_insert(result.unwrap_or(Lit::FALSE)))
    }
}
