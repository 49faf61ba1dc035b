//! The kernel's own terms: hash-consed, and with no names for bound variables.
//!
//! The only connectives are `∧`, `=`, `ite` and `∀`, and negation is a bit of the id. So formulas
//! that differ by De Morgan's laws, by the order of operands or by the names of bound variables
//! are the same term. The constructors expect arguments of the right sorts.

use std::ops::Not;

use indexmap::IndexSet;
use oscsat_logic::{Sort, Symbol};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// A term, a formula or the negation of one. Equal ids mean equal terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

pub(crate) type Args = SmallVec<[Term; 4]>;

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The term without its negation.
    pub fn atom(self) -> Self {
        Self(self.0 & !1)
    }

    /// The formula if `positive`, else its negation.
    pub fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    True,
    /// A free variable. No quantifier can bind it, so it is never captured.
    Free(u32),
    /// The variable at `position` in the quantifier that lies `distance` quantifiers further out.
    Bound {
        distance: u32,
        position: u32,
    },
    App(Symbol),
    And,
    /// Equality of terms, or equivalence of formulas.
    Equal,
    Ite,
    /// A universal quantifier. Its one argument is its body, in which all its variables occur.
    Forall,
}

#[derive(PartialEq, Eq, Hash)]
struct Node {
    head: Head,
    sort: Sort,
    args: Args,
}

/// What occurs in a term. It lets a walk skip the parts that it would not change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    /// Bit `n % 64` for each free variable `n`. So it is 0 exactly if there is none.
    pub free: u64,
    /// How many quantifiers it must stand under for its bound variables to have one.
    pub reach: u32,
    /// The symbol that was declared last.
    pub newest: Option<Symbol>,
}

pub(crate) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    contents: Vec<Contents>,
    variables: u32,
    /// The work done since the kernel last took it.
    pub ticks: usize,
}

impl Terms {
    pub fn new() -> Self {
        let mut terms =
            Self { nodes: IndexSet::default(), contents: Vec::new(), variables: 0, ticks: 0 };
        terms.intern(Head::True, Sort::BOOL, &[]);
        terms
    }

    pub fn head(&self, term: Term) -> Head {
        self.nodes[term.index()].head
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    pub fn args(&self, term: Term) -> &[Term] {
        &self.nodes[term.index()].args
    }

    pub fn contents(&self, term: Term) -> Contents {
        self.contents[term.index()]
    }

    pub fn is_variable(&self, term: Term) -> bool {
        term.is_positive() && matches!(self.head(term), Head::Free(_))
    }

    /// The term with exactly these parts.
    pub fn intern(&mut self, head: Head, sort: Sort, args: &[Term]) -> Term {
        self.ticks += 4 + args.len();
        let (index, is_new) = self.nodes.insert_full(Node { head, sort, args: args.into() });
        if is_new {
            self.contents.push(self.summarize(head, args));
        }
        Term(2 * index as u32)
    }

    fn summarize(&self, head: Head, args: &[Term]) -> Contents {
        let mut all = Contents::default();
        for part in args.iter().map(|&arg| self.contents(arg)) {
            all.free |= part.free;
            all.reach = all.reach.max(part.reach);
            all.newest = all.newest.max(part.newest);
        }
        match head {
            Head::Free(number) => all.free = 1 << (number % 64),
            Head::Bound { distance, .. } => all.reach = distance + 1,
            Head::Forall => all.reach = all.reach.saturating_sub(1),
            Head::App(symbol) => all.newest = all.newest.max(Some(symbol)),
            _ => {}
        }
        all
    }

    /// Whether another step could run out of ids.
    pub fn is_full(&self) -> bool {
        self.nodes.len() > 1 << 29
    }

    /// A free variable that no term has yet.
    pub fn variable(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        self.intern(Head::Free(self.variables), sort, &[])
    }

    pub fn and(&mut self, parts: &[Term]) -> Term {
        let mut parts: Args = parts.iter().copied().filter(|&part| part != Term::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        let has_opposites = parts.windows(2).any(|pair| pair[0] == !pair[1]);
        match parts[..] {
            _ if has_opposites => Term::FALSE,
            [Term::FALSE, ..] => Term::FALSE,
            [] => Term::TRUE,
            [only] => only,
            _ => self.intern(Head::And, Sort::BOOL, &parts),
        }
    }

    pub fn or(&mut self, parts: &[Term]) -> Term {
        let negated: Args = parts.iter().map(|&part| !part).collect();
        !self.and(&negated)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        self.or(&[!premise, conclusion])
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        match [left.min(right), left.max(right)] {
            _ if left == right => Term::TRUE,
            [Term::TRUE, other] => other,
            [Term::FALSE, other] => !other,
            sides => self.intern(Head::Equal, Sort::BOOL, &sides),
        }
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match condition {
            Term::TRUE => then,
            Term::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.intern(Head::Ite, self.sort(then), &[condition, then, otherwise]),
        }
    }

    /// The head and sign of `term` over other arguments.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        let atom = match self.head(term) {
            Head::And => self.and(args),
            Head::Equal => self.equal(args[0], args[1]),
            Head::Ite => self.ite(args[0], args[1], args[2]),
            head => self.intern(head, self.sort(term), args),
        };
        atom.signed(term.is_positive())
    }
}
