//! Measures updates of a kept closure, and prints one `name value` a line. The `updates` suite of `benches/compare`
//! holds them against their targets.
//!
//! `cargo run --release --example updates FILE.nt UPDATES`

use rdfrog::oxrdf::vocab::rdf;
use rdfrog::oxrdf::{NamedNode, Triple};
use rdfrog::{Closure, Reasoner, Regime};
use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SAMPLES: usize = 9;
const SAMPLE_TRIPLES: usize = 100;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, file, updates] = &arguments[..] else {
        return Err("usage: updates FILE.nt UPDATES".into());
    };
    let started = Instant::now();
    let mut closure = Reasoner::new(Regime::Core)?.closure(file)?;
    println!("closing {}", started.elapsed().as_secs_f64());
    let size = closure.len();

    // This comes first, while the process holds little but the closure.
    let start_bytes = resident_bytes()?;
    let sample = stated(file, |number, _| number % 997 == 0)?;
    live_long(&mut closure, &sample, updates.parse()?)?;
    println!("growth {}", resident_bytes()? / start_bytes);

    let mut fresh = Reasoner::new(Regime::Core)?.closure(file)?;
    let mut times = Vec::new();
    for first in 0..SAMPLES {
        let step = (sample.len() / SAMPLE_TRIPLES).max(1);
        let triples = sample.iter().skip(first).step_by(step).take(SAMPLE_TRIPLES);
        let [retracting, _] = retract_and_restore(&mut fresh, triples.cloned().collect())?;
        times.push(retracting.with_triples);
    }
    println!("first {}", times[0]);
    times.sort_by(f64::total_cmp);
    println!("median {}", times[SAMPLES / 2]);

    let mut worst: f64 = 0.0;
    let mut worst_with_triples: f64 = 0.0;
    for triples in [
        stated(file, |_, triple| is_schema(triple))?,
        stated(file, |_, triple| triple.predicate == rdf::TYPE)?,
        stated(file, |number, _| number % 20 == 0)?,
        stated(file, |number, _| number % 6 == 0)?,
        stated(file, |number, _| number % 2 == 0)?,
    ] {
        for time in retract_and_restore(&mut fresh, triples)? {
            worst = worst.max(time.updating);
            worst_with_triples = worst_with_triples.max(time.with_triples);
        }
    }
    println!("worst {worst}");
    println!("worst_with_triples {worst_with_triples}");
    println!(
        "restored {}",
        u8::from(closure.len() == size && fresh.len() == size)
    );
    Ok(())
}

/// Each update takes out one stated triple and brings in one about a new thing, and undoes the update before it.
fn live_long(closure: &mut Closure, sample: &[Triple], updates: usize) -> Result<()> {
    let data: Vec<&Triple> = sample.iter().filter(|triple| !is_schema(triple)).collect();
    let mut taken_out = None;
    let mut brought_in = None;
    for (number, &triple) in data.iter().cycle().take(updates).enumerate() {
        let thing = NamedNode::new(format!("http://example.org/new/{number}"))?;
        let new = Triple::new(thing, triple.predicate.clone(), triple.object.clone());
        let add = taken_out
            .replace(triple.clone())
            .into_iter()
            .chain([new.clone()]);
        let remove = brought_in.replace(new).into_iter().chain([triple.clone()]);
        closure.update(add, remove)?;
    }
    closure.update(taken_out, brought_in)?;
    Ok(())
}

/// In seconds.
struct Time {
    updating: f64,
    /// Until the change has given its triples, which a large one makes only when asked.
    with_triples: f64,
}

fn retract_and_restore(closure: &mut Closure, triples: Vec<Triple>) -> Result<[Time; 2]> {
    let mut timed = |add: Vec<Triple>, remove: Vec<Triple>| -> Result<Time> {
        let started = Instant::now();
        let change = closure.update(add, remove)?;
        let updating = started.elapsed().as_secs_f64();
        black_box((change.added(), change.removed()));
        Ok(Time {
            updating,
            with_triples: started.elapsed().as_secs_f64(),
        })
    };
    Ok([
        timed(Vec::new(), triples.clone())?,
        timed(triples, Vec::new())?,
    ])
}

/// Those triples of the file that are wanted, by their number or by their terms.
fn stated(file: &str, is_wanted: impl Fn(usize, &Triple) -> bool) -> Result<Vec<Triple>> {
    let parser = oxttl::NTriplesParser::new().lenient();
    let mut wanted = Vec::new();
    for (number, triple) in parser.for_reader(File::open(file)?).enumerate() {
        wanted.extend(Some(triple?).filter(|triple| is_wanted(number, triple)));
    }
    Ok(wanted)
}

fn is_schema(triple: &Triple) -> bool {
    let name = triple
        .predicate
        .as_str()
        .strip_prefix("http://www.w3.org/2000/01/rdf-schema#");
    matches!(
        name,
        Some("subClassOf" | "subPropertyOf" | "domain" | "range")
    )
}

fn resident_bytes() -> Result<f64> {
    let usage = memory_stats::memory_stats().ok_or("the system does not tell the memory in use")?;
    Ok(usage.physical_mem as f64)
}
