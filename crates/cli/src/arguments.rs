//! The commands and their options. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use escalier::{Algorithm, Field, Format, ModuleOrder, Order, Strategy};

/// Gröbner bases over the rationals and over prime fields
#[derive(Parser)]
#[command(name = "escalier", arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Print the version, and the kernels in use
    #[arg(short = 'V', long)]
    pub version: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the reduced Gröbner basis
    #[command(after_help = "Example: escalier gb system.ms --order lex -o basis.ms")]
    Gb(Gb),
    /// Print the same polynomials, expanded
    #[command(after_help = "Example: escalier convert system.ms --field 32003 --format json")]
    Convert {
        /// The polynomials, or - for standard input
        file: PathBuf,
    },
    /// Print a system of a classic family
    #[command(after_help = "Example: escalier gen katsura 8 --field 32003 | escalier gb -")]
    Gen(Gen),
}

#[derive(Args)]
pub struct Gb {
    /// The generators, or - for standard input
    pub system: PathBuf,
    /// Print only the leading monomials
    #[arg(long)]
    pub leading: bool,
    /// For homogeneous input, stop at the elements of degree D
    #[arg(long, value_name = "D")]
    pub max_degree: Option<u64>,
}

#[derive(Args)]
pub struct Gen {
    pub family: FamilyName,
    /// The number of variables
    pub n: usize,
    /// For `random`, the degree of the polynomials [default: 2]
    #[arg(long, value_name = "D")]
    pub degree: Option<u32>,
    /// For `random`, the number of polynomials [default: N]
    #[arg(long, value_name = "M")]
    pub count: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FamilyName {
    Cyclic,
    Katsura,
    Eco,
    Noon,
    Reimer,
    Random,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// 0 or Q, or a prime below 2^64 [default: the file's, else Q]
    #[arg(long, global = true, value_name = "P")]
    pub field: Option<Field>,
    /// The variables, largest first [default: the file's]
    #[arg(long, global = true, value_name = "X,Y,Z")]
    vars: Option<String>,
    /// lex, grlex, grevlex, elim:K, weights:2,3,1 or matrix:1,1;0,-1 [default: the file's, else grevlex]
    #[arg(long, global = true)]
    pub order: Option<Order>,
    /// For vectors: term over position, or position over term [default: top]
    #[arg(long, global = true, value_name = "ORDER")]
    #[arg(value_parser = one_of(&[("top", ModuleOrder::Top), ("pot", ModuleOrder::Pot)]))]
    pub module_order: Option<ModuleOrder>,
    /// The fast engine, or the textbook reference
    #[arg(long, global = true, default_value = "f4")]
    #[arg(value_parser = one_of(&[("f4", Algorithm::F4), ("buchberger", Algorithm::Buchberger)]))]
    pub algorithm: Algorithm,
    /// Which pairs come first [default: chosen from the order]
    #[arg(long, global = true, value_parser = one_of(&[("normal", Strategy::Normal), ("sugar", Strategy::Sugar)]))]
    pub strategy: Option<Strategy>,
    /// Leave no step to chance
    #[arg(long, global = true)]
    pub proof: bool,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The seed of the random choices [default: a fresh one]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// The syntax of the input [default: recognised from the content]
    #[arg(long, global = true, value_name = "FORMAT")]
    #[arg(value_parser = one_of(&[("ms", Format::Ms), ("list", Format::List), ("json", Format::Json)]))]
    pub from: Option<Format>,
    /// The syntax of the output
    #[arg(long, global = true, default_value = "ms", value_parser = one_of(&[("ms", Format::Ms), ("json", Format::Json)]))]
    pub format: Format,
    /// Write the result to FILE, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Show no progress line
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Print a line for each round, and the time of each phase
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

impl Common {
    /// The names of `--vars`. A comma inside an index, as in `x[1,2]`, does not separate.
    pub fn variables(&self) -> Option<Vec<&str>> {
        let mut depth = 0;
        let separates = |c| {
            depth += i32::from(matches!(c, '[' | '(')) - i32::from(matches!(c, ']' | ')'));
            c == ',' && depth == 0
        };
        Some(self.vars.as_ref()?.split(separates).map(str::trim).filter(|name| !name.is_empty()).collect())
    }

    /// The library takes 0 for all cores.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }
}

/// A parser for an enum of the library, which does not depend on clap.
fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .map(|name| choices.iter().find(|choice| choice.0 == name).expect("clap has checked the name").1)
}
