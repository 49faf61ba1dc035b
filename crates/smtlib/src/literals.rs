//! Numerals, decimals, bit-vector constants and strings.

use oscsat_logic::{MAX_NUMERAL, Term, Theory};

use crate::{Context, Error, Expr, Kind};

fn has_only(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|digit| digit.is_digit(radix))
}

/// The theory of the constant that is written `text`.
fn theory_of(text: &str) -> Option<Theory> {
    let bits =
        |digits: &str, each: usize| Some(Theory::BitVec(u32::try_from(digits.len() * each).ok()?));
    match (text.split_at_checked(2), text.split_once('.')) {
        (Some(("#x", digits)), _) if has_only(digits, 16) => bits(digits, 4),
        (Some(("#b", digits)), _) if has_only(digits, 2) => bits(digits, 1),
        (_, Some((whole, fraction))) => (has_only(whole, 10)
            && (fraction.is_empty() || has_only(fraction, 10)))
        .then_some(Theory::Real),
        _ => has_only(text, 10).then_some(Theory::Int),
    }
}

impl Context {
    pub(crate) fn literal(&mut self, expr: Expr) -> Result<Term, Error> {
        let text = expr.source();
        if expr.kind() != Kind::String {
            return self.number(&text).ok_or_else(|| expr.expected("a number"));
        }
        let sort = self.pool.theory_sort(Theory::Other("String".into()));
        Ok(self.pool.named(&text.replace('\0', "\\u{0}"), &[], sort))
    }

    /// The number that is written `text`. Z3 takes a minus sign as part of it.
    pub(crate) fn number(&mut self, text: &str) -> Option<Term> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let theory = theory_of(digits)?;
        if let Ok(value) = text.parse::<i64>()
            && value.unsigned_abs() <= MAX_NUMERAL.unsigned_abs()
        {
            return Some(self.pool.numeral(value));
        }
        let is_signed = matches!(theory, Theory::Int | Theory::Real);
        let sort = self.pool.theory_sort(theory);
        let magnitude = self.pool.named(digits, &[], sort);
        if digits == text {
            return Some(magnitude);
        }
        is_signed.then(|| self.pool.named("-", &[magnitude], sort))
    }
}
