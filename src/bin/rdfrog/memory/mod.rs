//! Sizes of memory: what the user allows, what the system allows, and what was used.

#[cfg(target_os = "linux")]
mod cgroup;
mod size;
mod system;

pub use size::parse_size;
pub use system::{default_limit, default_threads, peak, spare_address_space};
