//! Reading a sentence about a problem, apart from its script.

use std::sync::Arc;

use oscsat_budget::Budget;
use oscsat_logic::{Operator, Origin, Problem, Sort, Term, Theory};

use crate::context::Function;
use crate::definitions::SortDefinition;
use crate::scope::GLOBAL;
use crate::{Context, Error, Reader};

/// Reads the formulas in `text`, over the sorts, symbols and definitions of `problem`. Each may
/// also stand in an `assert`.
pub fn read_sentences(
    problem: &mut Problem,
    text: &str,
    budget: &Budget,
) -> Result<Vec<Term>, Error> {
    within(problem, |context| context.sentences(text, budget))
}

/// The same for one term of any sort. Text with none reads as `true`.
pub fn read_term(problem: &mut Problem, text: &str, budget: &Budget) -> Result<Term, Error> {
    let sexp = Reader::new(text.as_bytes()).next(budget)?;
    within(problem, |context| sexp.map_or(Ok(Term::TRUE), |sexp| context.term(sexp.root(), budget)))
}

/// Gives `read` a context with the names of `problem`.
fn within<T>(problem: &mut Problem, read: impl FnOnce(&mut Context) -> T) -> T {
    let mut context = Context::default();
    for &sort in &problem.sorts {
        let info = problem.pool.sort_info(sort);
        match &info.spelling {
            None if !matches!(info.theory, None | Some(Theory::Datatype(_))) => {}
            None => context.sort_names.insert(GLOBAL, &info.name, SortDefinition::Plain(sort)),
            Some(spelling) => context.enter_instance(spelling, sort),
        }
    }
    for &symbol in &problem.symbols {
        let info = problem.pool.info(symbol);
        match &info.origin {
            Origin::Builtin(spelling) => context.builtins.insert(GLOBAL, spelling, symbol),
            Origin::Theory(Operator::Constructor | Operator::Selector(_))
            | Origin::Declared
            | Origin::Constructor
            | Origin::Recursive => {
                context.functions.insert(GLOBAL, &info.name, Function::Symbol(symbol))
            }
            _ => {}
        }
    }
    for definition in &problem.definitions {
        let function = Function::Defined(Arc::new(definition.clone()));
        context.functions.insert(GLOBAL, &definition.name, function);
    }
    std::mem::swap(&mut context.pool, &mut problem.pool);
    let result = read(&mut context);
    std::mem::swap(&mut context.pool, &mut problem.pool);
    result
}

impl Context {
    /// Makes `spelling`, such as `(Pair A B)`, stand for `sort`.
    fn enter_instance(&mut self, spelling: &str, sort: Sort) {
        self.sort_instances.insert(GLOBAL, spelling, sort);
        if let Ok(Some(sexp)) = Reader::new(spelling.as_bytes()).next(&Budget::unlimited())
            && let [head, args @ ..] = &sexp.root().children()[..]
        {
            let name = head.content();
            let constructor =
                SortDefinition::Constructor { name: (*name).into(), arity: args.len() };
            self.sort_names.insert(GLOBAL, &name, constructor);
        }
    }

    fn sentences(&mut self, text: &str, budget: &Budget) -> Result<Vec<Term>, Error> {
        let mut reader = Reader::new(text.as_bytes());
        let mut sentences = Vec::new();
        while let Some(sexp) = reader.next(budget)? {
            let formula = match sexp.root().children()[..] {
                [head, formula] if head.is("assert") => formula,
                _ => sexp.root(),
            };
            sentences.push(self.term_of_sort(formula, Sort::BOOL, budget)?);
        }
        Ok(sentences)
    }
}
