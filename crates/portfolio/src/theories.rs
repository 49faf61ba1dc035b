//! A script with theories. Z3 gets it as it is, and the other engines get problems that are derived from it.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::{Derivation, certify_with_theories};
use oscsat_kernel::{Checked, Query, Rejection};
use oscsat_logic::{Intent, Interval, Order, Problem, Semantics, Shape, Term};
use oscsat_theory::{
    Definitions, Derived, Finding, Refuted, Reply, Restricted, abstraction, ask_about, embed,
    restrict, stated_facts,
};
use oscsat_tuning::shares;

use crate::argument::Argument;
use crate::engines::Setback;
use crate::plan::{Offer, Plan};
use crate::task::Task;
use crate::z3::Turns;
use crate::{Analysis, Engine, Evidence, Proved, Question, Request, Solved};

/// How often Z3 may give up, or find a model that fails the check, before it is left alone.
const MAX_SETBACKS: usize = 4;

/// How a derived problem is related to the script's.
pub(crate) struct Origin {
    /// The script's problem, but for its pool.
    pub script: Problem,
    pub analysis: Arc<Analysis>,
    pub derivation: Derivation,
}

/// A proof about a derived problem.
pub(crate) struct DerivedProof {
    pub origin: Arc<Origin>,
    /// The derived problem, but for its pool.
    pub problem: Problem,
    pub analysis: Arc<Analysis>,
    pub proved: Proved,
}

impl Origin {
    /// The script's problem, which takes the pool of `derived`.
    pub fn restore(&self, derived: &mut Problem) -> Problem {
        Problem { pool: std::mem::take(&mut derived.pool), ..self.script.clone() }
    }

    /// Has a kernel for the `script` check a `proof` about the derived problem.
    pub fn lift(
        &self,
        script: &mut Problem,
        proof: &Checked,
        budget: &Budget,
    ) -> Result<Checked, Rejection> {
        self.derivation.lift(
            script,
            &self.analysis.question.granted,
            proof,
            &Budget::new(budget.signal().clone()),
        )
    }

    /// The answer for the script, if that for the derived problem gives one.
    pub fn carry_back(
        self: &Arc<Self>,
        solved: Solved,
        budget: &Budget,
    ) -> Result<Option<Solved>, Setback> {
        let Solved { problem: mut derived, analysis, evidence, statistics } = solved;
        let mut problem = self.restore(&mut derived);
        let evidence = match evidence {
            Evidence::Model(structure) => {
                embed(&mut problem, &structure, &self.analysis.question.intent, budget)?
                    .map(Evidence::Definitions)
            }
            Evidence::Definitions(_) => None,
            Evidence::Proof(proved) => {
                let checked = self.lift(&mut problem, &proved.checked, budget)?;
                let inner = DerivedProof {
                    origin: self.clone(),
                    problem: derived,
                    analysis,
                    proved: *proved,
                };
                Some(Evidence::Proof(
                    Proved { argument: Argument::Derived(inner.into()), checked }.into(),
                ))
            }
        };
        Ok(evidence.map(|evidence| Solved {
            problem,
            analysis: self.analysis.clone(),
            evidence,
            statistics,
        }))
    }
}

/// `intent`, with the `order` of the integers on `interval` as far as one semantics can be about both.
fn with_interval(intent: &Intent, order: Order, interval: Interval) -> Intent {
    let own = interval.semantics();
    let fits = match intent.semantics {
        Semantics::Wf | Semantics::Nat => interval.lower.is_some(),
        Semantics::Upwf => interval.upper.is_some(),
        other => other == own,
    };
    if !fits || intent.orders.is_empty() {
        return Intent { semantics: own, orders: vec![order] };
    }
    Intent {
        semantics: intent.semantics,
        orders: intent.orders.iter().copied().chain([order]).collect(),
    }
}

struct Deriver<'a> {
    script: &'a Problem,
    analysis: &'a Arc<Analysis>,
    request: &'a Request,
    budget: &'a Budget,
}

impl Deriver<'_> {
    /// The task for `derived`, with those of its engines that are `wanted`.
    fn task(&self, derived: Derived, wanted: impl Fn(Engine) -> bool) -> Result<Task, Stop> {
        let Derived { mut problem, normal, derivation } = derived;
        let Question { granted, orders: known, .. } = &self.analysis.question;
        let mut intent = granted.clone();
        let mut orders = normal.orders.clone();
        match problem.pool.interval() {
            Some(interval) => {
                intent = with_interval(granted, problem.pool.integer_order(), interval);
                // What was only proved of an order may not carry over.
                intent.orders.retain(|it| {
                    it.shape < Shape::Partial || orders.iter().any(|found| found.order == *it)
                });
            }
            None => {
                orders = known
                    .iter()
                    .cloned()
                    .chain(orders)
                    .unique_by(|found| found.order.symbol)
                    .collect()
            }
        }
        let question = Question { granted: intent.clone(), intent, orders, doubt: None };
        let analysis = Analysis::about(&mut problem, normal, question, self.budget)?;
        let mut plan = Plan::new(&mut problem.pool, &analysis, self.request.strategy, self.budget)?;
        // Z3 reads the integers as all integers, and has the script itself anyway.
        plan.offers.retain(|offer| {
            !matches!(offer.engine, Engine::Z3 | Engine::BruteForce) && wanted(offer.engine)
        });
        let script = Problem { pool: Default::default(), ..self.script.clone() };
        let origin = Some(Origin { script, analysis: self.analysis.clone(), derivation }.into());
        Ok(Task { plan, analysis: analysis.into(), request: self.request.clone(), problem, origin })
    }

    fn on_interval(
        &self,
        Restricted { derived, endless, .. }: Restricted,
    ) -> Result<Vec<Task>, Stop> {
        let main = self.task(derived, |engine| engine != Engine::Templates || endless.is_none())?;
        let finds_models = |engine| matches!(engine, Engine::Osc | Engine::Templates);
        let endless = endless.map(|derived| self.task(derived, finds_models)).transpose()?;
        Ok([main].into_iter().chain(endless).collect())
    }
}

fn is_quantified(problem: &Problem) -> bool {
    stated_facts(problem).iter().any(|fact| problem.pool.is_quantified(fact.formula))
}

/// The task about a `problem` with theories as it stands.
pub(crate) fn own_task(problem: Problem, analysis: Arc<Analysis>, request: &Request) -> Task {
    let plan = Plan::for_theories(is_quantified(&problem), request);
    Task { plan, analysis, request: request.clone(), problem, origin: None }
}

/// The tasks about the problems that are derived from its `own`.
pub(crate) fn derived_tasks(own: &Task, budget: &Budget) -> Result<Vec<Task>, Stop> {
    let Task { problem, analysis, request, .. } = own;
    let granted = &analysis.question.granted;
    let has_semantics = !granted.orders.is_empty() || granted.semantics == Semantics::Finite;
    if !is_quantified(problem) && !has_semantics && !request.kernel_only {
        return Ok(Vec::new());
    }
    let deriver = Deriver { script: problem, analysis, request, budget };
    let mut derived = match restrict(problem, &analysis.normal, budget)? {
        Some(restricted) => deriver.on_interval(restricted)?,
        None => Vec::new(),
    };
    let is_needed = derived.is_empty() || has_semantics;
    // An infinite structure says nothing of the integers, unless it is on an interval.
    let wanted =
        |engine| engine == Engine::Instantiation || is_needed && engine != Engine::Templates;
    let mut task = deriver.task(abstraction(problem.clone(), budget)?, wanted)?;
    if !is_needed {
        task.plan.offers.iter_mut().for_each(|offer| offer.share = shares::abstraction());
    }
    derived.push(task);
    Ok(derived)
}

impl Plan {
    fn for_theories(is_quantified: bool, request: &Request) -> Self {
        let mut offers = vec![Offer { engine: Engine::Z3, share: shares::z3_theories() }];
        if is_quantified && !request.kernel_only {
            offers.push(Offer { engine: Engine::Z3Induction, share: shares::z3_induction() });
        }
        if is_quantified {
            offers.push(Offer { engine: Engine::Templates, share: shares::linear_models() });
        }
        Self { offers, reduced: None, library: Default::default() }
    }
}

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
    Ok(Evidence::Proof(Proved { argument: Argument::Theories(refuted.into()), checked }.into()))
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
        let (seed, turn) = turns.advance();
        let effort = if is_alone && !request.kernel_only { u64::MAX } else { turn };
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
                Some(model) => match model.check(problem, &analysis.question.intent, budget)? {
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
