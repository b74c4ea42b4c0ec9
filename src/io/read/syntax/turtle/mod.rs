//! N-Triples, N-Quads, Turtle and TriG, which may follow each other in one document.
//!
//! One thread cuts the document into blocks, in `split`. It cuts at line ends until `first_turtle` finds something that
//! only Turtle or TriG can say, and from there on between *units*: statements, directives and the braces of graphs.
//! When errors are skipped, `recovery` and `graphs` keep a bad unit from taking good ones with it. Of a plain
//! file, other threads `read_ahead`, and do the part of cutting that needs only one `window` of bytes.
//!
//! Any thread then reads a `block`. Ordinary lines and statements are scanned in place, by `lines` and `scanner`. What
//! those do not recognise goes to the `fallback`, which is oxttl: it has the last word, and finds the errors.
//!
//! An anonymous node is labelled with the offset of its block and its number there, and skolem IRIs are made of that.
//! So for valid text, neither the cuts nor the choice between the scanner and the fallback may ever change.

mod block;
mod dialect;
mod environment;
mod explain;
mod fallback;
mod first_turtle;
mod grammar;
mod graphs;
mod lines;
mod read_ahead;
mod reader;
mod recovery;
mod respell;
mod scanner;
mod split;
mod statements;
mod terms;
mod units;
mod window;

pub(crate) use block::Block;
pub(crate) use read_ahead::Errand;
pub(crate) use split::Splitter;
