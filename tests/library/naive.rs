//! The plain model that the engine is held to: every rule on every fact, until nothing is new.

use oxttl::n3::{N3Parser, N3Quad, N3Term};
use rdfrog::oxrdf::{Graph, GraphName};
use rdfrog::{Datatypes, Reasoner, ReasonerBuilder, Regime, Rules};
use std::collections::{BTreeMap, BTreeSet};

/// Three terms in N-Triples form. In a rule, a variable starts with `?`.
pub type Fact = [String; 3];
pub type Facts = BTreeSet<Fact>;
pub type Bindings = BTreeMap<String, String>;

pub const IS: &str = "<urn:rdfrog:is>";

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub body: Vec<Fact>,
    pub head: Vec<Fact>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RuleSet {
    Core,
    Rdfs,
    RdfsPlus,
}

impl RuleSet {
    pub fn builder(self) -> ReasonerBuilder<'static> {
        match self {
            Self::Core => Reasoner::builder(Regime::Core),
            Self::Rdfs => Reasoner::builder(Regime::Rdfs),
            Self::RdfsPlus => Reasoner::builder(Regime::Core).with_rules(Rules::RDFS_PLUS),
        }
        .with_datatypes(Datatypes::NONE)
    }

    pub fn reasoner(self) -> Reasoner {
        self.builder().build().unwrap()
    }

    pub fn rules(self) -> Vec<Rule> {
        let more: &[&str] = match self {
            Self::Core => &[],
            Self::Rdfs => &[
                include_str!("../../rules/rdf.n3"),
                include_str!("../../rules/rdfs.n3"),
            ],
            Self::RdfsPlus => &[include_str!("../../rules/rdfs-plus.n3")],
        };
        [include_str!("../../rules/core.n3")]
            .iter()
            .chain(more)
            .flat_map(|text| parse(text))
            .collect()
    }

    /// What can be seen in the terms of `stated` themselves.
    pub fn term_facts(self, stated: &Facts) -> Facts {
        let datatypes = ["xsd:string", "rdf:langString", "rdf:dirLangString"];
        let mut facts: Facts = datatypes
            .iter()
            .map(|it| fact([it, IS, "<urn:rdfrog:RecognisedDatatype>"]))
            .collect();
        for term in stated.iter().flatten().chain([&full("rdf:_1")]) {
            facts.extend(
                term.contains("#_")
                    .then(|| fact([term, IS, "<urn:rdfrog:MembershipProperty>"])),
            );
            facts.extend(
                term.ends_with('"')
                    .then(|| fact([term, "rdf:type", "xsd:string"])),
            );
        }
        if self == Self::Rdfs {
            facts
        } else {
            Facts::new()
        }
    }

    pub fn close(self, stated: &Facts) -> Facts {
        close(&self.rules(), stated | &self.term_facts(stated))
    }
}

/// A prefixed name as an IRI, and any other term as it is.
pub fn full(term: &str) -> String {
    match term.split_once(':') {
        Some(("", local)) => format!("<http://example.org/{local}>"),
        Some(("rdf", local)) => format!("<http://www.w3.org/1999/02/22-rdf-syntax-ns#{local}>"),
        Some(("rdfs", local)) => format!("<http://www.w3.org/2000/01/rdf-schema#{local}>"),
        Some(("xsd", local)) => format!("<http://www.w3.org/2001/XMLSchema#{local}>"),
        Some(("owl", local)) => format!("<http://www.w3.org/2002/07/owl#{local}>"),
        _ => term.into(),
    }
}

pub fn fact(terms: [&str; 3]) -> Fact {
    terms.map(full)
}

/// The rules of an N3 document. Its facts become rules without a body, named `axiom`.
pub fn parse(text: &str) -> Vec<Rule> {
    let quads: Vec<N3Quad> = N3Parser::new()
        .for_slice(text)
        .map(Result::unwrap)
        .collect();
    let terms =
        |quad: &N3Quad| [&quad.subject, &quad.predicate, &quad.object].map(ToString::to_string);
    let formula = |node: &N3Term| {
        quads
            .iter()
            .filter(|quad| quad.graph_name.to_string() == node.to_string())
            .map(terms)
            .collect::<Vec<_>>()
    };
    let label = |node: &N3Term| {
        let mut about = quads.iter().filter(|quad| quad.subject == *node).map(terms);
        about
            .find(|it| it[1] == full("rdfs:label"))
            .map(|it| it[2].trim_matches('"').to_owned())
            .unwrap_or_default()
    };
    let rule = |quad: &N3Quad| match &quad.subject {
        N3Term::BlankNode(_) if terms(quad)[1].ends_with("#implies>") => Some(Rule {
            name: label(&quad.subject),
            body: formula(&quad.subject),
            head: formula(&quad.object),
        }),
        N3Term::BlankNode(_) => None,
        _ => Some(Rule {
            name: "axiom".into(),
            body: Vec::new(),
            head: vec![terms(quad)],
        }),
    };
    quads
        .iter()
        .filter(|quad| quad.graph_name == GraphName::DefaultGraph)
        .filter_map(rule)
        .collect()
}

pub fn unify(pattern: &Fact, fact: &Fact, known: &Bindings) -> Option<Bindings> {
    let differs = |(arg, term): (&String, &String)| {
        known
            .get(arg)
            .map_or(!arg.starts_with('?') && arg != term, |it| it != term)
    };
    if pattern.iter().zip(fact).any(differs) || (fact[1] == IS) != (pattern[1] == IS) {
        return None;
    }
    let mut bindings = known.clone();
    let mut variables = pattern
        .iter()
        .zip(fact)
        .filter(|(arg, _)| arg.starts_with('?'));
    variables
        .all(|(arg, term)| bindings.entry(arg.clone()).or_insert(term.clone()) == term)
        .then_some(bindings)
}

pub const NOT_EQUAL: &str = "<http://www.w3.org/2000/10/swap/log#notEqualTo>";

pub fn solutions(body: &[Fact], facts: &Facts) -> Vec<Bindings> {
    let (tests, atoms): (Vec<&Fact>, _) = body.iter().partition(|atom| atom[1] == NOT_EQUAL);
    let mut all = matches(&atoms, facts);
    for [left, _, right] in tests {
        all.retain(|known| known.get(left).unwrap_or(left) != known.get(right).unwrap_or(right));
    }
    all
}

fn matches(atoms: &[&Fact], facts: &Facts) -> Vec<Bindings> {
    atoms.iter().fold(vec![Bindings::new()], |all, pattern| {
        all.iter()
            .flat_map(|known| {
                facts
                    .iter()
                    .filter_map(move |fact| unify(pattern, fact, known))
            })
            .collect()
    })
}

pub fn close(rules: &[Rule], mut facts: Facts) -> Facts {
    loop {
        let before = facts.len();
        for Rule { body, head, .. } in rules {
            for bindings in solutions(body, &facts) {
                facts.extend(head.iter().map(|atom| {
                    atom.each_ref()
                        .map(|arg| bindings.get(arg).unwrap_or(arg).clone())
                }));
            }
        }
        if facts.len() == before {
            facts.retain(|fact| fact[1] != IS);
            return facts;
        }
    }
}

/// The facts that RDF allows.
pub fn legal(facts: &Facts) -> Facts {
    facts
        .iter()
        .filter(|it| !it[0].starts_with('"') && it[1].starts_with('<'))
        .cloned()
        .collect()
}

pub fn to_text<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> String {
    facts
        .into_iter()
        .map(|fact| fact.join(" ") + " .\n")
        .collect()
}

pub fn to_graph<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Graph {
    oxttl::NTriplesParser::new()
        .for_slice(&to_text(facts))
        .map(Result::unwrap)
        .collect()
}

pub fn to_fact(triple: rdfrog::oxrdf::TripleRef<'_>) -> Fact {
    [
        triple.subject.to_string(),
        triple.predicate.to_string(),
        triple.object.to_string(),
    ]
}

/// The facts that `write` sends to its output, with their repeats.
pub fn written(
    write: impl FnOnce(rdfrog::Output<'_>) -> rdfrog::Result<rdfrog::Summary>,
) -> rdfrog::Result<Vec<Fact>> {
    let mut facts = Vec::new();
    write(rdfrog::Output::callback(|quad| {
        facts.push(to_fact(quad.as_ref().into()));
        Ok(())
    }))?;
    facts.sort();
    Ok(facts)
}
