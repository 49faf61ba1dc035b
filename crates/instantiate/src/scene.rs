//! What a failed attempt has in mind, to guess lemmas from.

use itertools::Itertools;
use oscsat_ground::Class;
use oscsat_logic::{Map, Op, Order, Sort, Symbol, Term, id};
use smallvec::SmallVec;

use crate::view::View;

id! {
    /// An element of a [`Scene`]. Those of a totally ordered sort are numbered along its order.
    pub Place
}

impl Place {
    /// The element that is this truth value.
    pub fn truth(value: bool) -> Self {
        Self::new(value.into())
    }
}

/// The arguments of a symbol.
pub type Places = SmallVec<[Place; 4]>;

/// A value of a function or a relation.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The function or relation.
    pub symbol: Symbol,
    /// Its arguments.
    pub args: Places,
    /// Its value there.
    pub value: Place,
}

/// Two elements that an equation or an order compares, where the model depends on the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// They differ.
    Distinct(Place, Place),
    /// The first is less than the second.
    Less(Place, Place),
    /// The first is at most the second.
    AtMost(Place, Place),
}

#[derive(Clone, Copy, Debug)]
struct Element {
    sort: Sort,
    depth: u32,
}

/// The elements, values and atoms that the model of a prover needs. It refers to no term, so it
/// outlives those of its attempt.
#[derive(Clone, Debug)]
pub struct Scene {
    elements: Vec<Element>,
    entries: Vec<Entry>,
    values: Map<(Symbol, Places), Place>,
    comparisons: Vec<Comparison>,
    orders: Vec<Order>,
}

impl Scene {
    /// The elements other than the truth values.
    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        (2..self.elements.len()).map(Place::new)
    }

    /// The sort of an element.
    pub fn sort(&self, place: Place) -> Sort {
        self.elements[place.index()].sort
    }

    /// How many made-up terms are nested in the simplest term for an element.
    pub fn depth(&self, place: Place) -> u32 {
        self.elements[place.index()].depth
    }

    /// The values that are known, apart from those of the total orders.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What is known of equality and the total orders. The rest of those is arbitrary.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.comparisons
    }

    /// The value of `symbol`, if it is known.
    pub fn value(&self, symbol: Symbol, args: &[Place]) -> Option<Place> {
        match self.orders.iter().find(|order| order.symbol == symbol) {
            Some(order) if order.reflexive => Some(Place::truth(args[0] <= args[1])),
            Some(_) => Some(Place::truth(args[0] < args[1])),
            None => self.values.get(&(symbol, Places::from_slice(args))).copied(),
        }
    }
}

impl View<'_> {
    pub fn scene(&self, orders: &[Order]) -> Scene {
        let pool = self.pool;
        let mut elements = vec![Element { sort: Sort::BOOL, depth: 0 }; 2];
        let mut places = Map::from_iter([
            (Class::FALSE, Place::truth(false)),
            (Class::TRUE, Place::truth(true)),
        ]);
        for sort in pool.sorts().skip(1) {
            for &class in self.domain(sort).iter().sorted_by_key(|&&class| self.model.rank(class)) {
                places.insert(class, Place::new(elements.len()));
                elements.push(Element { sort, depth: self.member(class).map_or(0, |m| m.depth) });
            }
        }
        let entry = |&term| {
            let symbol = pool.head(term)?;
            let classes = pool.args(term).iter().map(|&arg| self.model.class(pool, arg));
            let classes: SmallVec<[Class; 4]> = classes.collect::<Option<_>>()?;
            let args =
                classes.iter().map(|class| places.get(class).copied()).collect::<Option<_>>()?;
            let value = match pool.sort(term) {
                Sort::BOOL => Place::truth(self.value(symbol, &classes)?),
                _ => *places.get(&self.model.class(pool, term)?)?,
            };
            Some(Entry { symbol, args, value })
        };
        let mut values = Map::default();
        let mut entries = self.model.terms().iter().filter_map(entry).collect_vec();
        entries.retain(|e| values.insert((e.symbol, e.args.clone()), e.value).is_none());
        let comparisons =
            self.consulted.iter().filter_map(|&literal| self.comparison(literal, &places));
        let comparisons = comparisons.unique().collect();
        Scene { elements, entries, values, comparisons, orders: orders.into() }
    }

    /// What the model says of the atom of `literal`, if that compares two of `places`.
    fn comparison(&self, literal: Term, places: &Map<Class, Place>) -> Option<Comparison> {
        let atom = self.pool.atom_of(literal);
        let &[left, right] = self.pool.args(atom) else { return None };
        let place = |term| places.get(&self.model.class(self.pool, term)?).copied();
        let left = place(left)?;
        let right = place(right)?;
        if left == right {
            return None;
        }
        if self.pool.op(atom) == Op::Eq {
            return Some(Comparison::Distinct(left, right));
        }
        let order = self.model.order(self.pool.head(atom)?)?;
        let low = left.min(right);
        let high = left.max(right);
        let is_strict = (left < right) != order.reflexive;
        Some(if is_strict { Comparison::Less(low, high) } else { Comparison::AtMost(low, high) })
    }
}
