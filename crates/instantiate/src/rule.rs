//! Clauses compiled for matching.

use itertools::Itertools;
use oscsat_ground::Ground;
use oscsat_logic::{Args, Clause, Entailment, Map, Op, Order, Pool, Symbol, Term, id};
use oscsat_proof::Source;
use oscsat_tuning::prices;

use crate::view::Position;
use crate::witness::Demand;
use crate::{Assumption, Premise};

/// A clause, with the premise that it comes from.
pub(crate) struct Stated {
    pub premise: Premise,
    pub clause: Clause,
}

id! {
    /// A rule, among those that count at present.
    pub(crate) RuleId
}

id! {
    /// A term of a rule: its variables first, then the others, arguments first.
    pub(crate) Register
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Var,
    Ground(Term),
    App(Symbol, Vec<Register>),
}

impl Pattern {
    pub fn ground(&self) -> Option<Term> {
        if let Self::Ground(term) = self { Some(*term) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Predicate(Symbol),
    Equal,
    Order(Order),
}

#[derive(Clone)]
pub(crate) struct Literal {
    pub formula: Term,
    /// Whether an instance that finds it known to be false counts only while it stays so.
    pub can_trigger: bool,
    pub relation: Relation,
    pub positive: bool,
    pub args: Vec<Register>,
    /// The applications in it that have variables, arguments first.
    pub computed: Vec<Register>,
    /// Its variables, as a bit for each.
    pub vars: u64,
    /// Those of them that stand inside an application.
    pub nested_vars: u64,
    /// Those that stand inside a Skolem term.
    pub skolem_vars: u64,
    /// Whether it counts as true unless its atom is known to be: the rule then waits for the atom.
    pub is_premise: bool,
    /// What it costs to leave it unknown.
    pub price: u32,
}

impl Literal {
    /// Its predicate, if no variable stands inside an application.
    pub fn flat_predicate(&self) -> Option<Symbol> {
        if let (Relation::Predicate(symbol), 0) = (self.relation, self.nested_vars) {
            Some(symbol)
        } else {
            None
        }
    }
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub source: Source,
    /// Whether it is part of an induction, and so tells what the proof is about.
    pub is_hypothesis: bool,
    pub assumption: Assumption,
    pub formula: Term,
    pub vars: Args,
    pub patterns: Vec<Pattern>,
    /// For each variable, where it stands as the argument of a user's function.
    pub positions: Vec<Vec<Position>>,
    pub literals: Vec<Literal>,
    /// The terms that are dear to make, as a bit for each register.
    pub discouraged: u64,
    /// Its Skolem terms that another element might stand for.
    pub demands: Vec<(Register, Demand)>,
}

/// The most variables that a rule may have: one for each bit of a mask.
pub(crate) const MAX_VARS: usize = 64;

/// Whether `var` stands only in equations and comparisons, where matching could not bind it anyway.
fn is_only_compared(pool: &Pool, ground: &Ground, clause: Term, var: Term) -> bool {
    let users = pool.subterms([clause]).into_iter().filter(|&it| pool.args(it).contains(&var));
    users.filter_map(|user| pool.head(user)).all(|symbol| ground.order(symbol).is_some())
}

/// `x ≠ t ∨ C(x)` is `C(t)`, for a clause of the sentence `premise`.
fn resolve_equalities(pool: &mut Pool, ground: &Ground, premise: Term, mut formula: Term) -> Term {
    loop {
        let solved = pool.flatten(Op::Or, formula).into_iter().find_map(|literal| {
            let (atom, false) = pool.unsigned(literal) else { return None };
            let (Op::Eq, &[a, b]) = (pool.op(atom), pool.args(atom)) else { return None };
            let is_simple = |term: Term| pool.is_var(term) || pool.is_closed(term);
            let is_solved = |&(var, value): &(Term, Term)| {
                pool.is_var(var)
                    && (is_simple(value)
                        || !pool.mentions(value, var)
                            && is_only_compared(pool, ground, formula, var))
            };
            [(a, b), (b, a)].into_iter().find(is_solved)
        });
        let Some((var, value)) = solved else { return formula };
        let general = Entailment::new(premise, formula);
        formula = pool.substitute(formula, &[var], &[value]);
        pool.note_instance(Entailment::new(premise, formula), general, &[var], &[value]);
    }
}

impl Register {
    /// Its bit in a mask. Those of a huge rule share theirs, which only blurs its prices.
    pub fn bit(self) -> u64 {
        1 << (self.index() % 64)
    }
}

impl Rule {
    /// Whether it says `R(x, x)`.
    pub fn is_reflexivity(&self) -> bool {
        let [literal] = &self.literals[..] else { return false };
        let is_loop = matches!(literal.args[..], [left, right] if left == right);
        literal.positive && literal.nested_vars == 0 && is_loop
    }

    /// Makes it dear for an instance of an assertion to apply one of `functions` anew.
    pub fn discourage(&mut self, functions: &[Symbol]) {
        let applies =
            |pattern: &Pattern| matches!(pattern, Pattern::App(it, _) if functions.contains(it));
        if !self.is_hypothesis {
            let registers = self.patterns.iter().positions(applies).map(Register::new);
            self.discouraged = registers.fold(0, |mask, register| mask | register.bit());
        }
    }

    pub fn new(
        pool: &mut Pool,
        ground: &mut Ground,
        Stated { premise, clause }: Stated,
        assumption: Assumption,
    ) -> Self {
        let formula = pool.or(clause);
        let formula = if pool.is_closed(formula) {
            formula
        } else {
            resolve_equalities(pool, ground, premise.formula, formula)
        };
        let vars = Args::from_slice(pool.free(formula));
        let mut rule = Self {
            source: premise.source,
            is_hypothesis: !matches!(premise.source, Source::Assertion(_) | Source::Branch(_)),
            assumption,
            formula,
            patterns: vars.iter().map(|_| Pattern::Var).collect(),
            positions: vec![Vec::new(); vars.len()],
            vars,
            literals: vec![],
            discouraged: 0,
            demands: Vec::new(),
        };
        if rule.vars.is_empty() || rule.vars.len() > MAX_VARS {
            return rule;
        }
        let mut registers: Map<Term, Register> =
            rule.vars.iter().copied().zip((0..).map(Register::new)).collect();
        for literal in pool.flatten(Op::Or, formula) {
            let (atom, positive) = pool.unsigned(literal);
            let (relation, args) = match pool.head(atom).map(|it| ground.alias(it)) {
                Some(symbol) => (
                    ground
                        .order(symbol)
                        .map_or(Relation::Predicate(symbol), |&o| Relation::Order(o)),
                    pool.args(atom),
                ),
                None if pool.is_var(atom) => (Relation::Equal, &[atom, Term::TRUE][..]),
                None => (Relation::Equal, pool.args(atom)),
            };
            let mut computed = Vec::new();
            for term in pool.subterms(args.iter().copied()) {
                let symbol = pool.head(term).filter(|_| !pool.is_closed(term));
                if !registers.contains_key(&term) {
                    rule.patterns.push(match symbol {
                        Some(symbol) => Pattern::App(
                            ground.alias(symbol),
                            pool.args(term).iter().map(|arg| registers[arg]).collect(),
                        ),
                        None => {
                            ground.mention(pool, term);
                            Pattern::Ground(term)
                        }
                    });
                    let register = Register::new(registers.len());
                    let demand = symbol.and_then(|symbol| Demand::of(pool, symbol));
                    rule.demands.extend(demand.map(|demand| (register, demand)));
                    registers.insert(term, register);
                }
                computed.extend(symbol.map(|_| registers[&term]));
            }
            let vars =
                rule.vars.iter().positions(|&var| pool.mentions(atom, var)).map(|at| 1 << at).sum();
            let is_nested =
                |&var: &Term| args.iter().any(|&arg| arg != var && pool.mentions(arg, var));
            let nested_vars = rule.vars.iter().positions(is_nested).map(|at| 1 << at).sum();
            let is_skolem = |&term: &Term| {
                pool.head(term).is_some_and(|symbol| !pool.info(symbol).origin.is_users())
            };
            let skolems =
                pool.subterms(args.iter().copied()).into_iter().filter(is_skolem).collect_vec();
            let in_skolem = |&var: &Term| skolems.iter().any(|&term| pool.mentions(term, var));
            let skolem_vars = rule.vars.iter().positions(in_skolem).map(|at| 1 << at).sum();
            let args = args.iter().map(|arg| registers[arg]).collect();
            rule.literals.push(Literal {
                formula: literal,
                can_trigger: !positive,
                relation,
                positive,
                args,
                computed,
                vars,
                nested_vars,
                skolem_vars,
                is_premise: !positive,
                price: prices::unknown(),
            });
        }
        for pattern in &rule.patterns {
            let Pattern::App(symbol, args) = pattern else { continue };
            for (index, arg) in
                args.iter().enumerate().filter(|_| pool.info(*symbol).origin.is_users())
            {
                if let Some(positions) = rule.positions.get_mut(arg.index()) {
                    positions.push(Position { symbol: *symbol, index });
                }
            }
        }
        // Matching is tried in this order: premises before conclusions, and wide atoms first.
        rule.literals.sort_by_key(|literal| {
            (
                literal.positive,
                literal.nested_vars != 0,
                std::cmp::Reverse(literal.vars.count_ones()),
            )
        });
        rule
    }
}
