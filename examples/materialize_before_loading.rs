//! Materialises an ontology into a file that a store can load.
//!
//! `cargo run --example materialize_before_loading`

use rdfrog::{Event, Input, Output, Reasoner, Regime};

fn main() -> rdfrog::Result<()> {
    let reasoner = Reasoner::builder(Regime::Core)
        .on_event(|event| {
            if let Event::Warning(warning) = event {
                eprintln!("warning: {warning}");
            }
        })
        .build()?;

    // The name gives the format and the compression.
    let path = std::env::temp_dir().join("rdfrog-example.nt.gz");
    let summary =
        reasoner.materialize(Input::path("examples/hierarchy.ttl"), Output::path(&path)?)?;
    println!("{}: {summary}", path.display());
    Ok(())
}
