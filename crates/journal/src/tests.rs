use std::fs;
use std::sync::Arc;

use super::*;

type Notices = Arc<Mutex<Vec<Notice>>>;

fn subject() -> Subject {
    Subject { field: "Q".into(), order: "lex".into(), input: 1 }
}

fn open(path: &Path, seed: u64) -> (Journal, Notices) {
    let notices = Notices::default();
    let heard = notices.clone();
    let observer = move |notice: &Notice| heard.lock().unwrap().push(notice.clone());
    (Journal::open(path, subject(), seed, Duration::from_secs(600), observer).unwrap(), notices)
}

fn save(journal: &Journal, value: u64) {
    Step::new(Some(journal), &"count").save(&format!("at {value}"), |out| value.serialize(out));
}

fn load(journal: &Journal) -> Option<u64> {
    Step::new(Some(journal), &"count").load(u64::deserialize_reader)
}

fn steps(path: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "step"));
    files.sort();
    files
}

fn warnings(notices: &Notices) -> usize {
    notices.lock().unwrap().iter().filter(|notice| matches!(notice, Notice::Warning(_))).count()
}

#[test]
fn the_last_two_states_are_kept_with_the_first_seed() {
    let folder = tempfile::tempdir().unwrap();
    (1..=4).for_each(|value| save(&open(folder.path(), 10 + value).0, value));
    let (journal, notices) = open(folder.path(), 0);
    assert_eq!((load(&journal), journal.seed(), steps(folder.path()).len()), (Some(4), 11, 2));
    assert_eq!(*notices.lock().unwrap(), [Notice::Resumed("at 4".into())]);
    assert_eq!(Step::new(Some(&journal), &"other").load(u64::deserialize_reader), None);
}

#[test]
fn a_result_with_no_room_to_wait_is_written_at_once_and_reuse_is_no_resumption() {
    for has_room in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let (journal, notices) = open(folder.path(), 0);
        let remember = |value: u64| {
            let work = || {
                std::thread::sleep(Duration::from_millis(20));
                Ok::<_, ()>(value)
            };
            Step::new(Some(&journal), &"count").remember(work, |_| ("done".into(), 8), |_| has_room)
        };
        assert_eq!((remember(1), steps(folder.path()).len()), (Ok(1), usize::from(!has_room)));
        assert_eq!(remember(2), Ok(1));
        assert_eq!(*notices.lock().unwrap(), [Notice::Saved("done".into())]);
    }
}

#[test]
fn any_altered_byte_and_any_truncation_give_the_state_before() {
    let folder = tempfile::tempdir().unwrap();
    (1..=2).for_each(|value| save(&open(folder.path(), 0).0, value));
    let newest = steps(folder.path()).pop().unwrap();
    let bytes = fs::read(&newest).unwrap();
    for index in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[index] ^= 0x82;
        for damaged in [&altered[..], &bytes[..index]] {
            fs::write(&newest, damaged).unwrap();
            let (journal, notices) = open(folder.path(), 0);
            assert_eq!((load(&journal), warnings(&notices)), (Some(1), 1), "byte {index}");
            assert_eq!(fs::read(newest.with_extension("damaged")).unwrap(), damaged);
        }
    }
}

#[test]
fn a_later_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    save(&open(folder.path(), 0).0, 1);
    let header = Header { subject: subject(), seed: 0, key: 0, label: String::new() };
    file::write(&steps(folder.path())[0], VERSION + 1, &header, &|_| Ok(())).unwrap();
    let opened = Journal::open(folder.path(), subject(), 0, Duration::ZERO, |_| {});
    assert!(matches!(opened, Err(Refusal::Version(version)) if version == VERSION + 1));
    assert_eq!(steps(folder.path()).len(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_and_what_waits_is_written_later() {
    let folder = tempfile::tempdir().unwrap();
    let (journal, notices) = open(folder.path(), 0);
    (1..=2).for_each(|value| save(&journal, value));
    let before = steps(folder.path());
    Step::new(Some(&journal), &"count").hold("at 3".into(), 8, 3u64);
    std::os::unix::fs::symlink("/dev/full", folder.path().join(folder::TEMPORARY)).unwrap();
    journal.flush();
    assert_eq!((warnings(&notices), steps(folder.path())), (1, before));
    assert_eq!(load(&journal), Some(3));
}
