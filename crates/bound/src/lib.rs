//! Small-model bounds: how large a finite model of an OSC\* formula need ever be.

use std::fmt;

use num_bigint::BigUint;

/// The most digits that a figure is computed and printed with.
const MAX_DIGITS: f64 = 1000.0;

/// A natural number: exact, or only its logarithm if it is too long to print.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    exact: Option<BigUint>,
    log10: f64,
}

impl Figure {
    fn of(value: usize) -> Self {
        Self { exact: Some(value.into()), log10: (value as f64).log10() }
    }

    fn derived(log10: f64, exact: impl FnOnce() -> Option<BigUint>) -> Self {
        Self { exact: if log10 < MAX_DIGITS { exact() } else { None }, log10 }
    }

    fn plus(&self, other: &Self) -> Self {
        let low = self.log10.min(other.log10);
        let high = self.log10.max(other.log10);
        let log10 =
            if low.is_finite() { high + (1.0 + 10_f64.powf(low - high)).log10() } else { high };
        Self::derived(log10, || Some(self.exact.as_ref()? + other.exact.as_ref()?))
    }

    fn times(&self, other: &Self) -> Self {
        Self::derived(self.log10 + other.log10, || {
            Some(self.exact.as_ref()? * other.exact.as_ref()?)
        })
    }

    fn power(&self, exponent: usize) -> Self {
        Self::derived(self.log10 * exponent as f64, || {
            Some(self.exact.as_ref()?.pow(exponent.try_into().ok()?))
        })
    }

    /// The number of ways to rank `n` things with ties.
    fn ordered_bell(n: usize) -> Self {
        // n! / (2 ln(2)^(n+1)) is within a few percent from the start, and soon exact to a float.
        let factorial: f64 = (1..=n).map(|k| (k as f64).log10()).sum();
        let log10 = factorial - 2_f64.log10() - (n + 1) as f64 * std::f64::consts::LN_2.log10();
        Self::derived(log10, || {
            // `row[k]` counts the rankings with `k` ranks.
            let mut row = vec![BigUint::from(1_u8)];
            for _ in 0..n {
                row.push(BigUint::ZERO);
                for k in (1..row.len()).rev() {
                    row[k] = (&row[k] + &row[k - 1]) * k;
                }
                row[0] = BigUint::ZERO;
            }
            Some(row.into_iter().sum())
        })
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.exact.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.exact {
            Some(exact) => exact.fmt(f),
            None => write!(f, "about 10^{:.0}", self.log10),
        }
    }
}

/// The size of a single-sorted formula's vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    /// ℓ
    pub functions: usize,
    /// m
    pub predicates: usize,
    /// g, at least 1
    pub ground_terms: usize,
}

impl Parameters {
    /// `b(ℓ+1) · 2^(m(ℓ+1)) · (g+1)^(ℓ+1)`, for any number of ground terms.
    fn characterizations_over(&self, ground_terms: &Figure) -> Figure {
        let elements = self.functions + 1;
        let places = ground_terms.plus(&Figure::of(1)).power(elements);
        Figure::ordered_bell(elements)
            .times(&Figure::of(2).power(self.predicates * elements))
            .times(&places)
    }

    /// The paper's estimate of the number of summary characterizations.
    pub fn characterizations(&self) -> Figure {
        self.characterizations_over(&Figure::of(self.ground_terms))
    }

    /// `r = g'`: the ground terms, and two Skolem constants for each characterization.
    pub fn regular_nodes(&self) -> Figure {
        Figure::of(self.ground_terms).plus(&Figure::of(2).times(&self.characterizations()))
    }

    /// `s`: the characterizations over `g'` ground terms.
    pub fn summary_nodes(&self) -> Figure {
        self.characterizations_over(&self.regular_nodes())
    }

    /// The paper's bound `r + s·(ℓ+1)`. It writes `s·ℓ`, but `0 ≤ i ≤ ℓ` has ℓ+1 values.
    pub fn paper_bound(&self) -> Figure {
        self.regular_nodes().plus(&self.summary_nodes().times(&Figure::of(self.functions + 1)))
    }

    /// `(ℓ+1) · (g + 2·(g+1)·2^m)`: each ground term, and each type in each part of each segment,
    /// adds at most itself and ℓ witnesses to the constructed model.
    pub fn tight_bound(&self) -> Figure {
        let types =
            Figure::of(2 * (self.ground_terms + 1)).times(&Figure::of(2).power(self.predicates));
        Figure::of(self.functions + 1).times(&Figure::of(self.ground_terms).plus(&types))
    }
}
