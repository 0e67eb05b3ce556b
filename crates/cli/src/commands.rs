//! What each command does.

use std::io;
use std::path::Path;

use escalier::{Family, Field, Ideal, Options, Reader, Ring, Writer};

use crate::arguments::{Arguments, Command, Common, FamilyName, Gb, Gen};
use crate::failure::Failure;
use crate::output::Output;
use crate::report::Report;

pub fn run(Arguments { command, version, common }: Arguments) -> Result<(), Failure> {
    let kernels = escalier::kernels()?;
    if version {
        return Output::open(None)?
            .write(|out| writeln!(out, "escalier {} (kernels: {kernels})", env!("CARGO_PKG_VERSION")));
    }
    let command = command.ok_or_else(|| Failure::Usage("a command is missing; `escalier --help` lists them".into()))?;
    let (mut report, output) = (Report::new(&common), Output::open(common.output.as_deref())?);
    let result = match command {
        Command::Gb(arguments) => basis(&arguments, &common, &mut report)?,
        Command::Convert { file } => read(&file, &common, &mut report)?,
        Command::Gen(arguments) => generate(&arguments, &common)?,
    };
    let writer = Writer::new().format(common.format).threads(common.threads());
    report.time("printing", || output.write(|out| writer.write(&result, out)))?;
    report.finish();
    // The process ends here, which frees a large basis faster than dropping it would.
    std::mem::forget(result);
    Ok(())
}

fn read(path: &Path, common: &Common, report: &mut Report) -> escalier::Result<Ideal> {
    let mut reader = Reader::new()
        .format(common.from)
        .field(common.field)
        .order(common.order.clone())
        .module_order(common.module_order);
    if let Some(variables) = common.variables() {
        reader = reader.variables(variables);
    }
    report.time("reading", || if path == "-" { reader.read("<stdin>", io::stdin()) } else { reader.read_file(path) })
}

fn basis(arguments: &Gb, common: &Common, report: &mut Report) -> escalier::Result<Ideal> {
    let ideal = read(&arguments.system, common, report)?;
    let seed = common.seed.unwrap_or_else(rand::random);
    let mut options = Options::new()
        .algorithm(common.algorithm)
        .strategy(common.strategy)
        .proof(common.proof)
        .max_degree(arguments.max_degree)
        .threads(common.threads())
        .seed(seed);
    let basis = report.follow(move |monitor| {
        if let Some(monitor) = monitor {
            options = options.monitor(monitor);
        }
        if arguments.leading { ideal.leading_ideal(&options) } else { ideal.groebner_basis_with(&options) }
    })?;
    report.basis(&basis, seed);
    Ok(basis.as_ref().clone())
}

fn generate(&Gen { family, n, degree, count }: &Gen, common: &Common) -> Result<Ideal, Failure> {
    let family = match family {
        FamilyName::Random => {
            let seed = common.seed.unwrap_or_else(rand::random);
            Family::Random { count: count.unwrap_or(n), degree: degree.unwrap_or(2), seed }
        }
        _ if degree.is_some() || count.is_some() => {
            return Err(Failure::Usage("--degree and --count are only for the family `random`".into()));
        }
        FamilyName::Cyclic => Family::Cyclic,
        FamilyName::Katsura => Family::Katsura,
        FamilyName::Eco => Family::Eco,
        FamilyName::Noon => Family::Noon,
        FamilyName::Reimer => Family::Reimer,
    };
    let field = common.field.unwrap_or(Field::Rationals);
    let ring = match common.variables() {
        None => Ring::numbered(n, field)?,
        Some(names) if names.len() == n => Ring::new(names, field)?,
        Some(names) => return Err(Failure::Usage(format!("--vars needs {n} names, and has {}", names.len()))),
    };
    Ok(family.ideal(&ring.with_order(common.order.clone().unwrap_or_default())?)?)
}
