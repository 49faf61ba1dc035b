//! Why each derived formula follows from the one that it was made from.
//!
//! Every pass that rewrites a formula notes the entailment in its pool. Nothing believes these
//! notes: those that a refutation needs are turned into steps for the kernel, and the rest are
//! never read.
//!
//! An entailment needs no note if unit propagation shows it, or if it opens one quantifier.

use crate::{Args, Entailment, Journal, Pool, Term, Uses, Warrant};

impl Pool {
    /// The notes so far.
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// Notes why an entailment holds. The first reason stays, so none rests on itself.
    pub fn note(&mut self, entailment: Entailment, warrant: Warrant) {
        if entailment.is_trivial() {
            return;
        }
        match self.journal.entry(entailment) {
            indexmap::map::Entry::Vacant(place) => _ = place.insert(warrant),
            indexmap::map::Entry::Occupied(mut place) => {
                if matches!(place.get(), Warrant::Pass(_)) {
                    place.insert(warrant);
                }
            }
        }
    }

    /// Notes that `from → to` follows from `uses`.
    pub fn note_follows(
        &mut self,
        from: Term,
        to: Term,
        uses: impl IntoIterator<Item = Entailment>,
    ) {
        if from != to {
            let uses = uses.into_iter().filter(|used| !used.is_trivial()).collect();
            self.note(Entailment::new(from, to), Warrant::Follows(uses));
        }
    }

    /// The universal closure of a `formula` that is noted to hold outright. Notes that it holds
    /// too.
    pub fn generalized(&mut self, formula: Term) -> Term {
        let sentence = self.closure(formula);
        self.note_inside(Term::TRUE, sentence, Entailment::outright(formula));
        sentence
    }

    /// Notes that the first of `formulas` entails the last, because each entails the next.
    pub fn note_chain<const N: usize>(&mut self, formulas: [Term; N]) {
        let links = formulas.windows(2).map(|pair| Entailment::new(pair[0], pair[1]));
        self.note_follows(formulas[0], formulas[N - 1], links);
    }

    /// Notes that `from → to` is `inner`, with quantifiers around its sides.
    pub fn note_inside(&mut self, from: Term, to: Term, inner: Entailment) {
        self.note(Entailment::new(from, to), Warrant::Inside(inner));
    }

    /// Notes that `entailment` is `general`, with `values` for `variables`.
    pub fn note_instance(
        &mut self,
        entailment: Entailment,
        general: Entailment,
        variables: &[Term],
        values: &[Term],
    ) {
        let warrant = if entailment == general {
            Warrant::Follows(Uses::new())
        } else {
            Warrant::Instance { general, variables: variables.into(), values: values.into() }
        };
        self.note(entailment, warrant);
    }

    /// The body of the universal `formula` with `values` for its variables. Notes that it follows.
    pub fn specialize(&mut self, formula: Term, values: &[Term]) -> Term {
        let Some((_, variables, body)) = self.binder(formula) else { return formula };
        let variables = Args::from_slice(variables);
        let instance = self.substitute(body, &variables, values);
        let general = Entailment::new(formula, body);
        self.note_instance(Entailment::new(formula, instance), general, &variables, values);
        instance
    }

    /// The head of `formula`, which is `∧`, `∨` or a quantifier, over `args` that its own entail.
    /// Notes that it follows.
    pub fn weaken(&mut self, formula: Term, args: &[Term]) -> Term {
        let result = self.rebuild(formula, args);
        if result == formula {
            return result;
        }
        let pairs = self.args(formula).iter().zip(args);
        let uses: Uses = pairs.map(|(&old, &new)| Entailment::new(old, new)).collect();
        match uses.last().filter(|_| self.binder(formula).is_some()) {
            Some(&bodies) => self.note_inside(formula, result, bodies),
            None => self.note_follows(formula, result, uses),
        }
        result
    }
}
