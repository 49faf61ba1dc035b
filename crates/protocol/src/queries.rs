//! Replies to the commands that only ask.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{AssertionId, Problem, Sort};
use oscsat_render::{Dialect, ModelView, one_line};
use oscsat_smtlib::{Command, Error, Expr, Fault, Quoted, Sexp, quote, string};
use oscsat_structure::{Bound, Element, Evaluator, Node, Nodes, Program, Reach, Structure};

use crate::Dialogue;

/// What later commands can ask of a `check-sat`.
pub trait Outcome {
    /// After `sat`: the model.
    fn model(&self) -> Option<ModelView<'_>>;

    /// After `unsat`: the problem, and those of its assertions that the proof uses.
    fn core(&self) -> Option<(&Problem, Vec<AssertionId>)>;

    /// After `unknown`: why.
    fn reason(&self) -> Option<String>;
}

/// The parts of an unsatisfiable core, as the script wrote them.
#[derive(Default)]
struct Core {
    names: Vec<String>,
    assumptions: Vec<String>,
}

/// The reply to what the standard has and oscsat has not.
pub(crate) const UNSUPPORTED: &str = "unsupported";

/// A structure in which nothing holds, with one element in each sort or for each constructor.
fn smallest_structure(problem: &Problem) -> Structure {
    let pool = &problem.pool;
    let mut structure = Structure::new(pool);
    for &sort in &problem.sorts {
        let constructors = &pool.sort_info(sort).constructors;
        structure.set_domain(sort, vec![Bound::REGULAR; constructors.len()]);
        for (index, &constructor) in constructors.iter().enumerate() {
            structure.set_value(pool, constructor, Nodes::new(), Node::new(index));
        }
    }
    structure
}

impl<O: Outcome> Dialogue<'_, O> {
    pub(crate) fn reply(
        &self,
        sexp: &Sexp,
        query: Command,
        budget: &Budget,
    ) -> Result<String, Error> {
        let premature = |what| sexp.root().error(Fault::Premature(what));
        let core = || self.core().ok_or_else(|| premature("unsat"));
        Ok(match query {
            Command::Echo(text) if self.imitated == Some(Dialect::Z3) => text.content().into(),
            Command::Echo(text) => text.source().into(),
            Command::GetModel => self
                .with_model(|model| model.smtlib(self.dialect()))
                .ok_or_else(|| premature("sat or unknown"))?,
            Command::GetValue(terms) => self
                .with_model(|model| self.values(model, &terms, budget).transpose())
                .flatten()
                .ok_or_else(|| premature("sat or unknown"))??,
            Command::GetUnsatCore => {
                let Core { names, assumptions } = core()?;
                format!("({})", names.iter().chain(&assumptions).join(" "))
            }
            Command::GetUnsatAssumptions => format!("({})", core()?.assumptions.join(" ")),
            Command::GetOption(key) => self.settings.get(key).unwrap_or_else(|| UNSUPPORTED.into()),
            Command::GetInfo(key) if key.is(":reason-unknown") => {
                let reason = self.outcome.as_ref().and_then(O::reason);
                let reason = reason.ok_or_else(|| premature("unknown"))?;
                format!("(:reason-unknown {})", string(&one_line(&reason)))
            }
            Command::GetInfo(key) => self.info(key).unwrap_or_else(|| UNSUPPORTED.into()),
            _ => UNSUPPORTED.into(),
        })
    }

    /// Gives `read` the model. After `unknown` the standard asks for a structure too, though it need
    /// not satisfy the assertions.
    fn with_model<T>(&self, read: impl FnOnce(&ModelView) -> T) -> Option<T> {
        let outcome = self.outcome.as_ref()?;
        if outcome.reason().is_none() {
            return outcome.model().as_ref().map(read);
        }
        let problem = self.problem();
        let structure = smallest_structure(&problem);
        Some(read(&ModelView::new(&problem, &structure, &[]).into_placeholder()))
    }

    fn dialect(&self) -> Dialect {
        self.imitated.unwrap_or_default()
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

    fn core(&self) -> Option<Core> {
        let (problem, used) = self.outcome.as_ref()?.core()?;
        let first_assumption = problem.assertions.len() - self.assumptions.len();
        let mut core = Core::default();
        for id in used {
            match id.index().checked_sub(first_assumption) {
                Some(at) => core.assumptions.push(self.assumptions[at].source.clone()),
                None => {
                    let name = problem.assertion(id).name.as_deref();
                    core.names.extend(name.map(|name| quote(name).into()));
                }
            }
        }
        Some(core)
    }

    /// The reply to `get-value`; `None` if a term has a sort or symbol that is newer than the model.
    fn values(
        &self,
        model: &ModelView,
        terms: &[Quoted],
        budget: &Budget,
    ) -> Result<Option<String>, Error> {
        let (pool, known) = (self.context.pool(), model.problem());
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
            (Evaluator::new(&program, model.structure(), Reach::Exact, budget), Vec::new());
        for (quoted, goal) in terms.iter().zip(goals) {
            let sort = pool.sort(quoted.term);
            let value = if sort == Sort::BOOL {
                Element::truth(evaluator.decide(goal)?)
            } else {
                evaluator.value(goal)?
            };
            pairs.push(format!("({} {})", quoted.source, model.value(self.dialect(), sort, value)));
        }
        Ok(Some(format!("({})", pairs.join(" "))))
    }
}
