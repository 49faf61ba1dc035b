//! A problem with its theories uninterpreted, but for what `<`, numerals and `± k` mean for an
//! order.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::Derivation;
use oscsat_fragment::Normal;
use oscsat_logic::{Assertion, Entailment, Operator, Pool, Problem, Term, Warrant};

/// An offset up to this size is so many steps of 1.
pub(crate) const MAX_STEPS: i64 = 8;

/// A problem for the engines, which read all its symbols as uninterpreted.
pub struct Derived {
    /// Its first assertions stand for the script's, one for each.
    pub problem: Problem,
    /// Its negation normal form.
    pub normal: Normal,
    /// How they follow.
    pub derivation: Derivation,
}

/// Sentences that hold in the integers, with notes that say so.
struct Arithmetic<'a> {
    pool: &'a mut Pool,
    axioms: Vec<Term>,
}

impl Arithmetic<'_> {
    fn state(&mut self, premises: &[Term], conclusion: Term) {
        let premise = self.pool.and(premises.iter().copied());
        let clause = self.pool.implies(premise, conclusion);
        self.pool.note(Entailment::outright(clause), Warrant::Arithmetic);
        self.axioms.push(self.pool.generalized(clause));
    }

    /// `term + amount`, without adding the numbers up.
    fn plus(&mut self, term: Term, amount: i64) -> Term {
        let symbol = self.pool.offset_symbol(amount);
        self.pool.app(symbol, &[term])
    }

    fn order(&mut self) {
        for axiom in self.pool.integer_order().axioms(self.pool) {
            let Some((_, _, clause)) = self.pool.binder(axiom) else { continue };
            self.state(&[], clause);
        }
    }

    fn numerals(&mut self, values: &[i64], amounts: &[i64], x: Term) {
        for (&low, &high) in values.iter().tuple_windows() {
            let [first, second] = [low, high].map(|value| self.pool.numeral(value));
            let ascends = self.pool.less(first, second);
            self.state(&[], ascends);
            if high == low + 1 {
                let [is_above, is_no_less] =
                    [self.pool.less(first, x), self.pool.at_most(second, x)];
                self.state(&[is_above], is_no_less);
            }
        }
        for (&value, &amount) in values.iter().cartesian_product(amounts) {
            if values.binary_search(&(value + amount)).is_ok() {
                let [start, end] = [value, value + amount].map(|it| self.pool.numeral(it));
                let sum = self.plus(start, amount);
                let equation = self.pool.eq(sum, end);
                self.state(&[], equation);
            }
        }
    }

    fn offset(&mut self, amount: i64, [x, y]: [Term; 2]) {
        // With a negative amount, all comparisons are the other way round.
        let before =
            |pool: &mut Pool, a, b| if amount > 0 { pool.less(a, b) } else { pool.less(b, a) };
        let moved = self.plus(x, amount);
        let moves = before(self.pool, x, moved);
        self.state(&[], moves);
        if amount.abs() == 1 {
            let between = [before(self.pool, x, y), before(self.pool, y, moved)];
            self.state(&between, Term::FALSE);
        } else if amount.abs() <= MAX_STEPS {
            let stepped = (0..amount.abs()).fold(x, |term, _| self.plus(term, amount.signum()));
            let equation = self.pool.eq(moved, stepped);
            self.state(&[], equation);
        }
    }
}

/// The axioms about `<`, and about the numerals and offsets in `terms`; none if these have neither.
pub(crate) fn arithmetic(pool: &mut Pool, terms: &[Term]) -> Vec<Term> {
    let mut values = Vec::new();
    let mut amounts = Vec::new();
    let mut is_compared = false;
    for symbol in pool.symbols_in(terms.iter().copied()) {
        match pool.operator(symbol) {
            Some(Operator::Numeral(value)) => values.push(value),
            Some(Operator::Offset(amount)) if amount.abs() <= MAX_STEPS => {
                amounts.extend([amount, amount.signum()])
            }
            Some(Operator::Offset(amount)) => amounts.push(amount),
            Some(Operator::Less) => is_compared = true,
            _ => {}
        }
    }
    if !is_compared && values.len() < 2 && amounts.is_empty() {
        return Vec::new();
    }
    let [values, amounts] =
        [values, amounts].map(|it| it.into_iter().sorted().dedup().collect_vec());
    let int = pool.integer_order().sort;
    let pair = ["x", "y"].map(|name| pool.var(name, int));
    let mut arithmetic = Arithmetic { pool, axioms: Vec::new() };
    arithmetic.order();
    arithmetic.numerals(&values, &amounts, pair[0]);
    amounts.iter().for_each(|&amount| arithmetic.offset(amount, pair));
    arithmetic.axioms
}

impl Derived {
    /// `problem` with `axioms`, which are noted to hold outright.
    pub(crate) fn with_axioms(
        mut problem: Problem,
        axioms: Vec<Term>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        problem.assertions.extend(axioms.iter().copied().map(Assertion::unstated));
        let normal = Normal::new(&mut problem, budget)?;
        let derivation = Derivation { axioms, orders: normal.orders.clone(), restriction: None };
        Ok(Self { problem, normal, derivation })
    }
}

/// `problem` with the axioms for the arithmetic in it.
pub fn abstraction(mut problem: Problem, budget: &Budget) -> Result<Derived, Stop> {
    let stated = problem.assertions.iter().map(|assertion| assertion.formula).collect_vec();
    let axioms = arithmetic(&mut problem.pool, &stated);
    Derived::with_axioms(problem, axioms, budget)
}
