//! The options of a suite. The comments on [`Arguments`] are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use escalier::{Algorithm, Field, Format, Order, Reader, Strategy};

use crate::report::Form;
use crate::{Error, Result};

/// The options that only `bench` has.
#[derive(Args, Debug)]
pub struct Arguments {
    /// Files, folders, and families such as katsura:9 or cyclic:5..8
    #[arg(required_unless_present = "supervise")]
    pub(crate) systems: Vec<PathBuf>,
    /// Of msolve, singular, macaulay2 and those of --config; or none [default: all that are installed]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(crate) peers: Option<Vec<String>>,
    /// A TOML file that describes further peers
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Stop a run after this long, such as 90s or 2h
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = duration)]
    pub(crate) timeout: Duration,
    /// Stop a run that holds more than this, such as 500M or 8G [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<u64>,
    /// Run each engine N times on each system, and report the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub(crate) repeat: u32,
    /// The form of the report [default: table]
    #[arg(long, value_name = "FORM")]
    report: Option<Form>,
    /// Plot the times
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Save each run in FILE as it ends, and skip those that are already there
    #[arg(long, value_name = "FILE")]
    pub(crate) resume: Option<PathBuf>,
    /// Watch one child for another `bench`
    #[arg(long, hide = true)]
    pub(crate) supervise: bool,
}

/// The options that `bench` shares with every command.
#[derive(Debug)]
pub struct Settings {
    /// It reads the files of the suite.
    pub reader: Reader,
    /// The field of the families.
    pub field: Option<Field>,
    /// The order of the families.
    pub order: Option<Order>,
    /// The threads of each engine, or 0 for all cores.
    pub threads: usize,
    /// The seed of escalier, and of the family `random`.
    pub seed: Option<u64>,
    /// Whether escalier proves its answers.
    pub proof: bool,
    /// The algorithm of escalier.
    pub algorithm: Algorithm,
    /// The strategy of escalier.
    pub strategy: Option<Strategy>,
    /// JSON asks for the report in JSON.
    pub format: Format,
    /// Whether to leave out the line for each run on standard error.
    pub quiet: bool,
}

impl Arguments {
    pub(crate) fn form(&self, format: Format) -> Result<Form> {
        match (self.report, format) {
            (form, Format::Ms) => Ok(form.unwrap_or(Form::Table)),
            (None | Some(Form::Json), Format::Json) => Ok(Form::Json),
            _ => Err(Error::Usage(
                "this --format does not fit the report\n  = drop it, and pass --report table, markdown, csv or json"
                    .into(),
            )),
        }
    }
}

fn duration(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = humantime::parse_duration(text).or_else(|_| humantime::parse_duration(&format!("{text}s")));
    time.ok().filter(|time| !time.is_zero()).ok_or("write a time above zero, such as 90s, 10m or 2h")
}

/// Bytes, or K, M, G or T of them, which are powers of 1024.
fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(n, power)| (n * 1024f64.powi(power as i32)) as u64);
    bytes.filter(|&bytes| bytes > 0).ok_or("write a size above zero, such as 500M or 8G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_have_units() {
        assert_eq!(["90s", "10m", "5"].map(|text| duration(text).unwrap().as_secs()), [90, 600, 5]);
        assert_eq!(["8G", "1.5k", "2MiB", "7"].map(|text| size(text).unwrap()), [8 << 30, 1536, 2 << 20, 7]);
        for text in ["", "0", "-1", "nan", "8X", "é"] {
            assert!(size(text).is_err() && duration(text).is_err(), "{text}");
        }
    }
}
