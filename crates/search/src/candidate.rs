//! The result of a successful search, freed from the solvers: the top model as a structure, and
//! complete types with their characterizations.

use itertools::Itertools;
use oscsat_characterize::{Demand, Place, Witness};
use oscsat_ground::Class;
use oscsat_logic::{Direction, Map, Order, Set, Sort, Symbol, Term, id};
use oscsat_reduce::Unary;
use oscsat_structure::{Bound, Node, Nodes, Structure};

use crate::closure::directions;
use crate::solvers::Solvers;
use crate::types::{Founding, Stored, Types};

id! {
    /// A type of a [`Candidate`].
    pub TypeId
}

/// A function or predicate with all arguments fixed but the ordered one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function {
    /// The symbol.
    pub symbol: Symbol,
    hole: usize,
    fixed: Nodes,
}

impl Function {
    /// Its arguments at `node`, and the position of `node` among them.
    pub fn arguments(&self, node: Node) -> (Nodes, usize) {
        let mut arguments = self.fixed.clone();
        arguments.insert(self.hole, node);
        (arguments, self.hole)
    }
}

/// What a witness is.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The element itself.
    Same,
    /// This node of the top model.
    Point(Node),
    /// Any element of this type, on this side.
    Beyond(Direction, TypeId),
}

/// The functions that share one witness.
#[derive(Clone, Debug)]
pub struct Link {
    /// The functions.
    pub functions: Vec<Function>,
    /// The witness.
    pub target: Target,
}

/// A characterization, as its witnesses in ascending order.
pub type Plan = Vec<Link>;

/// A complete type. No two have the same segment and predicates.
#[derive(Clone, Debug)]
pub struct Kind {
    /// Its segment.
    pub segment: usize,
    /// The predicates that hold.
    pub predicates: Vec<Function>,
    /// By direction, a characterization. Where that direction must be founded, its witnesses on
    /// that side have types that were founded before this one.
    pub plans: [Option<Plan>; 2],
}

/// What an element of the top model's ordered sort is.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    /// A cut.
    Point,
    /// Another ground term, in this segment.
    Named(usize),
    /// A leaf of this type.
    Leaf(TypeId),
}

/// All that the construction of a model needs.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The order.
    pub order: Order,
    /// The top model, complete but for the leaves. Its ordered nodes are in ascending order.
    pub top: Structure,
    /// What each of those nodes is.
    pub sites: Vec<Site>,
    /// The types.
    pub kinds: Vec<Kind>,
    /// For each segment and direction, whether its types are founded that way.
    pub founded: Vec<[bool; 2]>,
}

/// The node of each class of the top model.
struct Numbering<'s, 'a> {
    solvers: &'s Solvers<'a>,
    nodes: Map<Class, Node>,
}

impl Numbering<'_, '_> {
    fn node(&self, term: Term) -> Option<Node> {
        self.nodes.get(&self.solvers.top.ground.class(self.solvers.pool, term)?).copied()
    }

    fn function(&self, unary: &Unary) -> Option<Function> {
        let fixed = unary.fixed.iter().map(|&arg| self.node(arg)).collect::<Option<_>>()?;
        Some(Function { symbol: unary.symbol, hole: unary.hole, fixed })
    }

    fn link(&self, witness: &Witness, kind: Option<TypeId>) -> Option<Link> {
        let Solvers { pool, atoms, world, .. } = self.solvers;
        let split = witness.terms.iter().filter_map(|&term| Unary::split(pool, &atoms.order, term));
        let target = match witness.place {
            Place::Same => Target::Same,
            Place::Point(point) => Target::Point(self.node(atoms.cuts[world.points[point][0]])?),
            Place::Beyond(direction) => Target::Beyond(direction, kind?),
        };
        Some(Link {
            functions: split.filter_map(|(unary, _)| self.function(&unary)).collect(),
            target,
        })
    }
}

/// The top model without the elements that nothing needs, and the classes of its ordered sort.
fn top_structure<'s, 'a>(
    solvers: &'s Solvers<'a>,
    leaves: &[(Demand, Stored)],
) -> (Structure, Vec<Class>, Numbering<'s, 'a>) {
    let pool = &*solvers.pool;
    let model = &solvers.top.ground;
    let ordered = solvers.reduced.order.sort;
    let named: Set<Class> =
        solvers.reduced.ground_terms.iter().filter_map(|&term| model.class(pool, term)).collect();
    let line = named.iter().copied().chain(leaves.iter().map(|leaf| leaf.0.class));
    let line = line.sorted_by_key(|&class| model.rank(class)).collect_vec();

    let mut nodes: Map<Class, Node> = line.iter().copied().zip((0..).map(Node::new)).collect();
    nodes.extend([(Class::FALSE, Node::new(0)), (Class::TRUE, Node::new(1))]);
    let mut sizes = Map::from_iter([(ordered, line.len())]);
    for &term in
        model.terms().iter().filter(|&&term| ![ordered, Sort::BOOL].contains(&pool.sort(term)))
    {
        let size = sizes.entry(pool.sort(term)).or_default();
        model.class(pool, term).into_iter().for_each(|class| {
            nodes.entry(class).or_insert_with(|| Node::new(std::mem::replace(size, *size + 1)));
        });
    }
    let mut structure = Structure::new(pool);
    let numbering = Numbering { solvers, nodes };
    sizes
        .into_iter()
        .for_each(|(sort, size)| structure.set_domain(sort, vec![Bound::REGULAR; size]));

    let is_named = |&arg: &Term| {
        pool.sort(arg) != ordered || model.class(pool, arg).is_some_and(|c| named.contains(&c))
    };
    for &term in model.terms().iter().filter(|&&term| pool.args(term).iter().all(is_named)) {
        let args = pool.args(term).iter().map(|&arg| numbering.node(arg)).collect();
        if let (Some(symbol), Some(args), Some(value)) =
            (pool.head(term), args, numbering.node(term))
        {
            structure.set_value(pool, symbol, args, value);
        }
    }
    (structure, line, numbering)
}

pub(crate) fn extract(solvers: &Solvers, types: &Types, leaves: &[(Demand, Stored)]) -> Candidate {
    let Solvers { pool, atoms, world, .. } = solvers;
    let (top, line, numbering) = top_structure(solvers, leaves);
    let predicates =
        atoms.predicates.iter().map(|predicate| numbering.function(predicate)).collect_vec();

    // Open predicates become false, which may make types equal. The one founded first stands for
    // them all, so its first witnesses are still founded before it.
    let mut kinds = Vec::new();
    let mut by_value = Map::default();
    let mut kind_of = Map::default();
    let mut chosen: Vec<[Option<&Founding>; 2]> = Vec::new();
    let mut todo = leaves.iter().map(|leaf| leaf.1).collect_vec();
    while let Some(id) = todo.pop() {
        if kind_of.contains_key(&id) {
            continue;
        }
        let cube = &types[id].cube;
        let holding = predicates
            .iter()
            .enumerate()
            .filter(|(number, _)| cube.has(atoms.predicate(*number, true)));
        let value = (
            world.segment(atoms, cube),
            holding.filter_map(|(_, p)| p.clone()).sorted().dedup().collect_vec(),
        );
        let kind = *by_value.entry(value).or_insert_with_key(
            |(segment, predicates): &(usize, Vec<Function>)| {
                kinds.push(Kind {
                    segment: *segment,
                    predicates: predicates.clone(),
                    plans: [None, None],
                });
                chosen.push([None, None]);
                TypeId::new(kinds.len() - 1)
            },
        );
        kind_of.insert(id, kind);
        for &direction in directions(solvers, cube) {
            let best = &mut chosen[kind.index()][direction as usize];
            let own = types[id].foundings[direction as usize].as_ref();
            *best = best.iter().copied().chain(own).min_by_key(|founding| founding.time);
            todo.extend(own.iter().flat_map(|founding| founding.links.iter().flatten()));
        }
    }
    for (kind, foundings) in kinds.iter_mut().zip(chosen) {
        kind.plans = foundings.map(|founding| {
            let witnesses = founding?.characterization.witnesses.iter().zip(&founding?.links);
            witnesses
                .map(|(witness, link)| numbering.link(witness, link.map(|id| kind_of[&id])))
                .collect()
        });
    }

    let leaf_kinds: Map<Class, TypeId> =
        leaves.iter().map(|(leaf, id)| (leaf.class, kind_of[id])).collect();
    let site = |class: Class| match (
        leaf_kinds.get(&class),
        world.locate(pool, atoms, &solvers.top.ground, class),
    ) {
        (Some(&kind), _) => Site::Leaf(kind),
        (None, Ok(_)) => Site::Point,
        (None, Err(segment)) => Site::Named(segment),
    };
    let founded = |segment: usize| {
        let mut cube = atoms.any();
        world.confine(atoms, &mut cube, segment);
        Direction::BOTH.map(|direction| solvers.must_found(direction, &cube))
    };
    let sites = line.into_iter().map(site).collect();
    let founded = (0..=world.points.len()).map(founded).collect();
    Candidate { order: atoms.order, top, sites, kinds, founded }
}
