//! Reading terms: names are resolved, sorts checked, and `let` and `define-fun` expanded into
//! shared terms.

use std::borrow::Cow;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Map, Name, Quantifier, Shape, Sort, Term, deep};
use smallvec::{SmallVec, smallvec};

use crate::context::Function;
use crate::{Context, Error, Expr, Fault, Kind};

/// The names that the standard's Core theory takes.
pub const CORE: [&str; 10] =
    ["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"];

const THEORY_FUNCTIONS: [&str; 15] = [
    "+", "-", "*", "/", "<", "<=", ">", ">=", "div", "mod", "abs", "select", "store", "concat",
    "to_real",
];

type Bindings<'a> = SmallVec<[(Cow<'a, str>, Term); 2]>;

impl Context {
    pub(crate) fn term_of_sort(
        &mut self,
        expr: Expr,
        sort: Sort,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let term = self.term(expr, budget)?;
        self.check_sort(expr, term, sort).map(|()| term)
    }

    fn check_sort(&self, expr: Expr, term: Term, expected: Sort) -> Result<(), Error> {
        let (found, name) = (self.pool.sort(term), |sort| self.pool.sort_info(sort).name.clone());
        if found == expected {
            return Ok(());
        }
        Err(expr.error(Fault::Sort { expected: name(expected), found: name(found) }))
    }

    pub(crate) fn term(&mut self, expr: Expr, budget: &Budget) -> Result<Term, Error> {
        self.pool.charge(budget)?;
        match expr.kind() {
            Kind::Symbol | Kind::Quoted => self.apply(expr, expr, &[], None, budget),
            Kind::Number | Kind::String => Err(expr.error(Fault::Theory(expr.compact()))),
            Kind::Keyword => Err(expr.expected("a term")),
            Kind::List => deep(|| self.compound(expr, budget)),
        }
    }

    fn compound(&mut self, expr: Expr, budget: &Budget) -> Result<Term, Error> {
        let children = expr.children();
        let Some((&head, rest)) = children.split_first() else {
            return Err(expr.expected("a term"));
        };
        if head.kind() == Kind::List {
            return self.indexed(expr, head, rest, budget);
        }
        match (head.reserved_word(), rest) {
            ("let", &[bindings, body]) => {
                let mut values = Bindings::new();
                for binding in bindings.list("a list of bindings")? {
                    let [name, value] = binding.pair("a binding, (name term)")?;
                    values.push((name.symbol()?, self.term(value, budget)?));
                }
                self.under(&values, |this| this.term(body, budget))
            }
            (word @ ("forall" | "exists"), &[vars, body]) => {
                let vars = self.variables(&vars.list("a list of sorted variables")?, budget)?;
                let body = self.under(&vars, |this| this.term_of_sort(body, Sort::BOOL, budget))?;
                budget.spend(self.pool.free(body).len())?;
                let quantifier =
                    if word == "forall" { Quantifier::Forall } else { Quantifier::Exists };
                Ok(self.pool.bind(quantifier, &Args::from_iter(vars.iter().map(|var| var.1)), body))
            }
            ("!", [body, attributes @ ..]) => self.annotated(*body, attributes, budget),
            ("as", &[name, sort]) => {
                let sort = self.sort(sort, budget)?;
                self.apply(expr, name, &[], Some(sort), budget)
            }
            // The word is reserved, but Z3 prints a user's relation of that name without bars.
            ("match", &[subject, cases]) if self.functions.get("match").next().is_none() => {
                self.matching(subject, cases, budget)
            }
            ("let", _) => Err(expr.expected("(let ((name term) …) term)")),
            ("forall" | "exists", _) => Err(expr.expected("a list of variables and one formula")),
            ("_" | "lambda", _) => Err(expr.error(Fault::Theory(expr.compact()))),
            _ => self.apply(expr, head, rest, None, budget),
        }
    }

    /// New variables for a list of `(name sort)`.
    pub(crate) fn variables<'a>(
        &mut self,
        list: &[Expr<'a>],
        budget: &Budget,
    ) -> Result<Bindings<'a>, Error> {
        let mut vars = Bindings::new();
        for entry in list {
            let [name, sort] = entry.pair("a sorted variable, (name sort)")?;
            let (name, sort) = (name.symbol()?, self.sort(sort, budget)?);
            let var = self.pool.var(&name, sort);
            vars.push((name, var));
        }
        Ok(vars)
    }

    /// Runs `read` with `bindings` in scope.
    pub(crate) fn under<T>(&mut self, bindings: &Bindings, read: impl FnOnce(&mut Self) -> T) -> T {
        for (name, value) in bindings {
            self.locals.entry(Name::new(name)).or_default().push(*value);
        }
        let result = read(self);
        for (name, _) in bindings {
            if self
                .locals
                .get_mut(&**name)
                .is_some_and(|values| values.pop().is_some() && values.is_empty())
            {
                self.locals.remove(&**name);
            }
        }
        result
    }

    /// Attributes other than `:named` and `:pattern` are skipped.
    fn annotated(
        &mut self,
        body: Expr,
        attributes: &[Expr],
        budget: &Budget,
    ) -> Result<Term, Error> {
        let term = self.term(body, budget)?;
        for (keyword, &value) in attributes.iter().tuple_windows() {
            if keyword.is(":named") && self.pool.is_closed(term) {
                self.define(value, Vec::new(), term)?;
            } else if keyword.is(":pattern") {
                self.trigger(value, budget)?;
            }
        }
        Ok(term)
    }

    /// A pattern only steers the search, so one that cannot be read is no error.
    fn trigger(&mut self, pattern: Expr, budget: &Budget) -> Result<(), Error> {
        let terms: Result<Vec<Term>, Error> =
            pattern.children().iter().map(|&term| self.term(term, budget)).collect();
        match terms {
            Ok(terms) => self.pool.add_pattern(&terms),
            Err(Error::Script(_)) => {}
            Err(other) => return Err(other),
        }
        Ok(())
    }

    fn matching(&mut self, subject: Expr, cases: Expr, budget: &Budget) -> Result<Term, Error> {
        let value = self.term(subject, budget)?;
        let mut open = self.pool.sort_info(self.pool.sort(value)).constructors.clone();
        let all = open.clone();
        let mut arms: Vec<(Term, Term)> = Vec::new();
        for case in cases.list("a list of cases")? {
            let [pattern, body] = case.pair("a case, (pattern term)")?;
            let name = pattern.symbol()?;
            let (test, bindings) = match all.iter().find(|&&c| self.pool.info(c).name == name) {
                Some(&constructor) => {
                    open.retain(|&other| other != constructor);
                    let constant = self.pool.app(constructor, &[]);
                    (self.pool.eq(value, constant), Bindings::new())
                }
                None => {
                    open.clear();
                    (Term::TRUE, smallvec![(name, value)])
                }
            };
            let result = self.under(&bindings, |this| this.term(body, budget))?;
            self.check_sort(
                body,
                result,
                self.pool.sort(arms.first().map_or(result, |arm| arm.1)),
            )?;
            arms.push((test, result));
        }
        match arms.pop() {
            Some((_, last)) if open.is_empty() && !all.is_empty() => Ok(arms
                .iter()
                .rfold(last, |rest, &(test, result)| self.pool.ite(test, result, rest))),
            _ => Err(cases.expected("a case for every value of an enumeration")),
        }
    }

    /// An application whose head is `(_ …)` or `(as …)`.
    fn indexed(
        &mut self,
        expr: Expr,
        head: Expr,
        args: &[Expr],
        budget: &Budget,
    ) -> Result<Term, Error> {
        match (&head.children()[..], args) {
            (&[word, name, sort], _) if word.is("as") => {
                let sort = self.sort(sort, budget)?;
                self.apply(expr, name, args, Some(sort), budget)
            }
            (&[word, is, name], &[arg]) if word.is("_") && is.is("is") => {
                let value = self.term(arg, budget)?;
                let test = self.tester(&name.symbol()?, value);
                test.ok_or_else(|| name.expected("a constructor of the argument's sort"))
            }
            (&[word, kind, _], &[low, high])
                if word.is("_") && (kind.is("linear-order") || kind.is("partial-order")) =>
            {
                let low = self.term(low, budget)?;
                let sort = self.pool.sort(low);
                let high = self.term_of_sort(high, sort, budget)?;
                let shape = if kind.is("linear-order") { Shape::Total } else { Shape::Partial };
                let symbol = self.builtin_order(head, shape, sort);
                Ok(self.pool.app(symbol, &[low, high]))
            }
            ([word, ..], _) if word.is("_") => Err(head.error(Fault::Theory(head.compact()))),
            _ => Err(head.expected("a function")),
        }
    }

    fn tester(&mut self, name: &str, value: Term) -> Option<Term> {
        let constructors = &self.pool.sort_info(self.pool.sort(value)).constructors;
        let constructor = *constructors.iter().find(|&&c| self.pool.info(c).name == name)?;
        let constant = self.pool.app(constructor, &[]);
        Some(self.pool.eq(value, constant))
    }

    fn apply(
        &mut self,
        expr: Expr,
        head: Expr,
        exprs: &[Expr],
        range: Option<Sort>,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let name = head.symbol()?;
        let local = exprs.is_empty().then(|| self.locals.get(&*name)?.last().copied()).flatten();
        let declared = local.is_none() && self.functions.get(&name).next().is_some();
        let is_theory = || {
            THEORY_FUNCTIONS.contains(&&*name)
                || ["bv", "str.", "fp."].iter().any(|p| name.starts_with(p))
        };
        if !declared && !exprs.is_empty() && is_theory() {
            return Err(expr.error(Fault::Theory(expr.compact())));
        }
        let args: Args = exprs.iter().map(|&arg| self.term(arg, budget)).try_collect()?;
        let term = match local {
            Some(value) => value,
            _ if declared => self.call(expr, &name, exprs, &args, range, budget)?,
            _ => self.connective(expr, &name, exprs, &args, budget)?.ok_or_else(|| {
                let known = self.functions.names().chain(self.locals.keys().map(Name::as_str));
                let known = known.chain(CORE).chain(["forall", "exists"]);
                head.error(Fault::unknown("symbol", &name, known.filter(|other| *other != name)))
            })?,
        };
        range.map_or(Ok(()), |range| self.check_sort(expr, term, range)).map(|()| term)
    }

    fn call(
        &mut self,
        expr: Expr,
        name: &str,
        exprs: &[Expr],
        args: &[Term],
        range: Option<Sort>,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let fits = |function: &&Function| {
            let (domain, result) = self.signature(function);
            args.iter().map(|&arg| self.pool.sort(arg)).eq(domain)
                && range.is_none_or(|r| r == result)
        };
        let function = match self.functions.get(name).filter(fits).at_most_one() {
            Ok(Some(function)) => function.clone(),
            Ok(None) => return Err(self.mismatch(expr, name, exprs, args)),
            Err(_) => return Err(expr.error(Fault::Ambiguous(name.into()))),
        };
        Ok(match function {
            Function::Symbol(symbol) => self.pool.app(symbol, args),
            Function::Defined(definition) => {
                let values = definition.params.iter().copied().zip(args.iter().copied());
                self.expand(definition.body, &mut values.collect(), budget)?
            }
        })
    }

    /// A part of a definition's body, with the arguments that `known` has for its parameters.
    ///
    /// Nothing can be captured: the body's quantifiers were closed before the arguments were read,
    /// and each quantifier of the script has variables of its own. The kernel starts from the
    /// result, so this does not use the engines' substitution.
    fn expand(
        &mut self,
        term: Term,
        known: &mut Map<Term, Term>,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        if self.pool.is_closed(term) {
            return Ok(term);
        }
        if let Some(&done) = known.get(&term) {
            return Ok(done);
        }
        self.pool.charge(budget)?;
        let mut args = self.pool.copy_args(term);
        for arg in &mut args {
            *arg = deep(|| self.expand(*arg, known, budget))?;
        }
        let result = self.pool.rebuild(term, &args);
        known.insert(term, result);
        Ok(result)
    }

    /// Why the latest function of this name does not fit.
    fn mismatch(&self, expr: Expr, name: &str, exprs: &[Expr], args: &[Term]) -> Error {
        let domain =
            self.functions.get(name).next_back().map(|f| self.signature(f).0).unwrap_or_default();
        if domain.len() != args.len() {
            return expr.error(Fault::Arity {
                name: name.into(),
                expected: domain.len(),
                found: args.len(),
            });
        }
        let mut checks = (0..args.len()).map(|i| self.check_sort(exprs[i], args[i], domain[i]));
        checks.find_map(Result::err).unwrap_or_else(|| expr.expected("a function of this sort"))
    }

    /// A function of the Core theory, or `None` if `name` is none of them.
    fn connective(
        &mut self,
        expr: Expr,
        name: &str,
        exprs: &[Expr],
        args: &[Term],
        budget: &Budget,
    ) -> Result<Option<Term>, Error> {
        let (expected, exact) = match name {
            "true" | "false" => (0, true),
            "not" => (1, true),
            "ite" | "if" => (3, true),
            "and" | "or" | "xor" | "distinct" => (1, false),
            "=>" | "implies" | "=" | "iff" => (2, false),
            _ => {
                let tested = name.strip_prefix("is-").filter(|_| args.len() == 1);
                return Ok(tested.and_then(|constructor| self.tester(constructor, args[0])));
            }
        };
        let empty_junction = matches!(name, "and" | "or") && expr.kind() == Kind::List;
        if args.len() < expected && !empty_junction || exact && args.len() > expected {
            return Err(expr.error(Fault::Arity {
                name: name.into(),
                expected,
                found: args.len(),
            }));
        }
        for (index, (&expr, &arg)) in exprs.iter().zip(args).enumerate() {
            let sort = match name {
                "=" | "distinct" => self.pool.sort(args[0]),
                "ite" | "if" if index > 0 => self.pool.sort(args[1]),
                _ => Sort::BOOL,
            };
            self.check_sort(expr, arg, sort)?;
        }
        let (pool, all) = (&mut self.pool, args.iter().copied());
        Ok(Some(match name {
            "true" | "false" => Term::constant(name == "true"),
            "not" => pool.not(args[0]),
            "ite" | "if" => pool.ite(args[0], args[1], args[2]),
            "and" => pool.and(all),
            "or" => pool.or(all),
            "xor" => all.skip(1).fold(args[0], |left, right| pool.differ(left, right)),
            "distinct" => self.distinct(args, budget)?,
            "=" | "iff" => {
                let equations: Args = all.tuple_windows().map(|(a, b)| pool.eq(a, b)).collect();
                pool.and(equations)
            }
            _ => {
                let cases = all.enumerate().map(|(i, arg)| pool.signed(arg, i + 1 == args.len()));
                let cases: Args = cases.collect();
                pool.or(cases)
            }
        }))
    }

    pub(crate) fn distinct(&mut self, terms: &[Term], budget: &Budget) -> Result<Term, Error> {
        let mut parts = Vec::new();
        for (index, &left) in terms.iter().enumerate() {
            for &right in &terms[index + 1..] {
                self.pool.charge(budget)?;
                parts.push(self.pool.differ(left, right));
            }
        }
        Ok(self.pool.and(parts))
    }
}
