//! The commands that declare and define functions.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Definition, Name, Origin, Sort, Symbol, Term};
use smallvec::SmallVec;

use crate::context::{Function, Namespace, Subject};
use crate::definitions::Signature;
use crate::scope::GLOBAL;
use crate::terms::{CORE, values_of};
use crate::{Context, Error, Expr, Fault};

type Sorts = SmallVec<[Sort; 4]>;

impl Context {
    pub(crate) fn signature(&self, function: &Function) -> Signature {
        match function {
            Function::Symbol(symbol) => {
                let info = self.pool.info(*symbol);
                Signature { domain: info.domain.clone(), range: info.range }
            }
            Function::Defined(definition) => {
                let domain = definition.params.iter().map(|&param| self.pool.sort(param));
                Signature { domain: domain.collect(), range: self.pool.sort(definition.body) }
            }
        }
    }

    /// `name`, if no function has it with this signature. Z3 allows overloading.
    fn new_name(
        &mut self,
        expr: Expr,
        name: &str,
        domain: &[Sort],
        range: Sort,
    ) -> Result<Name, Error> {
        let name = Name::from(name);
        if self.stale.remove(&(Namespace::Functions, name.clone())) {
            self.functions.remove(&name, GLOBAL);
        }
        let clashes = |other| self.signature(other) == Signature { domain: domain.into(), range };
        if CORE.contains(&name.as_str()) || self.functions.get(&name).any(clashes) {
            return Err(expr.error(Fault::Redeclared(name.into())));
        }
        Ok(name)
    }

    pub(crate) fn declare(
        &mut self,
        name: Expr,
        domain: &[Sort],
        range: Sort,
        origin: Origin,
    ) -> Result<Symbol, Error> {
        self.declare_named(name, &name.symbol()?, domain, range, origin)
    }

    /// Declares `name`. An error points to `place`.
    pub(crate) fn declare_named(
        &mut self,
        place: Expr,
        name: &str,
        domain: &[Sort],
        range: Sort,
        origin: Origin,
    ) -> Result<Symbol, Error> {
        let name = self.new_name(place, name, domain, range)?;
        let symbol = self.pool.add_symbol(&name, domain, range, origin);
        self.functions.insert(self.level(), &name, Function::Symbol(symbol));
        self.symbols.push(self.level(), symbol);
        Ok(symbol)
    }

    pub(crate) fn declare_fun(
        &mut self,
        name: Expr,
        domain: &[Expr],
        range: Expr,
        budget: &Budget,
    ) -> Result<(), Error> {
        let domain: Sorts = domain.iter().map(|&sort| self.sort(sort, budget)).try_collect()?;
        let range = self.sort(range, budget)?;
        self.declare(name, &domain, range, Origin::Declared).map(drop)
    }

    pub(crate) fn define(
        &mut self,
        name: Expr,
        params: Vec<Term>,
        body: Term,
    ) -> Result<(), Error> {
        let domain = params.iter().map(|&param| self.pool.sort(param)).collect_vec();
        let name = self.new_name(name, &name.symbol()?, &domain, self.pool.sort(body))?;
        self.pool.reserve_name(&name);
        let definition = Arc::new(Definition { name: name.to_string(), params, body });
        self.functions.insert(self.level(), &name, Function::Defined(definition.clone()));
        self.definitions.push(self.level(), definition);
        Ok(())
    }

    pub(crate) fn define_fun(
        &mut self,
        name: Expr,
        params: &[Expr],
        range: Expr,
        body: Expr,
        budget: &Budget,
    ) -> Result<(), Error> {
        let params = self.variables(params, budget)?;
        let range = self.sort(range, budget)?;
        let body = self.under(&params, |this| this.term_of_sort(body, range, budget))?;
        self.define(name, values_of(&params).into_vec(), body)
    }

    /// The standard reads a recursive definition as a declaration and an axiom.
    pub(crate) fn define_recursive(
        &mut self,
        heads: &[[Expr; 3]],
        bodies: &[Expr],
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut declared = Vec::new();
        for &[name, params, range] in heads {
            let params = self.variables(&params.list("a list of parameters")?, budget)?;
            let vars = values_of(&params);
            let range = self.sort(range, budget)?;
            let domain = vars.iter().map(|&var| self.pool.sort(var)).collect_vec();
            let symbol = self.declare(name, &domain, range, Origin::Recursive)?;
            declared.push((symbol, params, self.pool.app(symbol, &vars)));
        }
        for ((symbol, params, call), &body) in declared.into_iter().zip(bodies) {
            let range = self.pool.sort(call);
            let body = self.under(&params, |this| this.term_of_sort(body, range, budget))?;
            let equation = self.pool.eq(call, body);
            let axiom = self.pool.closure(equation);
            self.give_meaning(Subject::Symbol(symbol), axiom);
        }
        Ok(())
    }
}
