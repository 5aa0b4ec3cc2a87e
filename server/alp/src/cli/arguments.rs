//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use alp_solver::Engine;
use alp_theory::Criterion;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

const EXAMPLES: &str = "\
Examples:
  alp check .                          find faults and violations in every .alp file
  alp repair staff.alp                 list the preferred repairs
  alp query staff.alp -q 'teacher(T)'  what holds however the data is repaired
  alp show derivation staff.alp        why a repair is needed

Exit status:
  0  answered (check: no error or warning)
  1  no repair exists (check: found some)
  2  bad input, or floundered
  3  stopped by the timeout, by Ctrl-C or by a limit";

/// Repairs inconsistent databases and solves abductive logic programs.
#[derive(Parser)]
#[command(name = "alp", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Log each phase, with its engine, sizes and time, to standard error (or set ALP_LOG=debug)
    #[arg(short, long, global = true, help_heading = "Options", display_order = 100)]
    pub(super) verbose: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print a first theory for some CSV files or a database
    #[command(
        after_help = "Examples:\n  alp init shop.db --output shop.alp\n  alp init customers.csv orders.csv"
    )]
    Init(super::init::Flags),
    /// Report errors, warnings and the facts that break a constraint
    #[command(after_help = "Examples:\n  alp check staff.alp\n  alp check . --format json")]
    Check(Check),
    /// List the preferred repairs, or carry one out
    #[command(after_help = "Examples:
  alp repair staff.alp --prefer trust
  alp repair staff.alp --limit 0 --timeout 10 --format json
  alp repair staff.alp --pick first --diff")]
    Repair(Repair),
    /// Answer the file's queries, or another one
    #[command(after_help = "Examples:
  alp query staff.alp
  alp query staff.alp -q 'teacher(T), not teaches(_, T)' --limit 0")]
    Query(Query),
    /// Show the reasoning behind the answers
    #[command(after_help = "Examples:
  alp show denials staff.alp
  alp show meta staff.alp > meta.alp
  alp show derivation staff.alp --conflict 1 --option 2")]
    Show(Show),
    /// Format files in place
    #[command(after_help = "Examples:\n  alp fmt .\n  alp fmt --check staff.alp")]
    Fmt(Fmt),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  alp completions bash > ~/.local/share/bash-completion/completions/alp
  alp completions fish > ~/.config/fish/completions/alp.fish")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Check {
    /// Files, or folders to search for .alp files
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
    /// Stop after this long, and keep what was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
}

#[derive(Args)]
pub(super) struct Repair {
    #[command(flatten)]
    pub(super) solving: Solving,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: RepairFormat,
    #[command(flatten)]
    pub(super) write: super::repair::write::Flags,
}

#[derive(Args)]
pub(super) struct Query {
    #[command(flatten)]
    pub(super) solving: Solving,
    /// Answer this query, and not those in the file
    #[arg(short, long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub(super) query: Option<String>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Args)]
pub(super) struct Show {
    pub(super) view: View,
    #[command(flatten)]
    pub(super) solving: Solving,
    /// For `derivation`: the conflict, as `alp repair` numbers them
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = ordinal)]
    pub(super) conflict: usize,
    /// For `derivation`: the conflict's option
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = ordinal)]
    pub(super) option: usize,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Files, or folders to search for .alp files
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
    /// Change nothing; name the files that are not formatted, and fail if there are any
    #[arg(long)]
    pub(super) check: bool,
}

#[derive(Args)]
pub(super) struct Solving {
    /// A database or a theory
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) file: PathBuf,
    /// Which repairs are better, in place of the file's #prefer
    #[arg(long, value_name = "CRITERION", value_parser = criterion())]
    pub(super) prefer: Option<Criterion>,
    /// How many options to list for each conflict, or answers for each query; 0 lists all
    /// [default: 20, or all as CSV]
    #[arg(long, value_name = "N")]
    pub(super) limit: Option<usize>,
    /// Stop after this long, and keep what was proved
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// Force one engine; their answers agree
    #[arg(long, default_value = "auto", value_parser = engine())]
    pub(super) engine: Engine,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum RepairFormat {
    #[default]
    Text,
    Json,
    Sql,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum View {
    /// Each constraint as denials and auxiliary rules (the Lloyd-Topor form)
    Denials,
    /// The meta-theory, as a file that runs
    Meta,
    /// What forces each change of a repair, and the steps that derive it
    Derivation,
    /// The three-valued model of each preferred repair
    Models,
}

fn ordinal(text: &str) -> Result<usize, &'static str> {
    text.trim().parse().ok().filter(|&number| number > 0).ok_or("expected a number from 1")
}

fn criterion() -> impl TypedValueParser<Value = Criterion> {
    PossibleValuesParser::new(Criterion::ALL.map(Criterion::name))
        .map(|name| Criterion::from_name(&name).unwrap_or_default())
}

fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["auto", "sldnfa", "relational"]).map(|name| match name.as_str() {
        "sldnfa" => Engine::Sldnfa,
        "relational" => Engine::Relational,
        _ => Engine::Automatic,
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}
