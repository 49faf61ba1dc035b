//! Traversal and substitution. Each visits a shared subterm once.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::seen::Seen;
use crate::term::Sort;
use crate::{Args, Fault, Map, Op, Pool, Symbol, Term, deep};

impl Pool {
    /// The subterms of `roots`, each once, arguments before the terms that use them.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut seen = Seen::new();
        let mut found: Vec<Term> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().filter(|&&arg| seen.insert(arg)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// Whether `term`, written out, has at most `size` subterms.
    pub fn is_within(&self, term: Term, size: usize) -> bool {
        let mut terms = vec![term];
        let mut next = 0;
        while let Some(&term) = terms.get(next).filter(|_| terms.len() <= size) {
            terms.extend(self.args(term));
            next += 1;
        }
        terms.len() <= size
    }

    /// The symbol at the head of an application.
    pub fn head(&self, term: Term) -> Option<Symbol> {
        match self.op(term) {
            Op::App(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Whether `term` is a variable.
    pub fn is_var(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Var(_))
    }

    /// Whether `term` is a symbol without arguments.
    pub fn is_constant(&self, term: Term) -> bool {
        self.head(term).is_some() && self.args(term).is_empty()
    }

    /// Whether `term` applies a relation, or is an equation.
    pub fn is_atom(&self, term: Term) -> bool {
        self.sort(term) == Sort::BOOL && matches!(self.op(term), Op::App(_) | Op::Eq)
    }

    /// The symbols that occur in `roots`, sorted.
    pub fn symbols_in(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Symbol> {
        self.subterms(roots).into_iter().filter_map(|t| self.head(t)).sorted().dedup().collect()
    }

    /// The operands of nested conjunctions (or disjunctions), each once, from left to right.
    pub fn flatten(&self, op: Op, formula: Term) -> Vec<Term> {
        if self.op(formula) != op {
            return if formula == Term::constant(op == Op::And) { vec![] } else { vec![formula] };
        }
        let mut stack: SmallVec<[Term; 16]> = smallvec![formula];
        let mut seen = Seen::new();
        let mut parts = Vec::with_capacity(self.args(formula).len());
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            if self.op(term) == op {
                stack.extend(self.args(term).iter().rev().copied());
            } else {
                parts.push(term);
            }
        }
        parts
    }

    /// `term` with each of `vars` replaced by its value. A quantifier that would capture a variable
    /// of a value gets new variables.
    pub fn substitute(&mut self, term: Term, vars: &[Term], values: &[Term]) -> Term {
        let map: Map<Term, Term> = vars.iter().copied().zip(values.iter().copied()).collect();
        self.substitute_in(term, &map, &mut Map::default())
    }

    fn substitute_in(
        &mut self,
        term: Term,
        map: &Map<Term, Term>,
        memo: &mut Map<Term, Term>,
    ) -> Term {
        if !self.free(term).iter().any(|var| map.contains_key(var)) {
            return term;
        }
        if let Some(&done) = map.get(&term).or_else(|| memo.get(&term)) {
            return done;
        }
        let mut args = self.copy_args(term);
        deep(|| match self.map_under(term, map) {
            Some(inner) => {
                let memo = &mut Map::default();
                args.iter_mut().for_each(|arg| *arg = self.substitute_in(*arg, &inner, memo));
            }
            None => args.iter_mut().for_each(|arg| *arg = self.substitute_in(*arg, map, memo)),
        });
        let result = self.rebuild(term, &args);
        memo.insert(term, result);
        result
    }

    /// The substitution for the arguments of a quantifier, unless that is `map` itself.
    fn map_under(&mut self, term: Term, map: &Map<Term, Term>) -> Option<Map<Term, Term>> {
        let (_, bound, _) = self.binder(term)?;
        let mut brought_in =
            self.free(term).iter().filter_map(|var| map.get(var)).flat_map(|&v| self.free(v));
        let captures = brought_in.any(|var| bound.binary_search(var).is_ok())
            && !self.has_fault(Fault::Capture);
        if !captures && !bound.iter().any(|var| map.contains_key(var)) {
            return None;
        }
        let mut inner = map.clone();
        // All are renamed or none, so that they stay in their order.
        for var in Args::from_slice(bound) {
            inner.insert(var, if captures { self.var_like(var) } else { var });
        }
        Some(inner)
    }

    /// Rewrites `term` from the top: where `rule` gives a replacement, that ends the descent.
    ///
    /// Under a quantifier the rule sees new variables in place of the bound ones. So it cannot take
    /// one for a free variable, and its replacements are not captured.
    pub fn replace(
        &mut self,
        term: Term,
        rule: &mut impl FnMut(&mut Self, Term) -> Option<Term>,
    ) -> Term {
        self.replace_in(term, rule, &mut Map::default())
    }

    fn replace_in(
        &mut self,
        term: Term,
        rule: &mut impl FnMut(&mut Self, Term) -> Option<Term>,
        memo: &mut Map<Term, Term>,
    ) -> Term {
        if let Some(&done) = memo.get(&term) {
            return done;
        }
        let result = rule(self, term).unwrap_or_else(|| {
            if self.binder(term).is_some() {
                return deep(|| self.replace_under(term, rule, memo));
            }
            let args = self.copy_args(term);
            let args: Args =
                deep(|| args.iter().map(|&arg| self.replace_in(arg, rule, memo)).collect());
            self.rebuild(term, &args)
        });
        memo.insert(term, result);
        result
    }

    fn replace_under(
        &mut self,
        formula: Term,
        rule: &mut impl FnMut(&mut Self, Term) -> Option<Term>,
        memo: &mut Map<Term, Term>,
    ) -> Term {
        let Some((quantifier, bound, body)) = self.binder(formula) else { return formula };
        let bound = Args::from_slice(bound);
        let stand_ins: Args = bound.iter().map(|&var| self.var_like(var)).collect();
        let body = self.substitute(body, &bound, &stand_ins);
        let body = self.replace_in(body, rule, memo);
        if bound.iter().any(|&var| self.mentions(body, var)) {
            return self.bind(quantifier, &stand_ins, body);
        }
        // With its old variables, a formula that the rule leaves alone is the same term again.
        let body = self.substitute(body, &stand_ins, &bound);
        self.bind(quantifier, &bound, body)
    }

    /// Applies `rewrite` to the arguments of `term`, stopping at the first error.
    pub fn map_args<E>(
        &mut self,
        term: Term,
        mut rewrite: impl FnMut(&mut Self, Term) -> Result<Term, E>,
    ) -> Result<Args, E> {
        let args = self.copy_args(term);
        deep(|| args.iter().map(|&arg| rewrite(self, arg)).collect())
    }
}
