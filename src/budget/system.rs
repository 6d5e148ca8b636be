//! What the system says about memory: what the process holds, and what it could have.
//!
//! Control groups and resource limits are read from Linux's files. Where those are missing, only
//! the machine's free memory counts.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use sysinfo::{MemoryRefreshKind, System};

/// The bytes of the process, or zeros where the system does not tell.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) resident: u64,
    /// The address space, touched or not.
    pub(super) mapped: u64,
}

pub(super) fn usage() -> Usage {
    let usage = |stats: memory_stats::MemoryStats| Usage {
        resident: stats.physical_mem as u64,
        mapped: stats.virtual_mem as u64,
    };
    memory_stats::memory_stats().map(usage).unwrap_or_default()
}

/// The limit on resident memory where the caller sets none. The quarter left over absorbs what is
/// allocated between two readings. It follows what other processes take, so that several hopeless
/// runs side by side all end in time.
pub(super) fn default_limit() -> u64 {
    static LATEST: Mutex<Option<(Instant, u64)>> = Mutex::new(None);
    let mut latest = LATEST.lock();
    if let Some((_, limit)) = latest.filter(|(read, _)| read.elapsed() < Duration::from_millis(100)) {
        return limit;
    }
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let machine = Some(system.available_memory()).filter(|&free| free > 0);
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let free = machine.into_iter().chain(free_in_groups(&membership, Path::new("/sys/fs/cgroup"))).min();
    let limit = free.map_or(u64::MAX, |free| free.saturating_add(usage().resident) / 4 * 3);
    latest.insert((Instant::now(), limit)).1
}

/// The least that is free in a control group of the process, or in one above it. Cached files
/// count as free, since the kernel drops them before it kills.
fn free_in_groups(membership: &str, mount: &Path) -> Option<u64> {
    let hierarchies = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit, taken) = match controllers {
            "" => (mount.to_owned(), "memory.max", ["anon ", "shmem "]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", ["total_rss ", "total_shmem "])
            }
            _ => return None,
        };
        // In a container the group's own folder is often mounted as the root.
        let groups = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(group));
        let free = |folder: std::path::PathBuf| {
            let limit: u64 = read_to_string(folder.join(limit)).ok()?.trim().parse().ok()?;
            let table = read_to_string(folder.join("memory.stat")).unwrap_or_default();
            Some(limit.saturating_sub(taken.iter().filter_map(|key| number_after(key, &table)).sum()))
        };
        groups.filter_map(free).min()
    });
    hierarchies.min()
}

/// Whether `bytes` more are safe under a limit on the address space, as `ulimit -v` or `-d` sets.
/// There an allocation fails long before its pages are touched, and that aborts the process.
pub(super) fn fits_address_space(usage: Usage, bytes: u64) -> bool {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    let limit = LIMIT.get_or_init(|| address_space(&read_to_string("/proc/self/limits").ok()?));
    // A table that doubles briefly needs three times its size. The allocator maps far ahead of
    // need, so that much is granted whatever is mapped, and more while a doubling plainly fits.
    let needed = usage.resident.saturating_add(bytes);
    let code_and_stacks = || (48 + 8 * cores() as u64) << 20;
    limit.is_none_or(|limit| {
        needed <= limit.saturating_sub(code_and_stacks()) / 3
            || usage.mapped.saturating_add(needed).saturating_add(code_and_stacks()) <= limit
    })
}

pub(super) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, std::num::NonZero::get))
}

fn address_space(limits: &str) -> Option<u64> {
    ["Max address space", "Max data size"].iter().filter_map(|key| number_after(key, limits)).min()
}

/// The number that follows `key` at the start of a line of `table`.
fn number_after(key: &str, table: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free(membership: &str, files: &[(&str, &str)]) -> Option<u64> {
        let mount = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        free_in_groups(membership, mount.path())
    }

    #[test]
    fn the_tightest_group_above_the_process_counts_less_what_it_holds() {
        let files = [
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.stat", "anon_thp 7\nanon 600\nfile 300\nshmem 100\n"),
            ("jobs/one/memory.max", "500\n"),
            ("jobs/one/step/memory.max", "max\n"),
            ("other/memory.max", "1\n"),
        ];
        assert_eq!(free("0::/jobs/one/step\n", &files), Some(300));
        assert_eq!(free("0::/\n", &files), None);
    }

    #[test]
    fn a_container_of_either_version_sees_its_group_at_the_root() {
        assert_eq!(free("0::/\n", &[("memory.max", "800\n")]), Some(800));
        let files = [("memory/memory.limit_in_bytes", "800\n"), ("memory/memory.stat", "total_rss 50\n")];
        assert_eq!(free("5:cpu,cpuacct:/\n4:memory:/docker/abc\n0::/\n", &files), Some(750));
    }

    #[test]
    fn the_least_soft_limit_bounds_the_address_space() {
        let limits =
            |data, space| format!("Max data size  {data}  unlimited\nMax address space  {space}  9000\n");
        assert_eq!(address_space(&limits("unlimited", "unlimited")), None);
        assert_eq!(address_space(&limits("unlimited", "700")), Some(700));
        assert_eq!(address_space(&limits("300", "700")), Some(300));
    }
}
