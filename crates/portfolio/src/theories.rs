//! Z3 as an engine for a script with theories.

use oscsat_budget::Budget;
use oscsat_certify::certify_with_theories;
use oscsat_kernel::{Checked, Query, Rejection};
use oscsat_logic::{Problem, Term};
use oscsat_theory::{Definitions, Finding, Refuted, Reply, ask_about, stated_facts};

use crate::evidence::Setback;
use crate::proved::ProofForm;
use crate::z3::{Turn, Turns};
use crate::{Analysis, Evidence, Proved, Request};

/// How often Z3 may give up, or find a model that fails the check, before it is left alone.
const MAX_SETBACKS: usize = 4;

/// The proof that Z3's answers in `refuted` make.
pub(crate) fn check(
    refuted: &Refuted,
    problem: &mut Problem,
    analysis: &Analysis,
    budget: &Budget,
) -> Result<Checked, Rejection> {
    let oracle = &mut |query: &Query| Ok(refuted.has_answered(query.formulas));
    let budget = &Budget::new(budget.signal().clone());
    certify_with_theories(
        problem,
        analysis.grounds(),
        &refuted.refutation,
        refuted.seed,
        oracle,
        budget,
    )
}

pub(crate) fn proved(
    refuted: Refuted,
    problem: &mut Problem,
    analysis: &Analysis,
    budget: &Budget,
) -> Result<Evidence, Rejection> {
    let checked = check(&refuted, problem, analysis, budget)?;
    Ok(Proved { form: ProofForm::Theories(refuted.into()), checked }.into())
}

/// Z3's answer about the assertions, if it has one that holds up.
pub(crate) fn by_z3(
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    budget: &Budget,
) -> Result<Option<Evidence>, Setback> {
    let facts = stated_facts(problem);
    let formulas: Vec<Term> = facts.iter().map(|fact| fact.formula).collect();
    // Without quantifiers no other engine has much to add, and a new seed seldom helps.
    let is_alone = !formulas.iter().any(|&formula| problem.pool.is_quantified(formula))
        && analysis.question.granted.orders.is_empty();
    let mut turns = Turns::from_seed(0);
    let mut setbacks = 0;
    while setbacks < MAX_SETBACKS {
        let Turn { seed, effort } = turns.advance();
        let effort = if is_alone && !request.kernel_only { u64::MAX } else { effort };
        let Some(reply) = budget.within(effort, || ask_about(problem, &formulas, seed, budget))?
        else {
            continue;
        };
        let obstacle = match &reply {
            Reply::Unsat(_) if request.kernel_only => {
                return Ok(give_up(request, "the only proof found rests on Z3".into()));
            }
            Reply::Unsat(_) => {
                return Ok(Some(proved(
                    Refuted::at_once(facts, seed, &reply),
                    problem,
                    analysis,
                    budget,
                )?));
            }
            Reply::Refused(why) => {
                return Ok(give_up(request, format!("Z3 does not accept the assertions: {why}")));
            }
            Reply::Unknown => "Z3 gives up".into(),
            Reply::Sat(text) => match Definitions::from_z3(problem, text) {
                None => "Z3's model cannot be read".into(),
                Some(model) => match model.check(problem, &analysis.question.intended, budget)? {
                    Finding::Model => return Ok(Some(Evidence::Definitions(model))),
                    Finding::Flaw(why) | Finding::Open(why) => {
                        format!("Z3's model fails the check: {why}")
                    }
                },
            },
        };
        request.roster.record().obstacle.get_or_insert(obstacle);
        setbacks += 1;
    }
    Ok(None)
}

fn give_up(request: &Request, obstacle: String) -> Option<Evidence> {
    request.roster.record().obstacle = Some(oscsat_render::one_line(obstacle.trim()));
    None
}
