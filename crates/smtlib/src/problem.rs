//! From the assertion stack to the problem that a `check-sat` asks about.

use itertools::Itertools;
use oscsat_logic::{
    Assertion, Definition, Operator, Origin, Problem, Set, Sort, Symbol, Term, Theory, deep,
};

use crate::Context;
use crate::context::{Function, Subject};
use crate::definitions::SortDefinition;

/// The sorts and symbols that a problem cannot do without.
struct Reach<'a> {
    context: &'a Context,
    subjects: Set<Subject>,
    is_seen: Vec<bool>,
    waiting: Vec<Term>,
}

impl Reach<'_> {
    fn add(&mut self, subject: Subject) {
        if subject == Subject::Sort(Sort::BOOL) || !self.subjects.insert(subject) {
            return;
        }
        self.waiting.extend(self.context.meanings.get(&subject).map(|meaning| meaning.formula));
        if let Subject::Sort(sort) = subject {
            let pool = &self.context.pool;
            for variant in pool.variants(sort) {
                let symbols =
                    [&variant.constructor, &variant.tester].into_iter().chain(&variant.selectors);
                symbols.for_each(|&symbol| deep(|| self.add(Subject::Symbol(symbol))));
            }
            pool.components(sort)
                .into_iter()
                .for_each(|part| deep(|| self.add(Subject::Sort(part))));
        }
        if let Subject::Symbol(symbol) = subject {
            let info = self.context.pool.info(symbol);
            info.domain.iter().chain([&info.range]).for_each(|&sort| self.add(Subject::Sort(sort)));
        }
    }

    /// Adds what the waiting terms mention, and what the meanings of that do.
    fn close(mut self) -> Set<Subject> {
        let pool = &self.context.pool;
        while let Some(term) = self.waiting.pop() {
            if std::mem::replace(&mut self.is_seen[term.index()], true) {
                continue;
            }
            self.waiting.extend(pool.args(term));
            match pool.head(term) {
                Some(symbol) => self.add(Subject::Symbol(symbol)),
                None => self.add(Subject::Sort(pool.sort(term))),
            }
        }
        self.subjects
    }
}

/// A theory that no assertion uses has no part in the problem, so that all engines apply.
fn drop_idle_theories(problem: &mut Problem) {
    let formulas = problem.assertions.iter().map(|assertion| assertion.formula);
    if !problem.has_theories() || problem.pool.uses_theories(formulas) {
        return;
    }
    let pool = &problem.pool;
    let is_plain = |sort: &Sort| pool.theory(*sort).is_none();
    problem.sorts.retain(is_plain);
    problem
        .symbols
        .retain(|&it| pool.info(it).domain.iter().chain([&pool.info(it).range]).all(is_plain));
    problem
        .definitions
        .retain(|it| !pool.uses_theories(it.params.iter().copied().chain([it.body])));
}

impl Context {
    /// The declarations and assertions in force.
    pub fn problem(&self) -> Problem {
        self.problem_assuming(Vec::new())
    }

    /// The same, with `assumptions` as its last assertions. A built-in order, or something from
    /// before a `reset-assertions`, is part of it only if the rest mentions that.
    pub fn problem_assuming(&self, assumptions: Vec<Assertion>) -> Problem {
        let stated = self.assertions.iter().cloned().chain(assumptions).collect_vec();
        let definitions = self.definitions.iter().map(|d| Definition::clone(d)).collect();
        let mut problem = Problem { pool: self.pool.clone(), definitions, ..Problem::default() };
        for subject in self.subjects(&stated) {
            problem.assertions.extend(self.meanings.get(&subject).cloned());
            match subject {
                Subject::Sort(sort) => problem.sorts.push(sort),
                Subject::Symbol(symbol) => problem.symbols.push(symbol),
            }
        }
        problem.sorts.sort_unstable();
        problem.symbols.sort_unstable();
        problem.assertions.sort_by_key(|meaning| (meaning.line, meaning.formula));
        problem.assertions.extend(stated);
        drop_idle_theories(&mut problem);
        let is_in_scope = |&lemma: &Term| {
            let symbols = self.pool.symbols_in([lemma]);
            symbols.iter().all(|symbol| problem.symbols.binary_search(symbol).is_ok())
        };
        problem.lemmas = self.lemmas.iter().copied().filter(is_in_scope).collect();
        self.rename_hidden(&mut problem);
        problem
    }

    fn subjects(&self, stated: &[Assertion]) -> Set<Subject> {
        let mut reach = Reach {
            context: self,
            subjects: Set::default(),
            is_seen: vec![false; self.pool.size()],
            waiting: stated.iter().map(|assertion| assertion.formula).collect(),
        };
        for definition in self.definitions.iter() {
            reach.waiting.extend(definition.params.iter().chain([&definition.body]));
        }
        self.sorts.iter().for_each(|&sort| reach.add(Subject::Sort(sort)));
        let symbols = self.symbols.iter().copied().chain(self.ordered());
        symbols.for_each(|symbol| reach.add(Subject::Symbol(symbol)));
        reach.close()
    }

    /// Renames what is still in use although its name has been declared again, so that a model or
    /// a proof can tell the two apart.
    fn rename_hidden(&self, problem: &mut Problem) {
        for &sort in problem.sorts.iter().filter(|&&sort| self.is_sort_hidden(sort)) {
            let name = problem.pool.fresh_name(&self.pool.sort_info(sort).name);
            problem.pool.sort_info_mut(sort).name = name;
        }
        for &symbol in problem.symbols.iter().filter(|&&symbol| self.is_symbol_hidden(symbol)) {
            problem.pool.rename(symbol);
        }
    }

    fn is_sort_hidden(&self, sort: Sort) -> bool {
        let info = self.pool.sort_info(sort);
        let is_it = |named: &_| matches!(named, SortDefinition::Plain(other) if *other == sort);
        let is_declared = matches!(info.theory, None | Some(Theory::Datatype(_)));
        is_declared && info.spelling.is_none() && !self.sort_names.get(&info.name).any(is_it)
    }

    fn is_symbol_hidden(&self, symbol: Symbol) -> bool {
        let info = self.pool.info(symbol);
        let is_it = |named: &_| matches!(named, Function::Symbol(other) if *other == symbol);
        let is_declared = matches!(
            info.origin,
            Origin::Declared
                | Origin::Constructor
                | Origin::Recursive
                | Origin::Theory(Operator::Constructor | Operator::Selector(_))
        );
        is_declared && !self.functions.get(&info.name).any(is_it)
    }
}
