//! The commands and their options. The comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use escalier::{Algorithm, Field, Format, ModuleOrder, Order, Strategy};

use crate::units;

/// All but the last can be read.
static FORMATS: [(&str, Format); 12] = [
    ("ms", Format::Ms),
    ("list", Format::List),
    ("json", Format::Json),
    ("singular", Format::Singular),
    ("magma", Format::Magma),
    ("macaulay2", Format::Macaulay2),
    ("sage", Format::Sage),
    ("oscar", Format::Oscar),
    ("maple", Format::Maple),
    ("mathematica", Format::Mathematica),
    ("sympy", Format::Sympy),
    ("latex", Format::Latex),
];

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
    /// Print the normal form of each polynomial
    #[command(after_help = "Example: escalier reduce system.ms -p 'x^10*y'")]
    Reduce(TwoLists),
    /// Divide as the textbook does, and print the quotients and the remainder
    #[command(after_help = "Example: escalier divide divisors.ms -p 'x^2*y + y^2' --order lex")]
    Divide(TwoLists),
    /// Say whether each polynomial is in the ideal
    #[command(after_help = "Example: escalier member system.ms -p 1 --cofactors")]
    Member(Member),
    /// Print the inverse of each polynomial modulo the ideal
    #[command(after_help = "Example: escalier invert system.ms -p 'x + 1'")]
    Invert(TwoLists),
    /// Print the basis of the relations among the generators
    #[command(after_help = "Example: escalier syzygies system.ms")]
    Syzygies {
        /// The generators, or - for standard input
        system: PathBuf,
    },
    /// Print the basis of the members that lack some variables
    #[command(after_help = "Example: escalier eliminate system.ms --drop t,u")]
    Eliminate {
        /// The generators, or - for standard input
        system: PathBuf,
        /// The variables to eliminate
        #[arg(long, required = true, value_name = "T,U")]
        drop: Vec<String>,
    },
    /// Print the basis of the intersection of two ideals
    #[command(after_help = "Example: escalier intersect a.ms b.ms")]
    Intersect(TwoLists),
    /// Print the basis of the first ideal, divided by the second
    #[command(after_help = "Example: escalier quotient a.ms b.ms")]
    Quotient(TwoLists),
    /// Print the basis of the first ideal, divided by all powers of the second
    #[command(after_help = "Example: escalier saturate system.ms -p 'x*y'")]
    Saturate(TwoLists),
    /// Print the equations of a parametrized curve or surface
    #[command(after_help = "Example: escalier implicitize circle.txt")]
    Implicitize {
        /// Lines such as x = (1-t^2)/(1+t^2), or - for standard input
        file: PathBuf,
    },
    /// Print the greatest common divisor
    #[command(after_help = "Example: escalier gcd list.ms")]
    Gcd {
        /// The polynomials, or - for standard input
        file: PathBuf,
    },
    /// Print the least common multiple
    #[command(after_help = "Example: escalier lcm list.ms")]
    Lcm {
        /// The polynomials, or - for standard input
        file: PathBuf,
    },
    /// Print the resultant of two polynomials
    #[command(after_help = "Example: escalier resultant pair.ms --var x")]
    Resultant {
        /// The two polynomials, or - for standard input
        file: PathBuf,
        /// The variable to eliminate
        #[arg(long, value_name = "X")]
        var: String,
    },
    /// Print the dimension, the degree, the Hilbert series and the staircase
    #[command(after_help = "Example: escalier info system.ms --svg staircase.svg")]
    Info(Info),
    /// Print the solutions
    #[command(after_help = "Example: escalier solve system.ms --real --digits 30")]
    Solve(Solve),
    /// Print every marked reduced basis, with its cone of weights
    #[command(after_help = "Example: escalier fan system.ms --svg fan.svg")]
    Fan(Fan),
    /// Say whether a claim is a Gröbner basis of a system's ideal, and if not, why
    #[command(after_help = "Example: escalier check system.ms printed-by-magma.txt --order lex")]
    Check {
        /// The generators, or - for standard input
        system: PathBuf,
        /// The claimed basis, which is read in the same ring [default: the system itself]
        claim: Option<PathBuf>,
    },
    /// Print the same polynomials, expanded
    #[command(after_help = "Example: escalier convert system.ms --field 32003 --format json")]
    Convert {
        /// The polynomials, or - for standard input
        file: PathBuf,
    },
    /// Print a system of a classic family
    #[command(after_help = "Example: escalier gen katsura 8 --field 32003 | escalier gb -")]
    Gen(Gen),
    /// Time escalier and its peers on a suite of systems, and compare their answers
    #[command(after_help = "Example: escalier bench cyclic:5..8 --field 32003 --peers singular")]
    #[cfg(unix)]
    Bench(escalier_bench::Arguments),
}

impl Command {
    /// Whether its result is a list of polynomials or vectors, which every format has.
    pub fn prints_polynomials(&self) -> bool {
        match self {
            Self::Member(member) => member.cofactors,
            Self::Fan(fan) => fan.universal,
            Self::Info(_) | Self::Solve(_) | Self::Check { .. } => false,
            _ => true,
        }
    }

    /// Whether the limits and the signals are for this process. Those of `bench` are for its children.
    pub fn needs_guard(&self) -> bool {
        match self {
            #[cfg(unix)]
            Self::Bench(_) => false,
            _ => true,
        }
    }

    /// Whether it makes vectors of polynomials.
    pub fn prints_vectors(&self) -> bool {
        matches!(
            self,
            Self::Divide(_)
                | Self::Syzygies { .. }
                | Self::Gb(Gb { cofactors: true, .. })
                | Self::Member(Member { cofactors: true, .. })
        )
    }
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
    /// For each element, print the vector that writes it in the input
    #[arg(long, conflicts_with = "leading")]
    pub cofactors: bool,
    /// Run Buchberger's algorithm, and tell on standard error what becomes of each pair
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
pub struct TwoLists {
    /// The generators, or - for standard input
    pub system: PathBuf,
    /// The other polynomials, which are read in the same ring
    #[arg(required_unless_present = "polynomial")]
    pub polys: Option<PathBuf>,
    /// One of the other polynomials, in place of a file. It may be repeated
    #[arg(short, long, value_name = "TEXT", conflicts_with = "polys", allow_hyphen_values = true)]
    pub polynomial: Vec<String>,
}

#[derive(Args)]
pub struct Member {
    #[command(flatten)]
    pub lists: TwoLists,
    /// Ask whether some power is in the ideal
    #[arg(long)]
    pub radical: bool,
    /// For each member, print the vector that writes it in the input
    #[arg(long, conflicts_with = "radical")]
    pub cofactors: bool,
}

#[derive(Args)]
pub struct Info {
    /// The generators, or - for standard input
    pub system: PathBuf,
    /// Draw the staircase, in two or three variables
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
pub struct Solve {
    /// The equations, or - for standard input
    pub system: PathBuf,
    /// Over Q, print only the real solutions
    #[arg(long)]
    pub real: bool,
    /// Over Q, get each coordinate to within 10^-N, or that share of it where it is above 1
    #[arg(long, value_name = "N", default_value_t = 15)]
    pub digits: u32,
    /// Print the exact rational univariate representation in place of the points
    #[arg(long, conflicts_with_all = ["real", "digits"])]
    pub rur: bool,
}

#[derive(Args)]
pub struct Fan {
    /// The generators, or - for standard input
    pub system: PathBuf,
    /// Print the union of the bases, which is a Gröbner basis under every order
    #[arg(long)]
    pub universal: bool,
    /// Draw the fan, in two or three variables
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Give up past this many cones
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    pub max_cones: usize,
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
    /// The input is a saved Gröbner basis for this order: use it as it is
    #[arg(long, global = true)]
    pub assume_basis: bool,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The seed of the random choices [default: a fresh one]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// The syntax of the input [default: recognised from the content]
    #[arg(long, global = true, value_name = "FORMAT")]
    #[arg(value_parser = one_of(&FORMATS[..FORMATS.len() - 1]))]
    pub from: Option<Format>,
    /// The syntax of the output
    #[arg(long, global = true, default_value = "ms", value_parser = one_of(&FORMATS))]
    pub format: Format,
    /// Write the result to FILE, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Stop with status 3 after this long, such as 90s or 2h. For `bench`, each run [default: none; 10m for `bench`]
    #[arg(long, global = true, value_name = "TIME", value_parser = units::positive_duration)]
    pub timeout: Option<Duration>,
    /// Hold no more than this, such as 500M or 8G. For `bench`, each run [default: from the machine or the cgroup]
    #[arg(long, global = true, value_name = "SIZE", value_parser = units::size)]
    pub max_memory: Option<u64>,
    /// Save the state in DIR, and resume from what is there
    #[arg(long, global = true, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// How often to save, besides at a limit and on a signal
    #[arg(long, global = true, value_name = "TIME", default_value = "10m", value_parser = units::duration)]
    #[arg(requires = "checkpoint")]
    pub checkpoint_every: Duration,
    /// Write a line of JSON to FILE for each round
    #[arg(long, global = true, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Under mpirun, share the primes of a computation over Q among the ranks
    #[arg(long, global = true)]
    pub mpi: bool,
    /// Show no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Print a line for each round, and the time of each phase
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

impl Common {
    /// The names of `--vars`.
    pub fn variables(&self) -> Option<Vec<&str>> {
        self.vars.as_deref().map(names)
    }

    /// The library takes 0 for all cores.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }
}

/// A list of variables. A comma inside an index, as in `x[1,2]`, does not separate.
pub fn names(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(matches!(c, '[' | '(')) - i32::from(matches!(c, ']' | ')'));
        c == ',' && depth == 0
    };
    list.split(separates).map(str::trim).filter(|name| !name.is_empty()).collect()
}

/// A parser for an enum of the library, which does not depend on clap.
fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .map(|name| choices.iter().find(|choice| choice.0 == name).expect("clap has checked the name").1)
}
