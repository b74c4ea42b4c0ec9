//! Random JSON-LD, against oxjsonld. The labels of anonymous nodes must agree too, wherever a document is cut into
//! blocks: they are numbered as oxjsonld's quads first use them, and released skolem IRIs are made from those numbers.

use crate::support::{read, seeded};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rdfrog::Input;
use std::collections::BTreeSet;

const BASE: &str = "http://example.org/folder/document";

/// It has nothing that oxjsonld is known to read wrongly, such as two types with contexts of their own.
const CONTEXT: &str = r#""@context": {
    "@vocab": "http://example.org/", "ex": "http://example.org/ex#", "@language": "de",
    "id": "@id", "graph": "@graph", "nest": "@nest", "ignored": null,
    "link": {"@type": "@id"}, "word": {"@type": "@vocab"}, "day": {"@type": "ex:day"}, "bare": {"@language": null},
    "json": {"@type": "@json"}, "list": {"@container": "@list"}, "parent": {"@reverse": "ex:child"},
    "label": {"@container": "@language"}, "index": {"@container": "@index"}, "byId": {"@container": "@id"},
    "byType": {"@container": "@type"}, "byTag": {"@container": "@index", "@index": "tag"},
    "claim": {"@container": "@graph"}, "scoped": {"@context": {"p": "ex:inner", "@language": "fr"}}
}"#;

/// More than a block, so that the array that it stands in is cut there.
const PADDING: usize = 530_000;

struct Author {
    random: TestRng,
    /// How many more times an array is padded.
    paddings: usize,
}

impl Author {
    fn new(seed: [u8; 32], paddings: usize) -> Self {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        Self { random, paddings }
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.random.next_u32() as usize) % bound
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].to_owned()
    }

    fn array(&mut self, mut item: impl FnMut(&mut Self) -> String) -> String {
        let mut items = Vec::new();
        for _ in 0..self.below(4) {
            let mut text = item(self);
            if self.paddings > 0 && self.below(5) == 0 {
                self.paddings -= 1;
                text.push_str(&" ".repeat(PADDING));
            }
            items.push(text);
        }
        format!("[{}]", items.join(",\n"))
    }

    fn name(&mut self) -> String {
        self.pick(&[
            r#""a""#,
            r#""../b""#,
            r#""ex:c""#,
            r#""_:x""#,
            r#""_:y z""#,
            r#""urn:d""#,
        ])
    }

    fn literal(&mut self) -> String {
        self.pick(&[
            r#""text""#,
            r#""\u00e9\n\ud83d\udc38 \"]},""#,
            "true",
            "-0",
            "12.50e1",
            "0.0125",
            "1E+30",
            "12345678901234567890",
            r#"{"@value": "x", "@language": "en-GB"}"#,
            r#"{"@value": 5, "@type": "http://www.w3.org/2001/XMLSchema#double"}"#,
            r#"{"@value": "y", "@type": "ex:type"}"#,
            r#"{"@value": null}"#,
            "null",
        ])
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(6) {
            _ if depth == 0 => self.literal(),
            0 | 1 => self.literal(),
            2 => format!(r#"{{"@list": {}}}"#, self.values(depth - 1)),
            _ => self.node(depth - 1, Vec::new()),
        }
    }

    fn values(&mut self, depth: usize) -> String {
        self.array(|author| author.value(depth))
    }

    fn nodes(&mut self, depth: usize) -> String {
        self.array(|author| author.node(depth.saturating_sub(1), Vec::new()))
    }

    fn member(&mut self, kind: usize, depth: usize) -> String {
        let (key, value) = match kind {
            0 => ("@type", self.array(Self::name)),
            1 => ("link", self.array(Self::name)),
            2 => ("word", self.name()),
            3 => ("day", self.pick(&[r#""monday""#, "3", "1.5"])),
            4 => ("bare", self.literal()),
            5 => ("json", self.array(Self::literal)),
            6 => ("label", r#"{"en": ["a", "b"], "@none": "c"}"#.to_owned()),
            _ if depth == 0 => ("ex:leaf", self.literal()),
            7 => ("p", self.values(depth)),
            8 => ("list", self.array(|author| author.values(depth - 1))),
            9 => ("parent", self.nodes(depth)),
            10 => ("@reverse", format!(r#"{{"q": {}}}"#, self.nodes(depth))),
            11 => ("index", format!(r#"{{"i": {}}}"#, self.values(depth))),
            12 => ("byId", format!(r#"{{"ex:k": {}}}"#, self.nodes(depth))),
            13 => ("byType", format!(r#"{{"T": {}}}"#, self.nodes(depth))),
            14 => ("byTag", format!(r#"{{"t": {}}}"#, self.nodes(depth))),
            15 => ("claim", self.nodes(depth)),
            16 => ("scoped", self.values(depth)),
            17 => ("nest", format!(r#"{{"r": {}}}"#, self.values(depth))),
            18 => ("@included", self.nodes(depth)),
            19 => ("ignored", self.nodes(depth)),
            _ => ("graph", self.nodes(depth)),
        };
        format!(r#""{key}": {value}"#)
    }

    /// A node with these members and some more, in any order.
    fn node(&mut self, depth: usize, mut members: Vec<String>) -> String {
        if self.below(3) == 0 {
            members.push(format!(r#""id": {}"#, self.name()));
        }
        let kinds: BTreeSet<usize> = (0..self.below(5)).map(|_| self.below(24).min(20)).collect();
        for kind in kinds {
            members.push(self.member(kind, depth));
        }
        for last in 1..members.len() {
            members.swap(last, self.below(last + 1));
        }
        format!("{{{}}}", members.join(", "))
    }

    fn document(&mut self) -> String {
        let top = |author: &mut Self| author.node(3, vec![CONTEXT.to_owned()]);
        match self.below(3) {
            0 => self.array(top),
            1 => format!(r#"{{"@graph": {}, {CONTEXT}}}"#, self.nodes(4)),
            _ => top(self),
        }
    }
}

/// The lines that oxjsonld gives, with its blank nodes named as we name them.
fn by_oxjsonld(json: &str) -> BTreeSet<String> {
    let parser = oxjsonld::JsonLdParser::new().lenient();
    let mut anonymous = Vec::new();
    let mut rename = |word: &str| match word.strip_prefix("_:") {
        Some(label) if label.len() > 10 => {
            if !anonymous.iter().any(|known| known == label) {
                anonymous.push(label.to_owned());
            }
            let number = anonymous.iter().position(|known| known == label).unwrap();
            format!("_:d0-{number}")
        }
        _ => word.replace("@en-GB", "@en-gb"),
    };
    let mut lines = BTreeSet::new();
    for quad in parser.with_base_iri(BASE).unwrap().for_slice(json) {
        let line = quad.unwrap().to_string().replace("_:y z", "_:d0-x79207a");
        let rename = |word: &str| match word {
            "_:d0-x79207a" => word.to_owned(),
            _ => rename(word),
        };
        lines.insert(line.split(' ').map(rename).collect::<Vec<_>>().join(" "));
    }
    lines
}

fn by_us(json: &str) -> BTreeSet<String> {
    let input = Input::text("random.jsonld", json).with_format(rdfrog::Format::JsonLd);
    let dataset = read(input.with_base_iri(BASE)).unwrap();
    dataset.iter().map(|quad| quad.to_string()).collect()
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(400) })]

    #[test]
    fn documents_read_as_oxjsonld_reads_them(seed: [u8; 32]) {
        let json = Author::new(seed, 0).document();
        pretty_assertions::assert_eq!(by_us(&json), by_oxjsonld(&json), "{}", json);
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(30) })]

    #[test]
    fn it_does_not_matter_where_a_document_is_cut(seed: [u8; 32]) {
        let padded = Author::new(seed, 4).document();
        let json = padded.replace(&" ".repeat(PADDING), " ");
        pretty_assertions::assert_eq!(by_us(&padded), by_us(&json), "{}", json);
    }
}
