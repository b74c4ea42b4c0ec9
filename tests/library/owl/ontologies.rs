//! Random ontologies over so few names that their axioms bear on each other.

use crate::naive::{Facts, to_fact};
use crate::support::PREFIXES;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// `$C` is a class, `$P` a property, `$I` an individual, `$V` a literal, `$O` either of those two and `$D` a datatype.
/// With a digit, it is the same throughout its axiom. Most come with data that makes them fire.
const AXIOMS: [&str; 56] = [
    "$I $P $O",
    "$I $P $I1 . $I1 $P $O",
    "$I a $C",
    "$I1 a $C ; $P $O",
    "$I owl:sameAs $I",
    "$C owl:sameAs $C",
    "$P owl:sameAs $P",
    "$I owl:differentFrom $I",
    "[] a owl:AllDifferent ; owl:members ($I $I)",
    "[] a owl:AllDifferent ; owl:distinctMembers ($I $I $I)",
    "$P1 rdfs:domain $C . $I $P1 $O",
    "$P1 rdfs:range $C . $I $P1 $O",
    "$P1 rdfs:range $D . $I $P1 $V",
    "$P1 a owl:FunctionalProperty . $I $P1 $O, $O",
    "$P1 a owl:InverseFunctionalProperty . $I $P1 $O . $I $P1 $O",
    "$P1 a owl:IrreflexiveProperty . $I $P1 $I",
    "$P1 a owl:SymmetricProperty . $I $P1 $O",
    "$P1 a owl:AsymmetricProperty . $I $P1 $I",
    "$P1 a owl:TransitiveProperty . $I $P1 $I1 . $I1 $P1 $I",
    "$P rdfs:subPropertyOf $P",
    "$P owl:equivalentProperty $P",
    "$P owl:inverseOf $P",
    "$P rdfs:subPropertyOf [ owl:inverseOf $P ]",
    "$P owl:propertyDisjointWith $P",
    "[] a owl:AllDisjointProperties ; owl:members ($P $P $P)",
    "$P owl:propertyChainAxiom ($P1 $P2) . $I $P1 $I1 . $I1 $P2 $O",
    "$P owl:propertyChainAxiom ($P $P $P)",
    "$C1 owl:hasKey ($P1) . $I a $C1 ; $P1 $O . $I a $C1 ; $P1 $O",
    "$C1 owl:hasKey ($P1 $P2) . $I a $C1 ; $P1 $O1 ; $P2 $O . $I a $C1 ; $P1 $O1 ; $P2 $O",
    "[] owl:sourceIndividual $I1 ; owl:assertionProperty $P1 ; owl:targetIndividual $I . $I1 $P1 $I",
    "[] owl:sourceIndividual $I1 ; owl:assertionProperty $P1 ; owl:targetValue $V . $I1 $P1 $V",
    "$C rdfs:subClassOf owl:Nothing",
    "$C owl:intersectionOf ($C1 $C2) . $I a $C1, $C2",
    "$C owl:unionOf ($C $C)",
    "$C owl:complementOf $C",
    "$C owl:onProperty $P1 ; owl:someValuesFrom $C1 . $I $P1 $I1 . $I1 a $C1",
    "$C owl:onProperty $P1 ; owl:someValuesFrom $D . $I $P1 $V",
    "$C owl:onProperty $P ; owl:someValuesFrom owl:Thing",
    "$C1 owl:onProperty $P1 ; owl:allValuesFrom $C . $I a $C1 ; $P1 $O",
    "$C owl:onProperty $P ; owl:hasValue $O",
    "$C1 owl:onProperty $P1 ; owl:maxCardinality $N . $I a $C1 ; $P1 $O, $O",
    "$C1 owl:onProperty $P1 ; owl:maxQualifiedCardinality $N ; owl:onClass $C2 . $I a $C1 ; $P1 $I1, $I2 . $I1 a $C2",
    "$C1 owl:onProperty $P1 ; owl:maxQualifiedCardinality $N ; owl:onClass owl:Thing . $I a $C1 ; $P1 $O, $O",
    "$C owl:oneOf ($I $O)",
    "$C rdfs:subClassOf $C",
    "$C rdfs:subClassOf $C1 . $C1 rdfs:subClassOf $C",
    "$C owl:equivalentClass $C",
    "$C owl:disjointWith $C",
    "[] a owl:AllDisjointClasses ; owl:members ($C $C)",
    "$C a owl:Class",
    "$P a owl:ObjectProperty",
    "$P a owl:DatatypeProperty",
    "$P rdfs:subPropertyOf $X",
    "$X rdfs:subPropertyOf $P",
    "$C owl:unionOf :cell . :cell rdf:first $C ; rdf:rest ($C)",
    "$C owl:intersectionOf :derived . :derived :head $C ; rdf:rest () . :head rdfs:subPropertyOf rdf:first",
];

fn pool(kind: char) -> &'static [&'static str] {
    match kind {
        'C' => &[":A", ":B", ":C", ":D", "_:R", "_:S"],
        'P' => &[":p", ":q", ":r", ":s"],
        'I' => &[":a", ":b", ":c", ":d", "_:e"],
        'V' => &["1", "01", "0", "2", "2.0", "\"x\""],
        'O' => &[
            ":a", ":b", ":c", ":d", "_:e", ":a", ":b", "1", "01", "\"x\"",
        ],
        'N' => &[
            "0",
            "1",
            "\"1\"^^xsd:nonNegativeInteger",
            "\"01\"^^xsd:int",
            "2",
        ],
        'D' => &[
            "xsd:integer",
            "xsd:positiveInteger",
            "xsd:string",
            "rdfs:Literal",
        ],
        _ => &["owl:sameAs", "rdfs:subClassOf"],
    }
}

fn fill(axiom: &str, picks: &[usize]) -> String {
    let mut pieces = axiom.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for (place, piece) in pieces.enumerate() {
        let kind = piece.chars().next().unwrap();
        let (pick, rest) = match piece[1..]
            .chars()
            .next()
            .and_then(|digit| digit.to_digit(10))
        {
            Some(digit) => (
                picks[20 + (kind as usize + 3 * digit as usize) % 12],
                &piece[2..],
            ),
            None => (picks[place], &piece[1..]),
        };
        text += pool(kind)[pick % pool(kind).len()];
        text += rest;
    }
    text + " .\n"
}

pub fn any() -> impl Strategy<Value = Facts> {
    let axiom =
        (select(&AXIOMS[..]), vec(0..60_usize, 32)).prop_map(|(axiom, picks)| fill(axiom, &picks));
    vec(axiom, 1..=7).prop_map(|axioms| parse(&axioms.concat()))
}

/// The parser's random labels become numbers, so that a run can be repeated.
fn parse(text: &str) -> Facts {
    let text = format!("{PREFIXES}{text}");
    let mut anonymous = Vec::new();
    let mut relabel = |term: String| {
        if !term.starts_with("_:") || term.len() == 3 {
            return term;
        }
        let known = anonymous.iter().position(|label| *label == term);
        anonymous.extend(known.is_none().then_some(term));
        format!("_:n{}", known.unwrap_or(anonymous.len() - 1))
    };
    let triples = oxttl::TurtleParser::new().for_slice(&text);
    triples
        .map(|triple| to_fact(triple.unwrap().as_ref()).map(&mut relabel))
        .collect()
}
