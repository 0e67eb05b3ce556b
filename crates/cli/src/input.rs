//! From the files and options of a command to the library's objects.

use std::fs::File;
use std::io;
use std::path::Path;

use escalier::{Ideal, Options, Parametrization, Reader, Writer};

use crate::arguments::{Common, TwoLists};
use crate::failure::Failure;
use crate::report::Report;

const STDIN: &str = "<stdin>";

pub struct Input<'a> {
    pub common: &'a Common,
    pub report: &'a Report,
    pub prints_vectors: bool,
}

impl Input<'_> {
    pub fn options(&self) -> Options {
        let Common { algorithm, strategy, proof, .. } = *self.common;
        let options = Options::new().algorithm(algorithm).strategy(strategy).proof(proof);
        self.report.followed(options.threads(self.common.threads()))
    }

    pub fn reader(&self) -> Reader {
        let Common { from, field, ref order, module_order, .. } = *self.common;
        let reader = Reader::new().format(from).field(field).order(order.clone()).module_order(module_order);
        self.common.variables().into_iter().fold(reader, Reader::variables)
    }

    fn read(&self, reader: &Reader, path: &Path) -> escalier::Result<Ideal> {
        self.report
            .time("reading", || if path == "-" { reader.read(STDIN, io::stdin()) } else { reader.read_file(path) })
    }

    /// The polynomials of a file, as they are.
    pub fn list(&self, path: &Path) -> Result<Ideal, Failure> {
        let list = self.read(&self.reader(), path)?;
        // A format that cannot have this ring is refused before the time is spent to compute in it.
        let zero = list.ring().ideal(if self.prints_vectors || list.rank().is_some() { "[[0]]" } else { "0" })?;
        Writer::new()
            .format(self.common.format)
            .write(&zero, io::sink())
            .map_err(|error| Failure::Usage(error.to_string()))?;
        Ok(list.with_options(self.options()))
    }

    /// The ideal of some generators, which knows its basis if they are said to be one.
    pub fn assumed(&self, generators: &Ideal) -> Result<Ideal, Failure> {
        Ok(if self.common.assume_basis { generators.assume_basis()?.as_ref().clone() } else { generators.clone() })
    }

    /// The ideal of a file.
    pub fn system(&self, path: &Path) -> Result<Ideal, Failure> {
        self.assumed(&self.list(path)?)
    }

    /// A list, and a second one in its ring.
    pub fn plain_lists(&self, TwoLists { system, polys, polynomial }: &TwoLists) -> Result<(Ideal, Ideal), Failure> {
        if system == Path::new("-") && polys.as_ref() == Some(system) {
            return Err(Failure::Usage(
                "only one of the two files can be standard input; -p takes a polynomial".into(),
            ));
        }
        let first = self.list(system)?;
        let ring = first.ring();
        let second = match polys {
            Some(path) => self.read(&Reader::new().ring(ring).rank(first.rank()).field(self.common.field), path)?,
            None => ring.ideal_of(polynomial.iter().map(|text| ring.parse(text)).collect::<Result<Vec<_>, _>>()?)?,
        };
        Ok((first, second))
    }

    /// An ideal, and a list in its ring.
    pub fn two_lists(&self, lists: &TwoLists) -> Result<(Ideal, Ideal), Failure> {
        let (first, second) = self.plain_lists(lists)?;
        Ok((self.assumed(&first)?, second))
    }

    pub fn parametrization(&self, path: &Path) -> Result<Parametrization, Failure> {
        let (reader, name) = (self.reader(), path.display().to_string());
        let parametrization = if path == "-" {
            reader.read_parametrization(STDIN, io::stdin())?
        } else {
            let file = File::open(path).map_err(|error| Failure::Usage(format!("cannot read {name}: {error}")))?;
            reader.read_parametrization(&name, file)?
        };
        Ok(parametrization.with_options(self.options()))
    }
}
