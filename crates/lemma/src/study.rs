//! A scene, and which of its elements are worth a closer look.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::{Entry, Place, Places, Scene};
use oscsat_logic::{Map, Pool, Set, Sort, Term};

use crate::focus::MAX_TERM_DEPTH;
use crate::forced::Forced;
use crate::language::Language;
use crate::model::Interpretation;

/// The most foci of a scene with one, two and three elements.
const MAX_FOCI: [usize; 3] = [12, 30, 30];
/// The most elements with a measure, and without one, that foci are made of.
const MAX_ANCHORS: usize = 24;
const MAX_OTHERS: usize = 48;

pub(crate) struct Study {
    pub scene: Scene,
    pub forced: Forced,
}

/// For each element, those that a focus may have beside it.
type Links = Map<Place, Vec<Place>>;

impl Study {
    pub fn new(scene: Scene, budget: &Budget) -> Result<Self, Stop> {
        Ok(Self { forced: Forced::new(&scene, budget)?, scene })
    }

    /// The element that the ground `term` is, if the scene has it.
    pub fn place(&self, pool: &Pool, term: Term) -> Option<Place> {
        self.scene.evaluate(pool, term, &mut Vec::new()).map(Place::new)
    }

    fn places(&self, pool: &Pool, terms: &[Term]) -> Set<Place> {
        terms.iter().filter_map(|&term| self.place(pool, term)).collect()
    }

    /// For each sort, how many different elements the parameters are.
    pub fn parameter_counts(&self, pool: &Pool, language: &Language) -> Map<Sort, usize> {
        let places = self.places(pool, &language.parameters);
        places.into_iter().counts_by(|place| self.scene.sort(place)).into_iter().collect()
    }

    fn users_entries(&self, pool: &Pool) -> impl Iterator<Item = &Entry> {
        self.scene.entries().iter().filter(|entry| pool.info(entry.symbol).origin.is_users())
    }

    /// The elements that an induction could be on: those of an order, and those that functions
    /// take there, with only `parameters` beside them.
    fn measured(&self, pool: &Pool, language: &Language, parameters: &Set<Place>) -> Set<Place> {
        let is_ordered = |place| language.is_inductive(self.scene.sort(place));
        let mut measured: Set<Place> =
            self.scene.places().filter(|&place| is_ordered(place)).collect();
        for _ in 0..MAX_TERM_DEPTH {
            let leading = self.users_entries(pool).filter(|entry| measured.contains(&entry.value));
            for entry in leading.collect_vec() {
                let is_open = |arg: &&Place| entry.args.len() == 1 || !parameters.contains(*arg);
                measured.extend(entry.args.iter().filter(is_open).exactly_one().ok());
            }
        }
        measured
    }

    /// Links those of `places` that occur together in an atom, or lie on one order.
    fn links(&self, pool: &Pool, language: &Language, places: &[Place]) -> Links {
        let mut links = Links::default();
        for entry in self.users_entries(pool) {
            let args = entry.args.iter().filter(|place| places.contains(place));
            for (&one, &other) in args.clone().cartesian_product(args) {
                links.entry(one).or_default().push(other);
            }
        }
        for (&one, &other) in places.iter().cartesian_product(places) {
            let sort = self.scene.sort(one);
            if sort == self.scene.sort(other) && language.is_totally_ordered(sort) {
                links.entry(one).or_default().push(other);
            }
        }
        links
    }

    /// The sets of elements that are worth a focus, by size, the likeliest first.
    pub fn foci(&self, pool: &Pool, language: &Language) -> Vec<Vec<Places>> {
        let parameters = self.places(pool, &language.parameters);
        let locals = self.places(pool, &language.locals);
        let measured = self.measured(pool, language, &parameters);
        // The deepest elements have not been thought through.
        let distance = |place: Place| self.scene.depth(place).saturating_sub(1);
        let free = self.scene.places().filter(|it| !parameters.contains(it) || locals.contains(it));
        let nearest = free.sorted_by_key(|&place| distance(place));
        let (mut anchors, mut others): (Vec<_>, Vec<_>) =
            nearest.partition(|it| measured.contains(it));
        anchors.truncate(MAX_ANCHORS);
        others.truncate(MAX_OTHERS);
        let links = self.links(pool, language, &[&anchors[..], &others].concat());

        let mut by_size =
            vec![anchors.iter().map(|&place| Places::from_elem(place, 1)).collect_vec()];
        for &limit in &MAX_FOCI[1..] {
            let mut larger = Vec::new();
            for places in by_size.last().into_iter().flatten() {
                let linked = places.iter().filter_map(|place| links.get(place)).flatten();
                for &other in linked.filter(|other| !places.contains(other)) {
                    larger.push(places.iter().copied().chain([other]).sorted().collect::<Places>());
                }
            }
            let total = |places: &Places| places.iter().map(|&place| distance(place)).sum::<u32>();
            by_size.push(larger.into_iter().unique().sorted_by_key(total).take(limit).collect());
        }
        by_size[0].truncate(MAX_FOCI[0]);
        by_size
    }
}
