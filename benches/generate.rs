//! Writes a seeded benchmark workload to stdout as N-Triples.

mod workloads;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use workloads::{Kind, Part};

const USAGE: &str =
    "usage: generate university|encyclopaedia|taxonomy TRIPLES [--part schema|data] [--seed N]";

struct Request {
    kind: Kind,
    part: Part,
    triples: u64,
    seed: u64,
}

fn parse(mut arguments: impl Iterator<Item = String>) -> Option<Request> {
    let kind = match arguments.next()?.as_str() {
        "university" => Kind::University,
        "encyclopaedia" => Kind::Encyclopaedia,
        "taxonomy" => Kind::Taxonomy,
        _ => return None,
    };
    let mut request = Request {
        kind,
        part: Part::All,
        triples: arguments.next()?.parse().ok()?,
        seed: 1,
    };
    while let Some(option) = arguments.next() {
        match (option.as_str(), arguments.next()?.as_str()) {
            ("--part", "schema") => request.part = Part::Schema,
            ("--part", "data") => request.part = Part::Data,
            ("--seed", seed) => request.seed = seed.parse().ok()?,
            _ => return None,
        }
    }
    Some(request)
}

fn main() -> ExitCode {
    let Some(Request {
        kind,
        part,
        triples,
        seed,
    }) = parse(std::env::args().skip(1))
    else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    match workloads::write(kind, part, triples, seed, &mut io::stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("generate: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}
