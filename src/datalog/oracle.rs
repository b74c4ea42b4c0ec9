//! What the evaluator must ask about the terms behind its integers.

use super::fact::Id;

/// What a test in a rule's body asks of two terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    DifferentTerm,
    Less,
    NotLess,
    Greater,
    NotGreater,
    EqualNumber,
    DifferentNumber,
    /// Of two positions in one list. The store answers this one itself.
    EarlierPosition,
}

/// A number, rounded. The smaller of two numbers never has the greater value.
#[derive(Clone, Copy)]
pub(crate) struct Magnitude {
    pub value: f64,
    /// Whether other numbers are rounded to an `f32` to be compared with it.
    pub is_coarse: bool,
}

pub(crate) trait Oracle: Sync {
    fn compare(&self, comparison: Comparison, left: Id, right: Id) -> bool;

    /// `None` for a term that is no number, and so passes no comparison of numbers.
    fn magnitude(&self, id: Id) -> Option<Magnitude>;

    /// Whether the term stands for itself, as a number does, so that no rule can make it equal to another such term.
    fn is_value(&self, id: Id) -> bool;

    /// Whether two [values](Self::is_value) are spellings of the same one.
    fn is_same_value(&self, left: Id, right: Id) -> bool;

    /// Whether the spellings of one value share their facts, whether or not a rule makes them equal.
    fn joins_by_value(&self) -> bool;

    /// The term, for an error message.
    fn name(&self, id: Id) -> String;
}
