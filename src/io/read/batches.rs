//! Runs the stages of reading as a pipeline, and reports the faults that did not stop them.

use super::batch::Batch;
use super::blank_nodes::Scopes;
use super::blocks::Blocks;
use super::faults::{BatchFaults, FaultCounts};
use super::input::Input;
use super::job::Job;
use crate::base::{Control, Emit, Result, pipeline_in_parts};
use std::ops::Range;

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

/// As [`read`], for work that hands on its result in parts. It is also given a number for its batch. The numbers
/// rise with the input, and are the same each time that it is read.
pub(crate) fn read_in_parts<Part: Send>(
    input: Input<'_>,
    scopes: &mut Scopes,
    control: &Control,
    work: impl Fn(usize, Batch, Emit<'_, Part>) -> Result<()> + Sync,
    mut sink: impl FnMut(Part) -> Result<()> + Send,
) -> Result<u64> {
    let mut blocks = Blocks::new(input, scopes, control)?;
    let mut next_number = 0;
    let next = || {
        let Some(job) = blocks.next()? else {
            return Ok(None);
        };
        let numbers = next_number..next_number + job.most_batches();
        next_number = numbers.end;
        Ok(Some(NumberedJob { job, numbers }))
    };
    let parse = |NumberedJob { job, mut numbers }, emit: Emit<'_, Message<Part>>| {
        job.run(&mut |mut batch| {
            let number = numbers.next().expect("a job knows its most batches");
            emit(Message::Faults(batch.take_faults()), 0)?;
            work(number, batch, &mut |part, bytes| {
                emit(Message::Part(part), bytes)
            })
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
    pipeline_in_parts(control, next, parse, receive)?;
    counts.warn_of_the_rest(control);
    Ok(counts.left_out())
}

/// A job, with the numbers that are set aside for its batches.
struct NumberedJob<'a> {
    job: Job<'a>,
    numbers: Range<usize>,
}

enum Message<Part> {
    Faults(BatchFaults),
    Part(Part),
}
