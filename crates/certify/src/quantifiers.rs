//! Entailments that open, close and move quantifiers.
//!
//! To the kernel `∃x. φ` is `¬∀x. ¬φ`, and an entailment is its own contrapositive. So what is
//! written here for `∀` serves for `∃`, with the sides negated and swapped.

use oscsat_kernel::{Rejection, Rule};
use oscsat_logic::{Entailment, Pool, Quantifier, Term};

use crate::certifier::Certifier;

/// A formula read as `∀variables. body`.
struct Universal {
    formula: Term,
    variables: Vec<Term>,
    body: Term,
}

impl Universal {
    fn read(pool: &mut Pool, formula: Term) -> Option<Self> {
        let (atom, positive) = pool.unsigned(formula);
        let (quantifier, variables, body) = pool.binder(atom)?;
        let variables = variables.to_vec();
        let is_universal = (quantifier == Quantifier::Forall) == positive;
        is_universal.then(|| Self { formula, variables, body: pool.signed(body, positive) })
    }

    /// The universal quantifiers between `formula` and `matrix`, outermost first.
    fn prefix(pool: &mut Pool, mut formula: Term, matrix: Term) -> Option<Vec<Self>> {
        let mut prefix = Vec::new();
        while formula != matrix {
            let layer = Self::read(pool, formula)?;
            formula = layer.body;
            prefix.push(layer);
        }
        Some(prefix)
    }
}

fn contrapositive(pool: &mut Pool, entailment: Entailment) -> Entailment {
    Entailment::new(pool.not(entailment.to), pool.not(entailment.from))
}

impl Certifier<'_> {
    fn open(&mut self, universal: &Universal) -> Result<Term, Rejection> {
        let fact = self.pool.implies(universal.formula, universal.body);
        self.admit(
            fact,
            Rule::Open { variables: universal.variables.clone(), body: universal.body },
        )
    }

    /// From the fact `context → body` to `context → universal`.
    fn generalize(&mut self, context: Term, universal: &Universal) -> Result<Term, Rejection> {
        let fact = self.pool.implies(context, universal.formula);
        let variables = universal.variables.clone();
        self.admit(fact, Rule::Generalize { variables, context, body: universal.body })
    }

    /// From a fact to its universal closure.
    pub fn close(&mut self, fact: Term) -> Result<Term, Rejection> {
        let variables = self.pool.free(fact).to_vec();
        let formula = self.pool.closure(fact);
        self.generalize(Term::TRUE, &Universal { formula, variables, body: fact })
    }

    /// Proves an entailment that opens one quantifier, or that unit propagation shows.
    pub fn evident(&mut self, entailment: Entailment) -> Result<Term, Rejection> {
        let fact = self.pool.implies(entailment.from, entailment.to);
        for Entailment { from, to } in [entailment, contrapositive(self.pool, entailment)] {
            if let Some(universal) = Universal::read(self.pool, from).filter(|u| u.body == to) {
                return self.open(&universal).map(|_| fact);
            }
        }
        self.ground(fact, Vec::new())
    }

    /// Proves `outer`, each side of which is that side of `inner` under some quantifiers.
    pub fn inside(&mut self, outer: Entailment, inner: Entailment) -> Result<Term, Rejection> {
        let inner_fact = self.prove(inner)?;
        let mirrored = [outer, inner].map(|entailment| contrapositive(self.pool, entailment));
        for [outer, inner] in [[outer, inner], mirrored] {
            let opened = Universal::prefix(self.pool, outer.from, inner.from);
            let closed = Universal::prefix(self.pool, outer.to, inner.to);
            let (Some(opened), Some(closed)) = (opened, closed) else { continue };
            let mut premises = Vec::new();
            for layer in &opened {
                premises.push(self.open(layer)?);
            }
            premises.push(inner_fact);
            let reaches_matrix = self.pool.implies(outer.from, inner.to);
            let mut fact = self.ground(reaches_matrix, premises)?;
            for layer in closed.iter().rev() {
                fact = self.generalize(outer.from, layer)?;
            }
            return Ok(fact);
        }
        Err(Rejection::WrongConclusion)
    }

    /// Proves that a quantifier may move from a conjunction or disjunction to some of its parts.
    /// Each of `moves` is such a part, with what came of quantifying it.
    pub fn shift(&mut self, shift: Entailment, moves: &[Entailment]) -> Result<Term, Rejection> {
        let Some((quantifier, &[variable], body)) = self.pool.binder(shift.from) else {
            return Err(Rejection::WrongConclusion);
        };
        let mut premises = Vec::new();
        for &Entailment { from: part, to: moved } in moves {
            let bound = self.pool.bind(quantifier, &[variable], part);
            if bound != part {
                premises.push(match quantifier {
                    Quantifier::Forall => self.holds_everywhere(shift, body, bound)?,
                    Quantifier::Exists => self.evident(Entailment::new(part, bound))?,
                });
                premises.push(self.prove(Entailment::new(bound, moved))?);
            }
        }
        let fact = self.pool.implies(shift.from, shift.to);
        if quantifier == Quantifier::Forall {
            premises.push(self.evident(Entailment::new(shift.from, body))?);
            return self.ground(fact, premises);
        }
        let from_body = self.pool.implies(body, shift.to);
        self.ground(from_body, premises)?;
        self.inside(shift, Entailment::new(body, shift.to))
    }

    /// Proves that where `shift` fails, the universal formula `bound` about a part of `body` holds.
    fn holds_everywhere(
        &mut self,
        shift: Entailment,
        body: Term,
        bound: Term,
    ) -> Result<Term, Rejection> {
        let universal = Universal::read(self.pool, bound).ok_or(Rejection::WrongConclusion)?;
        let fails = self.pool.not(shift.to);
        let context = self.pool.and([shift.from, fails]);
        let opened = self.evident(Entailment::new(shift.from, body))?;
        let holds_here = self.pool.implies(context, universal.body);
        self.ground(holds_here, vec![opened])?;
        self.generalize(context, &universal)
    }
}
