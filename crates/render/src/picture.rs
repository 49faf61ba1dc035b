//! What the timeline and the drawings show: for each sort a lane of nodes with what holds there.

use itertools::Itertools;
use oscsat_logic::{Map, Order, Set, Shape, Sort, Symbol};
use oscsat_structure::{Bound, Element, Interpretation, Node};

use crate::view::ModelView;
use crate::view::{bound_text, condition_text, index_text};

pub(crate) struct Spot {
    pub label: String,
    /// The bound of a summary node.
    pub bound: Option<String>,
    /// The constants that denote it; `∃v` is a witness of the variable `v`.
    pub names: Vec<String>,
    pub facts: Vec<String>,
    /// Whether its elements interleave with those of the spot before it.
    pub is_tied: bool,
}

/// A function within one lane, or a step of an order that is not total.
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    /// The same as an equation.
    pub fact: String,
}

pub(crate) struct Lane {
    pub sort: String,
    pub id: Sort,
    /// The total order that runs from left to right.
    pub order: Option<String>,
    pub spots: Vec<Spot>,
    pub arrows: Vec<Arrow>,
}

pub(crate) struct Picture {
    pub lanes: Vec<Lane>,
    /// What belongs to no node.
    pub notes: Vec<String>,
}

/// Where a node is drawn.
#[derive(Clone, Copy)]
struct Place {
    lane: usize,
    spot: usize,
}

type Places = Map<(Sort, Node), Place>;

/// One entry of a table, told from the node of one of its arguments.
struct Entry<'v> {
    view: &'v ModelView<'v>,
    symbol: Symbol,
    args: &'v [Node],
    subject: Option<usize>,
}

impl<'v> Entry<'v> {
    fn new(view: &'v ModelView, symbol: Symbol, args: &'v [Node]) -> Self {
        let domain = &view.pool.info(symbol).domain;
        let ordered =
            domain.iter().position(|&sort| view.orders.iter().any(|order| order.sort == sort));
        Self {
            view,
            symbol,
            args,
            subject: ordered.or_else(|| domain.iter().position(|&sort| sort != Sort::BOOL)),
        }
    }

    fn index(&self, at: usize) -> String {
        if Some(at) == self.subject { "i".into() } else { format!("i{}", at + 1) }
    }

    fn home(&self, places: &Places) -> Option<Place> {
        let at = self.subject?;
        places.get(&(self.view.pool.info(self.symbol).domain[at], self.args[at])).copied()
    }

    /// The application, with `·` for the subject, or the bare name if that is all.
    fn call(&self) -> String {
        let info = self.view.pool.info(self.symbol);
        if self.args.len() == usize::from(self.subject.is_some()) {
            return info.name.to_string();
        }
        let argument = |(at, (&sort, &node)): (usize, (&Sort, &Node))| match self
            .view
            .structure
            .bound(sort, node)
        {
            _ if Some(at) == self.subject => "·".into(),
            Bound::REGULAR => self.view.label(sort, node),
            _ => format!("{}[{}]", self.view.label(sort, node), self.index(at)),
        };
        format!(
            "{}({})",
            info.name,
            info.domain.iter().zip(self.args).enumerate().map(argument).join(", ")
        )
    }
}

impl Picture {
    /// The nodes of `view`, with what these `symbols` say of them.
    pub fn new(view: &ModelView, symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut picture = Self { lanes: Vec::new(), notes: Vec::new() };
        let mut places = Places::default();
        let order_of = |sort: Sort| view.orders.iter().find(|order| order.sort == sort);
        for &sort in view.problem.sorts.iter().sorted_by_key(|&&sort| order_of(sort).is_none()) {
            picture.add_lane(view, sort, order_of(sort), &mut places);
        }
        for symbol in symbols {
            picture.add_function(view, symbol, &places);
            picture.add_relation(view, symbol, &places);
        }
        for &(var, value) in view.witnesses {
            picture.add_name(
                &places,
                view.pool.sort(var),
                value,
                &format!("∃{}", view.pool.name(var)),
            );
        }
        picture
    }

    fn add_lane(
        &mut self,
        view: &ModelView,
        sort: Sort,
        order: Option<&Order>,
        places: &mut Places,
    ) {
        let line = view.line(sort);
        let ranks = match order.and_then(|order| view.structure.interpretation(order.symbol)) {
            Some(Interpretation::Ranked { ranks, .. }) => Some(ranks),
            _ => None,
        };
        let mut spots = Vec::new();
        for (at, &node) in line.iter().enumerate() {
            places.insert((sort, node), Place { lane: self.lanes.len(), spot: at });
            let bound = Some(view.structure.bound(sort, node))
                .filter(|&bound| bound != Bound::REGULAR)
                .map(bound_text);
            let is_tied = at > 0
                && ranks.is_some_and(|ranks| ranks[node.index()] == ranks[line[at - 1].index()]);
            spots.push(Spot {
                label: view.label(sort, node),
                bound,
                names: Vec::new(),
                facts: Vec::new(),
                is_tied,
            });
        }
        let order = order
            .filter(|_| ranks.is_some())
            .map(|order| view.pool.info(order.symbol).name.to_string());
        self.lanes.push(Lane {
            sort: view.pool.sort_info(sort).name.clone(),
            id: sort,
            order,
            spots,
            arrows: Vec::new(),
        });
    }

    fn add_name(&mut self, places: &Places, sort: Sort, element: Element, name: &str) {
        if let Some(&Place { lane, spot }) = places.get(&(sort, element.node)) {
            let spot = &mut self.lanes[lane].spots[spot];
            let at = spot.bound.as_ref().map(|_| format!(" at i = {}", element.index));
            spot.names.push(format!("{name}{}", at.unwrap_or_default()));
        }
    }

    fn add_fact(&mut self, home: Option<Place>, fact: String) {
        match home {
            Some(Place { lane, spot }) => self.lanes[lane].spots[spot].facts.push(fact),
            None => self.notes.push(fact),
        }
    }

    fn add_function(&mut self, view: &ModelView, symbol: Symbol, places: &Places) {
        let info = view.pool.info(symbol);
        let images = view.structure.images(symbol);
        if info.range == Sort::BOOL {
            return;
        }
        let first = view.structure.first(info.range);
        if info.domain.is_empty() {
            return self.add_name(
                places,
                info.range,
                view.structure.apply(symbol, info.range, &[]),
                &info.name,
            );
        }
        if view.is_partial(symbol, images.len()) {
            self.notes.push(format!(
                "{} = {} wherever no value is shown",
                info.name,
                view.element(info.range, first)
            ));
        }
        for (args, image) in images {
            let entry = Entry::new(view, symbol, args);
            let is_summary = view.structure.bound(info.range, image.node) != Bound::REGULAR;
            let mut index = if is_summary {
                format!("[{}]", index_text(image.index, &|at| entry.index(at)))
            } else {
                String::new()
            };
            index.extend(
                image.outside.map(|other| format!(" else {}", view.element(info.range, other))),
            );
            let fact = format!("{} = {}{index}", entry.call(), view.label(info.range, image.node));
            match (entry.home(places), places.get(&(info.range, image.node))) {
                (Some(from), Some(to)) if from.lane == to.lane => {
                    let label = format!("{} {index}", entry.call()).trim_end().into();
                    let arrow = Arrow { from: from.spot, to: to.spot, label, fact };
                    self.lanes[from.lane].arrows.push(arrow);
                }
                (home, _) => self.add_fact(home, fact),
            }
        }
    }

    fn add_relation(&mut self, view: &ModelView, symbol: Symbol, places: &Places) {
        let info = view.pool.info(symbol);
        let order = view.orders.iter().find(|order| order.symbol == symbol);
        if let Some(Interpretation::Ranked { ranks, .. }) = view.structure.interpretation(symbol)
            && !self.lanes.iter().any(|lane| lane.order.as_deref() == Some(&info.name))
        {
            let groups = view.ranked(info.domain[0], ranks).into_iter();
            let mut groups = groups.map(|group| {
                group.into_iter().map(|node| view.label(info.domain[0], node)).join(" ~ ")
            });
            self.notes.push(format!("{}: {}", info.name, groups.join(" < ")));
        }
        let conditions = view.structure.conditions(symbol);
        let always: Set<&[Node]> = conditions
            .iter()
            .filter(|(_, when)| when.is_always())
            .map(|(args, _)| &args[..])
            .collect();
        for (args, condition) in conditions {
            let entry = Entry::new(view, symbol, args);
            let proviso = (!condition.is_always())
                .then(|| format!(" if {}", condition_text(condition, &|at| entry.index(at))));
            let fact = entry.call() + &proviso.unwrap_or_default();
            match (order, entry.home(places)) {
                (Some(order), Some(Place { lane, spot: from })) if condition.is_always() => {
                    // Of a partial order, only the steps that the others do not imply are shown.
                    let is_between = |mid: Node| {
                        !args.contains(&mid)
                            && [[args[0], mid], [mid, args[1]]]
                                .iter()
                                .all(|s| always.contains(&s[..]))
                    };
                    if order.shape == Shape::Relation
                        || args[0] != args[1] && !view.structure.nodes(order.sort).any(is_between)
                    {
                        let to = places[&(order.sort, args[1])].spot;
                        self.lanes[lane].arrows.push(Arrow {
                            from,
                            to,
                            label: info.name.to_string(),
                            fact,
                        });
                    }
                }
                (_, home) => self.add_fact(home, fact),
            }
        }
    }

    /// Drops all but the first `limit` spots of each lane, and says so.
    pub fn truncate(&mut self, limit: usize) {
        for lane in self.lanes.iter_mut().filter(|lane| lane.spots.len() > limit) {
            self.notes.push(format!(
                "only the first {limit} of {} nodes of {} are drawn",
                lane.spots.len(),
                lane.sort
            ));
            lane.spots.truncate(limit);
            lane.arrows.retain(|arrow| arrow.from.max(arrow.to) < limit);
        }
    }
}
