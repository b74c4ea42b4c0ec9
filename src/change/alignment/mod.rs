//! Guesses which blank nodes correspond in the groups that have changed, so that one edit is shown as one edit.
//!
//! Any pairing gives a true difference. A good one gives a small difference, and no more rests on it.
//!
//! `pairing` starts from the nodes that are unique on both sides, and spreads along the links that `nodes` describes.
//! Where several nodes could be the partner, `similarity` chooses. The cells of two lists are lined up by `sequences`.

mod nodes;
mod pairing;
mod sequences;
mod similarity;

pub(super) use pairing::align;
