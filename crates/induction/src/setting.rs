//! What all strategies start from.

use oscsat_budget::{Budget, Stop};
use oscsat_fragment::{Normal, Universal};
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{
    Assertion, Definition, Direction, Miniscoper, ModelClass, Nnf, Pool, Skolemizer, Term,
    with_shared_names,
};
use oscsat_proof::{Axiom, Claim, Refutation, Source, Step};

/// A problem in the forms that the strategies need.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// The assertions as stated.
    pub assertions: &'a [Assertion],
    /// The `define-fun`s, which count as derived relations.
    pub definitions: &'a [Definition],
    /// Their negation normal form.
    pub normal: &'a Normal,
    /// Their Skolemized form.
    pub universal: &'a Universal,
    /// The semantics.
    pub intended: &'a ModelClass,
    /// That its relations have [no cycles](crate::no_cycles).
    pub acyclicity: &'a [Premise],
}

/// A universal form of a sentence in negation normal form.
fn skolemized(pool: &mut Pool, sentence: Term, budget: &Budget) -> Result<Term, Stop> {
    let narrowed = Miniscoper::new(None).run(pool, sentence, budget)?;
    Skolemizer::default().run(pool, narrowed, budget)
}

/// A universal form of any sentence without formulas inside terms.
pub fn universal_form(pool: &mut Pool, sentence: Term, budget: &Budget) -> Result<Term, Stop> {
    let normal = Nnf::default().run(pool, sentence, budget)?;
    skolemized(pool, normal, budget)
}

/// A universal form of an axiom.
pub fn axiom_premise(pool: &mut Pool, axiom: Axiom, budget: &Budget) -> Result<Premise, Stop> {
    let stem = if axiom.direction == Direction::Down { "least" } else { "greatest" };
    let extreme = pool.fresh_app(stem, &axiom.parameters(pool), axiom.order.sort);
    let sentence = axiom.about(pool, extreme, budget)?;
    Ok(Premise { source: Source::Axiom(axiom), formula: skolemized(pool, sentence, budget)? })
}

/// The conjuncts, in their order.
pub fn premises(universal: &Universal) -> Vec<Premise> {
    universal
        .conjuncts
        .iter()
        .map(|c| Premise { source: Source::Assertion(c.origin), formula: c.formula })
        .collect()
}

/// A proof of the sentence `claim` from `universal` without induction, unless the prover runs out
/// of instances. Its one step supposes that the claim fails.
pub fn entails(
    pool: &mut Pool,
    universal: &Universal,
    claim: Term,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let supposition = pool.not(claim);
    let mut premises = premises(universal);
    premises.push(Premise {
        source: Source::Case(0, None),
        formula: universal_form(pool, supposition, budget)?,
    });
    let mut prover = Prover::new(pool, &universal.orders, &premises, budget)?;
    Ok(prover.refutes(pool, budget)?.then(|| Refutation {
        orders: universal.orders.clone(),
        steps: vec![Step { claim: Claim::Case(0), supposition, facts: prover.into_facts(pool) }],
        ..Refutation::default()
    }))
}

impl Setting<'_> {
    /// The Skolemized form that suits the prover best: with names for the formulas that recur.
    pub fn for_prover(&self, pool: &mut Pool, budget: &Budget) -> Result<Universal, Stop> {
        match with_shared_names(pool, &self.normal.conjuncts, budget)? {
            Some(shared) => Universal::new(pool, &shared, &self.universal.orders, budget),
            None => Ok(self.universal.clone()),
        }
    }

    /// A prover for the assertions and `axioms`.
    pub fn prover(
        &self,
        pool: &mut Pool,
        axioms: &[Axiom],
        budget: &Budget,
    ) -> Result<Prover, Stop> {
        let mut premises = [&premises(self.universal), self.acyclicity].concat();
        for &axiom in axioms {
            premises.push(axiom_premise(pool, axiom, budget)?);
        }
        Prover::new(pool, &self.universal.orders, &premises, budget)
    }

    /// The proof of a [`Setting::prover`] that has succeeded.
    pub fn refutation(&self, pool: &mut Pool, prover: Prover) -> Refutation {
        let step = Step::contradiction(prover.into_facts(pool));
        Refutation {
            orders: self.universal.orders.clone(),
            steps: vec![step],
            ..Refutation::default()
        }
    }

    /// A proof from `axioms`, unless the prover runs out of instances.
    pub fn prove(
        &self,
        pool: &mut Pool,
        axioms: &[Axiom],
        budget: &Budget,
    ) -> Result<Option<Refutation>, Stop> {
        let mut prover = self.prover(pool, axioms, budget)?;
        Ok(prover.refutes(pool, budget)?.then(|| self.refutation(pool, prover)))
    }
}
