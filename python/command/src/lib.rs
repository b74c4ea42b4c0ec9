//! The source of the `rdfrog` binary, compiled as a library. The wheel's command so shares the engine's code with the
//! Python functions.
//!
//! It is included, and not named in the manifest, because a source distribution drops a target outside its package.

include!("../../../src/bin/rdfrog/main.rs");
