//! The literals that induction formulas are made of.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Direction, Lifter, Map, Nnf, Op, Order, Pool, Sort, Symbol, Term};
use oscsat_proof::Axiom;

use crate::Setting;

/// The most parameters of one literal, and the most literals.
const MAX_PARAMETERS: usize = 3;
const MAX_LITERALS: usize = 400;
/// The most atoms of the input that are looked at.
const MAX_ATOMS: usize = 2000;

/// Formulas about one variable of an ordered sort, the simplest first.
pub(crate) struct Literals {
    pub order: Order,
    pub var: Term,
    /// Those without the order, and `true`.
    pub plain: Vec<Term>,
    /// Comparisons of the variable with a constant, or with a function of it.
    pub bounds: Vec<Term>,
}

struct Maker<'a> {
    pool: &'a mut Pool,
    var: Term,
    /// Shared by all literals, so that equal literals are the same term.
    parameters: Map<(Sort, usize), Term>,
}

impl Maker<'_> {
    /// `atom`, with `subject` as the variable and parameters for its other variables. If `widely`,
    /// every term without the subject becomes a parameter.
    fn abstracted(&mut self, atom: Term, subject: Term, widely: bool) -> Term {
        let (mut used, var, parameters) =
            (Map::<Sort, usize>::default(), self.var, &mut self.parameters);
        let free = Args::from_slice(self.pool.free(atom));
        let marked = self.pool.replace(atom, &mut |_, term| (term == subject).then_some(var));
        self.pool.replace(marked, &mut |pool, term| {
            let is_value = pool.sort(term) != Sort::BOOL
                && !pool.is_closed(term)
                && pool.free(term).iter().all(|v| free.contains(v));
            let is_constant = pool.sort(term) != Sort::BOOL && pool.is_closed(term);
            let is_parameter = if widely {
                is_value || is_constant
            } else {
                pool.is_var(term) && free.contains(&term)
            };
            (is_parameter && !pool.mentions(term, var)).then(|| {
                let count =
                    used.entry(pool.sort(term)).and_modify(|count| *count += 1).or_default();
                *parameters.entry((pool.sort(term), *count)).or_insert_with(|| pool.var_like(term))
            })
        })
    }

    fn generic(&mut self, symbol: Symbol) -> Term {
        let args: Args = self
            .pool
            .info(symbol)
            .domain
            .clone()
            .into_iter()
            .map(|sort| self.pool.var("p", sort))
            .collect();
        self.pool.app(symbol, &args)
    }

    /// The atoms of the input, the derived relations, each relation over new variables, and each
    /// function compared with a new variable.
    fn atoms(&mut self, setting: &Setting, budget: &Budget) -> Result<Vec<Term>, Stop> {
        let subterms =
            self.pool.subterms(setting.normal.conjuncts.iter().map(|conjunct| conjunct.formula));
        let is_users = |pool: &Pool, term: Term| {
            pool.symbols_in([term]).into_iter().all(|symbol| pool.info(symbol).origin.is_users())
        };
        let mut atoms = Vec::new();
        let mut generics = Vec::new();
        for symbol in
            subterms.iter().filter_map(|&term| self.pool.head(term)).unique().collect_vec()
        {
            let term = self.generic(symbol);
            generics.push(term);
            let value = self.pool.var("p", self.pool.sort(term));
            atoms.push(if self.pool.sort(term) == Sort::BOOL {
                term
            } else {
                self.pool.eq(term, value)
            });
        }
        // A relation on another sort says something of the variable through a function into it.
        let is_bridge = |pool: &Pool, term: Term| {
            pool.args(term).len() == 1 && pool.sort(pool.args(term)[0]) == pool.sort(self.var)
        };
        let (relations, bridges): (Vec<Term>, Vec<Term>) =
            generics.into_iter().partition(|&term| self.pool.sort(term) == Sort::BOOL);
        let bridges = bridges.into_iter().filter(|&term| {
            is_bridge(self.pool, term) && self.pool.sort(term) != self.pool.sort(self.var)
        });
        for (bridge, relation) in
            bridges.collect_vec().into_iter().cartesian_product(relations).take(MAX_ATOMS)
        {
            for arg in self.pool.copy_args(relation) {
                if self.pool.sort(arg) == self.pool.sort(bridge) {
                    atoms.push(self.pool.substitute(relation, &[arg], &[bridge]));
                }
            }
        }
        let is_atom = |&term: &Term| {
            self.pool.sort(term) == Sort::BOOL && matches!(self.pool.op(term), Op::App(_) | Op::Eq)
        };
        atoms.extend(subterms.into_iter().filter(is_atom));
        for definition in setting
            .definitions
            .iter()
            .filter(|d| self.pool.sort(d.body) == Sort::BOOL)
            .collect_vec()
        {
            atoms.push(Lifter::default().run(self.pool, definition.body, budget)?);
        }
        Ok(atoms.into_iter().take(MAX_ATOMS).filter(|&atom| is_users(self.pool, atom)).collect())
    }
}

impl Literals {
    pub fn new(
        pool: &mut Pool,
        setting: &Setting,
        order: Order,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let var = pool.var("x", order.sort);
        let mut maker = Maker { pool, var, parameters: Map::default() };
        let mut atoms = Vec::new();
        for atom in maker.atoms(setting, budget)? {
            let pool = &*maker.pool;
            let is_subject = |&term: &Term| {
                pool.sort(term) == order.sort && (pool.is_closed(term) || pool.mentions(atom, term))
            };
            for subject in pool.subterms([atom]).into_iter().filter(is_subject).collect_vec() {
                budget.spend(200)?;
                atoms.extend([true, false].map(|widely| maker.abstracted(atom, subject, widely)));
            }
        }
        let size =
            |pool: &Pool, atom: Term| (pool.subterms([atom]).len() + pool.free(atom).len(), atom);
        let is_comparison = |atom: Term| {
            pool.head(atom) == Some(order.symbol)
                || pool.op(atom) == Op::Eq && pool.args(atom).contains(&var)
        };
        let is_fit =
            |&atom: &Term| pool.mentions(atom, var) && pool.free(atom).len() <= MAX_PARAMETERS + 1;
        let atoms = atoms
            .into_iter()
            .unique()
            .filter(is_fit)
            .sorted_by_cached_key(|&atom| size(pool, atom));
        let (comparisons, others): (Vec<Term>, Vec<Term>) =
            atoms.partition(|&atom| is_comparison(atom));

        let mut plain = vec![Term::TRUE];
        let mut bounds = Vec::new();
        let mut nnf = Nnf::default();
        for (atom, positive) in
            others.into_iter().cartesian_product([true, false]).take(MAX_LITERALS)
        {
            let literal = pool.signed(atom, positive);
            plain.push(nnf.run(pool, literal, budget)?);
        }
        for atom in comparisons {
            let others =
                pool.free(atom).iter().copied().filter(|&other| other != var).collect_vec();
            let Some(&other) = pool.args(atom).iter().find(|&&arg| arg != var) else { continue };
            if pool.op(atom) == Op::Eq
                && pool.head(other).is_some()
                && !others.is_empty()
                && !pool.mentions(other, var)
            {
                // The image of a function.
                plain.push(pool.exists(&others, atom));
            } else if pool.op(atom) != Op::Eq
                && others.is_empty()
                && !pool.args(atom).iter().any(|&arg| pool.is_closed(arg))
            {
                bounds.extend([atom, pool.not(atom)]);
            }
        }
        let ground = pool.subterms(setting.universal.formulas());
        let is_constant = |&term: &Term| {
            pool.sort(term) == order.sort && pool.head(term).is_some() && pool.args(term).is_empty()
        };
        for constant in
            ground.into_iter().rev().filter(is_constant).take(MAX_LITERALS).collect_vec()
        {
            let sides = [order.less(pool, var, constant), order.less(pool, constant, var)];
            bounds.extend(sides);
        }
        for symbol in pool.symbols_in(setting.universal.formulas()) {
            let info = pool.info(symbol);
            if info.origin.is_users() && info.domain[..] == [order.sort] && info.range == order.sort
            {
                let image = pool.app(symbol, &[var]);
                bounds.extend([order.less(pool, var, image), order.less(pool, image, var)]);
            }
        }
        Ok(Self { order, var, plain, bounds: bounds.into_iter().unique().collect() })
    }

    /// The axioms for `properties` that the semantics grants.
    pub fn axioms(
        &self,
        pool: &mut Pool,
        setting: &Setting,
        properties: impl IntoIterator<Item = Term>,
    ) -> Vec<Axiom> {
        let all = properties.into_iter().cartesian_product(Direction::BOTH);
        let all = all.map(|(property, direction)| Axiom {
            order: self.order,
            direction,
            var: self.var,
            property,
        });
        all.filter(|axiom| axiom.is_sound(pool, setting.intent)).collect()
    }

    /// The conjunctions of one of `left` with another of `right`, the simplest first.
    pub fn pairs(pool: &mut Pool, left: &[Term], right: &[Term]) -> Vec<Term> {
        let pairs = (0..left.len()).cartesian_product(0..right.len()).sorted_by_key(|(a, b)| a + b);
        let pairs = pairs.map(|(a, b)| [left[a].min(right[b]), left[a].max(right[b])]);
        let pairs = pairs
            .filter(|&[a, b]| a != Term::TRUE && pool.unsigned(a).0 != pool.unsigned(b).0)
            .unique();
        pairs.collect_vec().into_iter().map(|pair| pool.and(pair)).collect()
    }
}
