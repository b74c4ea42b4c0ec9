//! What the machine, the control group and `ulimit` allow this process.

use super::size::parse_size;
use std::fs::read_to_string;
use std::num::NonZero;

/// Address space for each thread under `ulimit -v`: several times its stacks, so that most is left for the data.
const THREAD_BYTES: u64 = 128 << 20;

/// 85% of the tightest limit.
pub fn default_limit() -> Option<u64> {
    let tightest = physical().into_iter().chain(address_space()).min()?;
    Some(tightest / 20 * 17)
}

/// The number of threads, if `ulimit -v` has no room for one on each core.
pub fn default_threads() -> Option<NonZero<usize>> {
    let room = usize::try_from(address_space()? / THREAD_BYTES).ok()?;
    let cores = std::thread::available_parallelism().ok()?;
    NonZero::new(room.max(1)).filter(|room| *room < cores)
}

/// glibc reserves 64 MiB for each thread that allocates. Under `ulimit -v` this has the threads share such arenas.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(bytes) = address_space() {
        let arenas = (bytes >> 30).clamp(1, 1024) as i32;
        // SAFETY: the call takes no pointers, and there is no other thread yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}

/// The most that this process has held, where the system says.
pub fn peak() -> Option<u64> {
    size_in("/proc/self/status", "VmHWM:")
}

#[cfg(target_os = "linux")]
fn physical() -> Option<u64> {
    let machine = size_in("/proc/meminfo", "MemTotal:");
    let group = super::cgroup::limit(|path| read_to_string(path).ok());
    machine.into_iter().chain(group).min()
}

#[cfg(not(target_os = "linux"))]
fn physical() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|bytes| *bytes > 0)
}

/// The lower of `ulimit -v` and `ulimit -d`.
fn address_space() -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |name: &str| {
        let row = limits.lines().find_map(|line| line.strip_prefix(name))?;
        row.split_whitespace().next()?.parse().ok()
    };
    ["Max address space", "Max data size"]
        .into_iter()
        .filter_map(soft_limit)
        .min()
}

/// The size in a line such as `MemTotal: 8000 kB`.
fn size_in(file: &str, key: &str) -> Option<u64> {
    let table = read_to_string(file).ok()?;
    let size = table.lines().find_map(|line| line.strip_prefix(key))?;
    parse_size(size.trim()).ok()
}
