//! A fast RDFS reasoner. It materialises what follows from RDF data, decides entailment, equivalence and consistency,
//! and shows why.
//!
//! The simple cases are one call each: [`materialize`], [`entails`], [`equivalent`] and [`check`]. They take an
//! [`oxrdf::Graph`], a path, or any other [`Input`].
//!
//! ```
//! use rdfrog::{Answer, Input};
//!
//! let pets = "
//!     @prefix : <http://example.org/> .
//!     @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
//!     :Dog rdfs:subClassOf :Animal .
//!     :rex a :Dog .
//! ";
//! let closure = rdfrog::materialize(Input::text("pets.ttl", pets))?;
//! assert_eq!(closure.len(), 3);
//!
//! let verdict = rdfrog::entails(Input::text("pets.ttl", pets), &closure)?;
//! assert_eq!(verdict.answer(), Answer::Yes);
//! # Ok::<_, rdfrog::Error>(())
//! ```
//!
//! A [`Reasoner`] has all the options. It writes to an [`Output`], [streams](Reasoner::stream) data larger than memory,
//! and makes a [`Closure`] that can be kept and asked many questions. Each question gives a [`Verdict`].
//!
//! The library neither prints nor panics: see [`Error`], and [`ReasonerBuilder::on_event`] for progress and warnings.
//!
//! # Features
//! All are on by default.
//! - `cli`: the `rdfrog` command. A library user does not need it.
//! - `http`: inputs given as `http` and `https` IRIs.
//! - `rdf-12`: triple terms and directional strings. It adds a variant to [`oxrdf::Term`] for the whole build.

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod api;
mod base;
mod change;
mod closure;
mod datalog;
mod datatype;
mod io;
mod materialize;
mod question;
mod report;
mod ruleset;
mod term;

pub use api::{
    Closure, Datatypes, Reasoner, ReasonerBuilder, Streamer, check, diff, entails, equivalent,
    materialize,
};
pub use base::{
    CancellationToken, Error, ErrorKind, Event, Note, Phase, Place, Progress, Result, Warning,
};
pub use change::{Change, Diff, DiffFormat, DiffOptions};
pub use io::{Compression, Format, Graphs, Input, Output, SkolemizeBy};
pub use oxrdf;
pub use report::{
    Answer, Clash, ClashKind, DiffReport, Difference, GeneralizedTriple, Proof, Report, Step,
    Summary, Verdict,
};
pub use ruleset::{Regime, Rules};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
