//! Asks beforehand whether a large export will fit, as running out of memory cannot be recovered from.

/// Whether the system would give this many bytes: by the process's own limits, and those of its container.
pub fn can_spare(bytes: u64) -> bool {
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let is_within_container = container.and_then(|text| text.trim().parse().ok()).is_none_or(|most: u64| bytes < most);
    // Reserving touches no page, so it costs no time.
    let is_granted = || {
        usize::try_from(bytes)
            .is_ok_and(|bytes| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok())
    };
    is_within_container && is_granted()
}
