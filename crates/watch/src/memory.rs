//! The memory that this process holds, and that it may hold.

use std::path::Path;
use std::time::Duration;
use std::{fmt, fs};

use crate::parallel;

/// A size, displayed in the largest power of 1024 that it reaches.
#[derive(Clone, Copy, Debug)]
pub struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() / 10).min(4) as usize;
        let tenths = (10.0 * self.0 as f64 / (1u64 << (10 * power)) as f64).round();
        write!(f, "{} {}", tenths / 10.0, ["bytes", "KiB", "MiB", "GiB", "TiB"][power])
    }
}

/// The resident bytes of the process, or 0 where the system does not tell.
pub fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// What would be left of a limit after so many more bytes. Before it says that nothing would, it returns to the system
/// what the allocator has in reserve.
pub fn room(limit: u64, more: u64) -> Option<u64> {
    let look = || limit.checked_sub(resident().saturating_add(more));
    look().or_else(|| {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        #[allow(unsafe_code)]
        // SAFETY: it takes the allocator's locks, and touches only memory that is free.
        unsafe {
            libc::malloc_trim(0);
        }
        look()
    })
}

/// How long so many bytes of room can be left unwatched. A core fills at most about 4 bytes a nanosecond.
pub fn pause(room: u64) -> Duration {
    let nanoseconds = if room == 0 { 0 } else { room / (4 * parallel::cores() as u64) };
    Duration::from_nanos(nanoseconds).clamp(Duration::from_micros(500), Duration::from_millis(50))
}

/// What the process holds, and four fifths of what more it can take before the kernel kills it, which is known only on
/// Linux. The rest is for what it takes between two looks.
pub fn default_limit() -> Option<u64> {
    available_under(Path::new("/")).map(|bytes| bytes - bytes.saturating_sub(resident()) / 5)
}

/// The least of what the machine has free, the limits of the process's cgroup and of those above it, and `ulimit -v`.
fn available_under(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    let (meminfo, cgroups) = (read("proc/meminfo".as_ref()), read("proc/self/cgroup".as_ref()));
    let kibibytes = |line: &str| line.strip_prefix("MemAvailable:")?.split_whitespace().next()?.parse::<u64>().ok();
    let machine = meminfo.lines().find_map(kibibytes).map(|free| (free << 10) + resident());
    let group = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| read(&Path::new(mount).join(group).join(file)).trim().parse::<u64>().ok();
        Path::new(path).ancestors().filter_map(limit).min()
    };
    let address_space = |line: &str| line.strip_prefix("Max address space")?.split_whitespace().next()?.parse().ok();
    let ulimit = read("proc/self/limits".as_ref()).lines().find_map(address_space);
    cgroups.lines().filter_map(group).chain(machine).chain(ulimit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        available_under(root.path())
    }

    #[test]
    fn the_tightest_cgroup_above_the_process_sets_the_limit() {
        let machine = ("proc/meminfo", "MemTotal: 9000000000 kB\nMemAvailable:   1073741824 kB\n");
        assert_eq!(available_with(&[]), None);
        assert_eq!(available_with(&[machine]).unwrap() >> 36, 16);
        let unified = [
            machine,
            ("proc/self/cgroup", "0::/queue/job/task\n"),
            ("sys/fs/cgroup/queue/memory.max", "9000\n"),
            ("sys/fs/cgroup/queue/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/queue/job/task/memory.max", "max\n"),
        ];
        assert_eq!(available_with(&unified), Some(5000));
        assert_eq!(
            available_with(&[machine, ("proc/self/limits", "Max address space   600   900   bytes")]),
            Some(600)
        );
        // In a container the process's own group is mounted as the root.
        let container = [
            machine,
            ("proc/self/cgroup", "5:cpu,cpuacct:/a\n4:memory:/docker/f00\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(available_with(&container), Some(7000));
    }

    #[test]
    fn sizes_display_in_their_unit() {
        let shown = [0, 1536, 100 << 20, 8 << 30].map(|bytes| Bytes(bytes).to_string());
        assert_eq!(shown, ["0 bytes", "1.5 KiB", "100 MiB", "8 GiB"]);
    }
}
