//! Reading the model of the last satisfiable call.

use oscsat_logic::{Op, Pool, Symbol, Term, deep};

use crate::class::{Head, Nodes};
use crate::{Class, Ground};

impl Ground {
    /// All terms and predicate atoms that the solver holds, arguments first.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The class of a term or predicate atom, if the solver holds it or one congruent to it.
    #[inline]
    pub fn class(&self, pool: &Pool, term: Term) -> Option<Class> {
        match self.nodes.get(term) {
            Some(node) => Some(self.sat.theory().root(node)),
            None => self.congruent_class(pool, term),
        }
    }

    fn congruent_class(&self, pool: &Pool, term: Term) -> Option<Class> {
        let args = deep(|| {
            pool.args(term).iter().map(|&arg| self.class(pool, arg)).collect::<Option<Nodes>>()
        });
        self.apply(pool.head(term)?, &args?)
    }

    /// The class of `symbol(args)`, if the solver holds such a term.
    #[inline]
    pub fn apply(&self, symbol: Symbol, args: &[Class]) -> Option<Class> {
        self.sat.theory().lookup(Head::App(self.alias(symbol)), args)
    }

    /// A key that sorts the classes of an ordered sort as the model does.
    pub fn rank(&self, class: Class) -> (u64, Class) {
        (self.sat.theory().order.heights[class.index()], class)
    }

    /// Whether a literal over held terms is true. Predicates are false where nothing is known.
    pub fn holds(&self, pool: &Pool, literal: Term) -> bool {
        let (atom, positive) = pool.unsigned(literal);
        if let Some(node) = self.nodes.get(atom) {
            return (self.sat.theory().root(node) == Class::TRUE) == positive;
        }
        let mut args = Nodes::new();
        for &arg in pool.args(atom) {
            let Some(class) = self.class(pool, arg) else { return !positive };
            args.push(class);
        }
        self.holds_at(pool, literal, &args)
    }

    /// Whether a literal is true if its arguments have these classes.
    pub fn holds_at(&self, pool: &Pool, literal: Term, args: &[Class]) -> bool {
        let (atom, positive) = pool.unsigned(literal);
        let value = match pool.op(atom) {
            Op::App(symbol) => self.relates(symbol, args),
            Op::Eq => args[0] == args[1],
            _ => atom == Term::TRUE,
        };
        value == positive
    }

    /// Whether an order or predicate holds of these classes.
    pub fn relates(&self, symbol: Symbol, args: &[Class]) -> bool {
        match self.order(symbol) {
            Some(order) => {
                self.rank(args[0]) < self.rank(args[1]) || order.reflexive && args[0] == args[1]
            }
            None => self.apply(symbol, args) == Some(Class::TRUE),
        }
    }

    /// True literals that together imply the asserted formulas `roots`. From a disjunction it
    /// takes a part that is needed already, or else the first true one.
    pub fn implicant(&mut self, pool: &Pool, roots: &[Term]) -> Vec<Term> {
        self.walks += 1;
        let mut stack = roots.to_vec();
        let mut choices = Vec::new();
        let mut literals = Vec::new();
        let mut decided = 0;
        loop {
            while let Some(formula) = stack.pop() {
                if self.walked.get(formula) == Some(self.walks) {
                    continue;
                }
                self.walked.set(formula, self.walks);
                match pool.op(formula) {
                    Op::And => stack.extend(pool.args(formula)),
                    Op::Or => choices.push(formula),
                    Op::Const(_) => {}
                    _ => literals.push(formula),
                }
            }
            let Some(&choice) = choices.get(decided) else { return literals };
            decided += 1;
            let parts = pool.args(choice);
            if !parts.iter().any(|&part| self.walked.get(part) == Some(self.walks)) {
                let is_true =
                    |&&part: &&Term| self.lits.get(part).is_some_and(|lit| self.sat.is_true(lit));
                stack.extend(parts.iter().find(is_true));
            }
        }
    }
}
