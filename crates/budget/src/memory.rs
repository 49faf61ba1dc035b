//! How much memory the process holds, and giving back what it has freed.
//!
//! Z3 allocates with the C library, so no allocator of ours could stand in for that one, and only
//! that library's own calls can tune it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

/// Reading the sizes is a system call, so it is done this rarely.
const READING_INTERVAL: Duration = Duration::from_millis(10);
/// The part of `ulimit -v` that may be used, in percent. An allocation that fails ends the process,
/// so the rest is room for the largest table to double.
const USABLE_PERCENT: u64 = 60;

/// The limit on the address space, as `ulimit -v` sets it.
static ADDRESS_LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
    #[cfg(unix)]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(unix))]
    None
});

static RESIDENT: AtomicU64 = AtomicU64::new(0);
static MAPPED: AtomicU64 = AtomicU64::new(0);

fn read_sizes() {
    let sizes = memory_stats::memory_stats();
    RESIDENT.store(sizes.map_or(0, |sizes| sizes.physical_mem as u64), Ordering::Relaxed);
    MAPPED.store(sizes.map_or(0, |sizes| sizes.virtual_mem as u64), Ordering::Relaxed);
}

fn is_reading_due() -> bool {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    static INTERVALS_SEEN: AtomicU64 = AtomicU64::new(0);
    let interval = (START.elapsed().as_nanos() / READING_INTERVAL.as_nanos()) as u64 + 1;
    INTERVALS_SEEN.fetch_max(interval, Ordering::Relaxed) < interval
}

/// Whether the process holds more than `limit` bytes, or is running out of address space.
pub(crate) fn exceeds(limit: u64) -> bool {
    let is_over = || {
        let usable = ADDRESS_LIMIT.map_or(u64::MAX, |bytes| bytes / 100 * USABLE_PERCENT);
        RESIDENT.load(Ordering::Relaxed) > limit || MAPPED.load(Ordering::Relaxed) > usable
    };
    if is_reading_due() {
        read_sizes();
    }
    if is_over() {
        // What earlier work has freed is not to be held against this one.
        give_back();
    }
    is_over()
}

/// Returns to the system what has been freed.
pub fn give_back() {
    // SAFETY: `malloc_trim` has no precondition, and takes the allocator's locks itself.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    unsafe {
        libc::malloc_trim(0);
    }
    read_sizes();
}

/// Under `ulimit -v`, keeps the C library from reserving 64 MiB of it for each thread.
pub fn prepare_for_threads() {
    static ONCE: Once = Once::new();
    let Some(limit) = *ADDRESS_LIMIT else { return };
    let arenas = (limit >> 29).clamp(1, 64) as i32;
    ONCE.call_once(|| {
        // SAFETY: `mallopt` has no precondition, and this parameter only bounds later arenas.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        #[allow(unsafe_code)]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, arenas);
        }
    });
}
