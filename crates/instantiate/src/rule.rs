//! Clauses compiled for matching.

use std::cmp::Reverse;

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

/// `[x, t]`, if `literal` is `x ≠ t` and `t` may replace `x` in its `clause`.
fn solution(pool: &Pool, ground: &Ground, clause: Term, literal: Term) -> Option<[Term; 2]> {
    let (atom, false) = pool.unsigned(literal) else { return None };
    let (Op::Eq, &[left, right]) = (pool.op(atom), pool.args(atom)) else { return None };
    let is_solved = |&[var, value]: &[Term; 2]| {
        let is_simple = pool.is_var(value) || pool.is_closed(value);
        pool.is_var(var)
            && (is_simple
                || !pool.mentions(value, var) && is_only_compared(pool, ground, clause, var))
    };
    [[left, right], [right, left]].into_iter().find(is_solved)
}

/// `x ≠ t ∨ C(x)` is `C(t)`, for a clause of the sentence `premise`.
fn resolve_equalities(pool: &mut Pool, ground: &Ground, premise: Term, mut formula: Term) -> Term {
    loop {
        let literals = pool.flatten(Op::Or, formula);
        let solved =
            literals.into_iter().find_map(|literal| solution(pool, ground, formula, literal));
        let Some([var, value]) = solved else { return formula };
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
        let registers = rule.vars.iter().copied().zip((0..).map(Register::new)).collect();
        let mut compiler = Compiler { pool, ground, rule: &mut rule, registers };
        for literal in pool.flatten(Op::Or, formula) {
            compiler.add_literal(literal);
        }
        rule.find_positions(pool);
        // Matching is tried in this order: premises before conclusions, and wide atoms first.
        rule.literals.sort_by_key(|literal| {
            (literal.positive, literal.nested_vars != 0, Reverse(literal.vars.count_ones()))
        });
        rule
    }

    fn find_positions(&mut self, pool: &Pool) {
        for pattern in &self.patterns {
            if let &Pattern::App(symbol, ref args) = pattern
                && pool.info(symbol).origin.is_users()
            {
                for (index, arg) in args.iter().enumerate() {
                    if let Some(positions) = self.positions.get_mut(arg.index()) {
                        positions.push(Position { symbol, index });
                    }
                }
            }
        }
    }
}

/// Gives a rule its literals, and a register for each of their terms.
struct Compiler<'a> {
    pool: &'a Pool,
    ground: &'a mut Ground,
    rule: &'a mut Rule,
    registers: Map<Term, Register>,
}

impl Compiler<'_> {
    fn add_literal(&mut self, formula: Term) {
        let pool = self.pool;
        let (atom, positive) = pool.unsigned(formula);
        // A Boolean variable is read as an equation with `true`.
        let args = if pool.is_var(atom) { &[atom, Term::TRUE][..] } else { pool.args(atom) };
        let terms = pool.subterms(args.iter().copied());
        for &term in &terms {
            self.add_term(term);
        }

        let open = terms
            .iter()
            .copied()
            .filter(|&term| pool.head(term).is_some() && !pool.is_closed(term))
            .collect_vec();
        let is_skolem =
            |&term: &Term| pool.head(term).is_some_and(|it| !pool.info(it).origin.is_users());
        self.rule.literals.push(Literal {
            formula,
            can_trigger: !positive,
            relation: self.relation(atom),
            positive,
            args: self.registers_of(args),
            computed: self.registers_of(&open),
            vars: self.vars_in([atom]),
            nested_vars: self.vars_in(args.iter().copied().filter(|&arg| !pool.is_var(arg))),
            skolem_vars: self.vars_in(open.iter().copied().filter(is_skolem)),
            is_premise: !positive,
            price: prices::unknown(),
        });
    }

    fn relation(&self, atom: Term) -> Relation {
        let Some(symbol) = self.pool.head(atom) else { return Relation::Equal };
        let symbol = self.ground.alias(symbol);
        self.ground
            .order(symbol)
            .map_or(Relation::Predicate(symbol), |&order| Relation::Order(order))
    }

    /// Gives `term` a register, unless it has one. Its arguments have theirs.
    fn add_term(&mut self, term: Term) {
        if self.registers.contains_key(&term) {
            return;
        }
        let register = Register::new(self.registers.len());
        let pattern = match self.pool.head(term) {
            Some(symbol) if !self.pool.is_closed(term) => {
                self.rule
                    .demands
                    .extend(Demand::of(self.pool, symbol).map(|demand| (register, demand)));
                Pattern::App(self.ground.alias(symbol), self.registers_of(self.pool.args(term)))
            }
            _ => {
                self.ground.mention(self.pool, term);
                Pattern::Ground(term)
            }
        };
        self.rule.patterns.push(pattern);
        self.registers.insert(term, register);
    }

    fn registers_of(&self, terms: &[Term]) -> Vec<Register> {
        terms.iter().map(|term| self.registers[term]).collect()
    }

    /// The variables of `terms`, as a bit for each.
    fn vars_in(&self, terms: impl IntoIterator<Item = Term>) -> u64 {
        let vars = terms.into_iter().flat_map(|term| self.pool.free(term));
        vars.fold(0, |mask, var| mask | self.registers[var].bit())
    }
}
