//! Turns an instance of a clause into propositional clauses over the [`Choices`].

use std::rc::Rc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Pool, Sort, Term, deep, id};
use oscsat_sat::Lit;
use oscsat_structure::Element;
use smallvec::{SmallVec, smallvec};

use crate::choices::Choices;

id! {
    /// A ground term of an instance.
    Ground
}

type Key = (Op, SmallVec<[Ground; 4]>);
/// Each element that a term may denote, with a literal that is true if it does.
type Cases = Rc<[(Element, Lit)]>;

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
        let (elements, terms, literals, seen) = Default::default();
        Self { choices, pool, budget, cases: Vec::new(), elements, terms, literals, seen }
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
            self.cases.push(Rc::new([(element, Lit::TRUE)]));
            Ground::new(self.cases.len() - 1)
        })
    }

    fn key(&mut self, term: Term) -> Result<Key, Stop> {
        self.budget.spend(10)?;
        Ok((
            self.pool.op(term),
            deep(|| self.pool.args(term).iter().map(|&arg| self.term(arg)).try_collect())?,
        ))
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
                tuple.iter().map(|case| (case.0, !case.1)).unzip();
            visit(self, &elements, &escapes);
        }
        Ok(())
    }

    fn term(&mut self, term: Term) -> Result<Ground, Stop> {
        if let Some(&ground) = self.seen.get(&term) {
            return Ok(ground);
        }
        let key = self.key(term)?;
        let ground = match (self.terms.get(&key), key.0) {
            (Some(&ground), _) => ground,
            (None, Op::App(symbol)) => {
                let mut derivations = Vec::new();
                self.for_tuples(&key.1, |this, args, escapes| {
                    let options = if this.pool.sort(term) == Sort::BOOL {
                        let holds = this.choices.atom(this.pool, symbol, args);
                        let case = |value| (Element::truth(value), smallvec![holds.signed(value)]);
                        vec![case(false), case(true)]
                    } else {
                        this.choices.values(this.pool, symbol, args)
                    };
                    let escapes = || escapes.iter().copied().filter(|&lit| lit != Lit::FALSE);
                    derivations.extend(options.into_iter().map(|(value, lits)| {
                        (value, escapes().chain(lits.into_iter().map(|lit| !lit)).collect_vec())
                    }));
                })?;
                let cases = self.gather(derivations);
                self.cases.push(cases);
                self.terms.insert(key, Ground::new(self.cases.len() - 1));
                Ground::new(self.cases.len() - 1)
            }
            _ => self.element(Element::truth(term == Term::TRUE)),
        };
        self.seen.insert(term, ground);
        Ok(ground)
    }

    /// One literal for each value, implied by each way to get it.
    fn gather(&mut self, mut derivations: Vec<(Element, Vec<Lit>)>) -> Cases {
        derivations.sort_by_key(|derivation| derivation.0);
        let sat = &mut self.choices.sat;
        let case = |ways: &[(Element, Vec<Lit>)]| match ways {
            [(value, escapes)] if escapes.len() == 1 => (*value, !escapes[0]),
            _ => {
                let denotes = sat.new_lit();
                ways.iter().for_each(|way| sat.add_clause(way.1.iter().copied().chain([denotes])));
                (ways[0].0, denotes)
            }
        };
        derivations.chunk_by(|a, b| a.0 == b.0).map(case).collect()
    }

    /// A propositional literal that implies `literal`.
    fn literal(&mut self, literal: Term) -> Result<Lit, Stop> {
        let (atom, positive) = self.pool.unsigned(literal);
        let key = match self.pool.op(atom) {
            Op::Var(_) | Op::Const(_) => {
                (Op::Eq, [self.term(atom)?, self.element(Element::truth(true))][..].into())
            }
            _ => self.key(atom)?,
        };
        let key = (key, positive);
        if let Some(&lit) = self.literals.get(&key) {
            return Ok(lit);
        }
        let (op, args) = &key.0;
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
