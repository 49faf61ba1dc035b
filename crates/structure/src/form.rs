//! Whether the tables of a structure denote one. The evaluator relies on that.

use oscsat_logic::{Pool, Sort, Symbol, SymbolInfo};

use crate::{Bound, Element, Flaw, Image, IndexTerm, Interpretation, MAX_INDEX, Node, Structure};

fn is_small(constant: i64) -> bool {
    (-MAX_INDEX..=MAX_INDEX).contains(&constant)
}

fn is_well_formed(bound: &Bound) -> bool {
    let is_inhabited = bound.contains(bound.clamp(0));
    [bound.low, bound.high].into_iter().flatten().all(is_small) && is_inhabited
}

/// The table of one symbol.
struct Table<'a> {
    structure: &'a Structure,
    info: &'a SymbolInfo,
}

impl Table<'_> {
    fn exists(&self, sort: Sort, node: Node) -> bool {
        node.index() < self.structure.domain(sort).len()
    }

    fn is_tuple(&self, args: &[Node]) -> bool {
        let sorts = &self.info.domain;
        args.len() == sorts.len()
            && sorts.iter().zip(args).all(|(&sort, &node)| self.exists(sort, node))
    }

    fn is_term(&self, term: IndexTerm) -> bool {
        is_small(term.offset) && term.argument.is_none_or(|at| at < self.info.domain.len())
    }

    /// Whether `image` gives an element for all elements of the tuple `args`.
    fn is_image(&self, args: &[Node], image: &Image) -> bool {
        let range = self.info.range;
        if !self.is_term(image.index) || !self.exists(range, image.node) {
            return false;
        }
        if let Some(Element { node, index }) = image.outside {
            return self.exists(range, node)
                && is_small(index)
                && self.structure.bound(range, node).contains(index);
        }
        let source = match image.index.argument {
            Some(at) => self.structure.bound(self.info.domain[at], args[at]),
            None => Bound::REGULAR,
        };
        source.fits(image.index.offset, self.structure.bound(range, image.node))
    }

    fn fits(&self, interpretation: &Interpretation) -> bool {
        let is_relation = self.info.range == Sort::BOOL;
        match interpretation {
            Interpretation::Function(entries) => {
                !is_relation
                    && entries
                        .iter()
                        .all(|(args, image)| self.is_tuple(args) && self.is_image(args, image))
            }
            Interpretation::Relation(entries) => {
                is_relation
                    && entries.iter().all(|(args, condition)| {
                        self.is_tuple(args) && condition.terms().all(|term| self.is_term(term))
                    })
            }
            Interpretation::Ranked { ranks, .. } => {
                let [sort, other] = self.info.domain[..] else { return false };
                is_relation && sort == other && ranks.len() == self.structure.domain(sort).len()
            }
        }
    }
}

impl Structure {
    /// Checks that the structure denotes one.
    pub fn check_form(&self, pool: &Pool) -> Result<(), Flaw> {
        if let Some(sort) = pool.sorts().find(|&sort| !self.domain(sort).iter().all(is_well_formed))
        {
            return Err(Flaw::Domain(sort));
        }
        for (symbol, interpretation) in (0..).map(Symbol::new).zip(&self.symbols) {
            let Some(interpretation) = interpretation else { continue };
            let table = Table { structure: self, info: pool.info(symbol) };
            if !table.fits(interpretation) {
                return Err(Flaw::Table(symbol));
            }
        }
        Ok(())
    }
}
