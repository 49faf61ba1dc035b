//! Proofs with induction axioms that the user has stated.
//!
//! Each promises an extreme element for all values of its parameters. A proof mostly needs it only
//! for the terms of the goal, or to show a lemma. A lemma is proved in a step of its own.

use itertools::{Either, Itertools};
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{Args, Naming, Pool, Term, with_shared_names};
use oscsat_proof::{Claim, Refutation, Source, Step, core};
use oscsat_tuning as tuning;

use crate::dovetail::Dovetail;
use crate::pasted::{Dilemma, Pasted};
use crate::setting::{Setting, premises, universal_form};

/// With more axioms than this, they are not written for one lemma each.
const MAX_LEMMAS: usize = 8;

/// A lemma that an axiom may be meant for.
struct Conjecture {
    /// That it fails.
    supposition: Term,
    /// A universal form of that.
    supposed: Term,
    /// The axiom about the counterexample, unless that is extreme already.
    instance: Option<Premise>,
    /// What follows once the supposition is refuted.
    lemma: Term,
}

/// An axiom, in the forms that the provers get.
struct Axiom {
    pasted: Pasted,
    /// That ψ never holds, or has an extreme element for some parameters.
    dilemma: Premise,
    conjecture: Conjecture,
    /// Its instances, for each of two choices of the parameters.
    at_witnesses: Vec<Premise>,
    at_neighbours: Vec<Premise>,
}

/// What a prover is to refute.
#[derive(Clone, Copy)]
enum Target {
    Assertions,
    /// The conjecture of the axiom at this position.
    Conjecture(usize),
}

impl Pasted {
    fn premise(&self, pool: &mut Pool, sentence: Term, budget: &Budget) -> Result<Premise, Stop> {
        let formula = universal_form(pool, sentence, budget)?;
        Ok(Premise { source: Source::Assertion(self.conjunct.origin), formula })
    }

    fn instance(&self, pool: &mut Pool, values: &[Term], budget: &Budget) -> Result<Premise, Stop> {
        let sentence = pool.specialize(self.conjunct.formula, values);
        self.premise(pool, sentence, budget)
    }
}

impl Conjecture {
    /// That no values of the parameters of `axiom` satisfy `failure`.
    fn against(
        pool: &mut Pool,
        axiom: &Pasted,
        failure: Term,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let supposition = pool.exists(&axiom.parameters, failure);
        let used = Args::from_slice(pool.free(failure));
        let (witnesses, supposed) = pool.witness(supposition);
        let value = |&parameter: &Term| pool.substitute(parameter, &used, &witnesses);
        let values: Args = axiom.parameters.iter().map(value).collect();
        Ok(Self {
            supposition,
            supposed: universal_form(pool, supposed, budget)?,
            instance: Some(axiom.instance(pool, &values, budget)?),
            lemma: pool.not(supposition),
        })
    }
}

impl Axiom {
    fn new(
        pool: &mut Pool,
        setting: &Setting,
        pasted: Pasted,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let Dilemma { never, some_extreme, either } = pasted.dilemma(pool);
        let conjecture = match pasted.failure_at_bound(pool, &setting.normal.orders) {
            Some(failure) => Conjecture::against(pool, &pasted, failure, budget)?,
            None => Conjecture {
                supposition: some_extreme,
                supposed: universal_form(pool, some_extreme, budget)?,
                instance: None,
                lemma: never,
            },
        };
        let dilemma = pasted.premise(pool, either, budget)?;
        Ok(Self {
            pasted,
            dilemma,
            conjecture,
            at_witnesses: Vec::new(),
            at_neighbours: Vec::new(),
        })
    }

    /// Makes its instances at some of `terms`.
    fn instantiate(
        &mut self,
        pool: &mut Pool,
        terms: &[Term],
        budget: &Budget,
    ) -> Result<(), Stop> {
        if self.pasted.parameters.is_empty() {
            return Ok(());
        }
        budget.spend(4 * terms.len())?;
        for values in self.pasted.at_witnesses(pool, terms) {
            self.at_witnesses.push(self.pasted.instance(pool, &values, budget)?);
        }
        if self.pasted.parameters.len() > 1 {
            for values in self.pasted.at_neighbours(pool, terms) {
                self.at_neighbours.push(self.pasted.instance(pool, &values, budget)?);
            }
        }
        Ok(())
    }
}

/// The provers for the next step, which is the case with this `number` if it proves a lemma.
fn start(
    pool: &mut Pool,
    base: &Prover,
    axioms: &[Axiom],
    number: usize,
    budget: &Budget,
) -> Result<Dovetail<Target>, Stop> {
    let mut provers = Dovetail::new();
    let mut enter = |pool: &mut Pool, target, hypotheses: Vec<Premise>, share| {
        let mut prover = base.fork(budget);
        if matches!(target, Target::Conjecture(_)) {
            let focus = pool.and(hypotheses.iter().map(|premise| premise.formula));
            prover.focus_on(pool, focus);
        }
        prover.add_hypotheses(pool, &hypotheses, budget)?;
        provers.enter(target, prover, share);
        Ok::<_, Stop>(())
    };
    let dilemmas = axioms.iter().map(|axiom| axiom.dilemma);
    let at_witnesses = axioms.iter().flat_map(|axiom| axiom.at_witnesses.clone());
    enter(
        pool,
        Target::Assertions,
        dilemmas.chain(at_witnesses).collect(),
        tuning::induction::witness_share(),
    )?;
    let at_neighbours = axioms.iter().flat_map(|axiom| axiom.at_neighbours.clone()).collect_vec();
    if !at_neighbours.is_empty() {
        enter(pool, Target::Assertions, at_neighbours, tuning::induction::neighbour_share())?;
    }
    for (at, axiom) in axioms.iter().enumerate().filter(|_| axioms.len() <= MAX_LEMMAS) {
        let Conjecture { supposed: formula, instance, .. } = axiom.conjecture;
        let supposed = Premise { source: Source::Case(number, None), formula };
        enter(
            pool,
            Target::Conjecture(at),
            [supposed].into_iter().chain(instance).collect(),
            tuning::induction::conjecture_share(),
        )?;
    }
    Ok(provers)
}

/// A refutation with the stated axioms, unless the provers run out of instances.
pub fn with_stated_axioms(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let classify =
        |&conjunct| Pasted::new(pool, conjunct).map_or(Either::Right(conjunct), Either::Left);
    let (pasted, rest): (Vec<_>, Vec<_>) = setting.normal.conjuncts.iter().partition_map(classify);
    let rest = with_shared_names(pool, &rest, budget)?.unwrap_or(rest);
    let universal = Universal::new(pool, &rest, &setting.universal.orders, budget)?;
    let mut axioms: Vec<Axiom> =
        pasted.into_iter().map(|it| Axiom::new(pool, setting, it, budget)).try_collect()?;

    // In a nested induction, the parameter of one axiom is the extreme element of another.
    let outermost = axioms.iter().filter(|axiom| axiom.pasted.parameters.is_empty());
    let formulas =
        outermost.map(|axiom| axiom.dilemma.formula).chain(universal.formulas()).collect_vec();
    let terms =
        formulas.iter().rev().flat_map(|&formula| pool.subterms([formula])).unique().collect_vec();
    axioms.iter_mut().try_for_each(|axiom| axiom.instantiate(pool, &terms, budget))?;

    let base = Prover::empty(&universal.orders, Naming::Ready);
    let mut base = base.about(pool, &premises(&universal), budget)?;
    let mut proof = Refutation { orders: universal.orders, ..Refutation::default() };
    loop {
        let number = proof.steps.len();
        let mut provers = start(pool, &base, &axioms, number, budget)?;
        let Some((target, prover)) = provers.run(pool, budget)? else { return Ok(None) };
        let facts = prover.into_facts(pool);
        let Target::Conjecture(at) = target else {
            proof.steps.push(Step::contradiction(facts));
            return Ok(Some(proof));
        };
        let Conjecture { supposition, lemma, .. } = axioms.remove(at).conjecture;
        let facts = core(pool, &proof.orders, facts, budget)?;
        proof.steps.push(Step { claim: Claim::Case(number), supposition, facts });
        let formula = universal_form(pool, lemma, budget)?;
        base.add_hypotheses(pool, &[Premise { source: Source::Refuted(number), formula }], budget)?;
    }
}
