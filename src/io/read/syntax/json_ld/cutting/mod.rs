//! Cuts a file of JSON-LD into blocks that are read side by side, in memory that does not grow with the file.
//!
//! Documents that follow each other, and the items of a top-level array, stand alone: `split` just gathers them. A
//! larger value is harder, since the last key of an object, such as `@context` or `@id`, can change the meaning of all
//! before it. So `large` first sets the value aside and finds its *runs*: stretches of whole items in its long arrays.
//! What is left is the *skeleton*, with a gap for each run:
//!
//! ```text
//! {"@graph": [ … , … , … ], "@context": {"@vocab": "http://example.org/"}, "@id": "g"}
//! ```
//!
//! The skeleton is read as any document is. That tells what each gap means, and each run then becomes a block.

mod block;
mod large;
mod lines;
mod numbering;
mod scanner;
mod split;
mod spool;

pub(crate) use block::Block;
pub(crate) use split::Splitter;
