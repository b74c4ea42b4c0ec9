//! Runs the stages of reading as a pipeline, and reports the faults that did not stop them.

use super::batch::Batch;
use super::blank_nodes::Scopes;
use super::blocks::{Block, Blocks};
use super::faults::{BatchFaults, FaultCounts};
use super::input::Input;
use crate::base::{Control, Emit, Result, pipeline_in_parts};

/// Reads `input`, runs `work` on its batches in parallel, and hands the results to `sink` in the order of the input.
/// Returns the number of statements that were skipped or dropped.
pub(crate) fn read<Done: Send>(
    input: Input<'_>,
    scopes: &mut Scopes,
    control: &Control,
    work: impl Fn(Batch) -> Result<Done> + Sync,
    sink: impl FnMut(Done) -> Result<()> + Send,
) -> Result<u64> {
    let in_one_part = |_, batch, emit: Emit<'_, Done>| emit(work(batch)?, 0);
    read_in_parts(input, scopes, control, in_one_part, sink)
}

/// As [`read`], for work that hands on its result in parts. It is also given the number of its batch in the input.
pub(crate) fn read_in_parts<Part: Send>(
    input: Input<'_>,
    scopes: &mut Scopes,
    control: &Control,
    work: impl Fn(usize, Batch, Emit<'_, Part>) -> Result<()> + Sync,
    mut sink: impl FnMut(Part) -> Result<()> + Send,
) -> Result<u64> {
    let mut blocks = Blocks::new(input, scopes, control)?;
    let mut numbers = 0..;
    let parse = |(block, number): (Block, usize), emit: Emit<'_, Message<Part>>| {
        let mut batch = block.parse()?;
        emit(Message::Faults(batch.take_faults()), 0)?;
        work(number, batch, &mut |part, bytes| {
            emit(Message::Part(part), bytes)
        })
    };
    let mut counts = FaultCounts::default();
    let receive = |message| match message {
        Message::Faults(faults) => {
            counts.show(faults, control);
            Ok(())
        }
        Message::Part(part) => sink(part),
    };
    let next = || Ok(blocks.next()?.zip(numbers.next()));
    pipeline_in_parts(control, next, parse, receive)?;
    counts.warn_of_the_rest(control);
    Ok(counts.left_out())
}

enum Message<Part> {
    Faults(BatchFaults),
    Part(Part),
}
