//! A step of a computation, as the journal sees it.

use std::io;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use borsh::{BorshDeserialize, BorshSerialize};

use crate::{Held, Journal, Notice, Sink, Source, digest};

/// A quicker step is done again rather than kept.
const WORTH_KEEPING: Duration = Duration::from_millis(10);

/// States wait in memory only while they take less than this beside the largest, which is most often the result.
const MOST_HELD_BYTES: usize = 256 << 20;

/// The place of one step in a journal. Where there is no journal, it does nothing.
pub struct Step<'a>(Option<(&'a Journal, u128)>);

impl<'a> Step<'a> {
    /// `key` must have all that the state depends on, and a name for the kind of step.
    pub fn new(journal: Option<&'a Journal>, key: &impl BorshSerialize) -> Self {
        journal.inspect(|journal| _ = journal.open_steps.fetch_add(1, Ordering::SeqCst));
        Self(journal.map(|journal| (journal, digest(key))))
    }

    /// Whether there is a journal.
    pub fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    /// Whether it is time to save.
    pub fn is_due(&self) -> bool {
        self.0.is_some_and(|(journal, _)| journal.state().last_save.elapsed() >= journal.every)
    }

    /// The last state. Where `read` fails, it must have changed nothing.
    pub fn load<T>(&self, read: impl FnMut(&mut Source) -> io::Result<T>) -> Option<T> {
        let (journal, key) = self.0?;
        if journal.state().held.contains_key(&key) {
            journal.flush();
        }
        let warn = |text| (journal.observer)(&Notice::Warning(text));
        let (label, state) = journal.state().folder.read(key, read, &warn)?;
        if journal.state().folder.is_inherited(key) {
            (journal.observer)(&Notice::Resumed(label));
        }
        Some(state)
    }

    /// Writes a state now, after those that wait. Returns whether it could.
    pub fn save(&self, label: &str, write: impl Fn(&mut Sink) -> io::Result<()>) -> bool {
        let Some((journal, key)) = self.0 else { return false };
        self.forget();
        journal.flush();
        let mut state = journal.state();
        let is_saved = journal.write(&mut state.folder, key, label, &write);
        state.last_save = Instant::now();
        is_saved
    }

    /// Lets a state of about so many bytes wait for the next save.
    pub fn hold(&self, label: String, bytes: usize, state: impl BorshSerialize + Send + 'static) {
        let Some((journal, key)) = self.0 else { return };
        let others = {
            let held = &mut journal.state().held;
            held.insert(key, Held { label, bytes, write: Box::new(move |out| state.serialize(out)) });
            let sizes = held.values().map(|held| held.bytes);
            sizes.clone().sum::<usize>() - sizes.max().unwrap_or(0)
        };
        if others > MOST_HELD_BYTES || self.is_due() {
            journal.flush();
        }
    }

    /// Drops the state that waits, if one does.
    pub fn forget(&self) {
        self.0.inspect(|(journal, key)| drop(journal.state().held.remove(key)));
    }

    /// The saved result of a step, or else that of `work`. `describe` gives its label and its size. It waits for the next
    /// save only if the memory `has_room` for a copy.
    pub fn remember<T: BorshSerialize + BorshDeserialize + Clone + Send + 'static, E>(
        self,
        work: impl FnOnce() -> Result<T, E>,
        describe: impl FnOnce(&T) -> (String, usize),
        has_room: impl FnOnce(usize) -> bool,
    ) -> Result<T, E> {
        let Some((journal, _)) = self.0 else { return work() };
        if let Some(result) = self.load(T::deserialize_reader) {
            return Ok(result);
        }
        let start = Instant::now();
        let result = work()?;
        if start.elapsed() >= WORTH_KEEPING.min(journal.every) {
            let (label, bytes) = describe(&result);
            if has_room(bytes) {
                self.hold(label, bytes, result.clone());
            } else {
                self.save(&label, |out| result.serialize(out));
            }
        }
        Ok(result)
    }
}

impl Drop for Step<'_> {
    fn drop(&mut self) {
        self.0.inspect(|(journal, _)| _ = journal.open_steps.fetch_sub(1, Ordering::SeqCst));
    }
}
