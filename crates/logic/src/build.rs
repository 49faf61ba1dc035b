//! Constructors of terms. They fold constants and expect well-sorted arguments.

use smallvec::SmallVec;

use crate::{Args, Name, Op, Pool, Quantifier, Sort, Symbol, Term};

/// The arguments of a term that is being built.
type Wide = SmallVec<[Term; 16]>;

impl Pool {
    /// `symbol(args)`.
    pub fn app(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        self.intern(Op::App(symbol), args, self.info(symbol).range)
    }

    /// A fresh symbol applied to `args`.
    pub fn fresh_app(&mut self, stem: &str, args: &[Term], range: Sort) -> Term {
        let domain: Vec<Sort> = args.iter().map(|&arg| self.sort(arg)).collect();
        let symbol = self.fresh_symbol(stem, &domain, range);
        self.app(symbol, args)
    }

    /// A new variable with the name and sort of `term`.
    pub fn var_like(&mut self, term: Term) -> Term {
        let name = self.name(term);
        let stem: Name = name.split('!').find(|part| !part.is_empty()).unwrap_or("x").into();
        let var = self.var(&stem, self.sort(term));
        self.inherit_patterns(var, term);
        var
    }

    /// `¬formula`.
    pub fn not(&mut self, formula: Term) -> Term {
        match self.op(formula) {
            Op::Const(value) => Term::constant(!value),
            Op::Not => self.args(formula)[0],
            _ => self.intern(Op::Not, &[formula], Sort::BOOL),
        }
    }

    /// `formula` if `positive`, else its negation.
    pub fn signed(&mut self, formula: Term, positive: bool) -> Term {
        if positive { formula } else { self.not(formula) }
    }

    /// `literal` without an outer negation, and whether it had none.
    pub fn unsigned(&self, literal: Term) -> (Term, bool) {
        match self.op(literal) {
            Op::Not => (self.args(literal)[0], false),
            _ => (literal, true),
        }
    }

    /// `literal` without an outer negation.
    pub fn atom_of(&self, literal: Term) -> Term {
        if self.op(literal) == Op::Not { self.args(literal)[0] } else { literal }
    }

    /// The conjunction of `parts`.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::And, parts)
    }

    /// The disjunction of `parts`.
    pub fn or(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::Or, parts)
    }

    /// The conjunction or disjunction of `parts`. Nested ones stay nested: flattening here would
    /// be quadratic on a long chain.
    pub fn junction(&mut self, op: Op, parts: impl IntoIterator<Item = Term>) -> Term {
        let neutral = Term::constant(op == Op::And);
        let absorbing = Term::constant(op != Op::And);
        let mut parts: Wide = parts.into_iter().filter(|&part| part != neutral).collect();
        parts.dedup();
        match parts[..] {
            _ if parts.contains(&absorbing) => absorbing,
            [] => neutral,
            [only] => only,
            _ => self.intern(op, &parts, Sort::BOOL),
        }
    }

    /// `premise → conclusion`.
    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let negated = self.not(premise);
        self.or([negated, conclusion])
    }

    /// `left = right`, which on formulas is equivalence.
    pub fn eq(&mut self, left: Term, right: Term) -> Term {
        let old = left.min(right);
        let new = left.max(right);
        match self.op(old) {
            _ if old == new => Term::TRUE,
            Op::Const(value) => self.signed(new, value),
            _ => self.intern(Op::Eq, &[new, old], Sort::BOOL),
        }
    }

    /// `left ≠ right`.
    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        let equal = self.eq(left, right);
        self.not(equal)
    }

    /// If `condition` then `then` else `otherwise`.
    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match self.op(condition) {
            Op::Const(true) => then,
            Op::Const(false) => otherwise,
            _ if then == otherwise => then,
            _ => self.intern(Op::Ite, &[condition, then, otherwise], self.sort(then)),
        }
    }

    /// Binds those of `vars` that are free in `body`; no sort is empty, so the others don't matter.
    pub fn bind(&mut self, quantifier: Quantifier, vars: &[Term], body: Term) -> Term {
        let mut args: Wide = vars.iter().copied().filter(|&v| self.mentions(body, v)).collect();
        if args.is_empty() {
            return body;
        }
        args.sort_unstable();
        args.dedup();
        args.push(body);
        self.intern(Op::Bind(quantifier), &args, Sort::BOOL)
    }

    /// `∀vars. body`.
    pub fn forall(&mut self, vars: &[Term], body: Term) -> Term {
        self.bind(Quantifier::Forall, vars, body)
    }

    /// `∃vars. body`.
    pub fn exists(&mut self, vars: &[Term], body: Term) -> Term {
        self.bind(Quantifier::Exists, vars, body)
    }

    /// The universal closure of `formula`.
    pub fn closure(&mut self, formula: Term) -> Term {
        let free = Args::from_slice(self.free(formula));
        self.forall(&free, formula)
    }

    /// The head of `term` over other arguments.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        match self.op(term) {
            _ if self.args(term) == args => term,
            Op::Const(_) | Op::Var(_) => term,
            Op::App(symbol) => self.app(symbol, args),
            Op::Not => self.not(args[0]),
            op @ (Op::And | Op::Or) => self.junction(op, args.iter().copied()),
            Op::Eq => self.eq(args[0], args[1]),
            Op::Ite => self.ite(args[0], args[1], args[2]),
            Op::Bind(quantifier) => {
                self.bind(quantifier, &args[..args.len() - 1], args[args.len() - 1])
            }
        }
    }
}
