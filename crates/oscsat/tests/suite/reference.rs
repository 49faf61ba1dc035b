//! A plain decision procedure for generated problems: explicit fixpoints over all types.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use oscsat::Semantics;

use crate::generate::{Formula, Generated, Point};

/// Odd places are constants, and even places the stretches around them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Type {
    place: usize,
    predicates: u32,
}

/// An element: its type, and where it lies among the others of its stretch.
type Element = (Type, i32);

struct World<'a> {
    problem: &'a Generated,
    constants: Vec<Type>,
    /// Whether `u = w`, which makes the two predicates one, and the two functions.
    values_are_equal: bool,
}

impl World<'_> {
    fn holds(&self, formula: &Formula, x: Element, witnesses: &[Element]) -> bool {
        let element = |point: &Point| match *point {
            Point::X => x,
            Point::Witness(f) => witnesses[f],
            Point::Constant(c) => (self.constants[c], 0),
        };
        let key = |point: &Point| (element(point).0.place, element(point).1);
        match formula {
            Formula::Holds(p, point) => element(point).0.predicates >> p & 1 == 1,
            Formula::Less(a, b) => key(a) < key(b),
            Formula::Equal(a, b) => key(a) == key(b),
            Formula::Not(inner) => !self.holds(inner, x, witnesses),
            Formula::And(parts) => parts.iter().all(|part| self.holds(part, x, witnesses)),
            Formula::Or(parts) => parts.iter().any(|part| self.holds(part, x, witnesses)),
        }
    }

    fn last_place(&self) -> usize {
        self.constants.iter().map(|constant| constant.place).max().unwrap() + 1
    }

    fn is_coherent(&self, of: Type) -> bool {
        !self.values_are_equal || of.predicates == 0 || of.predicates == 3
    }

    fn types(&self) -> BTreeSet<Type> {
        let stretches =
            iproduct!((0..=self.last_place()).step_by(2), 0..1 << self.problem.predicates);
        let stretches = stretches.map(|(place, predicates)| Type { place, predicates });
        stretches.filter(|&of| self.is_coherent(of)).chain(self.constants.iter().copied()).collect()
    }

    /// All ways to give an element of type `of` witnesses that satisfy `rules`.
    fn characterizations(&self, of: Type, rules: &[&Formula]) -> Vec<Vec<Element>> {
        let reach = self.problem.functions as i32;
        let offsets = |other: Type| match other.place {
            place if place % 2 == 1 => 0..=0,
            place if place == of.place => -reach..=reach,
            _ => 0..=reach - 1,
        };
        let elements = self
            .types()
            .into_iter()
            .flat_map(|other| offsets(other).map(move |offset| (other, offset)))
            .collect_vec();
        let is_possible = |witnesses: &Vec<Element>| {
            let agree = |[a, b]: [&Element; 2]| (a.0.place, a.1) != (b.0.place, b.1) || a == b;
            witnesses.iter().chain([&(of, 0)]).array_combinations().all(agree)
                && (!self.values_are_equal || witnesses.iter().all_equal())
                && rules.iter().all(|rule| self.holds(rule, (of, 0), witnesses))
        };
        (0..reach)
            .map(|_| elements.iter().copied())
            .multi_cartesian_product()
            .filter(is_possible)
            .collect()
    }

    /// The verdict under each of [`Semantics::ALL`].
    fn decide(&self, rules: &[&Formula]) -> Vec<bool> {
        let table = self
            .types()
            .into_iter()
            .map(|of| (of, self.characterizations(of, rules)))
            .collect_vec();
        // The types with a characterization inside `alive` whose `first` witnesses are founded
        // before them.
        let founded = |alive: &BTreeSet<Type>, first: &dyn Fn(Type, Element) -> bool| {
            let mut founded = BTreeSet::new();
            loop {
                let is_ready = |of: Type, witness: &Element| {
                    let waits = of.place.is_multiple_of(2)
                        && witness.0.place == of.place
                        && first(of, *witness);
                    alive.contains(&witness.0) && (!waits || founded.contains(&witness.0))
                };
                let ready = table.iter().filter(|(of, ways)| {
                    ways.iter().any(|way| way.iter().all(|w| is_ready(*of, w)))
                });
                let next: BTreeSet<Type> =
                    ready.map(|entry| entry.0).filter(|of| alive.contains(of)).collect();
                if next == founded {
                    return founded;
                }
                founded = next;
            }
        };
        let decide = |&semantics: &Semantics| {
            let is_down = matches!(semantics, Semantics::Wf | Semantics::Nat | Semantics::Finite);
            let is_up = |of: Type| match semantics {
                Semantics::Nat => of.place < self.last_place(),
                _ => matches!(semantics, Semantics::Upwf | Semantics::Finite),
            };
            let mut alive = self.types();
            loop {
                let next = &founded(&alive, &|_, witness| is_down && witness.1 < 0)
                    & &founded(&alive, &|of, witness| is_up(of) && witness.1 > 0);
                if next == alive {
                    return self.constants.iter().all(|constant| alive.contains(constant));
                }
                alive = next;
            }
        };
        Semantics::ALL.iter().map(decide).collect()
    }
}

/// Whether the problem is satisfiable, under each of [`Semantics::ALL`].
pub fn decide(problem: &Generated) -> Vec<bool> {
    let layouts = if problem.constants == 1 {
        vec![vec![1]]
    } else {
        vec![vec![1, 1], vec![1, 3], vec![3, 1]]
    };
    let colourings =
        (0..problem.constants).map(|_| 0..1_u32 << problem.predicates).multi_cartesian_product();
    let mut verdicts = vec![false; Semantics::ALL.len()];
    for (places, colours, values_are_equal) in
        iproduct!(layouts, colourings, [false, problem.has_values].into_iter().dedup())
    {
        let constants = places
            .into_iter()
            .zip(colours)
            .map(|(place, predicates)| Type { place, predicates })
            .collect_vec();
        let world = World { problem, constants, values_are_equal };
        let is_consistent = world
            .constants
            .iter()
            .array_combinations()
            .all(|[a, b]| a.place != b.place || a == b)
            && world.constants.iter().all(|&constant| world.is_coherent(constant))
            && problem.ground.iter().all(|fact| world.holds(fact, (world.constants[0], 0), &[]));
        for rules in problem
            .rules
            .iter()
            .map(|group| group.iter())
            .multi_cartesian_product()
            .filter(|_| is_consistent)
        {
            if !verdicts.iter().all(|&verdict| verdict) {
                verdicts
                    .iter_mut()
                    .zip(world.decide(&rules))
                    .for_each(|(verdict, here)| *verdict |= here);
            }
        }
    }
    verdicts
}
