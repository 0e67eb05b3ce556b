//! The files of a folder: `lock`, and `KEY-N.step` for the last two states of each step.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::file::{self, Fault, Header, Sink, Source, VERSION};
use crate::{Refusal, Subject};

pub(crate) const TEMPORARY: &str = "writing.tmp";
const GENERATIONS: usize = 2;

pub(crate) struct Folder {
    pub path: PathBuf,
    /// The system releases it when the process ends, however that is.
    _lock: File,
    /// The numbers of each key's files, ascending.
    files: BTreeMap<u128, Vec<u64>>,
    /// The keys that have been written since it was opened.
    written: BTreeSet<u128>,
}

impl Folder {
    /// The folder, and the seed of its checkpoints.
    pub fn open(path: &Path, subject: &Subject, warn: &dyn Fn(String)) -> Result<(Self, Option<u64>), Refusal> {
        fs::create_dir_all(path)?;
        let lock = File::options().create(true).append(true).open(path.join("lock"))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(Refusal::InUse),
            Err(TryLockError::Error(error)) => {
                warn(format!("cannot lock {}: {error}. Let no other run use it", path.display()));
            }
        }
        let mut folder = Self { path: path.into(), _lock: lock, files: BTreeMap::new(), written: BTreeSet::new() };
        let (mut seed, mut damaged) = (None, Vec::new());
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            let Some((key, number)) = entry.file_name().to_str().and_then(parse_name) else { continue };
            match file::open(&entry.path()) {
                Ok((header, _)) if header.subject != *subject => return Err(foreign(&header.subject, subject)),
                Ok((header, _)) if header.key == key => {
                    seed = Some(header.seed);
                    folder.files.entry(key).or_default().push(number);
                }
                Ok(_) | Err(Fault::Damaged) => damaged.push(entry.path()),
                Err(Fault::Version(version)) => return Err(Refusal::Version(version)),
                Err(Fault::Io(error)) => return Err(error.into()),
            }
        }
        folder.files.values_mut().for_each(|numbers| numbers.sort_unstable());
        damaged.iter().for_each(|path| set_aside(path, "is damaged", warn));
        // A folder that takes no file is found out now, and not after days.
        File::create(path.join(TEMPORARY))?;
        fs::remove_file(path.join(TEMPORARY))?;
        Ok((folder, seed))
    }

    fn file(&self, key: u128, number: u64) -> PathBuf {
        self.path.join(format!("{key:032x}-{number}.step"))
    }

    /// Adds a state. An old one is removed only once the new one is on the disk.
    pub fn add(&mut self, header: &Header, state: &dyn Fn(&mut Sink) -> io::Result<()>) -> io::Result<()> {
        let mut numbers = self.files.get(&header.key).cloned().unwrap_or_default();
        let (number, temporary) = (numbers.last().map_or(1, |last| last + 1), self.path.join(TEMPORARY));
        file::write(&temporary, VERSION, header, state)
            .and_then(|()| fs::rename(&temporary, self.file(header.key, number)))
            .inspect_err(|_| drop(fs::remove_file(&temporary)))?;
        numbers.push(number);
        // Not every system can sync a folder.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        for old in numbers.drain(..numbers.len().saturating_sub(GENERATIONS)) {
            let _ = fs::remove_file(self.file(header.key, old));
        }
        self.files.insert(header.key, numbers);
        self.written.insert(header.key);
        Ok(())
    }

    /// Whether the state of a step is that of an earlier run.
    pub fn is_inherited(&self, key: u128) -> bool {
        !self.written.contains(&key)
    }

    /// The newest state of a step that is whole, with its label.
    pub fn read<T>(
        &mut self,
        key: u128,
        mut state: impl FnMut(&mut Source) -> io::Result<T>,
        warn: &dyn Fn(String),
    ) -> Option<(String, T)> {
        loop {
            let path = self.file(key, *self.files.get(&key)?.last()?);
            match file::open_checked(&path).and_then(|(header, mut input)| Ok((header.label, state(&mut input)?))) {
                Ok(found) => return Some(found),
                Err(Fault::Io(error)) => set_aside(&path, &format!("cannot be read ({error})"), warn),
                Err(_) => set_aside(&path, "is damaged", warn),
            }
            self.files.get_mut(&key)?.pop();
        }
    }
}

fn parse_name(name: &str) -> Option<(u128, u64)> {
    let (key, number) = name.strip_suffix(".step")?.split_once('-')?;
    let (key, number) = (u128::from_str_radix(key, 16).ok()?, number.parse::<u32>().ok()?);
    (name == format!("{key:032x}-{number}.step")).then_some((key, number.into()))
}

fn foreign(saved: &Subject, own: &Subject) -> Refusal {
    Refusal::Foreign(if saved.field != own.field {
        format!("another field: {}, not {}", saved.field, own.field)
    } else if saved.order != own.order {
        format!("another order: {}, not {}", saved.order, own.order)
    } else {
        "another input".into()
    })
}

fn set_aside(path: &Path, fault: &str, warn: &dyn Fn(String)) {
    warn(format!("the checkpoint {} {fault}. The one before it is used, if there is one", path.display()));
    // If it stays, the next state takes its place.
    let _ = fs::rename(path, path.with_extension("damaged"));
}
