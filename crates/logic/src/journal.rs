//! Why each derived formula follows from the one that it was made from.
//!
//! Every pass that rewrites a formula notes the entailment in its pool. Nothing believes these
//! notes: those that a refutation needs are turned into steps for the kernel, and the rest are
//! never read.
//!
//! An entailment needs no note if unit propagation shows it, or if it opens one quantifier.

use indexmap::IndexMap;
use oscsat_budget::{Budget, Stop};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{Args, AssertionId, Finiteness, Minimum, Miniscoper, Nnf, Order, Pool, Sort, Term};

/// `from → to`, whatever values their free variables take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entailment {
    /// The premise.
    pub from: Term,
    /// The consequence.
    pub to: Term,
}

impl Entailment {
    /// `from → to`.
    pub fn new(from: Term, to: Term) -> Self {
        Self { from, to }
    }

    /// That `formula` holds outright.
    pub fn outright(formula: Term) -> Self {
        Self::new(Term::TRUE, formula)
    }

    /// `to → from`.
    #[must_use]
    pub fn converse(self) -> Self {
        Self::new(self.to, self.from)
    }

    /// Whether it says nothing.
    pub fn is_trivial(self) -> bool {
        self.from == self.to || self.from == Term::FALSE || self.to == Term::TRUE
    }
}

/// The entailments that another one rests on.
pub type Uses = SmallVec<[Entailment; 2]>;

/// Why an entailment holds.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant says what its fields mean")]
pub enum Warrant {
    /// By unit propagation from these, and then congruence.
    Follows(Uses),
    /// The same, once for each value of `condition`.
    Cases { condition: Term, uses: Uses },
    /// By the axioms of this order.
    Order(Order),
    /// Each side is that side of this one, under any number of quantifiers of one kind.
    Inside(Entailment),
    /// The premise quantifies one variable of a conjunction or disjunction, and the consequence
    /// has moved it to these parts. Each is paired with what came of quantifying it.
    Shift(Uses),
    /// It is `general`, with `values` for `variables`.
    Instance { general: Entailment, variables: Args, values: Args },
    /// It is evident for each value of this Boolean variable.
    BothValues(Term),
    /// The premise is existential, and the consequence is its body about these new terms.
    Witness(Args),
    /// It is evident from the definition of the new term `name` as `body`.
    Definition { name: Term, body: Term },
    /// The consequence is a conjunct of the normal form of this assertion.
    Stated(AssertionId),
    /// The consequence is a clause that holds in the integers.
    Arithmetic,
    /// The consequence defines `name`, a relation between a value of a datatype and its parts.
    Subterm { name: Term, body: Term },
    /// It is this principle.
    Finiteness(Finiteness),
    /// It is this induction axiom.
    Minimum(Box<Minimum>),
    /// The consequence is what this pass makes of the premise. It notes more only when asked.
    Pass(Pass),
}

/// The passes that make no symbols, and so can be run again to [explain](Pool::explain) themselves.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    /// Negation normal form.
    Nnf,
    /// Miniscoping, with the sort whose variables are moved first.
    Miniscope(Option<Sort>),
}

/// The notes, oldest first.
pub type Journal = IndexMap<Entailment, Warrant, FxBuildHasher>;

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

    /// The universal closure of a `formula` that is noted to hold outright. Notes that it holds too.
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

    /// Has `pass` note every step of its work on `formula`.
    pub fn explain(&mut self, pass: Pass, formula: Term, budget: &Budget) -> Result<(), Stop> {
        match pass {
            Pass::Nnf => Nnf::explaining().run(self, formula, budget)?,
            Pass::Miniscope(innermost) => {
                Miniscoper::explaining(innermost).run(self, formula, budget)?
            }
        };
        Ok(())
    }
}
