//! Problems made without text.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use oscsat_logic::{self as logic, Assertion, Origin, Pool, Quantifier, Shape};
use oscsat_protocol::Stated;

use crate::error::Cause;
use crate::{Error, Problem};

/// Tells builders apart, so that one never reads the ids of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Owner(u64);

/// A sort of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    owner: Owner,
    id: logic::Sort,
}

/// A constant, function or relation of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    owner: Owner,
    id: logic::Symbol,
}

/// A term or formula of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    owner: Owner,
    id: logic::Term,
}

/// Makes a [`Problem`] from calls. A misuse, such as a wrong sort, is remembered and reported by
/// [`Builder::finish`], so that formulas can be written as nested calls.
///
/// ```
/// use oscsat::{Builder, Options, Semantics, Verdict};
///
/// // Every proposal repeats an earlier one, and there is a proposal.
/// let b = Builder::default();
/// let round = b.sort("Round");
/// let lt = b.total_order("lt", round);
/// let proposed = b.function("proposed", &[round], b.boolean());
/// let (r, s) = (b.variable("r", round), b.variable("s", round));
/// let earlier = b.exists(&[s], b.and(&[b.apply(lt, &[s, r]), b.apply(proposed, &[s])]));
/// b.assert(b.forall(&[r], b.implies(b.apply(proposed, &[r]), earlier)));
/// b.assert(b.exists(&[r], b.apply(proposed, &[r])));
/// let problem = b.finish()?;
///
/// assert_eq!(problem.solve(&Options::default())?.verdict(), &Verdict::Sat);
/// let answer = problem.solve(&Options::default().semantics(Semantics::Nat))?;
/// let axiom = &answer.proof()?.unwrap().axioms()[0];
/// assert_eq!(axiom.sentence(), "take the least round r with proposed(r)");
/// # Ok::<(), oscsat::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder {
    owner: Owner,
    problem: RefCell<logic::Problem>,
    misuse: RefCell<Option<String>>,
}

impl Default for Builder {
    fn default() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self {
            owner: Owner(COUNT.fetch_add(1, Ordering::Relaxed)),
            problem: RefCell::default(),
            misuse: RefCell::default(),
        }
    }
}

impl Builder {
    fn require(&self, condition: bool, misuse: impl FnOnce() -> String) -> bool {
        if !condition {
            self.misuse.borrow_mut().get_or_insert_with(misuse);
        }
        condition
    }

    fn owns(&self, owner: Owner) -> bool {
        self.require(owner == self.owner, || {
            "a sort, function or term comes from another builder".into()
        })
    }

    fn own_sort(&self, sort: Sort) -> logic::Sort {
        if self.owns(sort.owner) { sort.id } else { logic::Sort::BOOL }
    }

    fn check_name(&self, name: &str, is_taken: bool) {
        self.require(!name.contains(['|', '\\']), || {
            format!("the name `{name}` has a character that SMT-LIB cannot write")
        });
        self.require(!is_taken, || format!("`{name}` is already declared"));
    }

    /// Applies `make` to `terms`, if they are this builder's and have the sorts that `wanted`
    /// gives.
    fn make(
        &self,
        what: &str,
        terms: &[Term],
        wanted: impl Fn(&Pool, usize) -> logic::Sort,
        make: impl FnOnce(&mut Pool, &[logic::Term]) -> logic::Term,
    ) -> Term {
        let pool = &mut self.problem.borrow_mut().pool;
        let fits = |(at, term): (usize, &Term)| {
            self.require(pool.sort(term.id) == wanted(pool, at), || {
                format!("argument {} of `{what}` has the wrong sort", at + 1)
            })
        };
        let is_valid =
            terms.iter().all(|term| self.owns(term.owner)) && terms.iter().enumerate().all(fits);
        let ids = terms.iter().map(|term| term.id).collect_vec();
        let id = if is_valid { make(pool, &ids) } else { logic::Term::FALSE };
        Term { owner: self.owner, id }
    }

    fn connect(
        &self,
        what: &str,
        formulas: &[Term],
        make: impl FnOnce(&mut Pool, &[logic::Term]) -> logic::Term,
    ) -> Term {
        self.make(what, formulas, |_, _| logic::Sort::BOOL, make)
    }

    /// The sort of formulas.
    pub fn boolean(&self) -> Sort {
        Sort { owner: self.owner, id: logic::Sort::BOOL }
    }

    /// Declares an uninterpreted sort.
    pub fn sort(&self, name: &str) -> Sort {
        let problem = &mut *self.problem.borrow_mut();
        self.check_name(
            name,
            problem.pool.sorts().any(|sort| problem.pool.sort_info(sort).name == name),
        );
        let sort = problem.pool.add_sort(name);
        problem.sorts.push(sort);
        Sort { owner: self.owner, id: sort }
    }

    /// Declares a function, which is a constant without arguments and a relation into `boolean`.
    pub fn function(&self, name: &str, arguments: &[Sort], result: Sort) -> Function {
        let problem = &mut *self.problem.borrow_mut();
        let domain = arguments.iter().map(|&sort| self.own_sort(sort)).collect_vec();
        self.check_name(
            name,
            problem.pool.is_reserved(name) || oscsat_smtlib::CORE.contains(&name),
        );
        let symbol =
            problem.pool.add_symbol(name, &domain, self.own_sort(result), Origin::Declared);
        problem.symbols.push(symbol);
        Function { owner: self.owner, id: symbol }
    }

    /// Declares a relation, and asserts that it is a strict total order.
    pub fn total_order(&self, name: &str, sort: Sort) -> Function {
        let function = self.function(name, &[sort, sort], self.boolean());
        let order = logic::Order {
            symbol: function.id,
            sort: self.own_sort(sort),
            reflexive: false,
            shape: Shape::Total,
        };
        self.assert(self.connect(name, &[], |pool, _| {
            let axioms = order.axioms(pool);
            pool.and(axioms)
        }));
        function
    }

    /// A variable, to be bound by [`Builder::forall`] or [`Builder::exists`] any number of times.
    pub fn variable(&self, name: &str, sort: Sort) -> Term {
        self.check_name(name, false);
        let id = self.problem.borrow_mut().pool.var(name, self.own_sort(sort));
        Term { owner: self.owner, id }
    }

    /// `function(arguments)`.
    pub fn apply(&self, function: Function, arguments: &[Term]) -> Term {
        let info =
            self.owns(function.owner).then(|| self.problem.borrow().pool.info(function.id).clone());
        let has_arity = |info: &logic::SymbolInfo| {
            self.require(info.domain.len() == arguments.len(), || {
                format!("`{}` takes {} argument(s)", info.name, info.domain.len())
            })
        };
        let Some(info) = info.filter(has_arity) else { return self.or(&[]) };
        self.make(
            &info.name,
            arguments,
            |_, at| info.domain[at],
            |pool, args| pool.app(function.id, args),
        )
    }

    /// `left = right`, which on formulas is equivalence.
    pub fn equal(&self, left: Term, right: Term) -> Term {
        self.make(
            "=",
            &[left, right],
            |pool, _| pool.sort(left.id),
            |pool, args| pool.eq(args[0], args[1]),
        )
    }

    /// `¬formula`.
    pub fn not(&self, formula: Term) -> Term {
        self.connect("not", &[formula], |pool, args| pool.not(args[0]))
    }

    /// The conjunction; `true` if there are no parts.
    pub fn and(&self, parts: &[Term]) -> Term {
        self.connect("and", parts, |pool, args| pool.and(args.iter().copied()))
    }

    /// The disjunction; `false` if there are no parts.
    pub fn or(&self, parts: &[Term]) -> Term {
        self.connect("or", parts, |pool, args| pool.or(args.iter().copied()))
    }

    /// `premise → conclusion`.
    pub fn implies(&self, premise: Term, conclusion: Term) -> Term {
        self.connect("=>", &[premise, conclusion], |pool, args| pool.implies(args[0], args[1]))
    }

    /// `∀variables. body`.
    pub fn forall(&self, variables: &[Term], body: Term) -> Term {
        self.bind(Quantifier::Forall, variables, body)
    }

    /// `∃variables. body`.
    pub fn exists(&self, variables: &[Term], body: Term) -> Term {
        self.bind(Quantifier::Exists, variables, body)
    }

    fn bind(&self, quantifier: Quantifier, variables: &[Term], body: Term) -> Term {
        self.connect("a quantifier", &[body], |pool, body| {
            let is_variable = |term: &&Term| {
                self.owns(term.owner)
                    && self.require(pool.is_var(term.id), || "only variables can be bound".into())
            };
            let vars = variables.iter().filter(is_variable).map(|term| term.id).collect_vec();
            // Each binder gets variables of its own, so that nothing is ever captured.
            let fresh = vars.iter().map(|&var| pool.var_like(var)).collect_vec();
            let body = pool.substitute(body[0], &vars, &fresh);
            pool.bind(quantifier, &fresh, body)
        })
    }

    /// Asserts a formula without free variables. Proofs cite the n-th assertion as line n.
    pub fn assert(&self, formula: Term) {
        let formula = self.connect("assert", &[formula], |_, args| args[0]).id;
        let problem = &mut *self.problem.borrow_mut();
        self.require(problem.pool.is_closed(formula), || "an assertion has a free variable".into());
        problem.assertions.push(Assertion::at(problem.assertions.len() + 1, formula));
    }

    /// The problem, or the first misuse.
    pub fn finish(self) -> Result<Problem, Error> {
        match self.misuse.into_inner() {
            Some(misuse) => Err(Cause::Misuse(misuse).into()),
            None => Ok(Problem {
                logic: Arc::new(self.problem.into_inner()),
                stated: Stated::default(),
                bytes: 0,
            }),
        }
    }
}
