//! Removes repeated lines across a cluster, without Spark ever seeing a single line.
//!
//! Spark's cost is by the row. So lines are dealt into buckets by their hash, and travel in rows of many lines. Equal
//! lines meet in one bucket, which is small enough for one task to hold.

use hashbrown::HashSet;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use std::num::NonZero;
use xxhash_rust::xxh3::xxh3_64;

/// Spark limits a batch by its number of rows, so rows must stay small.
const ROW_BYTES: usize = 8 << 10;

/// Rows of whole lines, laid out as Arrow has them.
#[derive(IntoPyObject, Default)]
pub struct Rows {
    /// All rows, each without its last line end.
    text: Vec<u8>,
    /// Where each row starts, and where the last ends, as 64-bit numbers.
    offsets: Vec<u8>,
    /// The bucket of each row, as 32-bit numbers.
    buckets: Vec<u8>,
}

impl Rows {
    /// The lines must be in the order of their buckets.
    fn of<'a>(lines: impl Iterator<Item = (u32, &'a [u8])>, bytes: usize) -> Self {
        let mut rows = Self::default();
        rows.text.reserve(bytes);
        let mut last_bucket = None;
        let mut start = 0;
        for (bucket, line) in lines {
            if last_bucket == Some(bucket) && rows.text.len() - start < ROW_BYTES {
                rows.text.push(b'\n');
            } else {
                last_bucket = Some(bucket);
                start = rows.text.len();
                rows.offsets.extend((start as u64).to_ne_bytes());
                rows.buckets.extend(bucket.to_ne_bytes());
            }
            rows.text.extend_from_slice(line);
        }
        rows.offsets.extend((rows.text.len() as u64).to_ne_bytes());
        rows
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
        .filter(|line| !line.is_empty())
}

/// The lines of the texts, in rows that each belong to one bucket.
#[pyfunction]
pub fn deal_lines(py: Python<'_>, texts: Vec<PyBackedBytes>, buckets: NonZero<u32>) -> Rows {
    py.detach(|| {
        let all = texts.iter().flat_map(|text| lines(text));
        let mut dealt: Vec<_> = all
            .map(|line| (xxh3_64(line) as u32 % buckets, line))
            .collect();
        dealt.sort_unstable_by_key(|(bucket, _)| *bucket);
        Rows::of(dealt.into_iter(), texts.iter().map(|text| text.len()).sum())
    })
}

/// The lines of the text, each once.
#[pyfunction]
pub fn distinct_lines(text: &Bound<'_, PyBytes>) -> Rows {
    let text = text.as_bytes();
    let mut seen = HashSet::with_capacity(text.len() / 128);
    let distinct = lines(text).filter(|line| seen.insert(*line));
    Rows::of(distinct.map(|line| (0, line)), text.len())
}
