//! Unit propagation over formulas as they stand, with no clause form and no case split.
//!
//! Invariant: if the given formulas are true, so is every formula in [`Propagation::known`].

use oscsat_budget::Budget;
use oscsat_logic::{Order, Set, Sort, deep};
use rustc_hash::FxBuildHasher;

use crate::Rejection;
use crate::rejection::require;
use crate::term::{Head, Term, Terms};
use crate::theory::{Known, is_contradictory};

/// A formula and its negation are both known.
struct Clash;

struct Propagation<'a> {
    terms: &'a Terms,
    known: Known,
    /// Known formulas that say more once more of their parts are known.
    waiting: Vec<Term>,
    ticks: usize,
}

/// Confirms that `formulas` cannot all be true. One pass is enough if each of them, given those
/// before it, is a clause with at most one literal that is not false.
pub(crate) fn refute(
    terms: &Terms,
    orders: &[Order],
    formulas: &[Term],
    budget: &Budget,
) -> Result<(), Rejection> {
    let mut known = Known::with_capacity_and_hasher(4 * formulas.len() + 8, FxBuildHasher);
    known.insert(Term::TRUE);
    let mut state = Propagation { terms, known, waiting: Vec::new(), ticks: 0 };
    let mut progress = state.start(formulas);
    loop {
        budget.spend(std::mem::take(&mut state.ticks))?;
        progress = match progress {
            Err(Clash) => return Ok(()),
            Ok(true) => state.round(),
            Ok(false) => break,
        };
    }
    require(is_contradictory(terms, orders, &state.known, budget)?, Rejection::NoContradiction)
}

impl Propagation<'_> {
    fn start(&mut self, formulas: &[Term]) -> Result<bool, Clash> {
        for &formula in formulas {
            self.assume(formula)?;
            if self.waiting.last() == Some(&formula) {
                self.waiting.pop();
                self.examine(formula)?;
            }
        }
        Ok(true)
    }

    /// Draws conclusions once from each waiting formula, and tells whether there was a new one.
    fn round(&mut self) -> Result<bool, Clash> {
        let before = self.known.len();
        for formula in std::mem::take(&mut self.waiting) {
            self.examine(formula)?;
        }
        // Going up from the atoms may visit whole formulas, so it comes last.
        if self.known.len() == before {
            let mut seen = Set::default();
            for formula in self.waiting.clone() {
                self.terms.args(formula).iter().for_each(|&part| self.evaluate(part, &mut seen));
            }
        }
        Ok(self.known.len() > before)
    }

    fn value(&self, formula: Term) -> Option<bool> {
        if self.known.contains(&formula) {
            return Some(true);
        }
        self.known.contains(&!formula).then_some(false)
    }

    /// Makes `formula` known, and its conjuncts too.
    fn assume(&mut self, formula: Term) -> Result<(), Clash> {
        self.ticks += 1;
        if self.known.contains(&!formula) {
            return Err(Clash);
        }
        if !self.known.insert(formula) {
            return Ok(());
        }
        let args = self.terms.args(formula);
        match self.terms.head(formula) {
            Head::And if formula.is_positive() => {
                deep(|| args.iter().try_for_each(|&part| self.assume(part)))?;
            }
            Head::And | Head::Ite => self.waiting.push(formula),
            Head::Equal if self.terms.sort(args[0]) == Sort::BOOL => self.waiting.push(formula),
            _ => {}
        }
        Ok(())
    }

    /// Assumes what follows from a known formula, or else lets it wait.
    fn examine(&mut self, formula: Term) -> Result<(), Clash> {
        let args = self.terms.args(formula);
        let sign = formula.is_positive();
        self.ticks += args.len();
        let consequence = match (self.terms.head(formula), args) {
            (Head::Equal, &[left, right]) => match (self.value(left), self.value(right)) {
                (Some(value), _) => Some(right.signed(value == sign)),
                (_, Some(value)) => Some(left.signed(value == sign)),
                _ => None,
            },
            (Head::Ite, &[condition, then, otherwise]) => {
                let branch = |value| if value { then } else { otherwise };
                self.value(condition).map(|value| branch(value).signed(sign))
            }
            // A negated conjunction is a clause: one of its parts is false.
            _ => {
                let mut open = args.iter().filter(|&part| !self.known.contains(part));
                match (open.next(), open.next()) {
                    (None, _) => return Err(Clash),
                    (Some(&last), None) => Some(!last),
                    _ => None,
                }
            }
        };
        match consequence {
            Some(consequence) => self.assume(consequence)?,
            None => self.waiting.push(formula),
        }
        Ok(())
    }

    /// Gives a value to `formula`, if it is a conjunction whose parts settle one.
    fn evaluate(&mut self, formula: Term, seen: &mut Set<Term>) {
        let atom = formula.atom();
        if self.terms.head(atom) != Head::And || self.value(atom).is_some() || !seen.insert(atom) {
            return;
        }
        let parts = self.terms.args(atom);
        self.ticks += 2 * parts.len();
        if !parts.iter().any(|&part| self.value(part) == Some(false)) {
            deep(|| parts.iter().for_each(|&part| self.evaluate(part, seen)));
        }
        if parts.iter().any(|&part| self.value(part) == Some(false)) {
            self.known.insert(!atom);
        } else if parts.iter().all(|&part| self.value(part) == Some(true)) {
            self.known.insert(atom);
        }
    }
}
