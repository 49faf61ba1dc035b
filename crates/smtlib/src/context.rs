//! The assertion stack: what is declared, defined and asserted at each level.

use std::collections::BTreeMap;
use std::sync::Arc;

use oscsat_budget::Stop;
use oscsat_logic::{
    Args, Assertion, Definition, Map, Mark, Name, Pool, Problem, Semantics, Set, Sort, Symbol, Term,
};

use crate::definitions::{SortDefinition, Template};
use crate::scope::{GLOBAL, Level, Names, Stack};

/// What a function name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Function {
    Symbol(Symbol),
    Defined(Arc<Definition>),
}

/// A sort or a symbol. Its declaration may come with an axiom, its *meaning*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Sort(Sort),
    Symbol(Symbol),
}

/// Why the assertions in force are not all known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// A limit was reached in a command.
    Stopped(Stop),
    /// The command at this line failed.
    Failed(usize),
}

/// The state that the commands of a script build.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub(crate) pool: Pool,
    pub(crate) sort_names: Names<SortDefinition>,
    pub(crate) functions: Names<Function>,
    /// The values of the `let`s and binders around the term being read.
    pub(crate) locals: Map<Name, Args>,
    /// Instances of sort constructors and built-in orders, by spelling.
    pub(crate) sort_instances: Names<Sort>,
    pub(crate) builtins: Names<Symbol>,
    /// The datatypes with parameters.
    pub(crate) templates: Names<Arc<Template>>,
    /// The names whose declaration has failed because it needs what oscsat has not.
    pub(crate) unsupported: Names<()>,
    pub(crate) sorts: Stack<Sort>,
    pub(crate) symbols: Stack<Symbol>,
    pub(crate) definitions: Stack<Arc<Definition>>,
    pub(crate) assertions: Stack<Assertion>,
    /// They have no level: a problem has a meaning exactly if it has its subject.
    pub(crate) meanings: Map<Subject, Assertion>,
    pub(crate) semantics: Stack<Semantics>,
    orders: Stack<String>,
    pub(crate) lemmas: Stack<Term>,
    losses: Stack<Loss>,
    /// Names from before a `reset-assertions`. The standard removes them and Z3 keeps them, so
    /// they stay usable until they are declared again, and count only where they are used.
    pub(crate) stale: Set<(Namespace, Name)>,
    /// The `:order`s from before a `reset-assertions`.
    stale_orders: Vec<String>,
    /// The size of the pool when each level was left by a `push`.
    marks: BTreeMap<u64, Mark>,
    /// Its size after the last command that may have made something global.
    pub(crate) global_mark: Option<Mark>,
    pub(crate) depth: u64,
    pub(crate) global_declarations: bool,
    /// The line of the current command.
    pub(crate) line: usize,
    /// Whether the last command was an `assert` that succeeded.
    pub(crate) has_just_asserted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Sorts,
    Functions,
}

impl Context {
    /// The pool of the terms read so far.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The number of levels that can be popped.
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// The `:semantics` in force.
    pub fn semantics(&self) -> Option<Semantics> {
        self.semantics.iter().next_back().copied()
    }

    /// The `:order`s in force for `problem`, which is the present one. Those from before a
    /// `reset-assertions` hold while it has such a relation, and no other is named.
    pub fn orders(&self, problem: &Problem) -> Vec<String> {
        let still_exists = |name: &&String| !problem.relations_named(name).is_empty();
        self.orders.iter().chain(self.stale_orders.iter().filter(still_exists)).cloned().collect()
    }

    /// The symbols that have the name of an `:order` in force.
    pub(crate) fn ordered(&self) -> impl Iterator<Item = Symbol> {
        let functions = self.orders.iter().flat_map(|name| self.functions.get(name));
        functions.filter_map(|function| match function {
            Function::Symbol(symbol) => Some(*symbol),
            Function::Defined(_) => None,
        })
    }

    pub(crate) fn add_order(&mut self, name: String) {
        self.stale_orders.clear();
        self.orders.push(self.level(), name);
    }

    /// What leaves the assertions in force incomplete, if anything does.
    pub fn loss(&self) -> Option<Loss> {
        self.losses.iter().next().copied()
    }

    /// How many commands are lost at the levels in force.
    pub fn loss_count(&self) -> usize {
        self.losses.len()
    }

    /// Records a command that was not carried out. There is no verdict until its level is popped.
    pub fn lose(&mut self, loss: Loss) {
        self.losses.push(Some(self.depth), loss);
    }

    /// The level that a new declaration belongs to.
    pub(crate) fn level(&self) -> Level {
        (!self.global_declarations).then_some(self.depth)
    }

    pub(crate) fn assert(&mut self, formula: Term, name: Option<String>) {
        let assertion = Assertion { name, ..Assertion::at(self.line, formula) };
        self.assertions.push(Some(self.depth), assertion);
    }

    /// Gives the last command this `comment`, if that was an assertion with none.
    pub(crate) fn comment_on_latest(&mut self, comment: &str) {
        let comment = comment.trim();
        if let Some(assertion) = self.assertions.last_mut()
            && self.has_just_asserted
            && comment.contains(char::is_alphanumeric)
        {
            assertion.comment.get_or_insert_with(|| comment.into());
        }
    }

    pub(crate) fn give_meaning(&mut self, subject: Subject, formula: Term) {
        let assertion = Assertion { line: self.line, ..Assertion::unstated(formula) };
        self.meanings.insert(subject, assertion);
    }

    pub(crate) fn push(&mut self, levels: u64) {
        if levels > 0 {
            self.marks.insert(self.depth, self.pool.mark());
            self.depth = self.depth.saturating_add(levels);
        }
    }

    pub(crate) fn pop_to(&mut self, depth: u64) {
        if depth == self.depth {
            return;
        }
        let level = Some(depth);
        self.depth = depth;
        self.sort_names.pop_to(level);
        self.functions.pop_to(level);
        self.sort_instances.pop_to(level);
        self.builtins.pop_to(level);
        self.templates.pop_to(level);
        self.unsupported.pop_to(level);
        self.sorts.pop_to(level);
        self.symbols.pop_to(level);
        self.definitions.pop_to(level);
        self.assertions.pop_to(level);
        self.semantics.pop_to(level);
        self.orders.pop_to(level);
        self.lemmas.pop_to(level);
        self.losses.pop_to(level);

        // One `push` may make several levels, and those in between start as the lowest was left.
        self.marks.split_off(&(depth + 1));
        if let Some((_, &mark)) = self.marks.last_key_value() {
            self.release(self.global_mark.map_or(mark, |global| global.max(mark)));
        }
    }

    /// Frees the terms that are newer than `mark`. No declaration or assertion may still have one.
    fn release(&mut self, mark: Mark) {
        self.meanings.retain(|_, meaning| mark.covers(meaning.formula));
        self.pool.truncate(mark);
    }

    pub(crate) fn reset_assertions(&mut self) {
        self.pop_to(0);
        self.assertions = Stack::default();
        self.lemmas = Stack::default();
        self.losses = Stack::default();
        self.sorts.pop_to(GLOBAL);
        self.symbols.pop_to(GLOBAL);
        self.definitions.pop_to(GLOBAL);
        let orders = self.orders.pop_to(GLOBAL);
        self.stale_orders.extend(orders);
        let sorts = self.sort_names.local_names().map(|name| (Namespace::Sorts, name.clone()));
        let functions = self.functions.local_names().map(|n| (Namespace::Functions, n.clone()));
        self.stale = sorts.chain(functions).collect();
    }
}
