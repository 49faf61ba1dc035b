//! The functions that are written `(_ name index …)`.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Args, Map, Sort, Term, Theory};

use crate::relations::Special;
use crate::terms::Call;
use crate::{Context, Error, Expr, Fault, Kind};

/// A cardinality constraint becomes a formula if that has at most this many parts, and else a sum.
const MAX_COUNTER: u64 = 100_000;

/// A formula that counts for `weight` if it holds.
#[derive(Clone, Copy)]
struct Weighted {
    formula: Term,
    weight: i64,
}

/// An index that may be negative, and is small enough for sums.
fn integer(expr: Expr) -> Result<i64, Error> {
    let text = expr.compact().replace(['(', ')', ' '], "");
    text.parse::<i32>().map(i64::from).map_err(|_| expr.expected("an integer of at most 32 bits"))
}

impl Context {
    /// `head` is `(_ name indices…)`, and `call` has that name.
    pub(crate) fn indexed(
        &mut self,
        head: Expr,
        indices: &[Expr],
        call: Call,
        budget: &Budget,
    ) -> Result<Term, Error> {
        if let Some(special) = Special::named(call.name).filter(|_| indices.len() == 1) {
            call.expect(2)?;
            let sort = self.pool.sort(call.args[0]);
            let args = [call.args[0], self.converted(call.exprs[1], call.args[1], sort)?];
            let symbol = self.special_relation(head, special, indices[0], sort, budget)?;
            return Ok(self.pool.app(symbol, &args));
        }
        match (call.name, indices, call.args) {
            ("is", &[constructor], &[value]) => {
                let name = constructor.children().first().copied().unwrap_or(constructor);
                let test = self.tester(&name.symbol()?, value);
                test.ok_or_else(|| constructor.expected("a constructor of the argument's sort"))
            }
            // Z3 prints a call of a recursive function so.
            (name, &[index], _)
                if index.source() == "0" && self.functions.get(name).next().is_some() =>
            {
                self.resolve(head, call, budget)
            }
            ("divisible", &[divisor], &[value]) => self.divisible(divisor, value, call),
            ("update-field", &[selector], [_, _]) => self.update_field(selector, call),
            ("as-array", &[function], []) => self.as_array(function, budget),
            ("map", &[function], [_, ..]) => self.map(function, call, budget),
            ("at-most" | "at-least" | "pble" | "pbge" | "pbeq", [bound, weights @ ..], _) => {
                self.cardinality(call, integer(*bound)?, weights, budget)
            }
            _ => {
                let range = self.indexed_range(head, indices, call)?;
                Ok(self.pool.named(&head.compact(), call.args, range))
            }
        }
    }

    /// Z3 does not know this one, though the standard has it.
    fn divisible(&mut self, divisor: Expr, value: Term, call: Call) -> Result<Term, Error> {
        let number =
            self.number(&divisor.source()).filter(|_| divisor.source().parse() != Ok(0_u8));
        let zero = self.pool.numeral(0);
        let int = self.pool.sort(zero);
        let is_integer =
            |number: &Term| divisor.kind() == Kind::Number && self.pool.sort(*number) == int;
        let number =
            number.filter(is_integer).ok_or_else(|| divisor.expected("a positive integer"))?;
        let value = self.converted(call.exprs[0], value, int)?;
        let rest = self.pool.named("mod", &[value, number], int);
        Ok(self.pool.eq(rest, zero))
    }

    /// The sort of a function whose indices are numbers.
    fn indexed_range(&mut self, head: Expr, indices: &[Expr], call: Call) -> Result<Sort, Error> {
        let unsupported = || head.error(Fault::Unsupported(head.compact()));
        if let ("char", [code], []) = (call.name, indices, call.args) {
            let is_code = code.kind() == Kind::Number && self.number(&code.source()).is_some();
            return is_code
                .then(|| self.pool.theory_sort(Theory::Other("String".into())))
                .ok_or_else(unsupported);
        }
        let numbers: Vec<u32> = indices
            .iter()
            .map(|it| it.source().parse().map_err(|_| unsupported()))
            .try_collect()?;
        let numbers = numbers.into_iter().map(u64::from).collect_vec();
        let is_constant = call
            .name
            .strip_prefix("bv")
            .is_some_and(|it| !it.is_empty() && it.bytes().all(|digit| digit.is_ascii_digit()));
        let width = |this: &Self| this.width(call, 0).map(u64::from);
        let width = match (call.name, &numbers[..], call.args) {
            (_, &[width], []) if is_constant => width,
            ("extract", &[high, low], [_]) if low <= high && high < width(self)? => high - low + 1,
            ("extract", [_, _], [_]) => {
                return Err(head.expected("bits within the argument's width"));
            }
            ("zero_extend" | "sign_extend", &[more], [_]) => width(self)? + more,
            ("repeat", &[times], [_]) => width(self)? * times,
            ("rotate_left" | "rotate_right", [_], [_]) => width(self)?,
            ("int2bv" | "int_to_bv" | "nat2bv", &[width], [_])
            | ("fp.to_ubv" | "fp.to_sbv", &[width], [_, _]) => width,
            ("bit2bool", [_], [_]) => return Ok(Sort::BOOL),
            ("re.loop" | "re.^", _, &[regex]) => return Ok(self.pool.sort(regex)),
            ("to_fp" | "to_fp_unsigned", &[exponent, significand], [_, ..])
            | ("+oo" | "-oo" | "+zero" | "-zero" | "NaN", &[exponent, significand], []) => {
                return Ok(self.floating_point(exponent, significand));
            }
            _ => return Err(unsupported()),
        };
        self.bit_vector(call, width)
    }

    fn cardinality(
        &mut self,
        call: Call,
        bound: i64,
        weights: &[Expr],
        budget: &Budget,
    ) -> Result<Term, Error> {
        let is_weighted = call.name.starts_with("pb");
        if weights.len() != if is_weighted { call.args.len() } else { 0 } {
            return Err(call
                .expr
                .expected("a bound, and for a weighted sum one weight for each argument"));
        }
        let mut parts = Vec::new();
        for (at, (&expr, &arg)) in call.exprs.iter().zip(call.args).enumerate() {
            let weight = weights.get(at).map_or(Ok(1), |&weight| integer(weight))?;
            parts.push(Weighted { formula: self.converted(expr, arg, Sort::BOOL)?, weight });
        }
        let mut limits = Args::new();
        if !matches!(call.name, "at-least" | "pbge") {
            limits.push(self.sum_at_most(&parts, bound, budget)?);
        }
        if !matches!(call.name, "at-most" | "pble") {
            let falls_short = self.sum_at_most(&parts, bound - 1, budget)?;
            limits.push(self.pool.not(falls_short));
        }
        Ok(self.pool.and(limits))
    }

    /// That the weights of those `parts` that hold add up to at most `bound`.
    fn sum_at_most(
        &mut self,
        parts: &[Weighted],
        bound: i64,
        budget: &Budget,
    ) -> Result<Term, Error> {
        let pool = &mut self.pool;
        let is_countable = (parts.len() as u64).saturating_mul(bound.unsigned_abs()) <= MAX_COUNTER;
        if !is_countable || parts.iter().any(|part| part.weight < 0) {
            let zero = pool.numeral(0);
            let mut summands = vec![zero];
            for part in parts {
                let weight = pool.numeral(part.weight);
                summands.push(pool.ite(part.formula, weight, zero));
            }
            let [sum, bound] = [pool.named("+", &summands, pool.sort(zero)), pool.numeral(bound)];
            return Ok(pool.at_most(sum, bound));
        }
        // For each amount, that the parts so far add up to more.
        let mut exceeds = Map::<i64, Term>::default();
        let before = |exceeds: &Map<i64, Term>, amount| {
            exceeds.get(&amount).copied().unwrap_or(Term::constant(amount < 0))
        };
        for part in parts {
            for amount in (0..=bound).rev() {
                pool.charge(budget)?;
                let with_it = pool.and([part.formula, before(&exceeds, amount - part.weight)]);
                let either = pool.or([before(&exceeds, amount), with_it]);
                exceeds.insert(amount, either);
            }
        }
        Ok(pool.not(before(&exceeds, bound)))
    }
}
