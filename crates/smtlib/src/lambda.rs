//! Arrays that are given by their elements. Each becomes a symbol with an axiom.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Args, Origin, Term, Theory};

use crate::context::Subject;
use crate::terms::Call;
use crate::{Context, Error, Expr};

impl Context {
    /// The array that has `body` at the `indices`, which are variables.
    pub(crate) fn lambda(&mut self, indices: &[Term], body: Term) -> Term {
        let pool = &mut self.pool;
        let sorts = indices.iter().chain([&body]).map(|&term| pool.sort(term)).collect();
        let sort = pool.theory_sort(Theory::Array(sorts));
        let parameters: Args =
            pool.free(body).iter().copied().filter(|it| !indices.contains(it)).collect();
        let domain = parameters.iter().map(|&it| pool.sort(it)).collect_vec();
        let name = pool.fresh_name("lambda");
        let symbol = pool.add_symbol(&name, &domain, sort, Origin::Auxiliary);
        let array = pool.app(symbol, &parameters);
        let element = pool.named("select", &[&[array], indices].concat(), pool.sort(body));
        let equation = pool.eq(element, body);
        let axiom = pool.closure(equation);
        self.give_meaning(Subject::Symbol(symbol), axiom);
        array
    }

    /// The function that an `index` names, as `f` or as `(f (sort …) sort)`, applied to `args`.
    pub(crate) fn apply_index(
        &mut self,
        index: Expr,
        args: &[Term],
        budget: &Budget,
    ) -> Result<Term, Error> {
        let head = index.children().first().copied().unwrap_or(index);
        let call = Call {
            expr: head,
            name: &head.symbol()?,
            exprs: &vec![head; args.len()],
            args,
            range: None,
        };
        self.resolve(head, call, budget)
    }

    /// `(_ as-array function)`
    pub(crate) fn as_array(&mut self, function: Expr, budget: &Budget) -> Result<Term, Error> {
        let name = function.children().first().copied().unwrap_or(function).symbol()?;
        let domain = self.functions.get(&name).next_back().map(|it| self.signature(it).domain);
        let domain = domain
            .filter(|domain| !domain.is_empty())
            .ok_or_else(|| function.expected("a declared function"))?;
        let indices: Args = domain.iter().map(|&sort| self.pool.var("i", sort)).collect();
        let body = self.apply_index(function, &indices, budget)?;
        Ok(self.lambda(&indices, body))
    }

    /// `(array indices …)`, which is `select`; `None` unless `head` names an array.
    pub(crate) fn applied_array(
        &mut self,
        head: Expr,
        call: Call,
        budget: &Budget,
    ) -> Result<Option<Term>, Error> {
        if call.args.is_empty() {
            return Ok(None);
        }
        let Ok(array) = self.term(head, budget) else { return Ok(None) };
        let Some(Theory::Array(_)) = self.pool.theory(self.pool.sort(array)) else {
            return Ok(None);
        };
        let exprs = [&[head], call.exprs].concat();
        let args = [&[array], call.args].concat();
        self.theory_call(Call { name: "select", exprs: &exprs, args: &args, ..call })
    }

    /// `((_ map function) arrays …)`
    pub(crate) fn map(
        &mut self,
        function: Expr,
        call: Call,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let mut sorts = self.array(call)?;
        sorts.pop();
        let indices: Args = sorts.iter().map(|&sort| self.pool.var("i", sort)).collect();
        let mut elements = Args::new();
        for (&expr, &array) in call.exprs.iter().zip(call.args) {
            let args = [&[array], &indices[..]].concat();
            let select =
                Call { name: "select", exprs: &vec![expr; args.len()], args: &args, ..call };
            elements.extend(self.theory_call(select)?);
        }
        let body = self.apply_index(function, &elements, budget)?;
        Ok(self.lambda(&indices, body))
    }
}
