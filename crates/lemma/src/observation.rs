//! The literals that hold of a few elements of a scene, with those elements made variables.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::{Entry, Place, Places};
use oscsat_logic::{Args, Map, Nnf, Pool, Sort, Symbol, Term};
use oscsat_tuning::ranks;

use crate::focus::{Focus, LITERAL, Literal, MAX_TERM_DEPTH, Weight};
use crate::language::Language;
use crate::model::Interpretation;
use crate::study::Study;

const MAX_TERM_WEIGHT: Weight = 4;
/// The most terms for one element, and the most tuples of terms for one symbol.
const MAX_NAMES: usize = 6;
const MAX_TUPLES: usize = 2000;

/// What counts as a literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Atoms,
    /// The script's quantified subformulas and defined relations too.
    Subformulas,
}

/// A term, and the element that it is.
#[derive(Clone, Copy)]
struct Name {
    term: Term,
    place: Place,
    weight: Weight,
}

fn weight_of(names: &[Name]) -> Weight {
    names.iter().map(|name| name.weight).sum()
}

struct Observer<'a> {
    pool: &'a mut Pool,
    language: &'a Language,
    study: &'a Study,
    /// Lightest first.
    names: Vec<Name>,
    literals: Vec<Literal>,
    budget: &'a Budget,
}

/// The focus on `places`.
pub(crate) fn observe(
    pool: &mut Pool,
    language: &mut Language,
    study: &Study,
    places: &[Place],
    detail: Detail,
    budget: &Budget,
) -> Result<Focus, Stop> {
    let variables = language.variables(pool, places.iter().map(|&place| study.scene.sort(place)));
    let named = variables.iter().zip(places);
    let mut names = named.map(|(&term, &place)| Name { term, place, weight: 0 }).collect_vec();
    for &term in &language.parameters {
        if let Some(place) = study.place(pool, term).filter(|place| !places.contains(place)) {
            names.push(Name { term, place, weight: Weight::from(!pool.args(term).is_empty()) });
        }
    }
    let mut observer = Observer { pool, language, study, names, literals: Vec::new(), budget };
    for _ in 0..MAX_TERM_DEPTH {
        observer.apply_functions()?;
    }
    language.relations.iter().try_for_each(|&symbol| observer.relate(symbol))?;
    observer.equate()?;
    observer.add_conditions();
    if detail == Detail::Subformulas {
        observer.add_subformulas()?;
    }
    let Observer { names, literals, .. } = observer;
    let terms = names.iter().map(|name| name.term).collect();
    Ok(Focus::new(pool, language, variables, literals, terms))
}

impl Observer<'_> {
    fn sort(&self, name: &Name) -> Sort {
        self.study.scene.sort(name.place)
    }

    /// The tuples of names in which each passes `fits` at its position.
    fn tuples(
        &self,
        arity: usize,
        fits: impl Fn(usize, &Name) -> bool,
    ) -> Result<Vec<Vec<Name>>, Stop> {
        let choices = |at| self.names.iter().copied().filter(|name| fits(at, name)).collect_vec();
        let tuples =
            (0..arity).map(choices).multi_cartesian_product().take(MAX_TUPLES).collect_vec();
        self.budget.spend(arity * self.names.len() / 4 + 10 * tuples.len())?;
        Ok(tuples)
    }

    /// The names that `entry` gives its value.
    fn applications(&mut self, entry: &Entry) -> Result<Vec<Name>, Stop> {
        let info = self.pool.info(entry.symbol);
        // An element of an order that exists for the goal's constants is as good as a constant.
        let is_skolem = !info.origin.is_users();
        let is_marker =
            self.language.is_inductive(info.range) && !info.domain.contains(&info.range);
        let is_hidden = is_skolem && !is_marker || self.language.hidden.contains(&entry.symbol);
        if is_hidden || info.range == Sort::BOOL || entry.args.is_empty() {
            return Ok(Vec::new());
        }
        let own_weight =
            if self.language.steps.contains(&entry.symbol) { ranks::step_weight() } else { 1 };
        let mut names = Vec::new();
        for args in self.tuples(entry.args.len(), |at, name| name.place == entry.args[at])? {
            let weight = own_weight + weight_of(&args);
            let args: Args = args.iter().map(|arg| arg.term).collect();
            let is_ground = args.iter().all(|&arg| self.pool.is_closed(arg));
            if weight == 1 && is_ground || weight <= MAX_TERM_WEIGHT && !is_ground && !is_skolem {
                names.push(Name {
                    term: self.pool.app(entry.symbol, &args),
                    place: entry.value,
                    weight,
                });
            }
        }
        Ok(names)
    }

    fn apply_functions(&mut self) -> Result<(), Stop> {
        let mut names = self.names.clone();
        for entry in self.study.scene.entries() {
            names.extend(self.applications(entry)?);
        }
        names.sort_by_key(|name| name.weight);
        let mut counts = Map::<Place, usize>::default();
        let is_needed = |name: &Name| {
            let count = counts.entry(name.place).or_default();
            *count += 1;
            *count <= MAX_NAMES
        };
        self.names = names.into_iter().unique_by(|name| name.term).filter(is_needed).collect();
        Ok(())
    }

    fn add(&mut self, atom: Term, holds: bool, mut weight: Weight, is_accident: bool) {
        if self.language.is_familiar(self.pool, atom) {
            weight = weight.min(ranks::familiar_weight());
        }
        weight += if is_accident { ranks::accident_weight() } else { 0 };
        self.literals.push(Literal { formula: self.pool.signed(atom, holds), weight, is_accident });
    }

    fn relate(&mut self, symbol: Symbol) -> Result<(), Stop> {
        let is_order = self.language.orders.iter().any(|order| order.symbol == symbol);
        let domain = self.pool.info(symbol).domain.clone();
        for args in self.tuples(domain.len(), |at, name| self.sort(name) == domain[at])? {
            let terms: Args = args.iter().map(|arg| arg.term).collect();
            if terms.iter().all(|&term| self.pool.is_closed(term))
                || is_order && terms[0] == terms[1]
            {
                continue;
            }
            let places: Places = args.iter().map(|arg| arg.place).collect();
            let known = self.study.scene.value(symbol, &places);
            let is_accident =
                known.is_none() || is_order && !self.study.forced.are_ordered(places[0], places[1]);
            let atom = self.pool.app(symbol, &terms);
            self.add(
                atom,
                known == Some(Place::truth(true)),
                LITERAL + weight_of(&args),
                is_accident,
            );
        }
        Ok(())
    }

    /// The pairs of names of one sort.
    fn pairs(&self) -> Vec<[Name; 2]> {
        let pairs = self.names.iter().copied().array_combinations();
        pairs.filter(|[one, other]| self.sort(one) == self.sort(other)).collect()
    }

    fn equate(&mut self) -> Result<(), Stop> {
        self.budget.spend(self.names.len().pow(2))?;
        for pair @ [one, other] in self.pairs() {
            let atom = self.pool.eq(one.term, other.term);
            let is_equal = one.place == other.place;
            let is_ordered = self.language.is_totally_ordered(self.sort(&one));
            if !self.pool.is_closed(atom) {
                let weight = LITERAL + weight_of(&pair) + Weight::from(is_ordered);
                let is_accident = !is_equal && !self.study.forced.differ(one.place, other.place);
                self.add(atom, is_equal, weight, is_accident);
            } else if weight_of(&pair) == 0 && !is_ordered {
                self.add(atom, is_equal, ranks::condition_weight(), false);
            }
        }
        Ok(())
    }

    /// Adds the ground atoms that the assertions leave open.
    fn add_conditions(&mut self) {
        for &atom in &self.language.conditions {
            if let Some(truth) = self.study.place(self.pool, atom) {
                self.add(atom, truth == Place::truth(true), ranks::condition_weight(), false);
            }
        }
    }

    fn add_subformulas(&mut self) -> Result<(), Stop> {
        let scene = &self.study.scene;
        for &formula in &self.language.subformulas {
            let free = Args::from_slice(self.pool.free(formula));
            let fits = |at: usize, name: &Name| {
                name.weight == 0 && self.sort(name) == self.pool.sort(free[at])
            };
            for args in self.tuples(free.len(), fits)?.into_iter().take(MAX_NAMES) {
                self.budget.spend(20 * scene.entries().len())?;
                let places = args.iter().map(|arg| arg.place.index());
                let mut values = free.iter().copied().zip(places).collect();
                let Some(truth) = scene.evaluate(self.pool, formula, &mut values) else { continue };
                let terms: Args = args.iter().map(|arg| arg.term).collect();
                let instance = self.pool.substitute(formula, &free, &terms);
                let literal = self.pool.signed(instance, truth == 1);
                let normal = Nnf::default().run(self.pool, literal, self.budget)?;
                self.literals.push(Literal::new(normal, ranks::subformula_weight()));
            }
        }
        Ok(())
    }
}
