//! Finds the datatype clashes in a file, and shows why each arises.
//!
//! `cargo run --example consistency`

use rdfrog::Input;

fn main() -> rdfrog::Result<()> {
    let verdict = rdfrog::check(Input::path("examples/clash.ttl"))?;
    println!("consistent: {}", verdict.answer());
    for clash in verdict.clashes() {
        let place = clash.place().map(ToString::to_string).unwrap_or_default();
        println!(
            "{place}: {} clash on {}\n{}",
            clash.kind(),
            clash.term(),
            clash.proof()
        );
    }
    Ok(())
}
