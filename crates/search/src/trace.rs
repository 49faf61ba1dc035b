//! Turns the lemmas of a failed search into a refutation, keeping only those that it needs.

use std::collections::BTreeSet;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::Atoms;
use oscsat_logic::{Nnf, Pool, Term};
use oscsat_proof::{Axiom, Claim, Fact, Lemma, LemmaId, Refutation, Source, Step, trim};
use oscsat_reduce::Reduced;

use crate::lemmas::{Learned, Lemmas};

/// The record of a search that ended in `unsat`.
pub struct Trace {
    pub(crate) reduced: Reduced,
    pub(crate) atoms: Atoms,
    /// What the top solver held, apart from lemmas.
    pub(crate) facts: Vec<Fact>,
    pub(crate) lemmas: Lemmas,
}

impl Trace {
    fn axiom(&self, pool: &mut Pool, learned: &Learned) -> Option<Axiom> {
        let (&(direction, _), var) = (learned.induction.as_ref()?, self.reduced.x);
        let cases = learned.cubes.iter().map(|cube| {
            let literals = self.atoms.all_at(pool, cube, var);
            pool.and(literals)
        });
        let cases = cases.collect_vec();
        Some(Axiom { order: self.reduced.order, direction, var, property: pool.or(cases) })
    }

    /// The axioms of all lemmas, needed or not.
    pub fn axioms(&self, pool: &mut Pool) -> Vec<Axiom> {
        self.lemmas.all.iter().filter_map(|learned| self.axiom(pool, learned)).collect()
    }

    fn lemma(&self, pool: &mut Pool, learned: &Learned) -> Lemma {
        let var = self.reduced.x;
        let clauses = learned
            .cubes
            .iter()
            .map(|cube| self.atoms.excluding(pool, &[], cube, var))
            .collect_vec();
        let mut cases = learned.guard.iter().map(|&literal| pool.not(literal)).collect_vec();
        cases.push(pool.and(clauses));
        Lemma { var, statement: pool.or(cases) }
    }

    /// All that the proof of a lemma may assume.
    fn premises(
        &self,
        pool: &mut Pool,
        lemmas: &[Lemma],
        id: LemmaId,
        budget: &Budget,
    ) -> Result<Vec<Fact>, Stop> {
        let (learned, Lemma { var, statement }) =
            (&self.lemmas.all[id.index()], lemmas[id.index()].clone());
        let denial = pool.not(statement);
        let mut facts = vec![Fact {
            source: Source::Denial(id),
            formula: Nnf::default().run(pool, denial, budget)?,
            at: vec![var],
        }];
        if let (Some(axiom), Some((direction, witnesses))) =
            (self.axiom(pool, learned), &learned.induction)
        {
            for &witness in witnesses {
                let beyond = self.reduced.order.beyond(pool, *direction, witness, var);
                let holds = pool.substitute(statement, &[var], &[witness]);
                facts.push(Fact {
                    source: Source::Hypothesis(id, axiom),
                    formula: pool.implies(beyond, holds),
                    at: vec![witness],
                });
            }
        }
        let psi = self.reduced.psi.iter();
        facts.extend(psi.map(|c| Fact {
            source: Source::Assertion(c.origin),
            formula: c.formula,
            at: vec![var],
        }));
        facts.extend(instances(pool, lemmas, &self.lemmas.local_instances[..learned.known]));
        Ok(facts)
    }

    /// The proof. Each step is proved again on the way, and `None` means that one failed.
    pub fn refutation(&self, pool: &mut Pool, budget: &Budget) -> Result<Option<Refutation>, Stop> {
        let lemmas = self.lemmas.all.iter().map(|learned| self.lemma(pool, learned)).collect_vec();
        let (orders, mut steps, mut wanted) =
            (vec![self.reduced.order], Vec::new(), BTreeSet::new());
        let (mut claim, mut facts) = (Claim::Contradiction, self.facts.clone());
        facts.extend(instances(pool, &lemmas, &self.lemmas.top_instances));
        loop {
            let Some(needed) = trim(pool, &orders, facts, budget)? else { return Ok(None) };
            wanted.extend(needed.iter().filter_map(|fact| {
                if let Source::Lemma(id) = fact.source { Some(id) } else { None }
            }));
            steps.push(Step { claim, facts: needed });
            let Some(id) = wanted.pop_last() else { break };
            (claim, facts) = (Claim::Lemma(id), self.premises(pool, &lemmas, id, budget)?);
        }
        steps.reverse();
        Ok(Some(Refutation { orders, lemmas, goal: Vec::new(), steps }))
    }
}

fn instances(pool: &mut Pool, lemmas: &[Lemma], places: &[(LemmaId, Term)]) -> Vec<Fact> {
    let instance = |&(id, term): &(LemmaId, Term)| {
        let Lemma { var, statement } = lemmas[id.index()];
        Fact {
            source: Source::Lemma(id),
            formula: pool.substitute(statement, &[var], &[term]),
            at: vec![term],
        }
    };
    places.iter().unique().map(instance).collect()
}
