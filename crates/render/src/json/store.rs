//! From a structure to its stored form.

use oscsat_logic::{Sort, Symbol};
use oscsat_structure::{
    Bound, Comparison, Condition, Image, IndexTerm, Interpretation, Node, Nodes,
};

use super::schema::{
    FunctionEntry, Model, RelationEntry, Signature, StoredBound, StoredElement, StoredNode,
    StoredSort, StoredSymbol, Table,
};
use crate::view::ModelView;

impl ModelView<'_> {
    /// The model, to be stored.
    pub fn stored(&self) -> Model {
        let sort = |&sort: &Sort| {
            let node = |node: Node| {
                let bound =
                    Some(self.structure.bound(sort, node)).filter(|&bound| bound != Bound::REGULAR);
                StoredNode {
                    name: self.label(sort, node),
                    bound: bound.map(|b| StoredBound { min: b.low, max: b.high }),
                }
            };
            StoredSort {
                name: self.pool.sort_info(sort).name.clone(),
                nodes: self.structure.nodes(sort).map(node).collect(),
            }
        };
        let symbol = |&symbol: &Symbol| {
            let Signature { name, arguments, result } = Signature::of(self.problem, symbol);
            StoredSymbol { name, arguments, result, table: self.table(symbol) }
        };
        Model {
            sorts: self.problem.sorts.iter().map(sort).collect(),
            symbols: self.problem.symbols.iter().map(symbol).collect(),
        }
    }

    fn table(&self, symbol: Symbol) -> Table {
        let info = self.pool.info(symbol);
        let at = |args: &Nodes| {
            info.domain.iter().zip(args).map(|(&sort, &node)| self.label(sort, node)).collect()
        };
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            let labels = |group: Vec<Node>| {
                group.into_iter().map(|node| self.label(info.domain[0], node)).collect()
            };
            return Table::Order {
                reflexive: *reflexive,
                ranks: self.ranked(info.domain[0], ranks).into_iter().map(labels).collect(),
            };
        }
        if info.range == Sort::BOOL {
            let case = |all: &Vec<Comparison>| all.iter().map(|&it| it.into()).collect();
            let entry = |(args, condition): (&Nodes, &Condition)| RelationEntry {
                at: at(args),
                when: (!condition.is_always()).then(|| condition.0.iter().map(case).collect()),
            };
            return Table::Relation {
                entries: self.structure.conditions(symbol).into_iter().map(entry).collect(),
            };
        }
        let mut images = self.structure.images(symbol);
        let no_arguments = Nodes::new();
        if info.domain.is_empty() {
            images = vec![(&no_arguments, self.structure.apply(symbol, info.range, &[]).into())];
        }
        let entry = |(args, image): (&Nodes, Image)| FunctionEntry {
            at: at(args),
            value: self.label(info.range, image.node),
            index: (image.index != IndexTerm::constant(0)).then(|| image.index.into()),
            outside: image.outside.map(|other| StoredElement {
                node: self.label(info.range, other.node),
                index: other.index,
            }),
        };
        Table::Function { entries: images.into_iter().map(entry).collect() }
    }
}
