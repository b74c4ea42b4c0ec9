//! The one way in. Each input passes through the same stages:
//!
//! `source` opens it, `decompress` and `archive` unpack it, `encoding` makes it UTF-8, and `detect` finds its format.
//! `blocks` then cuts it into pieces that stand alone, and the parsers turn those into [`Batch`]es side by side.

mod batch;
mod blank_nodes;
mod blocks;
mod buffer;
mod document;
mod encoder;
mod input;
mod source;
mod syntax;
mod text;
mod validate;

pub(crate) use batch::{Batch, Statement};
pub(crate) use blank_nodes::{Scopes, split_label};
pub(crate) use encoder::term_text;
pub use input::Input;
pub(crate) use source::file_url::file_url;
pub(crate) use text::{syntax_error, utf8};
pub(crate) use validate::iri_fault;

use crate::base::{Control, Error, Result, pipeline};
use batch::Faults;
use blocks::Blocks;

/// How many faults of a kind are shown before the rest are only counted.
const SHOWN_FAULTS: usize = 5;

/// Reads `input`, runs `work` on its batches in parallel, and hands the results to `sink` in the order of the input.
/// Returns the number of statements that were skipped.
pub(crate) fn read<Done: Send>(
    input: Input<'_>,
    scopes: &mut Scopes,
    control: &Control,
    work: impl Fn(Batch) -> Result<Done> + Sync,
    mut sink: impl FnMut(Done) -> Result<()> + Send,
) -> Result<u64> {
    let mut blocks = Blocks::new(input, scopes, control)?;
    let (mut malformed, mut skipped) = (0, 0);
    pipeline(
        control,
        || blocks.next(),
        |block| {
            let mut batch = block.parse()?;
            Ok((
                std::mem::take(&mut batch.malformed),
                std::mem::take(&mut batch.skipped),
                work(batch)?,
            ))
        },
        |(new_malformed, new_skipped, done)| {
            show(new_malformed, &mut malformed, control);
            show(new_skipped, &mut skipped, control);
            sink(done)
        },
    )?;
    if malformed > SHOWN_FAULTS {
        let more = malformed - SHOWN_FAULTS;
        control.warn(Error::syntax(format!(
            "{more} more malformed IRIs or language tags were read"
        )));
    }
    if skipped > SHOWN_FAULTS {
        let more = skipped - SHOWN_FAULTS;
        control.warn(Error::syntax(format!(
            "{more} more statements with errors were skipped, {skipped} in all"
        )));
    }
    Ok(skipped as u64)
}

fn show(faults: Faults, so_far: &mut usize, control: &Control) {
    faults
        .first
        .into_iter()
        .take(SHOWN_FAULTS.saturating_sub(*so_far))
        .for_each(|fault| control.warn(fault));
    *so_far += faults.count;
}
