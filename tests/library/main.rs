//! The behaviour of the public library.

mod archives;
mod canonical;
mod cases;
mod closure;
mod conversions;
mod datasets;
mod datatypes;
mod diff;
mod engine;
mod entailment;
#[cfg(feature = "http")]
mod fetching;
mod http;
mod imports;
mod json_ld;
mod json_ld_random;
mod naive;
mod notes;
mod owl;
mod owl_answers;
mod parsing;
mod proof_checker;
mod proofs;
mod random;
mod rdf_xml;
#[cfg(feature = "rdf-12")]
mod rdf_xml_random;
mod reading;
mod recovery;
mod repair;
mod rules;
#[cfg(feature = "http")]
#[path = "../support/server.rs"]
mod server;
mod streaming;
#[path = "../support/mod.rs"]
mod support;
mod threads;
mod tidy;
mod turtle_output;
mod updates;
mod verdicts;
mod writing;
