//! Queries with theories. They go to Z3 as SMT-LIB, which has all its operators in every version.

use std::ffi::CStr;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Set;
use z3::ast::Bool;
use z3::{Context, Params, Solver, Tactic};
use z3_sys::{AstPrintMode, ErrorCode};

use crate::check::{Satisfiability, check, prepare, with_stack};

/// How Z3 is to go about a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// As it sees fit, with this seed.
    Default(u32),
    /// By eliminating the quantifiers first.
    Elimination,
}

/// A script of declarations and assertions.
pub struct TextQuery<'a> {
    /// The script.
    pub text: &'a str,
    /// Boolean constants of it that are assumed to be true.
    pub switches: &'a [String],
    /// How to go about it.
    pub method: Method,
}

/// What Z3 says of a [`TextQuery`].
#[derive(Debug)]
pub enum Reply {
    /// With its model, in SMT-LIB. That is not to be trusted unchecked.
    Sat(String),
    /// With, for each switch, whether the proof needs it.
    Unsat(Vec<bool>),
    /// It gives up.
    Unknown,
    /// It cannot read the script, for this reason.
    Refused(String),
}

/// The error of Z3's last call on this thread.
fn last_error() -> Option<String> {
    let context = Context::thread_local();
    // SAFETY: the context is alive, and Z3 returns a C string that lasts until its next call. The
    // binding has no way to learn that a script was not read.
    #[allow(unsafe_code)]
    unsafe {
        let code = z3_sys::Z3_get_error_code(context.get_z3_context());
        let message = || CStr::from_ptr(z3_sys::Z3_get_error_msg(context.get_z3_context(), code));
        (code != ErrorCode::Ok).then(|| message().to_string_lossy().into())
    }
}

fn print_as_smtlib() {
    let context = Context::thread_local();
    // SAFETY: the context is alive. The binding has no call for this.
    #[allow(unsafe_code)]
    unsafe {
        z3_sys::Z3_set_ast_print_mode(context.get_z3_context(), AstPrintMode::Smtlib2Compliant);
    }
}

impl TextQuery<'_> {
    /// Puts it to Z3.
    pub fn ask(&self, budget: &Budget) -> Result<Reply, Stop> {
        if self.text.contains('\0') {
            return Ok(Reply::Refused("it has a zero byte".into()));
        }
        budget.spend(self.text.len())?;
        if !self.text.contains("(declare-datatypes") && !self.text.contains("(define-funs-rec") {
            return self.ask_here(budget);
        }
        // A context keeps such definitions by name for ever. A new thread has a new one.
        let signal = budget.signal();
        let effort = budget.left();
        let ask = || {
            let own = Budget::new(signal.clone());
            (own.within(effort, || self.ask_here(&own)), own.spent())
        };
        let (reply, spent) = std::thread::scope(|scope| {
            let thread =
                std::thread::Builder::new().spawn_scoped(scope, ask).map_err(|_| Stop::Memory)?;
            Ok::<_, Stop>(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        budget.record(spent as usize);
        reply?.ok_or(Stop::Effort)
    }

    fn ask_here(&self, budget: &Budget) -> Result<Reply, Stop> {
        prepare()?;
        let nest = |depth: &mut usize, byte| {
            *depth = (*depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            Some(*depth)
        };
        let depth = self.text.bytes().scan(0, nest).max().unwrap_or(0);
        with_stack(depth, || self.solve(budget))
    }

    fn solve(&self, budget: &Budget) -> Result<Reply, Stop> {
        let solver = match self.method {
            Method::Default(_) => Solver::new(),
            Method::Elimination => Tactic::new("simplify")
                .and_then(&Tactic::new("qe"))
                .and_then(&Tactic::new("smt"))
                .solver(),
        };
        if let Method::Default(seed @ 1..) = self.method {
            let mut params = Params::new();
            params.set_u32("random_seed", seed);
            solver.set_params(&params);
        }
        solver.from_string(self.text);
        if let Some(error) = last_error() {
            return Ok(Reply::Refused(error));
        }
        let switches: Vec<Bool> =
            self.switches.iter().map(|name| Bool::new_const(name.as_str())).collect();
        Ok(match check(&solver, &switches, budget)? {
            Satisfiability::Sat => {
                print_as_smtlib();
                solver.get_model().map_or(Reply::Unknown, |model| Reply::Sat(model.to_string()))
            }
            Satisfiability::Unsat => {
                let core: Set<Bool> = solver.get_unsat_core().into_iter().collect();
                Reply::Unsat(switches.iter().map(|switch| core.contains(switch)).collect())
            }
            Satisfiability::Unknown => Reply::Unknown,
        })
    }
}
