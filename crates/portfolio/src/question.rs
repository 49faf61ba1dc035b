//! Which relations the semantics is about, and how each is to be read.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_fragment::{FoundOrder, Normal};
use oscsat_logic::{ModelClass, Order, Pool, Problem, Semantics, Shape, Symbol};
use oscsat_smtlib::nearest;

use crate::examine::{Examination, Profile, Property, examine};
use crate::{Failure, OrderError, Request};

/// The relations that a user means by `name`, which may have its quotes still.
fn named(problem: &Problem, name: &str) -> Result<Vec<Symbol>, OrderError> {
    let bare = name.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(name);
    let symbols = problem.relations_named(bare);
    if !symbols.is_empty() {
        return Ok(symbols);
    }
    let names = problem.relations().into_iter().map(|symbol| &*problem.pool.info(symbol).name);
    Err(OrderError::Unknown { name: bare.into(), near: nearest(bare, names).map(String::from) })
}

/// Whether `semantics` could be about `relation`. It cannot change what a theory means.
fn may_be_meant(pool: &Pool, relation: Symbol, semantics: Semantics) -> bool {
    let is_interpreted = pool.theory(pool.info(relation).domain[0]).is_some();
    pool.operator(relation).is_none() && !(is_interpreted && semantics == Semantics::Finite)
}

/// Whether `name` is that of a comparison of integers. They have their own order, under every
/// semantics.
fn is_built_in(problem: &Problem, name: &str) -> bool {
    problem.has_theories()
        && ["<", "<=", ">", ">="].contains(&name)
        && problem.relations_named(name).is_empty()
}

/// The relations with these `names`. A request about every order passes over those that it cannot
/// be about.
fn named_relations(
    problem: &Problem,
    names: &[&String],
    request: &Request,
) -> Result<Vec<Symbol>, OrderError> {
    let found = names.iter().map(|name| named(problem, name));
    let is_fit = |&symbol: &Symbol| may_be_meant(&problem.pool, symbol, request.semantics);
    if request.every_order {
        return Ok(found.flatten().flatten().filter(is_fit).collect());
    }
    let relations: Vec<Symbol> = found.flatten_ok().try_collect()?;
    match relations.iter().find(|symbol| !is_fit(symbol)) {
        Some(&unfit) => Err(OrderError::Interpreted(problem.pool.info(unfit).name.to_string())),
        None => Ok(relations),
    }
}

/// The question, as far as it is known.
pub struct Question {
    /// The semantics that a model must obey, with the orders that it is about.
    pub intended: ModelClass,
    /// The semantics that a proof may assume. It is another only if there is a doubt.
    pub granted: ModelClass,
    /// The orders that the assertions make, and those that the user named.
    pub orders: Vec<FoundOrder>,
    /// What is unclear. Only an answer that holds on every reading will do; else this is the error.
    pub doubt: Option<OrderError>,
}

/// Whether a semantics is about this order unasked. One that relates nothing is no order to a user.
fn is_usable(found: &FoundOrder) -> bool {
    found.order.shape == Shape::Total || found.order.shape == Shape::Partial && !found.is_empty
}

/// Whether it is known if a semantics is about this relation unasked.
fn is_usability_known(profile: &Profile, semantics: Semantics) -> bool {
    match profile.shape() {
        Shape::Total => true,
        // Only `finite` makes anything of an order that relates nothing.
        Shape::Partial if semantics != Semantics::Finite => true,
        Shape::Partial => profile.holds(Property::Empty) || profile.fails(Property::Empty),
        Shape::Relation => profile.is_no_order(),
    }
}

/// Whether it is known what `semantics` asks of this relation, or that it cannot be about it.
fn is_meaning_known(profile: &Profile, semantics: Semantics) -> bool {
    let is_order = profile.shape() >= Shape::Partial;
    match semantics {
        Semantics::Nat => {
            profile.shape() == Shape::Total
                || profile.is_no_order()
                || profile.fails(Property::Connected)
        }
        Semantics::Wf | Semantics::Upwf => {
            profile.fails(Property::Reflexive)
                || profile.holds(Property::Reflexive) && (is_order || profile.is_no_order())
        }
        _ => true,
    }
}

struct Resolver<'a> {
    problem: &'a mut Problem,
    normal: &'a Normal,
    semantics: Semantics,
    /// The relations that the user named.
    named: Vec<Symbol>,
    orders: Vec<FoundOrder>,
    /// What is known of the relations that had to be examined.
    profiles: Vec<Profile>,
}

impl Question {
    /// What `request` asks about `problem`. An effort that runs out leads to a doubt or an error,
    /// and never to another question.
    pub fn new(
        problem: &mut Problem,
        normal: &Normal,
        request: &Request,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let names = request.orders.iter().filter(|name| !is_built_in(problem, name)).collect_vec();
        let is_any_named = !names.is_empty();
        let named = named_relations(problem, &names, request)?;
        let mut orders = normal.orders.clone();
        orders.retain(|found| may_be_meant(&problem.pool, found.order.symbol, request.semantics));
        let mut resolver = Resolver {
            named,
            problem,
            normal,
            semantics: request.semantics,
            orders,
            profiles: Vec::new(),
        };
        if is_any_named && resolver.named.is_empty() {
            return Ok(resolver.about(ModelClass::default()));
        }
        let doubtful = resolver.doubtful();
        if !doubtful.is_empty() {
            let semantics = resolver.semantics;
            let is_named = !resolver.named.is_empty();
            let has_order = resolver.orders.iter().any(is_usable);
            let is_enough =
                |profiles: &[Profile]| is_enough(profiles, semantics, is_named, has_order);
            match examine(resolver.problem, normal, &doubtful, is_enough, budget)? {
                // They need no order, and no induction.
                Examination::Contradictory => return Ok(resolver.about(ModelClass::default())),
                Examination::Profiles(profiles) => resolver.learn(profiles),
            }
        }
        Ok(match resolver.named[..] {
            _ if request.every_order => resolver.accept_every(),
            [] => resolver.choose(),
            _ => resolver.accept_named(),
        }?)
    }
}

/// Whether an examination has settled the question. `has_order` tells if an order is stated
/// plainly.
fn is_enough(profiles: &[Profile], semantics: Semantics, is_named: bool, has_order: bool) -> bool {
    let mut orders = profiles.iter().filter(|profile| profile.shape() >= Shape::Partial);
    if is_named {
        return profiles.iter().all(|profile| is_meaning_known(profile, semantics));
    }
    // With no order, a model in which every sort is finite serves on any reading.
    if semantics == Semantics::Finite && !has_order && orders.clone().next().is_none() {
        return true;
    }
    profiles.iter().all(|profile| is_usability_known(profile, semantics))
        && orders.all(|profile| is_meaning_known(profile, semantics))
}

impl Resolver<'_> {
    fn name(&self, symbol: Symbol) -> String {
        self.problem.pool.info(symbol).name.to_string()
    }

    fn found(&self, symbol: Symbol) -> Option<&FoundOrder> {
        self.orders.iter().find(|found| found.order.symbol == symbol)
    }

    fn usable(&self) -> Vec<Order> {
        self.orders.iter().filter(|found| is_usable(found)).map(|found| found.order).collect()
    }

    /// The relations that matter, and of which their own axioms do not tell enough.
    fn doubtful(&self) -> Vec<Symbol> {
        let mut relations = match self.usable()[..] {
            _ if self.semantics == Semantics::Standard => Vec::new(),
            _ if !self.named.is_empty() => self.named.clone(),
            [] => self.problem.relations(),
            [only] => [&[only.symbol], &self.normal.unread[..]].concat(),
            _ => Vec::new(),
        };
        let is_enough = |found: &FoundOrder| {
            self.semantics != Semantics::Nat || found.order.shape == Shape::Total
        };
        relations.retain(|&symbol| may_be_meant(&self.problem.pool, symbol, self.semantics));
        relations.retain(|&symbol| !self.found(symbol).is_some_and(is_enough));
        relations.into_iter().unique().collect()
    }

    /// Takes in what an examination has added to the plainly stated axioms.
    fn learn(&mut self, profiles: Vec<Profile>) {
        for profile in &profiles {
            let examined = FoundOrder {
                order: profile.order(&self.problem.pool),
                premises: self.normal.conjuncts.clone(),
                is_empty: profile.holds(Property::Empty),
            };
            if self.found(profile.symbol).is_none_or(|found| found.order.shape < profile.shape()) {
                self.orders.retain(|found| found.order.symbol != profile.symbol);
                if self.named.contains(&profile.symbol) || is_usable(&examined) {
                    self.orders.push(examined);
                }
            }
        }
        self.profiles = profiles;
    }

    fn about(self, intended: ModelClass) -> Question {
        Question { granted: intended.clone(), intended, orders: self.orders, doubt: None }
    }

    /// The question about the one order that the assertions make.
    fn choose(self) -> Result<Question, OrderError> {
        let semantics = self.semantics;
        let usable = self.usable();
        let open = self.profiles.iter().filter(|profile| !is_usability_known(profile, semantics));
        let open = open.map(|profile| self.name(profile.symbol)).collect_vec();
        let doubt = match (semantics, &usable[..]) {
            (Semantics::Standard, _) => return self.accept(Vec::new()),
            (Semantics::Finite, []) => return Ok(self.finite_without_order()),
            (_, [_, _, ..]) => {
                OrderError::Several(usable.iter().map(|order| self.name(order.symbol)).collect())
            }
            _ if !open.is_empty() => OrderError::MaybeOrders(open),
            (_, []) if self.problem.has_theories() => return self.accept(Vec::new()),
            (_, []) => OrderError::None(semantics),
            (_, [_]) => return self.accept(usable),
        };
        if semantics != Semantics::Finite {
            return Err(doubt);
        }
        // A model in which every sort is finite serves on any reading, as does a plain proof.
        let intended = ModelClass { semantics, orders: Vec::new() };
        Ok(Question {
            intended,
            granted: ModelClass::default(),
            orders: self.orders,
            doubt: Some(doubt),
        })
    }

    /// Every sort is finite, unless a relation that is still undecided is an order: then only its
    /// sort is. A proof may assume what holds on each reading.
    fn finite_without_order(self) -> Question {
        let pool = &self.problem.pool;
        let open =
            self.profiles.iter().filter(|profile| !is_usability_known(profile, Semantics::Finite));
        let orders = open
            .map(|profile| Order { shape: Shape::Relation, ..profile.order(pool) })
            .collect_vec();
        let is_one_sort = orders.iter().map(|order| order.sort).all_equal();
        let granted = if is_one_sort {
            ModelClass { semantics: Semantics::Finite, orders }
        } else {
            ModelClass::default()
        };
        Question {
            granted,
            ..self.about(ModelClass { semantics: Semantics::Finite, orders: Vec::new() })
        }
    }

    fn named_orders(&self) -> Vec<Order> {
        let orders = self.orders.iter().map(|found| found.order);
        orders.filter(|order| self.named.contains(&order.symbol)).collect()
    }

    fn accept_named(self) -> Result<Question, OrderError> {
        let chosen = self.named_orders();
        self.accept(chosen)
    }

    /// The question about all the orders, or all the named relations, that the semantics can be
    /// about.
    fn accept_every(self) -> Result<Question, OrderError> {
        let semantics = self.semantics;
        let mut chosen = if self.named.is_empty() { self.usable() } else { self.named_orders() };
        let mut is_open = self.named.is_empty()
            && self.profiles.iter().any(|profile| !is_usability_known(profile, semantics));
        chosen.retain(|order| {
            let objection = self.objection(order);
            is_open |= matches!(objection, Some(OrderError::MaybeNot { .. }));
            objection.is_none()
        });
        let mut question = match (semantics, &chosen[..]) {
            (Semantics::Finite, []) => return Ok(self.finite_without_order()),
            (Semantics::Standard, _) | (_, []) => self.about(ModelClass::default()),
            _ => self.accept(chosen)?,
        };
        if is_open && question.granted.orders.iter().all(|order| order.shape >= Shape::Partial) {
            // Whichever of the undecided relations are orders, a finite model obeys the semantics.
            question.intended = ModelClass { semantics: Semantics::Finite, orders: Vec::new() };
        }
        Ok(question)
    }

    /// Whether it is known what the semantics asks of `order`.
    fn is_known(&self, order: &Order) -> bool {
        let profile = self.profiles.iter().find(|profile| profile.symbol == order.symbol);
        profile.is_none_or(|profile| is_meaning_known(profile, self.semantics))
    }

    /// Why the semantics cannot be about `order`, if so.
    fn objection(&self, order: &Order) -> Option<OrderError> {
        let name = self.name(order.symbol);
        let is_unordered_loop = order.shape == Shape::Relation && order.reflexive;
        Some(match (self.semantics, self.is_known(order)) {
            (Semantics::Nat, true) if order.shape < Shape::Total => OrderError::NotTotal(name),
            (Semantics::Nat, false) if order.shape < Shape::Total => {
                OrderError::MaybeNot { name, shape: "total order" }
            }
            (Semantics::Wf | Semantics::Upwf, true) if is_unordered_loop => {
                OrderError::Reflexive(name)
            }
            (Semantics::Wf | Semantics::Upwf, false) if is_unordered_loop => {
                OrderError::MaybeNot { name, shape: "partial order" }
            }
            _ => return None,
        })
    }

    /// The question about the relations `chosen`, if the semantics can be about them.
    fn accept(self, mut chosen: Vec<Order>) -> Result<Question, OrderError> {
        let semantics = self.semantics;
        if let Some(objection) = chosen.iter().find_map(|order| self.objection(order)) {
            return Err(objection);
        }
        let is_doubtful = |order: &&Order| {
            matches!(semantics, Semantics::Wf | Semantics::Upwf)
                && order.shape == Shape::Relation
                && !self.is_known(order)
        };
        let maybe_reflexive = chosen.iter().filter(is_doubtful).map(|it| it.symbol).collect_vec();
        if semantics == Semantics::Finite {
            // Every partial order on a finite sort is well-founded, named or not.
            let sorts = chosen.iter().map(|order| order.sort).collect_vec();
            let others = self.usable().into_iter().filter(|order| sorts.contains(&order.sort));
            chosen = chosen.into_iter().chain(others).unique().collect();
        }

        // A model without loops shows that the relation is not reflexive. A proof must make do
        // with its strict part, which is well-founded on either reading.
        let doubt =
            maybe_reflexive.first().map(|&symbol| OrderError::MaybeReflexive(self.name(symbol)));
        let mut question =
            Question { doubt, ..self.about(ModelClass { semantics, orders: chosen }) };
        for order in &mut question.granted.orders {
            order.reflexive |= maybe_reflexive.contains(&order.symbol);
        }
        Ok(question)
    }
}
