//! What lemmas are made of: the script's symbols, ground terms and quantified subformulas.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_logic::{Args, Lifter, Map, Nnf, Op, Order, Pool, Set, Sort, Symbol, Term};

use crate::recursion::Recursion;
use crate::subsumption::is_instance;

/// The most parameters, ground atoms and subformulas, and the most terms in one of the last.
const MAX_PARAMETERS: usize = 64;
const MAX_GROUND_ATOMS: usize = 32;
const MAX_SUBFORMULAS: usize = 24;
const MAX_SUBFORMULA_SIZE: usize = 40;
const MAX_SUBFORMULA_VARIABLES: usize = 3;

/// The symbols of an atom in the order of writing, with a gap for each variable or constant.
type Shape = Vec<Option<Symbol>>;

fn shape(pool: &Pool, atom: Term) -> Shape {
    let mut symbols = Vec::new();
    let mut stack = vec![atom];
    while let Some(term) = stack.pop().filter(|_| symbols.len() < MAX_SUBFORMULA_SIZE) {
        symbols.push(pool.head(term).filter(|_| !pool.args(term).is_empty()));
        let mut args = pool.copy_args(term);
        if pool.op(term) == Op::Eq {
            args.sort_by_key(|&arg| pool.head(arg).filter(|_| !pool.args(arg).is_empty()));
        }
        stack.extend(args);
    }
    symbols
}

pub(crate) struct Language {
    /// The user's relations.
    pub relations: Vec<Symbol>,
    /// The user's functions, other than constants.
    pub functions: Vec<Symbol>,
    /// Those of them that the assertions say lead along an order.
    pub steps: Set<Symbol>,
    /// The ground terms of the assertions. Those that stand for a variable of the goal count too.
    pub parameters: Vec<Term>,
    /// The goal's constants among them: Skolem constants, and those that no universal formula has.
    pub locals: Vec<Term>,
    /// The orders that induction is on.
    inductive: Vec<Order>,
    /// The ground atoms that the assertions leave open, which a lemma may have as a condition.
    pub conditions: Vec<Term>,
    /// The symbols that lemmas do not mention.
    pub hidden: Set<Symbol>,
    /// The quantified subformulas and the defined relations, with their variables free.
    pub subformulas: Vec<Term>,
    /// Those of them that say of a relation that it holds for some values, or for all.
    pub projections: Vec<Term>,
    /// The literals that the assertions state for all values.
    pub truisms: Vec<Term>,
    recursion: Recursion,
    /// The shapes of the atoms of the assertions.
    shapes: Set<Shape>,
    /// The total orders that the provers know.
    pub orders: Vec<Order>,
    /// The variables of lemmas. All share them, so that equal lemmas are the same term.
    variables: Map<Sort, Args>,
}

impl Language {
    pub fn new(
        pool: &mut Pool,
        setting: &Setting,
        hidden: Set<Symbol>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let terms = pool.subterms(setting.universal.formulas());
        budget.spend(20 * terms.len())?;
        let ground = terms.iter().copied().filter(|&term| pool.is_closed(term)).collect_vec();
        let parameters = parameters(pool, &ground);
        let locals = locals(pool, setting, &parameters);
        let conditions = conditions(pool, setting, &ground);
        let atoms = terms.iter().copied().filter(|&term| pool.is_atom(term));
        let shapes = atoms.map(|atom| shape(pool, atom)).collect();
        let is_relation = |&symbol: &Symbol| pool.info(symbol).range == Sort::BOOL;
        let (relations, functions) =
            symbols(pool, setting, &hidden).into_iter().partition(is_relation);

        let mut subformulas = subformulas(pool, setting, budget)?;
        let mut projections = projections(pool, setting);
        for formulas in [&mut subformulas, &mut projections] {
            formulas.retain(|&it| pool.symbols_in([it]).iter().all(|s| !hidden.contains(s)));
        }
        subformulas.extend(&projections);
        Ok(Self {
            hidden,
            truisms: truisms(pool, setting),
            locals,
            recursion: Recursion::new(pool, setting, budget)?,
            steps: steps(pool, setting, &terms),
            functions,
            shapes,
            inductive: setting.intended.orders.clone(),
            relations,
            parameters,
            conditions,
            subformulas,
            projections,
            orders: setting.universal.orders.clone(),
            variables: Map::default(),
        })
    }

    /// Whether an induction can be on elements of `sort`.
    pub fn is_inductive(&self, sort: Sort) -> bool {
        self.inductive.iter().any(|order| order.sort == sort)
    }

    pub fn is_totally_ordered(&self, sort: Sort) -> bool {
        self.orders.iter().any(|order| order.sort == sort)
    }

    /// Whether, for one of `terms` as the measure, an induction hypothesis about all of `literals`
    /// could be of use.
    pub fn may_recur(&self, pool: &Pool, literals: &[Term], terms: &[Term]) -> bool {
        let is_measure =
            |&&term: &&Term| !pool.is_closed(term) && self.is_inductive(pool.sort(term));
        let recurs =
            |&term: &Term| literals.iter().all(|&it| self.recursion.allows(pool, it, term));
        terms.iter().filter(is_measure).any(recurs)
    }

    /// Whether `literal` only says how elements lie to each other.
    pub fn is_positional(&self, pool: &Pool, literal: Term) -> bool {
        let (atom, is_positive) = pool.unsigned(literal);
        let args = pool.args(atom);
        if pool.op(atom) != Op::Eq {
            return self.inductive.iter().any(|order| pool.head(atom) == Some(order.symbol));
        }
        let is_simple = |&arg: &Term| pool.is_var(arg) || pool.is_closed(arg);
        args.iter().all(is_simple) || !is_positive && self.is_inductive(pool.sort(args[0]))
    }

    /// Whether `literal` is an instance of an assertion.
    pub fn is_truism(&self, pool: &Pool, literal: Term) -> bool {
        self.truisms.iter().any(|&truism| is_instance(pool, &[literal], &[truism]))
    }

    /// Whether the assertions have an atom like this one, apart from its variables and constants.
    pub fn is_familiar(&self, pool: &Pool, atom: Term) -> bool {
        self.shapes.contains(&shape(pool, atom))
    }

    /// The first variable of `sort` that `formula` does not have.
    pub fn unused_variable(&mut self, pool: &mut Pool, sort: Sort, formula: Term) -> Term {
        let count = pool.free(formula).len() + 1;
        let variables = self.variables(pool, vec![sort; count]);
        let unused = variables.iter().find(|var| !pool.free(formula).contains(var));
        *unused.unwrap_or(&variables[0])
    }

    /// The first few variables of each sort, one for each of `sorts`.
    pub fn variables(&mut self, pool: &mut Pool, sorts: impl IntoIterator<Item = Sort>) -> Args {
        let mut used = Map::<Sort, usize>::default();
        let next = |sort: Sort| {
            let at = *used.entry(sort).and_modify(|count| *count += 1).or_default();
            let known = self.variables.entry(sort).or_default();
            if at == known.len() {
                let name = format!("{}{}", stem(pool, sort), at + 1);
                known.push(pool.var(&name, sort));
            }
            known[at]
        };
        sorts.into_iter().map(next).collect()
    }
}

/// Whether `term` is made of the user's symbols and Skolem constants.
fn is_sayable(pool: &Pool, term: Term) -> bool {
    pool.subterms([term]).into_iter().all(|part| {
        let is_users = pool.head(part).is_none_or(|symbol| pool.info(symbol).origin.is_users());
        is_users || pool.args(part).is_empty() && pool.is_witness(part)
    })
}

fn parameters(pool: &Pool, ground: &[Term]) -> Vec<Term> {
    let values = ground.iter().copied().filter(|&term| pool.sort(term) != Sort::BOOL);
    values.take(MAX_PARAMETERS).filter(|&term| is_sayable(pool, term)).collect()
}

fn locals(pool: &Pool, setting: &Setting, parameters: &[Term]) -> Vec<Term> {
    let shared = pool.subterms(setting.universal.formulas().filter(|&it| pool.is_quantified(it)));
    let constants = parameters.iter().copied().filter(|&term| pool.args(term).is_empty());
    constants.filter(|term| pool.is_witness(*term) || shared.binary_search(term).is_err()).collect()
}

/// The latest atoms among `ground` that no assertion states or denies.
fn conditions(pool: &Pool, setting: &Setting, ground: &[Term]) -> Vec<Term> {
    let stated = setting.universal.formulas().map(|formula| pool.atom_of(formula)).collect_vec();
    let atoms =
        ground.iter().rev().copied().filter(|&term| pool.is_atom(term)).take(MAX_PARAMETERS);
    atoms
        .filter(|atom| !stated.contains(atom) && is_sayable(pool, *atom))
        .take(MAX_GROUND_ATOMS)
        .collect()
}

/// The user's symbols that have arguments, sorted.
fn symbols(pool: &Pool, setting: &Setting, hidden: &Set<Symbol>) -> Vec<Symbol> {
    let mut symbols = pool.symbols_in(setting.universal.formulas());
    symbols.extend(setting.universal.orders.iter().map(|order| order.symbol));
    symbols.retain(|symbol| {
        let info = pool.info(*symbol);
        !info.domain.is_empty() && info.origin.is_users() && !hidden.contains(symbol)
    });
    symbols.into_iter().sorted().dedup().collect()
}

/// The shortest start of the name of `sort` that no earlier sort's variables have: T, then Th.
fn stem(pool: &Pool, sort: Sort) -> String {
    let mut taken = Set::default();
    let mut stem = String::new();
    for earlier in pool.sorts().skip(1).take(sort.index()) {
        let letters = pool.sort_info(earlier).name.chars().filter(char::is_ascii_alphabetic);
        stem.clear();
        for letter in letters.chain(std::iter::repeat('x')) {
            stem.push(if stem.is_empty() { letter.to_ascii_uppercase() } else { letter });
            if taken.insert(stem.clone()) {
                break;
            }
        }
    }
    if stem.is_empty() { "Bool_".into() } else { stem }
}

/// The functions `f` for which one of `terms` compares something about `f(x)` with `x`.
fn steps(pool: &Pool, setting: &Setting, terms: &[Term]) -> Set<Symbol> {
    let mut steps = Set::default();
    let is_comparison =
        |term| setting.intended.orders.iter().any(|order| pool.head(term) == Some(order.symbol));
    for &atom in terms.iter().filter(|&&term| is_comparison(term)) {
        for sides in pool.args(atom).iter().copied().permutations(2) {
            let others = pool.symbols_in([sides[1]]);
            for term in pool.subterms([sides[0]]) {
                if let (Some(symbol), &[arg]) = (pool.head(term), pool.args(term))
                    && pool.is_var(arg)
                    && pool.sort(arg) == pool.sort(term)
                    && pool.mentions(sides[1], arg)
                    && !others.contains(&symbol)
                {
                    steps.insert(symbol);
                }
            }
        }
    }
    steps
}

fn truisms(pool: &Pool, setting: &Setting) -> Vec<Term> {
    let mut literals = Vec::new();
    let mut stack = setting.universal.formulas().collect_vec();
    while let Some(formula) = stack.pop().filter(|_| literals.len() < MAX_PARAMETERS) {
        match (pool.binder(formula), pool.op(formula)) {
            (Some((_, _, body)), _) => stack.push(body),
            (_, Op::And) => stack.extend(pool.args(formula)),
            (_, Op::Or) => {}
            _ => literals.extend((!pool.is_closed(formula)).then_some(formula)),
        }
    }
    literals
}

fn subformulas(pool: &mut Pool, setting: &Setting, budget: &Budget) -> Result<Vec<Term>, Stop> {
    let mut formulas = Vec::new();
    let defined = setting.definitions.iter().filter(|defined| !defined.params.is_empty());
    for definition in defined.take(MAX_SUBFORMULAS) {
        if pool.sort(definition.body) == Sort::BOOL {
            let lifted = Lifter::default().run(pool, definition.body, budget)?;
            formulas.push(Nnf::default().run(pool, lifted, budget)?);
        }
    }
    let parts = pool.subterms(setting.normal.conjuncts.iter().map(|conjunct| conjunct.formula));
    formulas.extend(parts.into_iter().filter(|&part| pool.binder(part).is_some()));
    let mut fit = Vec::new();
    for formula in formulas {
        if fit.len() < MAX_SUBFORMULAS
            && (1..=MAX_SUBFORMULA_VARIABLES).contains(&pool.free(formula).len())
        {
            let parts = pool.subterms([formula]);
            budget.spend(4 * parts.len())?;
            let mut symbols = parts.iter().filter_map(|&part| pool.head(part));
            let is_users = symbols.all(|symbol| pool.info(symbol).origin.is_users());
            fit.extend((is_users && parts.len() <= MAX_SUBFORMULA_SIZE).then_some(formula));
        }
    }
    Ok(fit)
}

/// `∃z. r(x̄, z)` or `∀z. r(x̄, z)`, for each way in which the script quantifies a single atom.
fn projections(pool: &mut Pool, setting: &Setting) -> Vec<Term> {
    let mut seen = Set::default();
    let mut projections = Vec::new();
    for formula in pool.subterms(setting.normal.conjuncts.iter().map(|it| it.formula)) {
        let Some((quantifier, bound, body)) = pool.binder(formula) else { continue };
        let (atom, is_positive) = pool.unsigned(body);
        let Some(symbol) = pool.head(atom).filter(|&it| pool.info(it).origin.is_users()) else {
            continue;
        };
        let quantifier = if is_positive { quantifier } else { quantifier.dual() };
        let is_bound = pool.args(atom).iter().map(|arg| bound.contains(arg)).collect_vec();
        let domain = pool.info(symbol).domain.clone();
        let is_proper = is_bound.contains(&true) && is_bound.contains(&false);
        let is_order = setting.normal.orders.iter().any(|found| found.order.symbol == symbol);
        if is_proper && !is_order && seen.insert((symbol, quantifier, is_bound.clone())) {
            let args: Args = domain.iter().map(|&sort| pool.var("Z", sort)).collect();
            let bound: Args = is_bound.iter().positions(|&it| it).map(|at| args[at]).collect();
            let atom = pool.app(symbol, &args);
            projections.push(pool.bind(quantifier, &bound, atom));
        }
    }
    projections.truncate(MAX_SUBFORMULAS);
    projections
}
