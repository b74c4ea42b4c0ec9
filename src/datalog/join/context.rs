//! What every step of a join may consult.

use crate::base::Control;
use crate::datalog::fact::Id;
use crate::datalog::oracle::{Comparison, Oracle};
use crate::datalog::store::Store;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub store: &'a Store,
    pub oracle: &'a dyn Oracle,
    pub control: &'a Control,
}

impl Context<'_> {
    pub fn passes(&self, comparison: Comparison, left: Id, right: Id) -> bool {
        passes(self.store, self.oracle, comparison, [left, right])
    }
}

pub(crate) fn passes(
    store: &Store,
    oracle: &dyn Oracle,
    comparison: Comparison,
    [left, right]: [Id; 2],
) -> bool {
    match comparison {
        Comparison::EarlierPosition => store.readings().is_earlier(left, right),
        _ => oracle.compare(comparison, left, right),
    }
}
