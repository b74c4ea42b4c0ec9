//! Runs a rule of your own on top of RDFS, and proves what it finds.
//!
//! `cargo run --example own_rules`

use rdfrog::{Input, Reasoner, Regime, Rules};

fn main() -> rdfrog::Result<()> {
    let reasoner = Reasoner::builder(Regime::Core)
        .with_rules(Rules::path("examples/owners.n3"))
        .build()?;
    println!(
        "{}",
        reasoner.explain(Input::path("examples/hierarchy.ttl"), ":ann a :AnimalLover")?
    );
    Ok(())
}
