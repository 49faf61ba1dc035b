//! The values of a rule's terms and literals in a view, while its variables are being bound.

use oscsat_budget::Budget;
use oscsat_ground::Class;
use oscsat_logic::{Args, Set, Term};

use crate::rule::{Literal, Pattern, Register, Relation, Rule, RuleId};
use crate::view::{Tuple, View};

/// The rules and values whose instances fold to `true`, as `f(x) = f(y)` does for equal values.
/// They give the model no terms, so they would look violated for ever.
pub(crate) type Vacuous = Set<(Term, Args)>;

pub(crate) struct Instance {
    pub rule: RuleId,
    pub values: Args,
    /// For each literal, whether it was matched with a known atom.
    pub matched: Vec<bool>,
    /// The depth of its new terms, where that is not by how they are nested.
    pub generation: Option<u32>,
}

#[derive(Clone, Copy)]
struct Value {
    /// The class of the term, if the model needs it.
    class: Option<Class>,
    depth: u32,
}

/// The terms of a literal that the model does not need yet.
#[derive(Clone, Copy, Default)]
pub(crate) struct Missing {
    /// A bit for each register.
    pub terms: u64,
    /// That of the deepest.
    pub depth: u32,
}

pub(crate) struct Bindings<'a> {
    view: &'a View<'a>,
    id: RuleId,
    rule: &'a Rule,
    registers: Vec<Value>,
}

impl<'a> Bindings<'a> {
    pub fn new(view: &'a View, id: RuleId, rule: &'a Rule) -> Self {
        let value = |pattern: &Pattern| Value {
            class: pattern.ground().and_then(|term| view.model.class(view.pool, term)),
            depth: 0,
        };
        Self { view, id, rule, registers: rule.patterns.iter().map(value).collect() }
    }

    pub fn class(&self, register: usize) -> Option<Class> {
        self.registers[register].class
    }

    /// Gives a register a value, and returns its depth.
    pub fn load(&mut self, register: usize, class: Class) -> u32 {
        let depth = self.view.member(class).map_or(0, |member| member.depth);
        self.registers[register] = Value { class: Some(class), depth };
        depth
    }

    #[inline]
    fn tuple(&self, args: &[Register]) -> Option<Tuple> {
        let mut tuple = Tuple::new();
        for arg in args {
            tuple.push(self.class(arg.index())?);
        }
        Some(tuple)
    }

    /// Looks up the applications in a literal.
    pub fn compute(&mut self, literal: &Literal, budget: &Budget) -> Missing {
        budget.record(2 + 3 * literal.computed.len());
        let mut missing = Missing::default();
        for register in &literal.computed {
            let Pattern::App(symbol, args) = &self.rule.patterns[register.index()] else {
                continue;
            };
            let class = self.tuple(args).and_then(|args| self.view.model.apply(*symbol, &args));
            match class.filter(|&class| self.view.member(class).is_some()) {
                Some(class) => _ = self.load(register.index(), class),
                None => {
                    let depths = args.iter().map(|arg| self.registers[arg.index()].depth);
                    let depth = 1 + depths.max().unwrap_or(0);
                    self.registers[register.index()] = Value { class: None, depth };
                    missing.depth = missing.depth.max(depth);
                    missing.terms |= register.bit();
                }
            }
        }
        missing
    }

    /// The value of a literal whose terms are all there.
    pub fn value(&self, literal: &Literal) -> Option<bool> {
        let args = self.tuple(&literal.args)?;
        let holds = match literal.relation {
            Relation::Equal => args[0] == args[1],
            Relation::Order(order) => self.view.model.relates(order.symbol, &args),
            Relation::Predicate(symbol) => {
                self.view.value(symbol, &args).or(literal.is_premise.then_some(false))?
            }
        };
        Some(holds == literal.positive)
    }

    /// Whether `literal` compares two elements that the model could as well have in the other
    /// order.
    pub fn is_accident(&self, literal: &Literal) -> bool {
        matches!(literal.relation, Relation::Order(_))
            && self.tuple(&literal.args).is_some_and(|it| !self.view.chains.connects(it[0], it[1]))
    }

    /// Whether `literal` is an equation of which the model has neither side, other than a ground
    /// one.
    pub fn is_loose(&self, literal: &Literal) -> bool {
        let is_anchor = |side: &Register| {
            self.class(side.index()).is_some()
                && self.rule.patterns[side.index()].ground().is_none()
        };
        literal.relation == Relation::Equal
            && literal.positive
            && !literal.args.iter().any(is_anchor)
    }

    /// Whether the instance makes a Skolem term that some element could stand for.
    pub fn is_witnessed(&self, budget: &Budget) -> bool {
        self.rule.demands.iter().any(|(register, demand)| {
            let Pattern::App(_, args) = &self.rule.patterns[register.index()] else { return false };
            self.class(register.index()).is_none()
                && self.tuple(args).is_some_and(|args| demand.is_met(self.view, args, budget))
        })
    }

    /// The instance, once all variables are bound and all literals computed.
    pub fn instance(&self, vacuous: &Vacuous) -> Option<Instance> {
        let term = |var| Some(self.view.member(self.class(var)?)?.term);
        let values: Args = (0..self.rule.vars.len()).map(term).collect::<Option<_>>()?;
        if vacuous.contains(&(self.rule.formula, values.clone())) {
            return None;
        }
        let is_matched = |literal: &Literal| {
            matches!(literal.relation, Relation::Predicate(_))
                && literal.can_trigger
                && self.value(literal).is_some()
        };
        let matched = self.rule.literals.iter().map(is_matched).collect();
        Some(Instance { rule: self.id, values, matched, generation: None })
    }
}
