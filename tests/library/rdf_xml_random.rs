//! Random RDF/XML, read by us and by oxrdfxml.
//!
//! Skolem IRIs rest on the numbers of anonymous nodes, which follow the order of oxrdfxml's triples. So the two must
//! agree on those too.

use crate::support::{read, seeded};
use proptest::prelude::*;
use rdfrog::Input;
use std::collections::BTreeSet;

const BASE: &str = "http://example.org/folder/file";

/// Writes a document, with each choice taken from a tape. When that runs out, the shortest is chosen.
struct Author {
    tape: std::vec::IntoIter<u8>,
    text: String,
    identifiers: usize,
}

impl Author {
    fn number(&mut self, bound: usize) -> usize {
        usize::from(self.tape.next().unwrap_or(0)) % bound
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        let choice = choices[self.number(choices.len())];
        self.text.push_str(choice);
        choice
    }

    fn space(&mut self) {
        self.one_of(&["", "\n  ", " <!-- <a> --> ", "<?pi <b>?>"]);
    }

    fn reference(&mut self, attribute: &str) {
        self.text.extend([" ", attribute, " = \""]);
        self.one_of(&[
            "http://example.org/a",
            "",
            "#b",
            "../c?d&amp;e",
            "&e;f",
            "//host/é",
            "urn:g:'",
        ]);
        self.text.push('"');
    }

    fn identifier(&mut self) {
        self.identifiers += 1;
        self.text += &format!(" rdf:ID='i{}'", self.identifiers);
    }

    /// Opens a tag, and gives it what those inside inherit.
    fn open(&mut self, names: &[&'static str]) -> &'static str {
        self.text.push('<');
        let name = self.one_of(names);
        self.one_of(&["", "", " xml:lang='en-GB'", "\nxml:lang='fr'"]);
        self.one_of(&["", "", " xml:base='http://example.com/x/y#z'"]);
        self.one_of(&["", "", " xmlns='urn:other:'", " xmlns:e='urn:e:'"]);
        name
    }

    fn close(&mut self, name: &str) {
        self.text.extend(["</", name]);
        self.one_of(&[">", " >"]);
    }

    fn node(&mut self) {
        self.space();
        let name = self.open(&["rdf:Description", "rdf:Description", "e:C", "D", "rdf:Seq"]);
        match self.number(6) {
            1 => self.reference("rdf:about"),
            2 => self.identifier(),
            3 => _ = self.one_of(&[" rdf:nodeID='x'", " rdf:nodeID='y.z'"]),
            _ => {}
        }
        self.one_of(&["", "", " e:a='/>&#9;'", " rdf:type='T'", " e:a='' e:b='\"'"]);
        self.text.push('>');
        self.properties();
        self.close(name);
    }

    fn properties(&mut self) {
        for _ in 0..self.number(4) {
            self.space();
            self.property();
        }
    }

    fn property(&mut self) {
        let name = self.open(&["e:p", "q", "rdf:li", "rdf:type"]);
        match self.number(8) {
            1 => self.identifier(),
            2 => self.reference("rdf:annotation"),
            3 => self.text.push_str(" rdf:annotationNodeID='x'"),
            _ => {}
        }
        match self.number(8) {
            0 => self.literal(),
            1 => {
                self.reference("rdf:resource");
                self.one_of(&["/>", " e:a='b'/>", " rdf:type='T' />"]);
                return;
            }
            2 => _ = self.one_of(&[" rdf:nodeID='x'>", " e:a='b'>"]),
            3 => {
                self.text.push_str(" rdf:parseType='Resource'>");
                self.properties();
            }
            4 => {
                self.text.push_str(" rdf:parseType='Collection'>");
                (0..self.number(4)).for_each(|_| self.node());
            }
            5 => self.triple_term(),
            _ => {
                self.text.push('>');
                self.node();
            }
        }
        self.close(name);
    }

    fn literal(&mut self) {
        if self.number(3) == 1 {
            self.reference("rdf:datatype");
        }
        self.text.push('>');
        self.one_of(&["", " ", "a\n\\\"b", "&lt;&#x1F438;&e;", "<![CDATA[</a>]]>"]);
    }

    fn triple_term(&mut self) {
        self.text.push_str(" rdf:parseType='Triple'>");
        self.one_of(&[
            "<e:C/>",
            "<rdf:Description><e:p><rdf:Description/></e:p></rdf:Description>",
            "<rdf:Description><e:p rdf:parseType='Triple'><e:C/></e:p></rdf:Description>",
        ]);
    }
}

fn document(tape: Vec<u8>) -> String {
    let mut author = Author {
        tape: tape.into_iter(),
        text: "<!DOCTYPE rdf:RDF [<!ENTITY e \"http://example.org/e#\">]>\n\
            <rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='&e;' \
            xmlns='urn:default:' rdf:version='1.2'>"
            .to_owned(),
        identifiers: 0,
    };
    while author.tape.len() > 0 {
        author.node();
    }
    author.text + "</rdf:RDF>"
}

/// oxrdfxml's triples, with the anonymous nodes numbered as they come and named as in the first block of `text`.
fn their_lines(text: &str) -> BTreeSet<String> {
    let offset = text.find("'1.2'>").unwrap() + "'1.2'>".len();
    let parser = oxrdfxml::RdfXmlParser::new().with_base_iri(BASE).unwrap();
    let mut labels: Vec<String> = Vec::new();
    let mut rename = |word: &str| {
        if !word.starts_with("_:") || ["_:x", "_:y.z"].contains(&word) {
            return word.to_owned();
        }
        let number = labels.iter().position(|label| label == word);
        let number = number.unwrap_or_else(|| {
            labels.push(word.to_owned());
            labels.len() - 1
        });
        format!("_:d0-{offset}-{number}")
    };
    let mut lines = BTreeSet::new();
    for triple in parser.for_slice(text) {
        let line = triple.unwrap().to_string();
        let words: Vec<String> = line.split(' ').map(&mut rename).collect();
        lines.insert(words.join(" "));
    }
    lines
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn we_read_what_oxrdfxml_reads(tape in prop::collection::vec(any::<u8>(), 0..300)) {
        let text = document(tape);
        let input = Input::text("a.rdf", &text).with_base_iri(BASE).strict();
        let dataset = read(input).unwrap_or_else(|error| panic!("{error:#}\n{text}"));
        let ours: BTreeSet<String> = dataset.iter().map(|quad| quad.to_string()).collect();
        prop_assert_eq!(ours, their_lines(&text), "{}", text);
    }
}
