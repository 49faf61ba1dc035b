//! Gives every element its witnesses, adding the elements that they need.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Direction, Map, Pool, deep};
use oscsat_search::{Candidate, Link, Site, Target, TypeId};
use oscsat_structure::{Bound, Condition, Element, Image, IndexTerm, Node, Structure};

use crate::layout::{Layout, PartId, Placed};

/// A node that still needs its predicates and witnesses.
struct Pending {
    node: Node,
    kind: TypeId,
    /// `None` for a leaf.
    part: Option<PartId>,
}

/// The consecutive witnesses of a plan that one part supplies, the outermost first.
struct Run<'a> {
    part: PartId,
    links: Vec<&'a Link>,
    kinds: Vec<TypeId>,
}

struct Builder<'a> {
    candidate: &'a Candidate,
    budget: &'a Budget,
    layout: Layout,
    structure: Structure,
    pending: Vec<Pending>,
    /// The elements chosen for each run of types in each part, so that all copies share them.
    runs: Map<(PartId, Vec<TypeId>), Vec<Element>>,
}

/// The model of `candidate`. Its nodes are numbered along the order.
pub fn construct(pool: &Pool, candidate: &Candidate, budget: &Budget) -> Result<Structure, Stop> {
    let leaves = candidate.sites.iter().enumerate().filter_map(|(index, site)| match *site {
        Site::Leaf(kind) => Some(Pending { node: Node::new(index), kind, part: None }),
        _ => None,
    });
    let layout = Layout::new(candidate);
    let structure = candidate.top.clone();
    let mut builder = Builder {
        candidate,
        budget,
        layout,
        structure,
        pending: leaves.collect(),
        runs: Map::default(),
    };
    while let Some(pending) = builder.pending.pop() {
        builder.complete(&pending)?;
    }
    let Builder { layout, mut structure, .. } = builder;
    let order = &candidate.order;
    structure.set_ranks(order.symbol, order.reflexive, layout.ranks(candidate));
    structure.set_domain(order.sort, layout.bounds);
    Ok(structure.select(pool, order.sort, &structure.timeline(order), 0))
}

impl<'a> Builder<'a> {
    fn is_finite(&self, part: PartId) -> bool {
        self.candidate.founded[part.segment][part.side as usize]
    }

    /// The characterization for an element of a part: its founding one, if the part is finite.
    fn plan(&self, kind: TypeId, side: Direction) -> &'a [Link] {
        let plans = &self.candidate.kinds[kind.index()].plans;
        plans[side as usize]
            .as_deref()
            .or(plans[side.opposite() as usize].as_deref())
            .unwrap_or_default()
    }

    /// The witnesses of a plan that lie in segments, grouped by the part that supplies them.
    fn runs_of(&self, plan: &'a [Link], own_segment: usize) -> Vec<Run<'a>> {
        let mut runs: Vec<Run> = Vec::new();
        for link in plan {
            let Target::Beyond(side, kind) = link.target else { continue };
            let part = self.supplier(kind, side, own_segment);
            match runs.last_mut() {
                Some(run) if run.part == part => {
                    run.links.push(link);
                    run.kinds.push(kind);
                }
                _ => runs.push(Run { part, links: vec![link], kinds: vec![kind] }),
            }
        }
        for run in runs.iter_mut().filter(|run| run.part.side == Direction::Up) {
            run.links.reverse();
            run.kinds.reverse();
        }
        runs
    }

    /// The part that supplies a witness of type `kind`, on this `side` of an element of
    /// `own_segment`.
    fn supplier(&self, kind: TypeId, side: Direction, own_segment: usize) -> PartId {
        let segment = self.candidate.kinds[kind.index()].segment;
        if segment == own_segment {
            return PartId { segment, side };
        }
        // In another segment either part will do, and a finite one is easier to read.
        let parts = Direction::BOTH.map(|side| PartId { segment, side });
        parts.into_iter().find(|&part| self.is_finite(part)).unwrap_or(parts[0])
    }

    /// Adds a node to a part. In a finite part its witnesses on the outer side go in first; they
    /// were founded before it, so this ends.
    fn place(&mut self, part: PartId, kind: TypeId) -> Result<Placed, Stop> {
        self.budget.spend(20)?;
        let mut bound = if part.side == Direction::Down { Bound::NEGATIVE } else { Bound::NATURAL };
        if self.is_finite(part) {
            bound = Bound::REGULAR;
            for run in self.runs_of(self.plan(kind, part.side), part.segment) {
                if run.part == part {
                    deep(|| self.elements(part, run.kinds))?;
                }
            }
        }
        let placed = self.layout.append(part, kind, bound);
        self.pending.push(Pending { node: placed.node, kind, part: Some(part) });
        Ok(placed)
    }

    /// Elements of a part with these types, from its outer end inwards.
    fn elements(&mut self, part: PartId, kinds: Vec<TypeId>) -> Result<Vec<Element>, Stop> {
        let key = (part, kinds.clone());
        if let Some(known) = self.runs.get(&key) {
            return Ok(known.clone());
        }
        let mut elements = Vec::new();
        let mut from = 0;
        let is_finite = self.is_finite(part);
        for (at, &kind) in kinds.iter().enumerate() {
            let Placed { position, node } = match self.layout.part(part).find(kind, from) {
                Some(found) => found,
                None => self.place(part, kind)?,
            };
            from = if is_finite { position + 1 } else { 0 };
            let steps_out = if is_finite { 0 } else { kinds.len() - 1 - at };
            elements.push(Element { node, index: outwards(part.side) * steps_out as i64 });
        }
        self.runs.insert(key, elements.clone());
        Ok(elements)
    }

    fn complete(&mut self, &Pending { node, kind, part: home }: &Pending) -> Result<(), Stop> {
        let info = &self.candidate.kinds[kind.index()];
        let plan = self.plan(kind, home.map_or(Direction::Down, |part| part.side));
        self.budget.spend(10 * (info.predicates.len() + plan.len()))?;
        for predicate in &info.predicates {
            let (arguments, _) = predicate.arguments(node);
            self.structure.set_condition(predicate.symbol, arguments, Condition::always());
        }
        let is_summary = home.is_some_and(|part| !self.is_finite(part));
        for link in plan {
            match link.target {
                Target::Same => self.send(node, link, Element::regular(node), is_summary),
                Target::Point(point) => self.send(node, link, Element::regular(point), false),
                Target::Beyond(..) => {}
            }
        }
        for Run { part, links, kinds } in self.runs_of(plan, info.segment) {
            // A summary node's outer witnesses move with it, one step further out.
            let moves = is_summary && home == Some(part);
            let elements = self.elements(part, kinds)?;
            for (link, mut element) in links.into_iter().zip(elements) {
                element.index += if moves { outwards(part.side) } else { 0 };
                self.send(node, link, element, moves);
            }
        }
        Ok(())
    }

    /// Sets the functions of `link` at `node`. If `relative`, the index is added to the argument's.
    fn send(&mut self, node: Node, link: &Link, value: Element, relative: bool) {
        for function in &link.functions {
            let (arguments, hole) = function.arguments(node);
            let index = IndexTerm { argument: relative.then_some(hole), offset: value.index };
            self.structure.set_image(
                function.symbol,
                arguments,
                Image { node: value.node, index, outside: None },
            );
        }
    }
}

fn outwards(side: Direction) -> i64 {
    if side == Direction::Down { -1 } else { 1 }
}
