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
        let var = self.var;
        let free = Args::from_slice(self.pool.free(atom));
        let marked = self.pool.replace(atom, &mut |_, term| (term == subject).then_some(var));
        let mut used = Map::<Sort, usize>::default();
        self.pool.replace(marked, &mut |pool, term| {
            let sort = pool.sort(term);
            let is_parameter = if widely {
                sort != Sort::BOOL && pool.free(term).iter().all(|it| free.contains(it))
            } else {
                free.contains(&term)
            };
            if !is_parameter || pool.mentions(term, var) {
                return None;
            }
            let number = *used.entry(sort).and_modify(|count| *count += 1).or_default();
            Some(*self.parameters.entry((sort, number)).or_insert_with(|| pool.var_like(term)))
        })
    }

    fn generic(&mut self, symbol: Symbol) -> Term {
        let domain = self.pool.info(symbol).domain.clone();
        let args: Args = domain.into_iter().map(|sort| self.pool.var("p", sort)).collect();
        self.pool.app(symbol, &args)
    }

    /// The atoms of the input, the derived relations, each relation over new variables, and each
    /// function compared with a new variable.
    fn atoms(&mut self, setting: &Setting, budget: &Budget) -> Result<Vec<Term>, Stop> {
        let subterms = self.pool.subterms(setting.normal.conjuncts.iter().map(|it| it.formula));
        let symbols =
            subterms.iter().filter_map(|&term| self.pool.head(term)).unique().collect_vec();
        let mut atoms = Vec::new();
        let mut relations = Vec::new();
        let mut functions = Vec::new();
        for symbol in symbols {
            let term = self.generic(symbol);
            let value = self.pool.var("p", self.pool.sort(term));
            if self.pool.sort(term) == Sort::BOOL {
                relations.push(term);
                atoms.push(term);
            } else {
                functions.push(term);
                atoms.push(self.pool.eq(term, value));
            }
        }
        atoms.extend(self.bridged(&relations, &functions));

        let pool = &mut *self.pool;
        atoms.extend(subterms.into_iter().filter(|&term| pool.is_atom(term)));
        for definition in setting.definitions {
            if pool.sort(definition.body) == Sort::BOOL {
                atoms.push(Lifter::default().run(pool, definition.body, budget)?);
            }
        }
        atoms.truncate(MAX_ATOMS);
        atoms.retain(|&atom| {
            pool.symbols_in([atom]).iter().all(|&it| pool.info(it).origin.is_users())
        });
        Ok(atoms)
    }

    /// A relation on another sort says something of the variable through a function into that sort.
    /// These are the `relations` with one of those `functions` as an argument.
    fn bridged(&mut self, relations: &[Term], functions: &[Term]) -> Vec<Term> {
        let pool = &mut *self.pool;
        let ordered = pool.sort(self.var);
        let is_bridge = |&term: &Term| {
            pool.sort(term) != ordered
                && matches!(*pool.args(term), [arg] if pool.sort(arg) == ordered)
        };
        let bridges = functions.iter().copied().filter(is_bridge).collect_vec();
        let mut atoms = Vec::new();
        for (bridge, &relation) in bridges.into_iter().cartesian_product(relations).take(MAX_ATOMS)
        {
            for arg in pool.copy_args(relation) {
                if pool.sort(arg) == pool.sort(bridge) {
                    atoms.push(pool.substitute(relation, &[arg], &[bridge]));
                }
            }
        }
        atoms
    }

    /// The atoms with the variable for one of their terms, the simplest first.
    fn atoms_about_variable(
        &mut self,
        setting: &Setting,
        budget: &Budget,
    ) -> Result<Vec<Term>, Stop> {
        let mut about = Vec::new();
        for atom in self.atoms(setting, budget)? {
            for subject in self.subjects(atom) {
                budget.spend(200)?;
                about.extend([true, false].map(|widely| self.abstracted(atom, subject, widely)));
            }
        }
        let pool = &*self.pool;
        about.retain(|&atom| {
            pool.mentions(atom, self.var) && pool.free(atom).len() <= MAX_PARAMETERS + 1
        });
        let size = |atom: Term| pool.subterms([atom]).len() + pool.free(atom).len();
        Ok(about.into_iter().unique().sorted_by_cached_key(|&atom| (size(atom), atom)).collect())
    }

    /// The terms of `atom` that the variable could stand for.
    fn subjects(&self, atom: Term) -> Vec<Term> {
        let pool = &*self.pool;
        let mut terms = pool.subterms([atom]);
        terms.retain(|&term| pool.sort(term) == pool.sort(self.var));
        terms.retain(|&term| pool.is_closed(term) || pool.mentions(atom, term));
        terms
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
        let atoms = Maker { pool, var, parameters: Map::default() }
            .atoms_about_variable(setting, budget)?;
        let mut literals = Self { order, var, plain: vec![Term::TRUE], bounds: Vec::new() };
        let (comparisons, others): (Vec<Term>, Vec<Term>) =
            atoms.into_iter().partition(|&atom| literals.is_comparison(pool, atom));
        literals.add_with_both_signs(pool, others, budget)?;
        for atom in comparisons {
            literals.add_comparison(pool, atom);
        }
        literals.add_bounds(pool, setting);
        literals.bounds = literals.bounds.into_iter().unique().collect();
        Ok(literals)
    }

    fn is_comparison(&self, pool: &Pool, atom: Term) -> bool {
        let is_equation = pool.op(atom) == Op::Eq && pool.args(atom).contains(&self.var);
        is_equation || pool.head(atom) == Some(self.order.symbol)
    }

    fn add_with_both_signs(
        &mut self,
        pool: &mut Pool,
        atoms: Vec<Term>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut nnf = Nnf::default();
        for (atom, positive) in
            atoms.into_iter().cartesian_product([true, false]).take(MAX_LITERALS)
        {
            let literal = pool.signed(atom, positive);
            self.plain.push(nnf.run(pool, literal, budget)?);
        }
        Ok(())
    }

    /// An equation gives the image of a function, and an atom of the order about the variable alone
    /// a bound.
    fn add_comparison(&mut self, pool: &mut Pool, atom: Term) {
        let parameters = pool.free(atom).iter().copied().filter(|&it| it != self.var).collect_vec();
        let Some(&other) = pool.args(atom).iter().find(|&&arg| arg != self.var) else { return };
        if pool.op(atom) == Op::Eq {
            let is_image = pool.head(other).is_some() && !pool.mentions(other, self.var);
            if is_image && !parameters.is_empty() {
                self.plain.push(pool.exists(&parameters, atom));
            }
        } else if parameters.is_empty() && !pool.args(atom).iter().any(|&arg| pool.is_closed(arg)) {
            self.bounds.extend([atom, pool.not(atom)]);
        }
    }

    /// Compares the variable with each constant, the latest first, and with each function of it.
    fn add_bounds(&mut self, pool: &mut Pool, setting: &Setting) {
        let sort = self.order.sort;
        let terms = pool.subterms(setting.universal.formulas());
        let is_constant = |&term: &Term| pool.sort(term) == sort && pool.is_constant(term);
        let constants =
            terms.into_iter().rev().filter(is_constant).take(MAX_LITERALS).collect_vec();
        for constant in constants {
            self.add_both_sides(pool, constant);
        }
        for symbol in pool.symbols_in(setting.universal.formulas()) {
            let info = pool.info(symbol);
            if info.origin.is_users() && info.domain[..] == [sort] && info.range == sort {
                let image = pool.app(symbol, &[self.var]);
                self.add_both_sides(pool, image);
            }
        }
    }

    fn add_both_sides(&mut self, pool: &mut Pool, bound: Term) {
        self.bounds.push(self.order.less(pool, self.var, bound));
        self.bounds.push(self.order.less(pool, bound, self.var));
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
        all.filter(|axiom| axiom.is_sound(pool, setting.intended)).collect()
    }

    /// The conjunctions of one of `left` with another of `right`, the simplest first.
    pub fn pairs(pool: &mut Pool, left: &[Term], right: &[Term]) -> Vec<Term> {
        let pairs = (0..left.len()).cartesian_product(0..right.len()).sorted_by_key(|(a, b)| a + b);
        let pairs = pairs.map(|(a, b)| [left[a].min(right[b]), left[a].max(right[b])]);
        let pairs =
            pairs.filter(|&[a, b]| a != Term::TRUE && pool.atom_of(a) != pool.atom_of(b)).unique();
        pairs.collect_vec().into_iter().map(|pair| pool.and(pair)).collect()
    }
}
