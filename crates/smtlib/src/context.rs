//! The assertion stack: what is declared, defined and asserted at each level.

use std::sync::Arc;

use oscsat_logic::{Assertion, Definition, Map, Pool, Problem, Set, Sort, Symbol, Term};

use crate::scope::{Level, Names, Stack};
use crate::sorts::SortDefinition;

/// What a function name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Function {
    Symbol(Symbol),
    Defined(Arc<Definition>),
}

/// The state that the commands of a script build.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub(crate) pool: Pool,
    pub(crate) sort_names: Names<SortDefinition>,
    pub(crate) functions: Names<Function>,
    /// The values of the `let`s and binders around the term being read.
    pub(crate) locals: Map<String, Vec<Term>>,
    /// Instances of sort constructors and built-in orders, by spelling.
    pub(crate) sort_instances: Names<Sort>,
    pub(crate) builtins: Names<Symbol>,
    pub(crate) sorts: Stack<Sort>,
    pub(crate) symbols: Stack<Symbol>,
    pub(crate) definitions: Stack<Arc<Definition>>,
    assertions: Stack<Assertion>,
    /// The axioms that come with declarations.
    meanings: Stack<Assertion>,
    /// The lines of failed commands that may have held an assertion.
    losses: Stack<usize>,
    /// Names from before a `reset-assertions`. The standard removes them and Z3 keeps them, so
    /// they stay usable until they are declared again.
    pub(crate) stale: Set<(Namespace, String)>,
    pub(crate) depth: u64,
    pub(crate) global_declarations: bool,
    /// The line of the current command.
    pub(crate) line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Sorts,
    Functions,
}

impl Context {
    /// The declarations and assertions in force.
    pub fn problem(&self) -> Problem {
        Problem {
            pool: self.pool.clone(),
            sorts: self.sorts.iter().copied().collect(),
            symbols: self.symbols.iter().copied().collect(),
            definitions: self.definitions.iter().map(|d| Definition::clone(d)).collect(),
            assertions: self.meanings.iter().chain(self.assertions.iter()).cloned().collect(),
        }
    }

    /// The pool of the terms read so far.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The number of levels that can be popped.
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// The line of a failed command that leaves the assertions in force incomplete.
    pub fn loss(&self) -> Option<usize> {
        self.losses.iter().next().copied()
    }

    /// Records a failed command. There is no verdict until its level is popped.
    pub fn lose(&mut self, line: usize) {
        self.losses.push(Some(self.depth), line);
    }

    /// The level that a new declaration belongs to.
    pub(crate) fn level(&self) -> Level {
        (!self.global_declarations).then_some(self.depth)
    }

    pub(crate) fn assert(&mut self, formula: Term, name: Option<String>) {
        let assertion = Assertion { formula, line: self.line, name, implicit: false };
        self.assertions.push(Some(self.depth), assertion);
    }

    pub(crate) fn assert_meaning(&mut self, formula: Term) {
        let assertion = Assertion { formula, line: self.line, name: None, implicit: true };
        self.meanings.push(self.level(), assertion);
    }

    /// Drops a declaration that a new one replaces, with the axioms that came with it.
    pub(crate) fn forget(&mut self, symbol: Symbol) {
        self.symbols.retain(|&other| other != symbol);
        self.meanings.retain(|meaning| !self.pool.symbols_in([meaning.formula]).contains(&symbol));
    }

    pub(crate) fn pop_to(&mut self, depth: u64) {
        let level = Some(depth);
        self.depth = depth;
        self.sort_names.pop_to(level);
        self.functions.pop_to(level);
        self.sort_instances.pop_to(level);
        self.builtins.pop_to(level);
        self.sorts.pop_to(level);
        self.symbols.pop_to(level);
        self.definitions.pop_to(level);
        self.assertions.pop_to(level);
        self.meanings.pop_to(level);
        self.losses.pop_to(level);
    }

    pub(crate) fn reset_assertions(&mut self) {
        self.pop_to(0);
        self.assertions = Stack::default();
        self.losses = Stack::default();
        let sorts = self.sort_names.local_names().map(|name| (Namespace::Sorts, name.clone()));
        let functions = self.functions.local_names().map(|n| (Namespace::Functions, n.clone()));
        self.stale = sorts.chain(functions).collect();
    }
}
