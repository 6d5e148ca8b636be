//! What the system says about memory.

use std::sync::OnceLock;

use sysinfo::System;

/// The bytes that the process holds now, or 0 where the system does not tell.
pub(super) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The limit on resident memory where the caller sets none. The quarter left over absorbs
/// what is allocated between two readings.
pub(super) fn default_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = System::new();
        system.refresh_memory();
        let machine = match system.available_memory() {
            0 => u64::MAX,
            free => free + resident(),
        };
        let container = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
        machine.min(container) / 4 * 3
    })
}
