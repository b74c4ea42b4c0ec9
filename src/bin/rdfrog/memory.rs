//! Sizes of memory: what the user allows, what the machine has, and what was used.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// A number with an optional unit: `512M`, `1.5GiB`. The units are powers of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let power = ["", "k", "m", "g", "t"].iter().position(|it| {
        ["", "b", "ib"]
            .iter()
            .any(|end| unit == format!("{it}{end}"))
    });
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024_f64.powi(power as i32)) as u64)
        }
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}

/// Most of what the machine or the container allows.
pub fn default_limit() -> Option<u64> {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let machine = Some(system.total_memory()).filter(|bytes| *bytes > 0)?;
    let container = system
        .cgroup_limits()
        .map(|limits| limits.total_memory)
        .filter(|bytes| *bytes > 0);
    Some(container.map_or(machine, |container| container.min(machine)) / 20 * 17)
}

/// The most that this process has held, where the system says.
pub fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    parse_size(
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?
            .trim(),
    )
    .ok()
}
