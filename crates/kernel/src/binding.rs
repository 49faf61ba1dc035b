//! Quantifiers and substitution, in the locally nameless style.
//!
//! Invariant: outside this file, every bound variable of a term has its quantifier within that
//! term. To work under a quantifier, its variables are first made free ones that are new.

use oscsat_logic::{Map, Set, Sort, deep};

use crate::term::{Args, Head, Term, Terms};

/// Replaces leaves of a term, knowing how many quantifiers lie above each.
struct Renaming<Wanted, Leaf> {
    /// Whether a term may hold such a leaf.
    is_wanted: Wanted,
    leaf: Leaf,
    memo: Map<(Term, u32), Term>,
}

impl<Wanted, Leaf> Renaming<Wanted, Leaf>
where
    Wanted: Fn(&Terms, Term, u32) -> bool,
    Leaf: FnMut(&mut Terms, Term, u32) -> Term,
{
    fn apply(&mut self, terms: &mut Terms, term: Term, depth: u32) -> Term {
        if !(self.is_wanted)(terms, term, depth) {
            return term;
        }
        if terms.args(term).is_empty() {
            return (self.leaf)(terms, term.atom(), depth).signed(term.is_positive());
        }
        if let Some(&done) = self.memo.get(&(term, depth)) {
            return done;
        }
        let inner_depth = depth + u32::from(terms.head(term) == Head::Forall);
        let mut args = Args::from_slice(terms.args(term));
        for arg in &mut args {
            *arg = deep(|| self.apply(terms, *arg, inner_depth));
        }
        let result = terms.rebuild(term, &args);
        self.memo.insert((term, depth), result);
        result
    }
}

impl Terms {
    /// The bits that `variables` set in [`Contents::free`](crate::term::Contents::free).
    fn mask(&self, variables: &[Term]) -> u64 {
        variables.iter().fold(0, |mask, &variable| mask | self.contents(variable).free)
    }

    /// Those of `variables` that are free in `term`, each once, in their order.
    pub fn occurring(&mut self, variables: &[Term], term: Term) -> Args {
        let mask = self.mask(variables);
        let mut seen = Set::default();
        let mut stack = vec![term.atom()];
        while let Some(term) = stack.pop() {
            if self.contents(term).free & mask != 0 && seen.insert(term) {
                stack.extend(self.args(term).iter().map(|arg| arg.atom()));
            }
        }
        self.ticks += 2 * seen.len();
        variables.iter().copied().filter(|variable| seen.remove(variable)).collect()
    }

    /// `term` with `variables` as those of a quantifier that is yet to be put around it.
    fn bind(&mut self, variables: &[Term], term: Term) -> Term {
        let mask = self.mask(variables);
        let positions: Map<Term, u32> = variables.iter().copied().zip(0..).collect();
        let mut renaming = Renaming {
            is_wanted: |terms: &Self, term, _| terms.contents(term).free & mask != 0,
            leaf: |terms: &mut Self, leaf, distance| match positions.get(&leaf) {
                Some(&position) => {
                    terms.intern(Head::Bound { distance, position }, terms.sort(leaf), &[])
                }
                None => leaf,
            },
            memo: Map::default(),
        };
        renaming.apply(self, term, 0)
    }

    /// Whether all free variables of `term` are among `variables`.
    pub fn depends_only_on(&mut self, variables: &[Term], term: Term) -> bool {
        let bound = self.bind(variables, term);
        self.contents(bound).free == 0
    }

    /// `∀variables. body`. No sort is empty, so variables that do not occur are left out.
    pub fn forall(&mut self, variables: &[Term], body: Term) -> Term {
        let variables = self.occurring(variables, body);
        if variables.is_empty() {
            return body;
        }
        let body = self.bind(&variables, body);
        self.intern(Head::Forall, Sort::BOOL, &[body])
    }

    pub fn exists(&mut self, variables: &[Term], body: Term) -> Term {
        !self.forall(variables, !body)
    }

    /// New free variables for those of the quantifier at the head of `formula`, and its body.
    pub fn open(&mut self, formula: Term) -> (Args, Term) {
        let mut variables = std::collections::BTreeMap::new();
        let mut renaming = Renaming {
            is_wanted: |terms: &Self, term, depth| terms.contents(term).reach > depth,
            leaf: |terms: &mut Self, leaf, _| match terms.head(leaf) {
                Head::Bound { position, .. } => {
                    *variables.entry(position).or_insert_with(|| terms.variable(terms.sort(leaf)))
                }
                _ => leaf,
            },
            memo: Map::default(),
        };
        let body = renaming.apply(self, self.args(formula)[0], 0);
        (variables.into_values().collect(), body)
    }

    /// `term` with each of `variables` replaced by its value, all at once.
    pub fn substitute(&mut self, term: Term, variables: &[Term], values: &[Term]) -> Term {
        let mut results = variables.iter().copied().zip(values.iter().copied()).collect();
        self.substitute_in(term, self.mask(variables), &mut results)
    }

    fn substitute_in(&mut self, term: Term, mask: u64, results: &mut Map<Term, Term>) -> Term {
        if self.contents(term).free & mask == 0 {
            return term;
        }
        let atom = term.atom();
        if let Some(&done) = results.get(&atom) {
            return done.signed(term.is_positive());
        }
        let result = deep(|| {
            if self.head(atom) == Head::Forall {
                // The body may lose a variable as it is simplified, so it is bound anew.
                let (variables, body) = self.open(atom);
                let body = self.substitute_in(body, mask, results);
                return self.forall(&variables, body);
            }
            let mut args = Args::from_slice(self.args(atom));
            for arg in &mut args {
                *arg = self.substitute_in(*arg, mask, results);
            }
            self.rebuild(atom, &args)
        });
        results.insert(atom, result);
        result.signed(term.is_positive())
    }
}
