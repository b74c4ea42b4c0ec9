//! Asks one closure several questions.
//!
//! `cargo run --example entailment`

use rdfrog::{Answer, Input, Reasoner, Regime};

fn main() -> rdfrog::Result<()> {
    let library = Reasoner::new(Regime::Rdfs)?.closure(Input::path("examples/library.ttl"))?;

    let verdict = library.explain_entailment(Input::path("examples/someone-wrote.ttl"))?;
    println!("{}", verdict.answer());
    for (node, term) in verdict.matches() {
        println!("  {node} is {term}");
    }

    let verdict = library.entails(Input::path("examples/surprise.ttl"))?;
    match verdict.answer() {
        Answer::Yes => println!("yes"),
        Answer::No => verdict
            .missing()
            .for_each(|triple| println!("missing: {triple}")),
        Answer::Unknown => println!("the search ran out of time"),
    }
    Ok(())
}
