//! The tables of small cases under `tests/data`, whose answers are model-labelled.

use crate::support::{canonical, collect, expected, reasoner, rows, turtle};
use pretty_assertions::assert_eq;
use rdfrog::{Reasoner, Regime};

fn reasoner_for(options: &str) -> Reasoner {
    let words: Vec<&str> = options.split_whitespace().collect();
    let option = |name| {
        words
            .chunks(2)
            .find(|pair| pair[0] == name)
            .map(|pair| pair[1])
    };
    let builder =
        Reasoner::builder(option("--regime").map_or(Regime::Rdfs, |name| name.parse().unwrap()));
    option("--datatypes")
        .into_iter()
        .fold(builder, |it, list| it.with_datatypes(list.parse().unwrap()))
        .build()
        .unwrap()
}

#[test]
fn questions_get_their_answers() {
    for row in rows(include_str!("../data/questions.tsv")) {
        let (reasoner, first) = (reasoner_for(row[2]), turtle(row[3]));
        let verdict = match row[1] {
            "entails" => reasoner.entails(first, turtle(row[4])),
            "equivalent" => reasoner.equivalent(first, turtle(row[4])),
            _ => reasoner.check(first),
        };
        assert_eq!(verdict.unwrap().answer().to_string(), row[0], "{row:?}");
    }
}

#[test]
fn inputs_get_their_inferred_triples() {
    for row in rows(include_str!("../data/inferred.tsv")) {
        let inferred = collect(|output| {
            reasoner(Regime::Core).materialize(turtle(row[0]), output.inferred_only())
        });
        assert_eq!(
            canonical(inferred.unwrap()),
            expected(row.get(1).unwrap_or(&"")),
            "{}",
            row[0]
        );
    }
}
