//! What every layer needs: errors, limits, events and threads.

mod allowance;
mod cancellation;
mod cold_sort;
mod control;
mod error;
mod event;
mod freed_memory;
pub(crate) mod limits;
mod lock;
mod memory;
mod pipeline;
mod printable;

pub(crate) use allowance::Allowance;
pub use cancellation::CancellationToken;
pub(crate) use cold_sort::ColdSort;
pub(crate) use control::{Control, Listener, MEMORY_HINT};
pub(crate) use error::Excerpt;
pub use error::{Error, ErrorKind, Place, Result};
pub use event::{Event, Note, Phase, Progress, Warning};
pub(crate) use lock::lock;
pub(crate) use memory::MemoryGuard;
pub(crate) use pipeline::{Emit, pipeline, pipeline_in_parts};
pub(crate) use printable::{Printable, counted, shorten, thousands};
