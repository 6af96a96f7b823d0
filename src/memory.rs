//! Refusing work that would not fit in memory. A failed allocation would abort the process.

use crate::Error;

/// Smaller needs are not checked, as asking the system would cost more than the work.
const CHECK_FROM: u64 = 32 << 20;
/// What the program, its threads' stacks and the allocator's bookkeeping take of an address space.
const OVERHEAD: u64 = 128 << 20;

/// The first number after `key` in a file of the kernel.
fn field(path: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What the limits of this process's control group and its ancestors leave. Cached files do not
/// count as used, since the kernel drops them.
fn left_in_control_group() -> Option<u64> {
    let left = |folder: &str, limit: &str, used: &str| {
        let used = field(&format!("{folder}/memory.stat"), used).unwrap_or(0);
        Some(field(&format!("{folder}/{limit}"), "")?.saturating_sub(used))
    };
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let innermost = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let version_2 = std::path::Path::new(innermost).ancestors().filter_map(|group| {
        left(&format!("/sys/fs/cgroup{}", group.display()), "memory.max", "anon ")
    });
    version_2.chain(left("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ")).min()
}

/// The bytes that this process may still take, where the system tells, as Linux does.
fn available() -> Option<u64> {
    let kibibytes = |path, key| Some(field(path, key)?.saturating_mul(1024));
    let swap = kibibytes("/proc/meminfo", "SwapFree:").unwrap_or(0);
    let used = kibibytes("/proc/self/status", "VmRSS:").unwrap_or(0) + OVERHEAD;
    let physical = [kibibytes("/proc/meminfo", "MemAvailable:"), left_in_control_group()];
    let limits = ["Max address space", "Max data size"].map(|key| field("/proc/self/limits", key));
    let physical = physical.into_iter().flatten().map(|bytes| bytes.saturating_add(swap));
    physical.chain(limits.into_iter().flatten().map(|limit| limit.saturating_sub(used))).min()
}

fn in_words(bytes: u64) -> String {
    if bytes < 1_000_000_000 {
        format!("{} MB", bytes / 1_000_000)
    } else {
        format!("{:.1} GB", bytes as f64 / 1e9)
    }
}

/// Checks that there are this many more bytes for each entry of a matrix of this shape.
pub(crate) fn check((rows, columns): (usize, usize), bytes_per_entry: usize) -> Result<(), Error> {
    let needed =
        (rows as u64).saturating_mul(columns as u64).saturating_mul(bytes_per_entry as u64);
    check_bytes(needed, format_args!("a {rows} × {columns} matrix"))
}

/// Checks that there are this many more bytes for the `purpose`, which the error names.
pub(crate) fn check_bytes(needed: u64, purpose: impl std::fmt::Display) -> Result<(), Error> {
    if needed < CHECK_FROM {
        return Ok(());
    }
    let can_reserve = |bytes| Vec::<u8>::new().try_reserve_exact(bytes).is_ok();
    let shortage = match available() {
        Some(available) if needed <= available => return Ok(()),
        Some(available) => format!("only {} is available", in_words(available)),
        None if usize::try_from(needed).is_ok_and(can_reserve) => return Ok(()),
        None => "the system does not grant that much".into(),
    };
    let needed = in_words(needed);
    Err(Error::limit(format!("{purpose} needs about {needed} of memory, and {shortage}")))
}

/// The bytes that a proof takes for each entry beyond its input, from measured peaks. `planes`
/// counts the real and imaginary parts of its matrices.
pub(crate) fn proof_bytes(bits: u32, planes: usize) -> usize {
    let of_doubles = 80 + 48 * planes;
    // A many-digit number has a header, and is sliced into doubles of about 20 bits each.
    if bits > 53 { of_doubles * (20 + bits as usize / 20) } else { of_doubles }
}
