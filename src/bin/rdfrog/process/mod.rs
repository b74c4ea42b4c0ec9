//! The life of the process: how it ends on a signal, or when the system refuses it memory.
//!
//! Either way the old `-o` file stays, and no draft of the new one.

#[cfg(unix)]
mod allocator;
#[cfg(not(unix))]
mod ctrl_c;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod watcher;

#[cfg(not(unix))]
pub use ctrl_c::{end_if_signalled, watch};
#[cfg(unix)]
pub use watcher::{end_if_signalled, watch};
