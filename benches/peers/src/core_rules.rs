//! The six `core` rules, compiled by Ascent.
//!
//! A relation for each RDFS property, and hierarchies climbed one stated edge at a time, reason several times as fast
//! as the rules written over one relation of triples. `ascent_par!` takes more memory and gains nothing on two cores.

use std::io::Write;

use indexmap::IndexSet;
use oxrdf::Term;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::FxBuildHasher;

use crate::{Job, Result};

/// The first terms to be interned. Ascent takes a bare name for a variable, hence the module.
mod id {
    pub const TYPE: u32 = 0;
    pub const DOMAIN: u32 = 1;
    pub const RANGE: u32 = 2;
    pub const SUBCLASS_OF: u32 = 3;
    pub const SUBPROPERTY_OF: u32 = 4;
}

ascent::ascent! {
    struct Core;

    relation triple(u32, u32, u32);
    relation instance_of(u32, u32);
    relation domain(u32, u32);
    relation range(u32, u32);
    relation parent_class(u32, u32);
    relation subclass_of(u32, u32);
    relation subproperty_of(u32, u32);
    relation described(u32);

    instance_of(x, c) <-- triple(x, id::TYPE, c);
    domain(p, c), described(p) <-- triple(p, id::DOMAIN, c);
    range(p, c), described(p) <-- triple(p, id::RANGE, c);
    parent_class(c, d), subclass_of(c, d) <-- triple(c, id::SUBCLASS_OF, d);
    subproperty_of(p, q), described(p) <-- triple(p, id::SUBPROPERTY_OF, q);

    instance_of(x, c) <-- domain(p, c), triple(x, p, _);
    instance_of(y, c) <-- range(p, c), triple(_, p, y);
    subproperty_of(p, r) <-- subproperty_of(p, q), subproperty_of(q, r);
    triple(x, q, y) <-- subproperty_of(p, q), triple(x, p, y);
    instance_of(x, d) <-- parent_class(c, d), instance_of(x, c);
    subclass_of(c, e) <-- parent_class(c, d), subclass_of(d, e);

    // Where the schema describes an RDFS property itself, what was derived for that property is data too.
    triple(x, id::TYPE, c) <-- described(id::TYPE), instance_of(x, c);
    triple(c, id::SUBCLASS_OF, d) <-- described(id::SUBCLASS_OF), subclass_of(c, d);
    triple(p, id::SUBPROPERTY_OF, q) <-- described(id::SUBPROPERTY_OF), subproperty_of(p, q);
}

impl Core {
    fn closure(&self) -> impl Iterator<Item = [u32; 3]> {
        let apart = [
            (id::TYPE, &self.instance_of),
            (id::SUBCLASS_OF, &self.subclass_of),
            (id::SUBPROPERTY_OF, &self.subproperty_of),
        ];
        let rest = self
            .triple
            .iter()
            .filter(move |&&(_, p, _)| apart.iter().all(|&(other, _)| other != p));
        let pairs = apart
            .into_iter()
            .flat_map(|(p, pairs)| pairs.iter().map(move |&(s, o)| [s, p, o]));
        rest.map(|&triple| triple.into()).chain(pairs)
    }
}

/// Does the job on the command line, and ends the process.
pub fn run() -> Result<()> {
    let job = Job::from_arguments()?;
    let vocabulary = [
        rdf::TYPE,
        rdfs::DOMAIN,
        rdfs::RANGE,
        rdfs::SUB_CLASS_OF,
        rdfs::SUB_PROPERTY_OF,
    ];
    let mut terms: IndexSet<Term, FxBuildHasher> = vocabulary.into_iter().map(Term::from).collect();
    let mut intern = |term| terms.insert_full(term).0 as u32;
    let mut triples = Vec::new();
    job.read(|triple| {
        triples.push((
            intern(triple.subject.into()),
            intern(triple.predicate.into()),
            intern(triple.object),
        ));
    })?;
    // Ascent keeps the repeats in its input.
    triples.sort_unstable();
    triples.dedup();
    let texts: Vec<String> = terms.into_iter().map(|term| term.to_string()).collect();

    let mut program = Core {
        triple: triples,
        ..Core::default()
    };
    program.run();

    let mut out = job.create_output()?;
    for triple in program.closure() {
        let [subject, predicate, object] = triple.map(|id| texts[id as usize].as_str());
        if !subject.starts_with('"') && predicate.starts_with('<') {
            for piece in [subject, " ", predicate, " ", object, " .\n"] {
                out.write_all(piece.as_bytes())?;
            }
        }
    }
    out.flush()?;
    // Freeing the relations is no part of the job.
    std::process::exit(0)
}
