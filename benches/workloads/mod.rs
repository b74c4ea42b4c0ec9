//! Seeded N-Triples workloads of any size, written in constant memory.

mod encyclopaedia;
mod random;
mod sink;
mod taxonomy;
mod university;

use std::io::{self, Write};

use random::Random;
use sink::Sink;

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const LABEL: &str = "<http://www.w3.org/2000/01/rdf-schema#label>";
const DOMAIN: &str = "<http://www.w3.org/2000/01/rdf-schema#domain>";
const RANGE: &str = "<http://www.w3.org/2000/01/rdf-schema#range>";
const SUBCLASS_OF: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
const SUBPROPERTY_OF: &str = "<http://www.w3.org/2000/01/rdf-schema#subPropertyOf>";

/// The shape of a workload. Ratios are triples out for each one in, under the `core` rules.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A shallow schema and long IRIs, grouped by subject. About 1.3.
    University,
    /// 2,000 classes, 400 properties, blank nodes and varied literals, shuffled with the schema. About 3.5.
    Encyclopaedia,
    /// A deep hierarchy with several parents: 50,000 classes in 60,000 triples. About 25.
    Taxonomy,
}

/// Which lines to write. `Schema` and `Data` together are exactly the lines of `All`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// Every line.
    All,
    /// The statements about classes and properties.
    Schema,
    /// The statements about instances.
    Data,
}

/// Writes `part` of a workload whose whole is `triples` lines long. `out` needs no buffer of its own.
pub fn write(
    kind: Kind,
    part: Part,
    triples: u64,
    seed: u64,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut sink = Sink::new(out, part, triples);
    let mut random = Random::new(seed);
    match kind {
        Kind::University => university::write(&mut sink, &mut random)?,
        Kind::Encyclopaedia => encyclopaedia::write(&mut sink, &mut random)?,
        Kind::Taxonomy => taxonomy::write(&mut sink, &mut random)?,
    }
    sink.finish()
}
