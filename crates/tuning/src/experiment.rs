//! Settings that the environment can change: `OSCSAT_TUNE=prices::demand*0.5,shares::goal*2`.

use oscsat_budget::Share;

/// A setting that can be multiplied.
pub(crate) trait Scale {
    fn times(self, factor: f64) -> Self;
}

impl Scale for u64 {
    fn times(self, factor: f64) -> Self {
        (self as f64 * factor) as Self
    }
}

impl Scale for u32 {
    fn times(self, factor: f64) -> Self {
        (f64::from(self) * factor) as Self
    }
}

impl Scale for usize {
    fn times(self, factor: f64) -> Self {
        (self as f64 * factor) as Self
    }
}

impl Scale for Share {
    fn times(self, factor: f64) -> Self {
        Self { early: self.early.times(factor), late: self.late.times(factor), ..self }
    }
}

/// The value of a setting in this run. It is announced, so that a run tells which settings it
/// depends on.
pub(crate) fn read<T: Scale>(module: &str, name: &str, default: T) -> T {
    let engine = module.rsplit("::").next().unwrap_or(module);
    eprintln!("setting {engine}::{name}");
    let changes = std::env::var("OSCSAT_TUNE").unwrap_or_default();
    let prefix = format!("{engine}::{name}*");
    let factor = changes.split(',').find_map(|change| change.strip_prefix(&prefix)?.parse().ok());
    default.times(factor.unwrap_or(1.0))
}
