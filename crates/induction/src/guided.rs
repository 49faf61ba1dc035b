//! The paper's model-guided search, iterated: find a spurious symbolic model, add an axiom that it
//! violates, and look for the next.
//!
//! Many axioms exclude one model by accident. One that a proof needs keeps being violated, so the
//! candidates that most models have violated come first.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_finder::Finder;
use oscsat_logic::{Map, ModelClass, Pool};
use oscsat_proof::{Axiom, Refutation};
use oscsat_structure::{Evaluator, Program, Reach, Structure};
use oscsat_tuning as tuning;

use crate::Setting;
use crate::candidates::Candidates;
use crate::rank::rank;
use crate::setting::axiom_premise;

/// The most axioms that are tried against one model.
const MAX_TRIED: usize = 8;

/// The candidates of the simplest class that has some false in `model`. The property of such an
/// axiom holds all along a violating node, and of no element beyond it.
fn violated(
    pool: &mut Pool,
    model: &Structure,
    candidates: &Candidates,
    budget: &Budget,
) -> Result<Vec<Axiom>, Stop> {
    let mut found = Vec::new();
    for class in [&candidates.ground, &candidates.singles, &candidates.bounded, &candidates.pairs] {
        for &axiom in class
            .iter()
            .filter(|axiom| !model.violating_nodes(&axiom.order, axiom.direction).is_empty())
        {
            let sentence = axiom.sentence(pool);
            let mut program = Program::default();
            let goal = program.compile(pool, sentence, budget)?;
            let value = budget.within(tuning::induction::glance_effort(), || {
                Evaluator::new(&program, model, Reach::Exact, budget).value(goal)
            })?;
            found.extend(value.filter(|value| !value.is_true()).map(|_| axiom));
        }
        if !found.is_empty() {
            break;
        }
    }
    Ok(found)
}

/// Searches until it has a proof; `None` if no candidate excludes some model.
pub fn guided(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let candidates = Candidates::new(pool, setting, budget)?;
    let mut axioms = Vec::new();
    let mut formulas = Vec::new();
    let mut effort = tuning::induction::guided_effort();
    let mut violations = Map::<Axiom, u64>::default();
    let mut trials = Map::<Axiom, u64>::default();
    loop {
        // A structure that is only nearly a model still suggests axioms, so it is not checked.
        let finder =
            Finder::new(pool, setting.universal, &formulas, &ModelClass::default(), budget)?;
        let Some(model) =
            budget.within(effort, || finder.symbolic(pool, &mut |_, _| Ok(true), budget))?
        else {
            if let Some(refutation) =
                budget.within(effort, || setting.prove(pool, &axioms, budget))?
            {
                return Ok(refutation);
            }
            effort = effort.saturating_mul(2);
            continue;
        };
        let mut violated = violated(pool, &model, &candidates, budget)?;
        violated.retain(|axiom| !axioms.contains(axiom));
        violated.iter().for_each(|&axiom| *violations.entry(axiom).or_default() += 1);
        rank(pool, setting, &axioms, &mut violated, budget)?;
        violated.sort_by_key(|axiom| Reverse(violations[axiom]));
        let turn = |axiom: &&Axiom| (Reverse(violations[*axiom]), trials.get(*axiom).copied());
        for &axiom in violated.iter().sorted_by_key(turn).take(MAX_TRIED) {
            let tried = axioms.iter().copied().chain([axiom]).collect_vec();
            let count = trials.entry(axiom).or_default();
            *count += 1;
            let effort = tuning::induction::trial_effort() * *count;
            if let Tried::Found(refutation) =
                budget.try_for(effort, || setting.prove(pool, &tried, budget))?
            {
                return Ok(Some(refutation));
            }
        }
        let Some(&axiom) = violated.first() else { return Ok(None) };
        axioms.push(axiom);
        formulas.push(axiom_premise(pool, axiom, budget)?.formula);
    }
}
