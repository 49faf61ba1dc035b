//! The functions of the Core theory.

use std::ops::RangeInclusive;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Args, Sort, Term};

use crate::terms::Call;
use crate::{Context, Error, Fault};

/// How many arguments the function of this `name` takes, if it is one of them.
fn arity(name: &str) -> Option<RangeInclusive<usize>> {
    Some(match name {
        "true" | "false" => 0..=0,
        "not" => 1..=1,
        "ite" | "if" => 3..=3,
        // z3py prints an empty conjunction as the bare word.
        "and" | "or" => 0..=usize::MAX,
        "xor" | "distinct" => 1..=usize::MAX,
        "=>" | "implies" | "=" | "iff" => 2..=usize::MAX,
        _ => return None,
    })
}

impl Context {
    /// A function of the Core theory or a tester `is-…`; `None` if the name is neither.
    pub(crate) fn connective(
        &mut self,
        call: Call,
        budget: &Budget,
    ) -> Result<Option<Term>, Error> {
        let Call { expr, name, args, .. } = call;
        let Some(arity) = arity(name) else {
            let tested = name.strip_prefix("is-").filter(|_| args.len() == 1);
            return Ok(tested.and_then(|constructor| self.tester(constructor, args[0])));
        };
        if !arity.contains(&args.len()) {
            return Err(expr.error(Fault::Arity {
                name: name.into(),
                expected: *arity.start(),
                found: args.len(),
            }));
        }
        let args = self.operands(call)?;
        let pool = &mut self.pool;
        let all = args.iter().copied();
        Ok(Some(match name {
            "true" | "false" => Term::constant(name == "true"),
            "not" => pool.not(args[0]),
            "ite" | "if" => pool.ite(args[0], args[1], args[2]),
            "and" => pool.and(all),
            "or" => pool.or(all),
            "xor" => all.skip(1).fold(args[0], |left, right| pool.differ(left, right)),
            "distinct" => self.distinct(&args, budget)?,
            "=" | "iff" => {
                let equations: Args = all.tuple_windows().map(|(a, b)| pool.eq(a, b)).collect();
                pool.and(equations)
            }
            _ => {
                let cases: Args = all
                    .enumerate()
                    .map(|(at, arg)| pool.signed(arg, at + 1 == args.len()))
                    .collect();
                pool.or(cases)
            }
        }))
    }

    /// The arguments of `call`, converted to the sorts that it takes.
    fn operands(&mut self, Call { name, exprs, args, .. }: Call) -> Result<Args, Error> {
        // Those from this position on have one sort, and those before it are formulas.
        let first_value = match name {
            "=" | "distinct" => 0,
            "ite" | "if" => 1,
            _ => args.len(),
        };
        let values = &args[first_value..];
        let common = self.common_number(values).or(values.first().map(|&it| self.pool.sort(it)));
        let mut args = Args::from_slice(args);
        for (index, (&expr, arg)) in exprs.iter().zip(&mut args).enumerate() {
            let sort = common.filter(|_| index >= first_value).unwrap_or(Sort::BOOL);
            *arg = self.converted(expr, *arg, sort)?;
        }
        Ok(args)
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
