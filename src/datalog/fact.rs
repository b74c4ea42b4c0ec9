//! Facts, and the predicates under which the evaluator keeps notes of its own.

pub(crate) type Id = u32;

/// Subject, predicate and object.
pub(crate) type Fact = [Id; 3];

/// Predicates below this are for bookkeeping: a variable never ranges over them, and they are never listed. Those
/// that are not named here are free for the caller's own use.
pub(crate) const RESERVED: Id = 16;

/// `[p, TRANSITIVE, p]` says that `p` is transitive.
pub(crate) const TRANSITIVE: Id = 0;

/// `[list, POSITION, n]`: `n` is one of the list's positions. No two lists share a number.
pub(crate) const POSITION: Id = 8;

/// `[n, AT, member]`: the member is at position `n`.
pub(crate) const AT: Id = 9;

/// `[n, VIOLATED, n]` is the head of constraint number `n`.
pub(crate) const VIOLATED: Id = 10;

/// `[a, REFUSED, b]`: the rules make the two equal, and that would make two different values equal.
pub(crate) const REFUSED: Id = 11;

/// `[node, DENOTES, value]`: the node is equal to a value.
pub(crate) const DENOTES: Id = 12;
