//! All structures up to given sizes, as one SAT problem.
//!
//! It is asked thousands of small questions. So unlike the model finder it grounds every quantifier
//! at once, and each question is a single call. A formula's literal implies the formula, and not
//! the reverse.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Order, Pool, Quantifier, Sort, Symbol, Term, deep};
use oscsat_sat::{Lit, Solver};
use smallvec::SmallVec;

use crate::model::{Model, Value};

/// A value that a term may have, with a literal that is true if it does.
#[derive(Clone, Copy)]
struct Case {
    value: Value,
    lit: Lit,
}

type Cases = Rc<[Case]>;

/// One way for the arguments of an application to have values.
#[derive(Default)]
struct Tuple {
    /// The position of the values in the symbol's table.
    index: usize,
    /// One of these is true, unless the arguments have those values.
    escapes: SmallVec<[Lit; 4]>,
}

/// A term, with the values of those of its free variables that a quantifier has bound.
#[derive(PartialEq, Eq, Hash)]
struct Instance {
    term: Term,
    values: SmallVec<[Option<Value>; 4]>,
}

/// The ordered sort whose last or first element a formula need not hold of.
#[derive(Clone, Copy)]
pub(crate) struct Exemption {
    pub sort: Sort,
    pub is_last: bool,
}

pub(crate) struct Bounded {
    pub sat: Solver,
    offered: Arc<[usize]>,
    /// By sort: whether each element exists. Those that do come first.
    exists: Vec<Vec<Lit>>,
    /// The total orders, which follow the numbers of the elements.
    orders: Vec<Order>,
    /// For each tuple of arguments: whether a relation holds, or a function has each of its values.
    cells: Map<Symbol, Vec<Lit>>,
    terms: Map<Instance, Cases>,
    formulas: Map<(Instance, bool), Lit>,
    /// The values of the bound variables, innermost last. Any other variable is an unknown.
    bound: Vec<(Term, Value)>,
}

impl Bounded {
    /// The structures with at most `offered` elements in each sort.
    pub fn new(offered: &[usize], orders: &[Order]) -> Self {
        let mut sat = Solver::default();
        let mut exists = vec![vec![Lit::TRUE; 2]];
        for &size in &offered[1..] {
            let mut lits = vec![Lit::TRUE];
            lits.extend((1..size).map(|_| sat.new_lit()));
            lits.iter().tuple_windows().for_each(|(&low, &high)| sat.add_clause([low, !high]));
            exists.push(lits);
        }
        Self {
            sat,
            offered: offered.into(),
            exists,
            orders: orders.into(),
            cells: Map::default(),
            terms: Map::default(),
            formulas: Map::default(),
            bound: Vec::new(),
        }
    }

    /// For each element, the literal that it exists.
    pub fn elements(&self) -> impl Iterator<Item = Lit> {
        self.exists.iter().flatten().copied().filter(|&lit| lit != Lit::TRUE)
    }

    /// A literal that implies `formula`, for some values of its free variables. Those are the same
    /// in all formulas.
    pub fn lit(&mut self, pool: &Pool, formula: Term, budget: &Budget) -> Result<Lit, Stop> {
        self.bound.clear();
        self.signed(pool, formula, true, budget)
    }

    /// A literal that implies `sentence`, apart from its instances at the exempt element.
    pub fn lit_exempting(
        &mut self,
        pool: &Pool,
        sentence: Term,
        exemption: Exemption,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        self.bound.clear();
        let gate = self.sat.new_lit();
        self.require(pool, sentence, true, &mut vec![!gate], Some(exemption), budget)?;
        Ok(gate)
    }

    /// One literal for each element of `sort`, of which exactly one is true.
    fn choice(&mut self, sort: Sort) -> Vec<Lit> {
        let exists = self.exists[sort.index()].clone();
        let lits = exists.iter().map(|_| self.sat.new_lit()).collect_vec();
        self.sat.add_clause(lits.iter().copied());
        for (at, &lit) in lits.iter().enumerate() {
            self.sat.add_clause([!lit, exists[at]]);
            lits[..at].iter().for_each(|&other| self.sat.add_clause([!lit, !other]));
        }
        lits
    }

    fn allocate(&mut self, pool: &Pool, symbol: Symbol, budget: &Budget) -> Result<(), Stop> {
        if self.cells.contains_key(&symbol) {
            return Ok(());
        }
        let info = pool.info(symbol);
        let size = |sort: &Sort| self.offered[sort.index()];
        let tuples = info.domain.iter().map(size).fold(1, usize::saturating_mul);
        let width = size(&info.range);
        budget.spend(tuples.saturating_mul(8 * width * width))?;
        let cells = match self.orders.iter().find(|order| order.symbol == symbol) {
            Some(order) => {
                let pairs = (0..size(&order.sort)).cartesian_product(0..size(&order.sort));
                pairs.map(|(a, b)| Lit::constant(a < b || order.reflexive && a == b)).collect()
            }
            None if info.range == Sort::BOOL => (0..tuples).map(|_| self.sat.new_lit()).collect(),
            None => (0..tuples).flat_map(|_| self.choice(info.range)).collect(),
        };
        self.cells.insert(symbol, cells);
        Ok(())
    }

    fn instance(&self, pool: &Pool, term: Term) -> Instance {
        let value = |&var: &Term| {
            self.bound.iter().rfind(|&&(bound, _)| bound == var).map(|&(_, value)| value)
        };
        Instance { term, values: pool.free(term).iter().map(value).collect() }
    }

    /// Each way for the arguments of `term` to have values.
    fn tuples(&mut self, pool: &Pool, term: Term, budget: &Budget) -> Result<Vec<Tuple>, Stop> {
        let mut tuples = vec![Tuple::default()];
        for &arg in pool.args(term) {
            let cases = deep(|| self.cases(pool, arg, budget))?;
            budget.spend(6 * tuples.len() * cases.len())?;
            let size = self.offered[pool.sort(arg).index()];
            let longer = tuples.iter().cartesian_product(&*cases).map(|(tuple, case)| {
                let mut escapes = tuple.escapes.clone();
                escapes.extend((case.lit != Lit::TRUE).then_some(!case.lit));
                Tuple { index: tuple.index * size + usize::from(case.value), escapes }
            });
            tuples = longer.collect();
        }
        Ok(tuples)
    }

    fn cases(&mut self, pool: &Pool, term: Term, budget: &Budget) -> Result<Cases, Stop> {
        let instance = self.instance(pool, term);
        if let Some(cases) = self.terms.get(&instance) {
            return Ok(cases.clone());
        }
        let sort = pool.sort(term);
        let lits = match (pool.op(term), &instance.values[..]) {
            (Op::Var(_), &[Some(value)]) => return Ok(Rc::new([Case { value, lit: Lit::TRUE }])),
            (Op::Var(_), _) => self.choice(sort),
            (Op::App(symbol), _) if sort != Sort::BOOL => self.image(pool, term, symbol, budget)?,
            _ => {
                let holds = self.signed(pool, term, true, budget)?;
                vec![!holds, !self.signed(pool, term, false, budget)?]
            }
        };
        let cases = (0..).zip(lits).map(|(value, lit)| Case { value, lit });
        let cases: Cases = cases.filter(|case| case.lit != Lit::FALSE).collect();
        self.terms.insert(instance, cases.clone());
        Ok(cases)
    }

    /// For each value, a literal that is true if the application `term` has it.
    fn image(
        &mut self,
        pool: &Pool,
        term: Term,
        symbol: Symbol,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        self.allocate(pool, symbol, budget)?;
        let width = self.offered[pool.sort(term).index()];
        let tuples = self.tuples(pool, term, budget)?;
        let row = |index: usize| &self.cells[&symbol][index * width..][..width];
        if let [Tuple { index, .. }] = tuples[..] {
            return Ok(row(index).into());
        }
        budget.spend(8 * width * tuples.len())?;
        let results = (0..width).map(|_| self.sat.new_lit()).collect_vec();
        for Tuple { index, escapes } in tuples {
            for (&cell, &result) in row(index).iter().zip(&results) {
                self.sat.add_clause(escapes.iter().copied().chain([!cell, result]));
            }
        }
        Ok(results)
    }

    /// A literal that implies `formula` if `positive`, and else its negation.
    fn signed(
        &mut self,
        pool: &Pool,
        formula: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        let (atom, sign) = pool.unsigned(formula);
        let positive = sign == positive;
        let key = (self.instance(pool, atom), positive);
        if let Some(&lit) = self.formulas.get(&key) {
            return Ok(lit);
        }

        let lit = match pool.op(atom) {
            Op::Const(truth) => Lit::constant(truth == positive),
            Op::App(_) | Op::Eq | Op::Var(_) => self.atom(pool, atom, positive, budget)?,
            _ => {
                let gate = self.sat.new_lit();
                deep(|| self.require(pool, atom, positive, &mut vec![!gate], None, budget))?;
                gate
            }
        };
        self.formulas.insert(key, lit);
        Ok(lit)
    }

    fn atom(
        &mut self,
        pool: &Pool,
        atom: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        if pool.is_var(atom) {
            let cases = self.cases(pool, atom, budget)?;
            let other = cases.iter().find(|case| case.value != Value::from(positive));
            return Ok(other.map_or(Lit::TRUE, |case| !case.lit));
        }
        if let Some(symbol) = pool.head(atom) {
            self.allocate(pool, symbol, budget)?;
        }
        let tuples = self.tuples(pool, atom, budget)?;
        let holds = |index: usize| match pool.head(atom) {
            Some(symbol) => self.cells[&symbol][index].signed(positive),
            None => {
                let size = self.offered[pool.sort(pool.args(atom)[0]).index()];
                Lit::constant((index / size == index % size) == positive)
            }
        };
        if let [Tuple { index, .. }] = tuples[..] {
            return Ok(holds(index));
        }
        let gate = self.sat.new_lit();
        for Tuple { index, escapes } in tuples {
            self.sat.add_clause(escapes.into_iter().chain([!gate, holds(index)]));
        }
        Ok(gate)
    }

    /// Adds clauses by which the signed `formula` holds, unless one of `escapes` does.
    fn require(
        &mut self,
        pool: &Pool,
        formula: Term,
        positive: bool,
        escapes: &mut Vec<Lit>,
        exemption: Option<Exemption>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        budget.spend(10)?;
        let (atom, sign) = pool.unsigned(formula);
        let positive = sign == positive;
        let args = pool.args(atom);
        let mut clause = escapes.clone();
        match (pool.op(atom), positive) {
            (Op::And, true) | (Op::Or, false) => {
                for &part in args {
                    // Only a quantifier is opened here. Any other part may be shared.
                    if pool.binder(part).is_some() || exemption.is_some() {
                        deep(|| self.require(pool, part, positive, escapes, exemption, budget))?;
                    } else {
                        let holds = self.signed(pool, part, positive, budget)?;
                        self.sat.add_clause(escapes.iter().copied().chain([holds]));
                    }
                }
                return Ok(());
            }
            (Op::Bind(Quantifier::Forall), true) | (Op::Bind(Quantifier::Exists), false) => {
                return self.for_all(pool, args, positive, escapes, exemption, budget);
            }
            (Op::And | Op::Or, _) => {
                for &part in args {
                    clause.push(self.signed(pool, part, positive, budget)?);
                    if clause.last() == Some(&Lit::TRUE) {
                        return Ok(());
                    }
                }
            }
            (Op::Bind(_), _) => self.for_some(pool, args, positive, &mut clause, budget)?,
            // A formula in negation normal form has no `ite`.
            (Op::Ite, _) => return Ok(()),
            _ => clause.push(self.signed(pool, atom, positive, budget)?),
        }
        self.sat.add_clause(clause);
        Ok(())
    }

    /// Requires the last of `binder` for all values of the others.
    fn for_all(
        &mut self,
        pool: &Pool,
        binder: &[Term],
        positive: bool,
        escapes: &mut Vec<Lit>,
        exemption: Option<Exemption>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (variable, rest) = match *binder {
            [] => return Ok(()),
            [body] => return self.require(pool, body, positive, escapes, exemption, budget),
            [variable, ..] => (variable, &binder[1..]),
        };
        let sort = pool.sort(variable);
        let exempt = exemption.filter(|exemption| exemption.sort == sort);
        let exists = self.exists[sort.index()].clone();
        for value in 0..exists.len() {
            let counts = match exempt {
                None => exists[value],
                Some(Exemption { is_last: true, .. }) => {
                    *exists.get(value + 1).unwrap_or(&Lit::FALSE)
                }
                Some(_) if value == 0 => Lit::FALSE,
                Some(_) => exists[value],
            };
            self.bound.push((variable, value as Value));
            escapes.push(!counts);
            deep(|| self.for_all(pool, rest, positive, escapes, exemption, budget))?;
            escapes.pop();
            self.bound.pop();
        }
        Ok(())
    }

    /// Adds to `clause` a literal for each choice of values that could satisfy the last of
    /// `binder`.
    fn for_some(
        &mut self,
        pool: &Pool,
        binder: &[Term],
        positive: bool,
        clause: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some((&body, variables)) = binder.split_last() else { return Ok(()) };
        let sizes = variables.iter().map(|&var| 0..self.offered[pool.sort(var).index()]);
        for values in sizes.collect_vec().into_iter().multi_cartesian_product() {
            let gate = self.sat.new_lit();
            for (&variable, value) in variables.iter().zip(values) {
                self.sat.add_clause([!gate, self.exists[pool.sort(variable).index()][value]]);
                self.bound.push((variable, value as Value));
            }
            deep(|| self.require(pool, body, positive, &mut vec![!gate], None, budget))?;
            self.bound.truncate(self.bound.len() - variables.len());
            clause.push(gate);
        }
        Ok(())
    }

    /// The literals that make up the structure which the last call of the SAT solver found.
    pub fn choices(&self) -> Vec<Lit> {
        let all = self.elements().chain(self.cells.values().flatten().copied());
        let chosen =
            all.map(|lit| lit.signed(self.sat.is_true(lit))).filter(|&lit| lit != Lit::TRUE);
        chosen.sorted_by_key(|lit| !lit.is_positive()).collect()
    }

    /// The structure that the last call of the SAT solver found.
    pub fn model(&self, pool: &Pool, budget: &Budget) -> Model {
        let count = |lits: &[Lit]| lits.iter().filter(|&&lit| self.sat.is_true(lit)).count();
        let mut tables =
            vec![Vec::new(); self.cells.keys().map(|s| s.index() + 1).max().unwrap_or(0)];
        for (&symbol, cells) in &self.cells {
            budget.record(cells.len() / 4);
            let range = pool.info(symbol).range;
            let chosen =
                |row: &[Lit]| row.iter().position(|&lit| self.sat.is_true(lit)).unwrap_or(0);
            tables[symbol.index()] = match range {
                Sort::BOOL => cells.iter().map(|&lit| self.sat.is_true(lit).into()).collect(),
                _ => cells
                    .chunks(self.offered[range.index()])
                    .map(|row| chosen(row) as Value)
                    .collect(),
            };
        }
        let sizes = self.exists.iter().map(|lits| count(lits)).collect();
        Model { sizes, offered: self.offered.clone(), tables }
    }
}
