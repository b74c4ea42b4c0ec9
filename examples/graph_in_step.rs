//! Keeps an `oxrdf` graph in step with a closure whose data changes. Only what came and went is copied.
//!
//! `cargo run --example graph_in_step`

use rdfrog::oxrdf::vocab::rdf;
use rdfrog::oxrdf::{Graph, NamedNode, Triple};
use rdfrog::{Change, Reasoner, Regime};

fn main() -> rdfrog::Result<()> {
    let mut closure = Reasoner::new(Regime::Core)?.closure("examples/hierarchy.ttl")?;
    let mut graph: Graph = closure.triples().collect();

    let tom_is_a_dog = Triple::new(name("tom"), rdf::TYPE, name("Dog"));
    let ann_walks_rex = Triple::new(name("ann"), name("walks"), name("rex"));
    apply(
        &closure.update([tom_is_a_dog.clone()], [ann_walks_rex])?,
        &mut graph,
    );
    assert_eq!(graph, closure.triples().collect());

    apply(&closure.retract([tom_is_a_dog])?, &mut graph);
    assert_eq!(graph, closure.triples().collect());
    Ok(())
}

fn apply(change: &Change, graph: &mut Graph) {
    for triple in change.removed() {
        println!("- {triple}");
        graph.remove(triple);
    }
    for triple in change.added() {
        println!("+ {triple}");
        graph.insert(triple);
    }
}

fn name(local: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://example.org/{local}"))
}
