//! Merges its inputs into one file: Turtle if the output is named `.ttl`, else N-Triples.

use std::io::Write;

use oxrdf::Triple;
use oxttl::TurtleSerializer;
use peers::{Job, Result};

const PREFIXES: [(&str, &str); 2] = [
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("ub", "http://benchmark.example.org/onto/univ-bench.owl#"),
];

fn main() -> Result<()> {
    let job = Job::from_arguments()?;
    let mut triples: Vec<Triple> = Vec::new();
    job.read(|triple| triples.push(triple))?;
    let mut out = job.create_output()?;
    if job
        .output
        .extension()
        .is_some_and(|extension| extension == "ttl")
    {
        let mut turtle = TurtleSerializer::new();
        for (prefix, namespace) in PREFIXES {
            turtle = turtle.with_prefix(prefix, namespace)?;
        }
        let mut serializer = turtle.for_writer(&mut out);
        triples
            .iter()
            .try_for_each(|triple| serializer.serialize_triple(triple))?;
        serializer.finish()?;
    } else {
        triples
            .iter()
            .try_for_each(|triple| writeln!(out, "{triple} ."))?;
    }
    Ok(out.flush()?)
}
