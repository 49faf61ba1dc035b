//! Turns the lemmas of a failed search into a refutation.

use std::collections::BTreeSet;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::Atoms;
use oscsat_logic::{Args, Entailment, Minimum, Nnf, Pool};
use oscsat_proof::{
    Axiom, Claim, Fact, Lemma, LemmaId, Refutation, Source, Step, impossible, trim,
};
use oscsat_reduce::Reduced;

use crate::lemmas::{Induction, Instance, Learned, Lemmas};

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
        let direction = learned.induction.as_ref()?.direction;
        let var = self.reduced.x;
        let cases = learned.cubes.iter().map(|cube| {
            let literals = self.atoms.all_at(pool, cube, var);
            pool.and(literals)
        });
        let cases = cases.collect_vec();
        Some(Axiom { order: self.reduced.order, direction, var, property: pool.or(cases) })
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

    /// The step that proves a lemma, with only the facts that rest on its supposition: that `x` is
    /// a counterexample, and for an induction an extreme one.
    fn step(
        &self,
        pool: &mut Pool,
        id: LemmaId,
        lemma: &Lemma,
        budget: &Budget,
    ) -> Result<Step, Stop> {
        let learned = &self.lemmas.all[id.index()];
        let &Lemma { var, statement } = lemma;
        let fails = pool.not(statement);
        let denial = Fact::given(Source::Denial(id), Nnf::default().run(pool, fails, budget)?);
        let facts = vec![Fact { at: vec![var], ..denial }];
        let mut step = Step { claim: Claim::Lemma(id), supposition: fails, facts };
        let (Some(axiom), Some(Induction { witnesses, .. })) =
            (self.axiom(pool, learned), &learned.induction)
        else {
            let proved = impossible(pool, fails);
            pool.note_follows(proved, statement, []);
            return Ok(step);
        };

        let Axiom { order, direction, .. } = axiom;
        let variables = Args::from_elem(var, 1);
        let extreme =
            Minimum { order, direction, variables, measure: var, property: fails }.assume(pool);
        for &witness in witnesses {
            let hypothesis = pool.specialize(extreme.none_beyond, &[witness]);
            let fact = Fact::given(Source::Hypothesis(id, axiom), hypothesis);
            step.facts.push(Fact { at: vec![witness], ..fact });
            pool.charge(budget)?;
        }
        step.supposition = extreme.is_extreme;
        let proved = impossible(pool, step.supposition);
        let uses = [
            Entailment::new(fails, extreme.some),
            Entailment::new(extreme.some, extreme.some_extreme),
        ];
        pool.note_follows(proved, statement, uses);
        Ok(step)
    }

    /// Ψ at `x`.
    fn psi(&self) -> impl Iterator<Item = Fact> {
        self.reduced.psi.iter().map(|conjunct| Fact {
            at: vec![self.reduced.x],
            ..Fact::given(Source::Assertion(conjunct.origin), conjunct.formula)
        })
    }

    fn last_step(&self, pool: &mut Pool, lemmas: &[Lemma]) -> Step {
        let instances = instances(pool, lemmas, &self.lemmas.top_instances);
        Step::contradiction([&self.facts[..], &instances].concat())
    }

    fn statements(&self, pool: &mut Pool) -> Vec<Lemma> {
        self.lemmas.all.iter().map(|learned| self.lemma(pool, learned)).collect()
    }

    /// The proof of every lemma and of the contradiction. A fact stands only in the first step that
    /// may use it.
    pub fn refutation(&self, pool: &mut Pool, budget: &Budget) -> Result<Refutation, Stop> {
        let lemmas = self.statements(pool);
        let mut steps = Vec::new();
        let mut stated = 0;
        for (index, learned) in self.lemmas.all.iter().enumerate() {
            let mut step = self.step(pool, LemmaId::new(index), &lemmas[index], budget)?;
            if index == 0 {
                step.facts.extend(self.psi());
            }
            let new_instances = &self.lemmas.local_instances[stated..learned.known];
            step.facts.extend(instances(pool, &lemmas, new_instances));
            stated = learned.known;
            steps.push(step);
        }
        steps.push(self.last_step(pool, &lemmas));
        Ok(Refutation { orders: vec![self.reduced.order], lemmas, steps, ..Refutation::default() })
    }

    /// The steps that the proof needs, each with just the facts that it needs; `None` if one fails.
    pub fn trimmed(&self, pool: &mut Pool, budget: &Budget) -> Result<Option<Refutation>, Stop> {
        let lemmas = self.statements(pool);
        let orders = vec![self.reduced.order];
        let mut steps = Vec::new();
        let mut wanted = BTreeSet::new();
        let mut step = self.last_step(pool, &lemmas);
        loop {
            let Some(facts) = trim(pool, &orders, step.facts, budget)? else { return Ok(None) };
            wanted.extend(facts.iter().filter_map(|fact| {
                if let Source::Lemma(id) = fact.source { Some(id) } else { None }
            }));
            steps.push(Step { facts, ..step });
            let Some(id) = wanted.pop_last() else { break };
            step = self.step(pool, id, &lemmas[id.index()], budget)?;
            step.facts.extend(self.psi());
            let known = &self.lemmas.local_instances[..self.lemmas.all[id.index()].known];
            step.facts.extend(instances(pool, &lemmas, known));
        }
        steps.reverse();
        Ok(Some(Refutation { orders, lemmas, steps, ..Refutation::default() }))
    }
}

fn instances(pool: &mut Pool, lemmas: &[Lemma], places: &[Instance]) -> Vec<Fact> {
    let instance = |&Instance { lemma: id, term }: &Instance| {
        Fact::instance(pool, Source::Lemma(id), lemmas[id.index()].statement, &[term])
    };
    places.iter().unique().map(instance).collect()
}
