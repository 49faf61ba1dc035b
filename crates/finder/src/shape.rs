//! How many nodes each sort is offered, and of what kind.

use oscsat_logic::{Map, Pool, Sort, Symbol};

use crate::pattern::Detail;

/// The size of one attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// Regular nodes: in all, or in a totally ordered sort between any two summary nodes.
    pub regular: usize,
    pub summary: usize,
    pub detail: Detail,
}

impl Shape {
    pub fn finite(regular: usize) -> Self {
        Self { regular, summary: 0, detail: Detail::Order }
    }

    /// The templates of about this cost, from 0.
    pub fn templates(cost: usize) -> impl Iterator<Item = Self> {
        let details = [(Detail::Order, 0), (Detail::Distance, 2)].into_iter();
        details.flat_map(move |(detail, surcharge)| {
            (1..=cost + 1).filter_map(move |summary| {
                Some(Self {
                    regular: 1 + (cost + 1 - summary).checked_sub(surcharge)?,
                    summary,
                    detail,
                })
            })
        })
    }

    /// Those of this cost for an interval of the integers, whose tail one summary node mostly
    /// describes.
    pub fn lassos(cost: usize) -> impl Iterator<Item = Self> {
        let with = move |summary: usize, detail| {
            Some(Self { regular: (cost + 3).checked_sub(2 * summary)?, summary, detail })
        };
        let shapes = [with(1, Detail::Order), with(1, Detail::Distance), with(2, Detail::Distance)];
        shapes.into_iter().flatten().filter(|shape| shape.regular > 0)
    }

    /// For each node of a sort, whether it is a summary node. `terms` bounds the ground terms of
    /// the sort, and with them the elements that a model needs.
    pub fn layout(&self, is_ordered: bool, terms: Option<usize>) -> Vec<bool> {
        let plain = if self.summary == 0 { self.regular } else { self.regular + 1 };
        match terms {
            Some(terms) => vec![false; plain.min(terms)],
            None if is_ordered => vec![vec![false; self.regular]; self.summary + 1].join(&true),
            None => [vec![false; plain], vec![true; self.summary]].concat(),
        }
    }
}

/// The number of ground terms of each sort that has finitely many.
pub(crate) fn ground_term_counts(pool: &Pool, symbols: &[Symbol]) -> Map<Sort, usize> {
    let mut counts = Map::from_iter([(Sort::BOOL, 2)]);
    let mut makers = Map::<Sort, Vec<Symbol>>::default();
    symbols
        .iter()
        .for_each(|&symbol| makers.entry(pool.info(symbol).range).or_default().push(symbol));
    loop {
        let known = counts.len();
        for sort in pool.sorts().skip(1) {
            let functions = makers.get(&sort).map_or(&[][..], Vec::as_slice);
            if let Some(total) = application_count(pool, functions, &counts) {
                counts.insert(sort, total.max(1));
            }
        }
        if counts.len() == known {
            return counts;
        }
    }
}

/// The number of ground applications of `functions`, if `counts` has the sorts of all their
/// arguments.
fn application_count(
    pool: &Pool,
    functions: &[Symbol],
    counts: &Map<Sort, usize>,
) -> Option<usize> {
    let mut total = 0_usize;
    for &function in functions {
        let mut tuples = 1_usize;
        for sort in &pool.info(function).domain {
            tuples = tuples.saturating_mul(*counts.get(sort)?);
        }
        total = total.saturating_add(tuples);
    }
    Some(total)
}
