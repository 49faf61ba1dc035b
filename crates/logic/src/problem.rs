//! What one `check-sat` asks about.

use std::sync::Arc;

use crate::{AssertionId, Origin, Pool, Sort, Symbol, Term};

/// A formula as the user stated it.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// The closed formula.
    pub formula: Term,
    /// The source line where it starts.
    pub line: usize,
    /// Its `:named` label.
    pub name: Option<String>,
    /// The comment right above it, or else after it on its last line. It is only ever shown.
    pub comment: Option<Arc<str>>,
    /// Whether it spells out what a declaration means (an enumeration, a built-in order).
    pub implicit: bool,
}

impl Assertion {
    /// One that no line of the script states.
    pub fn unstated(formula: Term) -> Self {
        Self { implicit: true, ..Self::at(0, formula) }
    }

    /// One that the script states at `line`.
    pub fn at(line: usize, formula: Term) -> Self {
        Self { formula, line, name: None, comment: None, implicit: false }
    }
}

/// A `define-fun`. Its uses are expanded; induction treats it as a derived relation.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name.
    pub name: String,
    /// Its parameters, as variables.
    pub params: Vec<Term>,
    /// Its body.
    pub body: Term,
}

/// The declarations and assertions in force.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// Holds all that the other fields refer to.
    pub pool: Pool,
    /// The sorts in scope, without `Bool`.
    pub sorts: Vec<Sort>,
    /// The symbols in scope.
    pub symbols: Vec<Symbol>,
    /// The definitions in scope.
    pub definitions: Vec<Definition>,
    /// The assertions, oldest first.
    pub assertions: Vec<Assertion>,
    /// Sentences that may follow from them, and help if they do. None is assumed.
    pub lemmas: Vec<Term>,
}

impl Problem {
    /// The last assertion that says anything, which by custom denies the goal.
    pub fn last_stated(&self) -> Option<&Assertion> {
        self.assertions.iter().rfind(|it| !it.implicit && it.formula != Term::TRUE)
    }

    /// The assertions with their ids.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (AssertionId, &Assertion)> {
        self.assertions.iter().enumerate().map(|(index, a)| (AssertionId::new(index), a))
    }

    /// The assertion with this id.
    pub fn assertion(&self, id: AssertionId) -> &Assertion {
        &self.assertions[id.index()]
    }

    /// Whether it has an interpreted sort.
    pub fn has_theories(&self) -> bool {
        self.sorts.iter().any(|&sort| self.pool.theory(sort).is_some())
    }

    /// The uninterpreted binary relations on one sort.
    pub fn relations(&self) -> Vec<Symbol> {
        let is_relation = |symbol: &Symbol| {
            let info = self.pool.info(*symbol);
            let is_binary = matches!(info.domain[..], [a, b] if a == b && a != Sort::BOOL);
            is_binary && info.range == Sort::BOOL && self.pool.operator(*symbol).is_none()
        };
        self.symbols.iter().copied().filter(is_relation).collect()
    }

    /// Those of them that `name` stands for; several if it is overloaded. A built-in order also
    /// goes by its spelling, `(_ linear-order 0)`, and by the word in that.
    pub fn relations_named(&self, name: &str) -> Vec<Symbol> {
        let has_name = |symbol: &Symbol| {
            let info = self.pool.info(*symbol);
            let is_spelled = matches!(&info.origin, Origin::Builtin(spelling)
                if spelling == name || spelling.split(' ').nth(1) == Some(name));
            is_spelled || info.name == name
        };
        self.relations().into_iter().filter(has_name).collect()
    }
}

/// A part of a normal form, with the assertion that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Conjunct {
    /// The formula.
    pub formula: Term,
    /// The assertion that implies it, given a suitable meaning of the fresh symbols.
    pub origin: AssertionId,
}
