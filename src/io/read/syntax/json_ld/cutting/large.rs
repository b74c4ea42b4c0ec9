//! Takes a value that is larger than a block apart, into its runs and its skeleton.

use super::block::{Content, Draft, Reading, Role, RunText, TopValue, quads_for};
use super::scanner::{Cursor, Run};
use super::spool::Spool;
use crate::base::{ColdSort, Error, Result, limits};
use crate::io::read::document::Document;
use crate::io::read::syntax::json_ld::expansion::{Deferral, Frame, Gaps, expand};
use crate::io::read::syntax::json_ld::json::{GAP, Origin, Passage};
use std::collections::VecDeque;
use std::ops::Range;

/// A value that has been scanned to its end.
pub(super) struct Large {
    pub spool: Spool,
    pub start: Cursor,
    pub end: u64,
    pub runs: Vec<Run>,
    pub role: Role,
}

/// The blocks that a large value still has to give.
pub(super) struct Parts {
    value: Large,
    runs: VecDeque<PlannedRun>,
    last: Option<Result<Content>>,
}

struct PlannedRun {
    gap: usize,
    frame: Option<Box<Frame>>,
    earlier_nodes: Vec<usize>,
}

impl PlannedRun {
    fn to_check(gap: usize) -> Self {
        Self {
            gap,
            frame: None,
            earlier_nodes: Vec::new(),
        }
    }
}

struct Skeleton {
    bytes: Vec<u8>,
    origins: Vec<Origin>,
}

/// What came of reading a skeleton.
enum Attempt {
    Read(Box<Draft>, Vec<Deferral>),
    /// These gaps must be filled first.
    Needs(Vec<usize>),
    /// It has an error, after so many gaps, which may hold an earlier one.
    Failed(Error, usize),
}

impl Large {
    pub fn take_apart(mut self, reading: &Reading, document: &Document) -> Result<Parts> {
        self.runs.cold_sort_by_key(|run| run.offsets.start);
        let (runs, last) = loop {
            let skeleton = self.skeleton(document)?;
            if self.runs.is_empty() {
                break (VecDeque::new(), Ok(self.in_one_piece(skeleton.bytes)));
            }
            match self.read(&skeleton, reading, document) {
                Attempt::Needs(gaps) => self.fill(gaps),
                Attempt::Read(draft, deferred) => {
                    let runs = self.plan(&draft, deferred);
                    break (runs, Ok(Content::Skeleton(draft)));
                }
                Attempt::Failed(error, gaps) => {
                    break ((0..gaps).map(PlannedRun::to_check).collect(), Err(error));
                }
            }
        };
        Ok(Parts {
            value: self,
            runs,
            last: Some(last),
        })
    }

    fn in_one_piece(&self, bytes: Vec<u8>) -> Content {
        let values = vec![TopValue {
            range: 0..bytes.len(),
            mark: self.start.mark(),
            role: self.role,
            is_line: false,
        }];
        Content::Values { bytes, values }
    }

    fn skeleton(&mut self, document: &Document) -> Result<Skeleton> {
        let line = self.start.line;
        let mut bytes = Vec::new();
        let mut origins = vec![Origin::of_start(self.start.mark())];
        let mut from = self.start.offset;
        for run in &self.runs {
            let kept = from..run.offsets.start;
            copy(&mut self.spool, kept, &mut bytes, document, line)?;
            bytes.extend_from_slice(GAP.as_bytes());
            origins.push(Origin {
                position: bytes.len(),
                mark: run.end,
            });
            from = run.offsets.end;
        }
        copy(&mut self.spool, from..self.end, &mut bytes, document, line)?;
        Ok(Skeleton { bytes, origins })
    }

    fn read(&self, skeleton: &Skeleton, reading: &Reading, document: &Document) -> Attempt {
        let passage = Passage {
            bytes: &skeleton.bytes,
            origins: &skeleton.origins,
        };
        let mut quads = quads_for(&skeleton.bytes, document);
        quads.document = self.role.document;
        quads.share_nodes();
        let mut gaps = Gaps::default();
        let outcome = passage.parse(&mut quads.memory).and_then(|tape| {
            let start = self.role.start();
            expand(
                &tape,
                passage,
                start,
                &reading.contexts,
                &mut quads,
                &mut gaps,
            )
        });
        match outcome {
            _ if !gaps.needed.is_empty() => Attempt::Needs(gaps.needed),
            Ok(()) => Attempt::Read(Box::new(Draft::of(quads)), gaps.deferred),
            Err(fault) => {
                let gaps = passage.gaps_before(fault.position);
                Attempt::Failed(passage.locate(fault, document.place()), gaps)
            }
        }
    }

    /// Leaves the runs of these gaps in the skeleton.
    fn fill(&mut self, mut gaps: Vec<usize>) {
        gaps.cold_sort();
        let runs = std::mem::take(&mut self.runs).into_iter().enumerate();
        let others = runs.filter(|(gap, _)| gaps.binary_search(gap).is_err());
        self.runs = others.map(|(_, run)| run).collect();
    }

    /// The runs in the order in which the walk met them, and then those that it never met.
    fn plan(&self, skeleton: &Draft, deferred: Vec<Deferral>) -> VecDeque<PlannedRun> {
        let mut planned = VecDeque::new();
        let mut was_met = vec![false; self.runs.len()];
        let mut used = 0;
        for deferral in deferred {
            let nodes = &skeleton.first_uses[used..deferral.first_uses];
            used = deferral.first_uses;
            was_met[deferral.gap] = true;
            planned.push_back(PlannedRun {
                gap: deferral.gap,
                frame: Some(Box::new(deferral.frame)),
                earlier_nodes: nodes.iter().filter_map(|node| node.serial).collect(),
            });
        }
        let unmet = (0..self.runs.len()).filter(|gap| !was_met[*gap]);
        planned.extend(unmet.map(PlannedRun::to_check));
        planned
    }
}

impl Parts {
    pub fn is_done(&self) -> bool {
        self.last.is_none()
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Content>> {
        let Some(planned) = self.runs.pop_front() else {
            return self.last.take().transpose();
        };
        let run = &self.value.runs[planned.gap];
        let line = run.start.line;
        let mut bytes = vec![b'['];
        copy(
            &mut self.value.spool,
            run.offsets.clone(),
            &mut bytes,
            document,
            line,
        )?;
        bytes.push(b']');
        Ok(Some(Content::Run(RunText {
            bytes,
            mark: run.start,
            document: self.value.role.document,
            frame: planned.frame,
            earlier_nodes: planned.earlier_nodes,
        })))
    }
}

/// Adds the bytes at `offsets` to `out`, within the limits on size and memory.
fn copy(
    spool: &mut Spool,
    offsets: Range<u64>,
    out: &mut Vec<u8>,
    document: &Document,
    line: u64,
) -> Result<()> {
    let located = |error: Error| error.at(document.place_of(line));
    let length = offsets.end - offsets.start;
    if out.len() as u64 + length > limits::STATEMENT_BYTES as u64 {
        let limit = limits::STATEMENT_BYTES >> 20;
        let message =
            format!("JSON that cannot be read in parts exceeds the size limit of {limit} MiB");
        return Err(located(Error::limit(message)));
    }
    document
        .memory
        .make_room(length as usize)
        .map_err(located)?;
    // The bracket that ends a run comes next.
    out.reserve(length as usize + 1);
    spool.copy(offsets, out).map_err(located)
}
