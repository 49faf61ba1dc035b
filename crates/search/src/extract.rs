//! Reads a [`Candidate`] off the solvers and the types of a successful search.

use itertools::Itertools;
use oscsat_characterize::{Cube, Location, Place, Witness};
use oscsat_ground::Class;
use oscsat_logic::{Direction, Map, Set, Sort, Term};
use oscsat_reduce::Unary;
use oscsat_structure::{Bound, Node, Structure};

use crate::closure::directions;
use crate::solvers::Solvers;
use crate::types::{Founding, Stored, Types};
use crate::{Candidate, Function, Kind, Link, Plan, Site, Target, TypeId};

/// An element of the top model that no ground term denotes, with its type.
pub(crate) struct Leaf {
    pub class: Class,
    pub stored: Stored,
}

pub(crate) fn extract(solvers: &Solvers, types: &Types, leaves: &[Leaf]) -> Candidate {
    let numbering = Numbering::new(solvers, leaves);
    let completion = Completion::new(&numbering, types, leaves);
    let leaf_kinds: Map<Class, TypeId> =
        leaves.iter().map(|leaf| (leaf.class, completion.kind_of[&leaf.stored])).collect();
    let site = |class: &Class| {
        leaf_kinds.get(class).map_or_else(|| named_site(solvers, *class), |&kind| Site::Leaf(kind))
    };
    let segments = 0..=solvers.world.points.len();
    Candidate {
        order: solvers.atoms.order,
        top: numbering.top_structure(),
        sites: numbering.line.iter().map(site).collect(),
        kinds: completion.into_kinds(),
        founded: segments.map(|segment| founded_directions(solvers, segment)).collect(),
    }
}

/// What the `class` of a ground term is.
fn named_site(solvers: &Solvers, class: Class) -> Site {
    match solvers.world.locate(solvers.pool, &solvers.atoms, &solvers.top.ground, class) {
        Location::Point(_) => Site::Point,
        Location::Segment(segment) => Site::Named(segment),
    }
}

fn founded_directions(solvers: &Solvers, segment: usize) -> [bool; 2] {
    let mut cube = solvers.atoms.any();
    solvers.world.confine(&solvers.atoms, &mut cube, segment);
    Direction::BOTH.map(|direction| solvers.must_found(direction, &cube))
}

/// The node of each class of the top model that something needs.
struct Numbering<'s, 'a> {
    solvers: &'s Solvers<'a>,
    /// The classes of the ground terms of the ordered sort.
    named: Set<Class>,
    /// Those and the leaves, in ascending order.
    line: Vec<Class>,
    nodes: Map<Class, Node>,
    sizes: Map<Sort, usize>,
}

impl<'s, 'a> Numbering<'s, 'a> {
    fn new(solvers: &'s Solvers<'a>, leaves: &[Leaf]) -> Self {
        let pool = &*solvers.pool;
        let model = &solvers.top.ground;
        let ordered = solvers.reduced.order.sort;
        let ground_terms = solvers.reduced.ground_terms.iter();
        let named: Set<Class> = ground_terms.filter_map(|&term| model.class(pool, term)).collect();
        let line = named.iter().copied().chain(leaves.iter().map(|leaf| leaf.class));
        let line = line.sorted_by_key(|&class| model.rank(class)).collect_vec();

        let mut nodes: Map<Class, Node> = line.iter().copied().zip((0..).map(Node::new)).collect();
        nodes.extend([(Class::FALSE, Node::new(0)), (Class::TRUE, Node::new(1))]);
        let mut sizes = Map::from_iter([(ordered, line.len())]);
        for &term in model.terms() {
            let sort = pool.sort(term);
            if sort != ordered
                && sort != Sort::BOOL
                && let Some(class) = model.class(pool, term)
                && !nodes.contains_key(&class)
            {
                let size = sizes.entry(sort).or_default();
                nodes.insert(class, Node::new(*size));
                *size += 1;
            }
        }
        Self { solvers, named, line, nodes, sizes }
    }

    /// The top model, but for the values at the leaves.
    fn top_structure(&self) -> Structure {
        let pool = &*self.solvers.pool;
        let model = &self.solvers.top.ground;
        let mut structure = Structure::new(pool);
        for (&sort, &size) in &self.sizes {
            structure.set_domain(sort, vec![Bound::REGULAR; size]);
        }
        for &term in model.terms() {
            if pool.args(term).iter().all(|&arg| self.is_named(arg))
                && let Some(symbol) = pool.head(term)
                && let Some(args) = pool.args(term).iter().map(|&arg| self.node(arg)).collect()
                && let Some(value) = self.node(term)
            {
                structure.set_value(pool, symbol, args, value);
            }
        }
        structure
    }

    fn is_named(&self, term: Term) -> bool {
        let Solvers { pool, reduced, top, .. } = self.solvers;
        pool.sort(term) != reduced.order.sort
            || top.ground.class(pool, term).is_some_and(|class| self.named.contains(&class))
    }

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

/// What tells one complete type from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Valuation {
    segment: usize,
    predicates: Vec<Function>,
}

/// The types that the leaves reach, with their open predicates made false.
///
/// That may make types equal. The one founded first stands for them all, so its first witnesses are
/// still founded before it.
struct Completion<'s, 'a> {
    numbering: &'s Numbering<'s, 'a>,
    /// For each predicate, what it is in the top model.
    predicates: Vec<Option<Function>>,
    /// By complete type.
    valuations: Vec<Valuation>,
    /// By complete type and direction.
    foundings: Vec<[Option<&'s Founding>; 2]>,
    by_valuation: Map<Valuation, TypeId>,
    kind_of: Map<Stored, TypeId>,
}

impl<'s, 'a> Completion<'s, 'a> {
    fn new(numbering: &'s Numbering<'s, 'a>, types: &'s Types, leaves: &[Leaf]) -> Self {
        let solvers = numbering.solvers;
        let predicates = solvers.atoms.predicates.iter().map(|it| numbering.function(it)).collect();
        let mut this = Self {
            numbering,
            predicates,
            valuations: Vec::new(),
            foundings: Vec::new(),
            by_valuation: Map::default(),
            kind_of: Map::default(),
        };
        let mut todo = leaves.iter().map(|leaf| leaf.stored).collect_vec();
        while let Some(stored) = todo.pop() {
            if this.kind_of.contains_key(&stored) {
                continue;
            }
            let kind = this.complete(&types[stored].cube);
            this.kind_of.insert(stored, kind);
            for &direction in directions(solvers, &types[stored].cube) {
                let Some(own) = &types[stored].foundings[direction as usize] else { continue };
                let earliest = &mut this.foundings[kind.index()][direction as usize];
                if earliest.is_none_or(|earliest| own.time < earliest.time) {
                    *earliest = Some(own);
                }
                todo.extend(own.links.iter().flatten());
            }
        }
        this
    }

    /// The complete type in `cube` in which no other predicate holds.
    fn complete(&mut self, cube: &Cube) -> TypeId {
        let Solvers { atoms, world, .. } = self.numbering.solvers;
        let holding =
            (0..self.predicates.len()).filter(|&number| cube.has(atoms.predicate(number, true)));
        let predicates =
            holding.filter_map(|number| self.predicates[number].clone()).sorted().dedup().collect();
        let valuation = Valuation { segment: world.segment(atoms, cube), predicates };
        *self.by_valuation.entry(valuation).or_insert_with_key(|valuation| {
            self.valuations.push(valuation.clone());
            self.foundings.push([None, None]);
            TypeId::new(self.valuations.len() - 1)
        })
    }

    fn plan(&self, founding: &Founding) -> Option<Plan> {
        let kinds = founding.links.iter().map(|link| link.map(|stored| self.kind_of[&stored]));
        let witnesses = founding.characterization.witnesses.iter().zip(kinds);
        witnesses.map(|(witness, kind)| self.numbering.link(witness, kind)).collect()
    }

    fn into_kinds(mut self) -> Vec<Kind> {
        let valuations = std::mem::take(&mut self.valuations);
        let mut kinds = Vec::new();
        for (Valuation { segment, predicates }, foundings) in
            valuations.into_iter().zip(&self.foundings)
        {
            let plans = foundings.map(|founding| self.plan(founding?));
            kinds.push(Kind { segment, predicates, plans });
        }
        kinds
    }
}
