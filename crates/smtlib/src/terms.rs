//! Reading terms: names are resolved, sorts checked, and `let` and `define-fun` expanded into
//! shared terms.

use std::borrow::Cow;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Map, Name, Quantifier, Sort, Term, deep};
use smallvec::SmallVec;

use crate::context::Function;
use crate::definitions::Signature;
use crate::{Context, Error, Expr, Fault, Kind};

/// The names that the standard's Core theory takes.
pub const CORE: [&str; 10] =
    ["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"];

pub(crate) type Bindings<'a> = SmallVec<[(Cow<'a, str>, Term); 2]>;

pub(crate) fn values_of(bindings: &Bindings) -> Args {
    bindings.iter().map(|&(_, value)| value).collect()
}

/// A function's name, with arguments that have been read.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a, 'e> {
    /// The whole application.
    pub expr: Expr<'e>,
    pub name: &'a str,
    /// Where each argument stands.
    pub exprs: &'a [Expr<'e>],
    pub args: &'a [Term],
    /// The sort that `as` gives it.
    pub range: Option<Sort>,
}

impl Context {
    pub(crate) fn term_of_sort(
        &mut self,
        expr: Expr,
        sort: Sort,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let term = self.term(expr, budget)?;
        self.converted(expr, term, sort)
    }

    /// `term`, which stands at `expr`, as one of `sort`.
    pub(crate) fn converted(&mut self, expr: Expr, term: Term, sort: Sort) -> Result<Term, Error> {
        if self.pool.sort(term) == sort {
            return Ok(term);
        }
        let term = self.coerced(term, sort);
        self.check_sort(expr, term, sort).map(|()| term)
    }

    pub(crate) fn check_sort(&self, expr: Expr, term: Term, expected: Sort) -> Result<(), Error> {
        let found = self.pool.sort(term);
        let name = |sort| self.pool.sort_info(sort).name.clone();
        if found == expected {
            return Ok(());
        }
        Err(expr.error(Fault::Sort { expected: name(expected), found: name(found) }))
    }

    pub(crate) fn term(&mut self, expr: Expr, budget: &Budget) -> Result<Term, Error> {
        self.pool.charge(budget)?;
        match expr.kind() {
            Kind::Symbol | Kind::Quoted => self.apply(expr, expr, &[], None, budget),
            Kind::Number | Kind::String => self.literal(expr),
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
            return self.decorated(expr, head, rest, budget);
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
                Ok(self.pool.bind(quantifier, &values_of(&vars), body))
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
            ("_", _) => self.decorated(expr, expr, &[], budget),
            ("lambda", &[vars, body]) if !vars.children().is_empty() => {
                let vars = self.variables(&vars.children(), budget)?;
                let body = self.under(&vars, |this| this.term(body, budget))?;
                Ok(self.lambda(&values_of(&vars), body))
            }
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
            let name = name.symbol()?;
            let sort = self.sort(sort, budget)?;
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
            let Some(values) = self.locals.get_mut(&**name) else { continue };
            values.pop();
            if values.is_empty() {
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

    /// An application whose head is `(_ …)` or `(as …)`. A constant is its own head.
    fn decorated(
        &mut self,
        expr: Expr,
        head: Expr,
        exprs: &[Expr],
        budget: &Budget,
    ) -> Result<Term, Error> {
        match head.children()[..] {
            [word, name, sort] if word.is("as") => {
                let sort = self.sort(sort, budget)?;
                self.apply(expr, name, exprs, Some(sort), budget)
            }
            [word, name, ref indices @ ..] if word.is("_") => {
                let args = self.terms(exprs, budget)?;
                let call = Call { expr, name: &name.content(), exprs, args: &args, range: None };
                self.indexed(head, indices, call, budget)
            }
            _ => Err(head.expected("a function")),
        }
    }

    fn terms(&mut self, exprs: &[Expr], budget: &Budget) -> Result<Args, Error> {
        exprs.iter().map(|&arg| self.term(arg, budget)).collect()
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
        let term = match local {
            Some(value) => value,
            None => {
                let args = self.terms(exprs, budget)?;
                let call = Call { expr, name: &name, exprs, args: &args, range };
                self.resolve(head, call, budget)
                    .or_else(|error| self.applied_array(head, call, budget)?.ok_or(error))?
            }
        };
        range.map_or(Ok(term), |range| self.converted(expr, term, range))
    }

    /// The function that fits `call`: the script's own, or else a built-in one.
    pub(crate) fn resolve(
        &mut self,
        head: Expr,
        call: Call,
        budget: &Budget,
    ) -> Result<Term, Error> {
        if let Some(term) = self.own_function(call, budget)? {
            return Ok(term);
        }
        let latest = self.functions.get(call.name).next_back().cloned();
        if latest.is_none()
            && let Some(term) = self.connective(call, budget)?
        {
            return Ok(term);
        }
        self.infer_instance(call, budget)?;
        if let Some(term) = self.own_function(call, budget)? {
            return Ok(term);
        }
        match (self.theory_call(call), latest) {
            (Ok(Some(term)), _) => Ok(term),
            (_, Some(function)) => self.converting(&function, call, budget),
            (Err(error), None) => Err(error),
            (Ok(None), None) => {
                let is_bare = call.args.is_empty() && head.kind() == Kind::Symbol;
                is_bare
                    .then(|| self.number(call.name))
                    .flatten()
                    .ok_or_else(|| self.unknown(head, call.name))
            }
        }
    }

    fn unknown(&self, head: Expr, name: &str) -> Error {
        let theories =
            ["str.", "re.", "seq.", "fp.", "set.", "bag.", "ff.", "char.", "rel.", "sep."];
        if theories.iter().any(|prefix| name.starts_with(prefix)) {
            return head.error(Fault::Unsupported(name.into()));
        }
        let known = self.functions.names().chain(self.locals.keys().map(Name::as_str));
        let known = known.chain(CORE).chain(["forall", "exists"]);
        head.error(Fault::unknown("symbol", name, known.filter(|other| *other != name)))
    }

    /// The function of the script whose sorts are just those of `call`, if there is one.
    fn own_function(&mut self, call: Call, budget: &Budget) -> Result<Option<Term>, Error> {
        let fits = |function: &&Function| {
            let Signature { domain, range: result } = self.signature(function);
            call.args.iter().map(|&arg| self.pool.sort(arg)).eq(domain)
                && call.range.is_none_or(|range| range == result)
        };
        let function = self.functions.get(call.name).filter(fits).at_most_one();
        let function =
            function.map_err(|_| call.expr.error(Fault::Ambiguous(call.name.into())))?.cloned();
        function.map(|function| self.call(&function, call.args, budget)).transpose()
    }

    /// `function`, with the arguments of `call` converted to its sorts; or why they cannot be.
    fn converting(
        &mut self,
        function: &Function,
        call: Call,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let domain = self.signature(function).domain;
        call.expect(domain.len())?;
        let typed = call.exprs.iter().zip(call.args).zip(domain);
        let args: Args =
            typed.map(|((&expr, &arg), sort)| self.converted(expr, arg, sort)).try_collect()?;
        self.call(function, &args, budget)
    }

    fn call(&mut self, function: &Function, args: &[Term], budget: &Budget) -> Result<Term, Error> {
        Ok(match function {
            Function::Symbol(symbol) => self.pool.app(*symbol, args),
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
}
