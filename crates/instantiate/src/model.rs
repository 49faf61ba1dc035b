//! A view that violates no instance is a finite model.

use itertools::Itertools;
use oscsat_ground::Class;
use oscsat_logic::{Map, Order, Sort};
use oscsat_structure::{Bound, Node, Nodes, Structure};

use crate::view::{Tuple, View};

impl View<'_> {
    /// The needed elements and atoms as a structure.
    pub fn structure(&self, orders: &[Order]) -> Structure {
        let pool = self.pool;
        let mut structure = Structure::new(pool);
        let mut nodes = Map::<Class, Node>::default();
        for sort in pool.sorts() {
            let line =
                self.domain(sort).iter().copied().sorted_by_key(|&class| self.model.rank(class));
            structure.set_domain(sort, vec![Bound::REGULAR; line.len()]);
            nodes.extend(line.zip((0..).map(Node::new)));
        }
        for order in orders {
            structure.set_ranks(
                order.symbol,
                order.reflexive,
                (0..structure.domain(order.sort).len() as u32).collect(),
            );
        }
        let namesakes = pool.symbols().into_group_map_by(|&symbol| self.model.alias(symbol));
        for &term in self.model.terms() {
            let class =
                |term| self.model.class(pool, term).filter(|class| nodes.contains_key(class));
            let args: Option<Tuple> = pool.args(term).iter().map(|&arg| class(arg)).collect();
            let (Some(symbol), Some(args), Some(value)) = (pool.head(term), args, class(term))
            else {
                continue;
            };
            let at: Nodes = args.iter().map(|arg| nodes[arg]).collect();
            if pool.sort(term) != Sort::BOOL || self.value(symbol, &args).is_some() {
                for &same in &namesakes[&self.model.alias(symbol)] {
                    structure.set_value(pool, same, at.clone(), nodes[&value]);
                }
            }
        }
        structure
    }
}
