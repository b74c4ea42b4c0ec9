//! Quads as sorted lists of numbers, which are cheap to subtract from each other.

use crate::io::write::Quad;
use crate::term::Id;

/// A quad's graph, predicate, subject and object in one number.
///
/// That is nearly the order in which materialising lists quads, so sorting has little to do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row(u128);

impl Row {
    pub fn new(quad: Quad) -> Self {
        let [subject, predicate, object] = quad.triple;
        let ids = [quad.graph().unwrap_or(0), predicate, subject, object];
        Self(
            ids.into_iter()
                .fold(0, |row, id| row << Id::BITS | u128::from(id)),
        )
    }

    pub fn quad(self) -> Quad {
        let [graph, predicate, subject, object] =
            [3, 2, 1, 0].map(|n| (self.0 >> (n * Id::BITS)) as Id);
        Quad::new([subject, predicate, object], (graph != 0).then_some(graph))
    }

    pub fn object(self) -> Id {
        self.0 as Id
    }

    /// The same for rows that differ in their object alone.
    pub fn without_object(self) -> u128 {
        self.0 >> Id::BITS
    }
}

/// The quad with each of its terms as `ids` gives it.
pub(super) fn translated(quad: Quad, ids: &[Id]) -> Row {
    let translate = |id: Id| ids[id as usize];
    Row::new(Quad::new(
        quad.triple.map(translate),
        quad.graph().map(translate),
    ))
}

/// The rows of some quads, translated, in order and each once.
pub(super) fn sorted(quads: &[Quad], ids: &[Id]) -> Vec<Row> {
    let mut rows: Vec<Row> = quads.iter().map(|quad| translated(*quad, ids)).collect();
    // The stable sort makes use of the stretches that are in order already.
    rows.sort();
    rows.dedup();
    rows
}

/// The rows that none of `others` has. All are in order.
pub(super) fn subtract(rows: &[Row], others: &[&[Row]]) -> Vec<Row> {
    let mut others = others.to_vec();
    let is_absent = |row: &Row| {
        others.iter_mut().all(|other| {
            let passed = other.iter().take_while(|each| *each < row).count();
            *other = &other[passed..];
            other.first() != Some(row)
        })
    };
    rows.iter().copied().filter(is_absent).collect()
}

/// The rows that differ from `row` in their object alone, out of rows that are in order.
pub(super) fn siblings(rows: &[Row], row: Row) -> &[Row] {
    let start = rows.partition_point(|each| each.without_object() < row.without_object());
    let end = rows.partition_point(|each| each.without_object() <= row.without_object());
    &rows[start..end]
}
