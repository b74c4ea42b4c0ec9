//! Evaluates a [grouping](crate::datalog::program::Grouping) rule: each member of a group is linked to the first.
//!
//! The 800 people with one mailbox so give 800 edges, and their 640,000 pairs are paths.

use super::context::Context;
use super::goal::Goal;
use super::plan::Remaining;
use super::rows::{Columns, Rows};
use super::search::distinct_matches;
use crate::base::Result;
use crate::datalog::program::Arg;
use crate::datalog::store::Pair;
use smallvec::SmallVec;

/// The keys and the members, in order, of the groups whose keys are among `touched`.
pub(super) fn whole_groups(
    touched: Rows,
    half: &[Goal<'_>],
    member: Arg,
    context: Context<'_>,
) -> Result<Rows> {
    let keys = touched.columns().len();
    let mut outputs: Columns = touched.columns().into();
    outputs.push(member);
    let part = Remaining {
        goals: half.iter().collect(),
        tests: SmallVec::new(),
        outputs,
    };
    // Each of several keys may have many members though all together have few. Then sorting beats looking up.
    let looking_up_is_dearer = || {
        let cost = part.clone().predict_cost(touched.clone(), 1.0, context);
        cost > 4.0 * part.try_drivers(context).cost
    };
    if keys < 2 || !looking_up_is_dearer() {
        return distinct_matches(part, Some(touched), context);
    }
    let mut all = distinct_matches(part, None, context)?;
    let mut wanted = touched.iter().peekable();
    all.retain(&mut |row| {
        while wanted.next_if(|key| **key < row[..keys]).is_some() {}
        wanted.peek().is_some_and(|key| **key == row[..keys])
    });
    Ok(all)
}

/// Edges to each member from the first of its group. The rows are in order, and end in the member.
pub(super) fn links(groups: &Rows) -> Vec<Pair> {
    let keys = groups.columns().len() - 1;
    let mut links = Vec::with_capacity(groups.len());
    let mut first = groups.iter().next().unwrap_or_default();
    for row in groups.iter() {
        if row[..keys] != first[..keys] {
            first = row;
        }
        links.push(Pair::new(first[keys], row[keys]));
    }
    links
}
