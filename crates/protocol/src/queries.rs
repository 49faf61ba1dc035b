//! Replies to the commands that only ask.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Problem, Sort, Term};
use oscsat_render::{Dialect, ModelView, one_line};
use oscsat_smtlib::{Command, Error, Expr, Fault, Quoted, Sexp, quote, string};
use oscsat_structure::Structure;
use oscsat_theory::Definitions;

use crate::settings::UNSUPPORTED;
use crate::{Dialogue, Outcome};

/// The parts of an unsatisfiable core, as the script wrote them.
#[derive(Default)]
struct Core {
    names: Vec<String>,
    assumptions: Vec<String>,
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
            Command::GetModel => {
                let dialect = self.dialect();
                let defined =
                    self.with_definitions(|problem, model| model.smtlib(problem, dialect));
                let text = defined.or_else(|| self.with_model(|model| model.smtlib(dialect)));
                text.ok_or_else(|| premature("sat or unknown"))?
            }
            Command::GetValue(terms) => {
                let values = self.values(sexp, &terms, budget)?;
                format!(
                    "({})",
                    terms
                        .iter()
                        .zip(values)
                        .map(|(quoted, value)| format!("({} {value})", quoted.source))
                        .join(" ")
                )
            }
            Command::Eval(terms) => self.values(sexp, &terms, budget)?.concat(),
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

    /// Gives `read` the model. After `unknown` the standard asks for a structure too, though it
    /// need not satisfy the assertions.
    fn with_model<T>(&self, read: impl FnOnce(&ModelView) -> T) -> Option<T> {
        let outcome = self.outcome.as_ref()?;
        if outcome.reason().is_none() {
            return outcome.model().as_ref().map(read);
        }
        let problem = self.problem();
        let structure = Structure::smallest(&problem);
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

    /// The same for a problem with theories.
    fn with_definitions<T>(&self, read: impl FnOnce(&Problem, &Definitions) -> T) -> Option<T> {
        let outcome = self.outcome.as_ref()?;
        if outcome.reason().is_none() {
            return outcome.definitions().map(|(problem, model)| read(problem, model));
        }
        let problem = Some(self.problem()).filter(Problem::has_theories)?;
        Some(read(&problem, &Definitions::from_z3(&problem, "")?))
    }

    fn values(&self, sexp: &Sexp, terms: &[Quoted], budget: &Budget) -> Result<Vec<String>, Error> {
        let terms = terms.iter().map(|quoted| quoted.term).collect_vec();
        let defined = self
            .with_definitions(|problem, model| self.values_by_z3(problem, model, &terms, budget));
        let values =
            defined.or_else(|| self.with_model(|model| self.values_in(model, &terms, budget)));
        let values =
            values.ok_or_else(|| sexp.root().error(Fault::Premature("sat or unknown")))??;
        values.ok_or_else(|| sexp.root().error(Fault::NoValue))
    }

    fn values_by_z3(
        &self,
        problem: &Problem,
        model: &Definitions,
        terms: &[Term],
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Stop> {
        // The terms may be newer than the problem, and the solver has added to its pool.
        let sorts = problem.sorts.clone();
        let symbols = problem.symbols.clone();
        model.values(&Problem { sorts, symbols, ..self.problem() }, terms, self.dialect(), budget)
    }

    /// `None` if a term has a sort or symbol that the model has not.
    fn values_in(
        &self,
        model: &ModelView,
        terms: &[Term],
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Stop> {
        let pool = self.context.pool();
        let known = model.problem();
        if pool.uses_theories(terms.iter().copied()) {
            let definitions = Definitions::of(known, model.structure());
            return definitions.map_or(Ok(None), |it| self.values_by_z3(known, &it, terms, budget));
        }
        let is_known = |term| {
            let sort = pool.sort(term);
            (sort == Sort::BOOL || known.sorts.contains(&sort))
                && pool.head(term).is_none_or(|s| known.symbols.binary_search(&s).is_ok())
        };
        if !pool.subterms(terms.iter().copied()).into_iter().all(is_known) {
            return Ok(None);
        }
        let value = |&term: &Term| {
            let element = model.structure().evaluate(pool, term, budget)?;
            Ok(model.value(self.dialect(), pool.sort(term), element))
        };
        terms.iter().map(value).try_collect().map(Some)
    }
}
