//! A page as a browser would see it: html5ever builds the tree, and repairs what is misnested or left open.

mod builder;
mod dom;
mod sink;

pub(super) use builder::build;
pub(super) use dom::{DOCUMENT, Dom, Element, NodeId, Visit};
