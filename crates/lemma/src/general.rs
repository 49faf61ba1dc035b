//! Restates a theorem without the Skolem constants of the goal.
//!
//! A guess about those constants is small, and so is found early. But the user cannot write it, and
//! it says nothing of the goal's other cases. With variables in their place, and as premises the
//! conjuncts about them that its proof used, it can be proved in the same way.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Term};
use oscsat_proof::{Measure, Statement};

/// The Skolem constants in `formula`; `None` if it has another symbol that is not the user's.
pub(crate) fn skolem_constants(pool: &Pool, formula: Term) -> Option<Vec<Term>> {
    let mut terms = pool.subterms([formula]);
    terms
        .retain(|&term| pool.head(term).is_some_and(|symbol| !pool.info(symbol).origin.is_users()));
    terms.iter().all(|&term| pool.args(term).is_empty()).then_some(terms)
}

/// Those of `formulas` that share a Skolem constant with `statements`, or with another such
/// formula.
pub(crate) fn linked(pool: &Pool, statements: &[Statement], formulas: &[Term]) -> Vec<usize> {
    let constants_of = |formula| {
        let mut terms = pool.subterms([formula]);
        terms.retain(|&term| {
            pool.args(term).is_empty()
                && pool.head(term).is_some_and(|s| !pool.info(s).origin.is_users())
        });
        terms
    };
    let mut constants =
        statements.iter().flat_map(|s| constants_of(s.counterexample)).collect_vec();
    let mut others =
        formulas.iter().map(|&formula| constants_of(formula)).enumerate().collect_vec();
    let mut positions = Vec::new();
    while let Some(at) =
        others.iter().position(|(_, own)| own.iter().any(|c| constants.contains(c)))
    {
        let (position, more) = others.remove(at);
        positions.push(position);
        constants.extend(more);
    }
    positions
}

/// The `statements` under the `premises`, with variables for all Skolem constants; `None` if there
/// is none, or if a Skolem function is in the way.
pub(crate) fn restated(
    pool: &mut Pool,
    statements: &[Statement],
    premises: &[Term],
) -> Option<Vec<Statement>> {
    let formulas = statements.iter().map(|s| s.counterexample).chain(premises.iter().copied());
    let all = pool.and(formulas);
    let constants = skolem_constants(pool, all).filter(|constants| !constants.is_empty())?;
    let variables: Map<Term, Term> = constants.iter().map(|&c| (c, pool.var_like(c))).collect();
    let mut abstracted = |term| pool.replace(term, &mut |_, part| variables.get(&part).copied());
    let premises = premises.iter().map(|&premise| abstracted(premise)).collect_vec();
    let mut restated = Vec::new();
    for statement in statements {
        let measure = |&measure: &Measure| Measure { term: abstracted(measure.term), ..measure };
        let measures = statement.measures.iter().map(measure).collect();
        restated.push(Statement { counterexample: abstracted(statement.counterexample), measures });
    }
    for statement in &mut restated {
        let parts = pool.flatten(oscsat_logic::Op::And, statement.counterexample);
        statement.counterexample = pool.and(premises.iter().copied().chain(parts));
    }
    Some(restated)
}
