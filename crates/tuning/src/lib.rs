//! The efforts, prices and shares of all engines. No value here can change a verdict, only whether
//! and how soon there is one. Efforts are in [ticks](oscsat_budget).
//!
//! A limit that only keeps an unusual input from exhausting the memory stands beside the code that
//! it guards.
//!
//! `scripts/just sensitivity` halves and doubles each setting, with the feature `tunable`. A new
//! setting must make a difference there, or cap work that could otherwise go on for ever.

/// Defines a function for each setting. It is a constant, unless the feature `tunable` is on.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name() -> $type {
            #[cfg(feature = "tunable")]
            {
                static VALUE: std::sync::LazyLock<$type> = std::sync::LazyLock::new(|| {
                    $crate::experiment::read(module_path!(), stringify!($name), $value)
                });
                *VALUE
            }
            #[cfg(not(feature = "tunable"))]
            $value
        }
    )*};
}

#[cfg(feature = "tunable")]
mod experiment;

pub mod decision;
pub mod evidence;
pub mod finiteness;
pub mod induction;
pub mod lemmas;
pub mod models;
pub mod orders;
pub mod prices;
pub mod race;
pub mod ranks;
pub mod shares;
pub mod theories;

/// With the feature `tunable`, prints the ticks that all threads have spent.
pub fn report_effort() {
    #[cfg(feature = "tunable")]
    eprintln!("effort {}", oscsat_budget::total_ticks());
}
