//! A canonical form for blank nodes: an order of them that does not depend on their labels or on the order of quads.
//!
//! A *group* is a set of blank nodes that quads connect, with those quads. Two groups have the same [`Form`] exactly
//! when one is a relabelled copy of the other, and their nodes then correspond in order.
//!
//! `groups` finds the groups, and `form` turns each into a coloured `graph`. `partition` tells its vertices apart by
//! their neighbours, which nearly always settles it. `search` breaks the ties that are left.
//!
//! **The result must never change.** `--skolemize-by structure` makes IRIs of it, which people keep in their stores.
//! Every hash and every order here is part of it, as `docs/changes.md` describes. Only the ways of skipping work in
//! `search` are free to change.

mod deadline;
mod form;
mod graph;
mod groups;
mod partition;
mod search;
mod sets;

pub(crate) use deadline::Deadline;
pub(crate) use form::{Form, forms, forms_of_lookalikes};
pub(crate) use groups::{Groups, Node, Statement};
