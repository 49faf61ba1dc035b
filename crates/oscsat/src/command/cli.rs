//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use crate::{Options, Semantics};

const EXAMPLES: &str = "\
Examples:
  oscsat vc.smt2 --semantics wf                   prove it with a well-founded order
  oscsat vc.smt2 --semantics wf --explain         and show the induction axioms, or the model
  oscsat vc.smt2 --semantics finite --draw m.svg  draw a finite counter-model
  oscsat vc.smt2 --semantics wf --report vc.html  put the evidence beside the script
  oscsat vc.smt2 --semantics wf --proof vc.proof  store the proof
  oscsat verify vc.smt2 vc.proof --semantics wf   and check it again, with no search
  oscsat vc.smt2 --semantics all                  compare the five semantics
  oscsat solve queries/ -j 4 --timeout 10         answer many files
  oscsat fragment vc.smt2                         is it in a decidable fragment?
  oscsat -in                                      answer commands on standard input

`solve` is the default command; `oscsat solve --help` lists its options.
Exit status: 0 for any verdict, 1 for bad input, 2 for bad usage.";

fn version() -> &'static str {
    format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), crate::z3_version()).leak()
}

/// Solves first-order problems under the semantics that you meant: well-founded, natural numbers
/// or finite.
#[derive(Parser)]
#[command(name = "oscsat", version = version(), after_help = EXAMPLES, propagate_version = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Answer each check-sat of a script (the default command)
    #[command(after_help = EXAMPLES, display_name = "oscsat")]
    Solve(Solve),
    #[command(flatten)]
    Tool(Tool),
}

#[derive(Subcommand)]
pub enum Tool {
    /// Say whether a problem is in EPR or OSC, and what keeps it out
    Fragment(Input),
    /// Print the OSC* formula as a single-sorted, universal script
    Reduce(Input),
    /// List the regular and summary characterizations
    Characterizations {
        #[command(flatten)]
        input: Input,
        /// Print only how many there are
        #[arg(long)]
        count: bool,
        /// List every one, not just those consistent with the formula
        #[arg(long)]
        all: bool,
    },
    /// Print the formula with a complete set of induction axioms, for any first-order solver
    Axioms {
        #[command(flatten)]
        input: Input,
        /// The semantics that the axioms are complete for
        #[arg(long, value_parser = semantics())]
        semantics: Option<Semantics>,
        /// What there is an axiom for
        #[arg(long, default_value = "characterizations")]
        over: Over,
    },
    /// Print the small-model bounds
    Bound(Input),
    /// Check a stored proof or model against a script
    Verify {
        #[command(flatten)]
        input: Input,
        /// What --proof wrote or --json printed, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        stored: PathBuf,
        /// The semantics to check [default: OSCSAT_SEMANTICS, the script's, or the stored one]
        #[arg(long, value_parser = semantics())]
        semantics: Option<Semantics>,
        /// Reject a proof whose last step rests on Z3
        #[arg(long)]
        kernel_only: bool,
    },
    /// Print a script of completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Over {
    Characterizations,
    Types,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Strategy {
    Auto,
    Lemmas,
    Goal,
    Guided,
    BruteForce,
}

/// One semantics, or the table of all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    One(Semantics),
    All,
}

#[derive(Args)]
pub struct Input {
    /// An SMT-LIB script, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The relation that the semantics is about; may be repeated [default: found by its axioms]
    #[arg(long, value_name = "NAME")]
    pub order: Vec<String>,
    /// Give up after this long, for each check-sat
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up when the process holds this much memory; K, M or G may follow [default: 1900, and
    /// more for a large script]
    #[arg(long, value_name = "MEGABYTES", value_parser = bytes)]
    pub memory: Option<u64>,
}

#[derive(Args)]
pub struct Solve {
    /// SMT-LIB scripts, or folders of them; with none, or -, standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// What the order must be [default: OSCSAT_SEMANTICS, the script's, or standard]
    #[arg(long, value_parser = choice())]
    pub semantics: Option<Choice>,
    #[command(flatten)]
    pub common: Common,
    /// How many engines, or with several files how many files, run at once [default: the cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// How induction axioms are sought beyond OSC
    #[arg(long, default_value = "auto")]
    pub strategy: Strategy,
    /// A lemma to prove first, as an SMT-LIB formula; may be repeated
    #[arg(long, value_name = "FORMULA")]
    pub lemma: Vec<String>,
    /// Print the model after sat
    #[arg(long)]
    pub model: bool,
    /// Make the model's ordered sort provably smallest
    #[arg(long)]
    pub minimize: bool,
    /// Show the lemmas, induction axioms and assertions used, or what fails in the model
    #[arg(long)]
    pub explain: bool,
    /// After unsat, write the proof, for `oscsat verify`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub proof: Option<PathBuf>,
    /// Accept only proofs that rest on the kernel alone, and none whose last step is Z3's
    #[arg(long)]
    pub kernel_only: bool,
    /// After unsat, write a script that any solver can replay
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub certificate: Option<PathBuf>,
    /// After sat, draw the model
    #[arg(long, value_name = "FILE.svg|FILE.dot", value_parser = drawing, value_hint = ValueHint::FilePath)]
    pub draw: Option<Drawing>,
    /// Write the evidence and the script as one HTML page
    #[arg(long, value_name = "FILE.html", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
    /// Print the verdict, evidence and statistics as a line of JSON
    #[arg(long, conflicts_with_all = ["model", "explain"])]
    pub json: bool,
    /// With --json, leave out the model and the proof
    #[arg(long, requires = "json")]
    pub no_evidence: bool,
    /// Print statistics on standard error
    #[arg(long)]
    pub stats: bool,
    /// How to start this command again.
    #[arg(skip)]
    pub launcher: Vec<OsString>,
}

#[derive(Clone)]
pub enum Drawing {
    Svg(PathBuf),
    Dot(PathBuf),
}

fn names() -> impl Iterator<Item = &'static str> {
    Semantics::ALL.iter().map(|semantics| semantics.name())
}

fn semantics() -> impl TypedValueParser<Value = Semantics> {
    PossibleValuesParser::new(names()).try_map(|name| name.parse::<Semantics>())
}

fn choice() -> impl TypedValueParser<Value = Choice> {
    PossibleValuesParser::new(names().chain(["all"]))
        .map(|name| name.parse().map_or(Choice::All, Choice::One))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match &*unit.to_lowercase() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| (number * f64::from(1 << shift)) as u64);
    bytes
        .filter(|&bytes| bytes > 0)
        .ok_or("expected a positive number of megabytes, or a size such as 2G")
}

fn drawing(text: &str) -> Result<Drawing, &'static str> {
    match text.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).as_deref() {
        Some("svg") => Ok(Drawing::Svg(text.into())),
        Some("dot" | "gv") => Ok(Drawing::Dot(text.into())),
        _ => Err("the name must end in .svg or .dot"),
    }
}

/// Reports bad usage, and ends the process.
pub fn misuse(message: impl std::fmt::Display) -> ! {
    Cli::command().error(ErrorKind::ArgumentConflict, message).exit()
}

/// Puts `solve` first, unless a command is there, or a request for help or the version.
pub fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let first = arguments.get(1).and_then(|first| first.to_str());
    if !first.is_some_and(|first| {
        Command::has_subcommand(first)
            || ["help", "-h", "--help", "-V", "--version"].contains(&first)
    }) {
        arguments.insert(arguments.len().min(1), "solve".into());
    }
    arguments
}

/// A variable of the environment, unless it is empty.
pub fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .map(|value| value.to_string_lossy().trim().to_owned())
        .filter(|value| !value.is_empty())
}

impl Common {
    /// Flags win over the environment, which is there for clients that pass none.
    pub fn options(&self, semantics: Option<Semantics>) -> Options {
        let inherited = || {
            variable("OSCSAT_SEMANTICS").map(|name| {
                name.parse().unwrap_or_else(|e| misuse(format!("OSCSAT_SEMANTICS: {e}")))
            })
        };
        let is_for_whole_run =
            semantics.is_none() && self.order.is_empty() && variable("OSCSAT_SEMANTICS").is_some();
        let mut orders = self.order.clone();
        if let Some(names) = variable("OSCSAT_ORDER").filter(|_| orders.is_empty()) {
            orders.extend(names.split(',').map(|name| name.trim().to_owned()));
        }
        let mut options = orders.into_iter().fold(Options::default(), Options::order);
        options = options.every_order(is_for_whole_run);
        options = semantics.or_else(inherited).into_iter().fold(options, Options::semantics);
        options = self.timeout.into_iter().fold(options, Options::timeout);
        self.memory.into_iter().fold(options, Options::memory)
    }
}

impl Solve {
    pub fn options(&self) -> Options {
        let semantics = self.semantics.map(|choice| {
            if let Choice::One(semantics) = choice { semantics } else { Semantics::Standard }
        });
        let options =
            self.common.options(semantics).minimize(self.minimize).strategy(match self.strategy {
                Strategy::Auto => crate::Strategy::Auto,
                Strategy::Lemmas => crate::Strategy::Lemmas,
                Strategy::Goal => crate::Strategy::Goal,
                Strategy::Guided => crate::Strategy::Guided,
                Strategy::BruteForce => crate::Strategy::BruteForce,
            });
        let options = self.lemma.iter().fold(options.kernel_only(self.kernel_only), Options::lemma);
        self.jobs.into_iter().map(usize::from).fold(options, Options::jobs)
    }

    /// Whether some flag asks for the evidence of a single answer.
    pub fn wants_evidence(&self) -> bool {
        let has_file = self.proof.is_some()
            || self.certificate.is_some()
            || self.draw.is_some()
            || self.report.is_some();
        self.model || self.explain || has_file
    }
}
