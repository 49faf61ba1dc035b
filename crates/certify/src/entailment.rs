//! From a note of the journal to steps.

use itertools::Itertools;
use oscsat_kernel::{Induction, Rejection, Rule};
use oscsat_logic::{Abbreviation, Args, Entailment, Minimum, Shape, Term, Warrant, deep};

use crate::certifier::Certifier;

impl Certifier<'_> {
    /// Makes `from → to` a fact, and returns it.
    pub fn prove(&mut self, entailment: Entailment) -> Result<Term, Rejection> {
        let fact = self.pool.implies(entailment.from, entailment.to);
        if self.knows(fact) {
            return Ok(fact);
        }
        // A note that leads back to itself was made of an entailment that needed none.
        if !self.begun.insert(entailment) {
            return self.evident(entailment);
        }
        if let Some(&Warrant::Pass(pass)) = self.pool.journal().get(&entailment) {
            self.pool.explain(pass, entailment.from, self.budget)?;
        }
        match self.pool.journal().get(&entailment).cloned() {
            Some(warrant) => deep(|| self.follow(entailment, fact, warrant))?,
            None => self.evident(entailment)?,
        };
        Ok(fact)
    }

    fn prove_all(&mut self, uses: &[Entailment]) -> Result<Vec<Term>, Rejection> {
        uses.iter().filter(|used| !used.is_trivial()).map(|&used| self.prove(used)).collect()
    }

    /// Proves `fact`, which is `entailment` as a formula.
    fn follow(
        &mut self,
        entailment: Entailment,
        fact: Term,
        warrant: Warrant,
    ) -> Result<Term, Rejection> {
        match warrant {
            Warrant::Pass(_) => self.evident(entailment),
            Warrant::Follows(uses) if uses.is_empty() => self.evident(entailment),
            Warrant::Follows(uses) => {
                let premises = self.prove_all(&uses)?;
                self.ground(fact, premises)
            }
            Warrant::Cases { condition, uses } => {
                let mut premises = self.prove_all(&uses)?;
                let first_case = self.pool.implies(condition, fact);
                premises.insert(0, self.ground(first_case, premises.clone())?);
                self.ground(fact, premises)
            }
            Warrant::Order(order) => {
                self.recognize(order)?;
                self.ground(fact, Vec::new())
            }
            Warrant::Inside(inner) => self.inside(entailment, inner),
            Warrant::Shift(moves) => self.shift(entailment, &moves),
            Warrant::Instance { general, variables, values } => {
                let premise = self.prove(general)?;
                let variables = variables.to_vec();
                let values = values.to_vec();
                self.admit(fact, Rule::Instance { premise, variables, values })
            }
            Warrant::BothValues(variable) => self.for_both_values(fact, variable),
            Warrant::Witness(witnesses) => self.witness(fact, entailment.from, &witnesses),
            Warrant::Definition { name, body } => {
                let equation = self.pool.eq(name, body);
                self.admit(equation, Rule::Definition { name, body })?;
                self.ground(fact, vec![equation])
            }
            Warrant::Stated(id) => {
                let root = self.assertion(id)?;
                self.derive(Term::TRUE, root, entailment.to)
            }
            Warrant::Arithmetic => self.admit(fact, Rule::Arithmetic),
            Warrant::Subterm { name, body } => self.admit(fact, Rule::Subterm { name, body }),
            Warrant::Finiteness(instance) => self.admit(fact, Rule::Finiteness(instance)),
            Warrant::Minimum(minimum) => self.induction(fact, &minimum),
        }
    }

    fn for_both_values(&mut self, fact: Term, variable: Term) -> Result<Term, Rejection> {
        for value in [Term::TRUE, Term::FALSE] {
            let case = self.pool.substitute(fact, &[variable], &[value]);
            self.ground(case, Vec::new())?;
        }
        self.admit(fact, Rule::Cases { variable })
    }

    fn witness(
        &mut self,
        fact: Term,
        existential: Term,
        witnesses: &[Term],
    ) -> Result<Term, Rejection> {
        let (_, variables, body) =
            self.pool.binder(existential).ok_or(Rejection::WrongConclusion)?;
        self.admit(
            fact,
            Rule::Witness { variables: variables.into(), body, witnesses: witnesses.into() },
        )
    }

    fn induction(&mut self, axiom: Term, minimum: &Minimum) -> Result<Term, Rejection> {
        let &Minimum { order, direction, measure, property, .. } = minimum;
        let intended = self.grounds.intended;
        let is_on_integers =
            self.pool.operator(order.symbol).is_some() && !intended.orders.contains(&order);
        if let Some(Abbreviation { name, body }) = self.pool.abbreviation(order.symbol) {
            let definition = self.pool.eq(name, body);
            self.prove(Entailment::outright(definition))?;
        } else if order.shape >= Shape::Partial && !is_on_integers {
            self.recognize(order)?;
        }
        let mut bounds = Vec::new();
        if is_on_integers
            || intended.founds_bounded(&order, direction) && !intended.founds(&order, direction)
        {
            bounds = self.bounds(minimum);
            let pool = &mut *self.pool;
            let case = |&bound: &Term| match is_on_integers {
                true => order.not_beyond(pool, direction, measure, bound),
                false => order.less(pool, measure, bound),
            };
            let cases: Args = bounds.iter().map(case).collect();
            let has_bound = self.pool.or(cases);
            let is_bounded = self.pool.implies(property, has_bound);
            self.ground(is_bounded, Vec::new())?;
        }
        let variables = minimum.variables.to_vec();
        let induction = Induction { order, direction, variables, measure, property, bounds };
        self.admit(axiom, Rule::Induction(induction))
    }

    /// The fixed terms that the property compares the measure with.
    fn bounds(&self, minimum: &Minimum) -> Vec<Term> {
        let pool = &*self.pool;
        let is_comparison = |&atom: &Term| {
            pool.head(atom) == Some(minimum.order.symbol)
                && pool.args(atom).contains(&minimum.measure)
        };
        let is_fixed =
            |&term: &Term| !minimum.variables.iter().any(|&var| pool.mentions(term, var));
        let comparisons = pool.subterms([minimum.property]).into_iter().filter(is_comparison);
        comparisons.flat_map(|atom| pool.args(atom)).copied().filter(is_fixed).unique().collect()
    }
}
