//! Replies to the commands that only ask.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{AssertionId, Sort};
use oscsat_render::one_line;
use oscsat_smtlib::{Command, Expr, Fault, Quoted, Sexp, quote, string};
use oscsat_structure::{Element, Evaluator, Program, Reach};

use crate::{Answer, Error, Model, Session, Verdict};

/// The reply to what the standard has and oscsat has not.
const UNSUPPORTED: &str = "unsupported";

impl Session<'_> {
    pub(super) fn reply(
        &self,
        sexp: &Sexp,
        query: Command,
        budget: &Budget,
    ) -> Result<String, Error> {
        let premature = |what| Error::from(sexp.root().error(Fault::Premature(what)));
        let model = || self.answer.as_ref().and_then(Answer::model).ok_or_else(|| premature("sat"));
        let core = || self.core().ok_or_else(|| premature("unsat"));
        Ok(match query {
            Command::Echo(text) if self.bare_echo => text.content().into(),
            Command::Echo(text) => text.source().into(),
            Command::GetModel => model()?.to_smtlib(self.dialect),
            Command::GetValue(terms) => {
                self.values(model()?, &terms, budget)?.ok_or_else(|| premature("sat"))?
            }
            Command::GetUnsatCore => format!("({})", core()?.0.join(" ")),
            Command::GetUnsatAssumptions => format!("({})", core()?.1.join(" ")),
            Command::GetOption(key) => self.settings.get(key).unwrap_or_else(|| UNSUPPORTED.into()),
            Command::GetInfo(key) if key.is(":reason-unknown") => {
                let Some(Verdict::Unknown(reason)) = self.answer.as_ref().map(Answer::verdict)
                else {
                    return Err(premature("unknown"));
                };
                format!("(:reason-unknown {})", string(&one_line(&reason.to_string())))
            }
            Command::GetInfo(key) => self.info(key).unwrap_or_else(|| UNSUPPORTED.into()),
            _ => UNSUPPORTED.into(),
        })
    }

    fn info(&self, key: Expr) -> Option<String> {
        let value = match &*key.source() {
            ":name" => string("oscsat"),
            ":version" => string(env!("CARGO_PKG_VERSION")),
            ":authors" => string("The oscsat developers"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.context.depth().to_string(),
            _ => return None,
        };
        Some(format!("({} {value})", key.source()))
    }

    /// The names and the assumptions in the core. If the proof cannot be cut down in time, the
    /// core is everything, which is still one.
    fn core(&self) -> Option<(Vec<String>, Vec<&str>)> {
        let answer = self.answer.as_ref().filter(|answer| answer.verdict == Verdict::Unsat)?;
        let (assertions, proof) =
            (&answer.solved.as_ref()?.problem.assertions, answer.proof().ok().flatten());
        let is_used = |index: usize| {
            proof.is_none_or(|proof| proof.core.binary_search(&AssertionId::new(index)).is_ok())
        };
        let stated = assertions.len() - self.assumptions.len();
        let assumed = self
            .assumptions
            .iter()
            .zip(stated..)
            .filter(|pair| is_used(pair.1))
            .map(|pair| &*pair.0.source)
            .collect_vec();
        let named = assertions
            .iter()
            .zip(0..)
            .filter(|pair| is_used(pair.1))
            .filter_map(|pair| pair.0.name.as_deref());
        Some((named.map(|name| quote(name).into()).collect(), assumed))
    }

    /// The reply to `get-value`; `None` if a term has a sort or symbol that is newer than the model.
    fn values(
        &self,
        model: &Model,
        terms: &[Quoted],
        budget: &Budget,
    ) -> Result<Option<String>, Error> {
        let (pool, known) = (self.context.pool(), &model.problem);
        let is_known = |term| {
            let sort = pool.sort(term);
            (sort == Sort::BOOL || known.sorts.contains(&sort))
                && pool.head(term).is_none_or(|s| known.symbols.binary_search(&s).is_ok())
        };
        if !pool.subterms(terms.iter().map(|quoted| quoted.term)).into_iter().all(is_known) {
            return Ok(None);
        }
        let mut program = Program::default();
        let goals: Vec<_> =
            terms.iter().map(|quoted| program.compile(pool, quoted.term, budget)).try_collect()?;
        let (mut evaluator, mut pairs) =
            (Evaluator::new(&program, &model.structure, Reach::Exact, budget), Vec::new());
        for (quoted, goal) in terms.iter().zip(goals) {
            let sort = pool.sort(quoted.term);
            let value = if sort == Sort::BOOL {
                Element::truth(evaluator.decide(goal)?)
            } else {
                evaluator.value(goal)?
            };
            pairs.push(format!(
                "({} {})",
                quoted.source,
                model.view().value(self.dialect, sort, value)
            ));
        }
        Ok(Some(format!("({})", pairs.join(" "))))
    }
}
