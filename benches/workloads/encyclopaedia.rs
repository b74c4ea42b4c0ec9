//! Facts about things of many kinds, in no order, in the manner of DBpedia.
//!
//! Every line is drawn on its own, which shuffles the file without holding it. A few lines repeat, as in real dumps.

use std::io;

use super::{DOMAIN, LABEL, RANGE, Random, SUBCLASS_OF, SUBPROPERTY_OF, Sink, TYPE};

const CLASSES: u64 = 2000;
const TOP_CLASSES: u64 = 8;
/// Domains and ranges are general classes, which have the low numbers.
const DOMAIN_CLASSES: u64 = 150;
const PROPERTIES: u64 = 400;
/// The properties below this number link two entities; the rest have literal values.
const LINKS: u64 = 240;
const TOP_PROPERTIES: u64 = 40;
const TRIPLES_PER_ENTITY: u64 = 8;
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

const TITLES: [&str; 6] = [
    "Battle_of",
    "Saint",
    "Río",
    "List_of_works_by",
    "Z%C3%BCrich_(district)",
    "North",
];
const PHRASES: [(&str, &str); 8] = [
    ("en", "a river and its valley"),
    ("en-GB", r#"known as \"the old harbour\""#),
    ("en", r"first line\nsecond line, with a \\ in it"),
    ("de", "größte Brücke über den Fluss"),
    ("fr", r"ch\u00E2teau du XIIe si\u00E8cle"),
    ("ru", "город и административный центр"),
    ("ja", "日本の歴史的な建造物"),
    ("ar", "مدينة على الساحل"),
];

pub fn write(sink: &mut Sink, random: &mut Random) -> io::Result<()> {
    let vocabulary = Vocabulary::new(sink.remaining());
    let mut schema = vocabulary.schema(random);
    random.shuffle(&mut schema);
    while sink.remaining() > 0 {
        // Selection sampling: spreads the schema evenly, and has placed all of it by the last line.
        let is_schema = random.below(sink.remaining()) < schema.len() as u64;
        match schema.pop_if(|_| is_schema) {
            Some((subject, predicate, object)) => sink.schema(subject, predicate, &object)?,
            None => vocabulary.write_fact(sink, random)?,
        }
    }
    Ok(())
}

struct Vocabulary {
    classes: Vec<String>,
    properties: Vec<String>,
    entities: u64,
}

impl Vocabulary {
    fn new(triples: u64) -> Self {
        let terms = |name, count| {
            (0..count)
                .map(|index| format!("<http://encyclopaedia.example.org/ontology/{name}{index}>"))
                .collect()
        };
        Self {
            classes: terms("Class", CLASSES),
            properties: terms("property", PROPERTIES),
            entities: triples / TRIPLES_PER_ENTITY,
        }
    }

    fn class(&self, number: u64) -> &str {
        &self.classes[number as usize]
    }

    fn property(&self, number: u64) -> &str {
        &self.properties[number as usize]
    }

    fn schema(&self, random: &mut Random) -> Vec<(&str, &str, String)> {
        let mut schema = Vec::new();
        for number in 0..CLASSES {
            let class = self.class(number);
            schema.push((class, LABEL, format!("\"class {number}\"@en")));
            if number >= TOP_CLASSES {
                schema.push((
                    class,
                    SUBCLASS_OF,
                    self.class(random.below(number / 2)).to_owned(),
                ));
            }
        }
        for number in 0..PROPERTIES {
            let property = self.property(number);
            schema.push((
                property,
                DOMAIN,
                self.class(random.skewed(DOMAIN_CLASSES)).to_owned(),
            ));
            if number < LINKS {
                schema.push((
                    property,
                    RANGE,
                    self.class(random.skewed(DOMAIN_CLASSES)).to_owned(),
                ));
            } else if let Some(datatype) = datatype_of(number) {
                schema.push((property, RANGE, format!("<{XSD}{datatype}>")));
            }
            let first_of_its_sort = if number < LINKS { 0 } else { LINKS };
            if number >= first_of_its_sort + TOP_PROPERTIES && random.one_in(2) {
                // The parent has the same datatype, which keeps the data consistent.
                let parent = self.property(first_of_its_sort + number % TOP_PROPERTIES);
                schema.push((property, SUBPROPERTY_OF, parent.to_owned()));
            }
        }
        schema
    }

    fn write_fact(&self, sink: &mut Sink, random: &mut Random) -> io::Result<()> {
        let subject = entity(random.below(self.entities));
        match random.below(100) {
            0..15 => sink.data(&subject, TYPE, self.class(random.below(CLASSES))),
            15..30 => sink.data(&subject, LABEL, &text(random)),
            30..70 => sink.data(
                &subject,
                self.property(random.skewed(LINKS)),
                &entity(random.skewed(self.entities)),
            ),
            _ => {
                let property = LINKS + random.skewed(PROPERTIES - LINKS);
                sink.data(&subject, self.property(property), &value(property, random))
            }
        }
    }
}

fn entity(number: u64) -> String {
    if number % 20 == 19 {
        return format!("_:node{number}");
    }
    let title = TITLES[number as usize % TITLES.len()];
    format!("<http://encyclopaedia.example.org/resource/{title}_{number}>")
}

fn datatype_of(property: u64) -> Option<&'static str> {
    ["integer", "double", "date"]
        .get(property as usize % 5)
        .copied()
}

fn value(property: u64, random: &mut Random) -> String {
    let Some(datatype) = datatype_of(property) else {
        return text(random);
    };
    let lexical = match datatype {
        "integer" => random.skewed(1_000_000).to_string(),
        "double" => format!(
            "{}.{}E{}",
            random.below(10),
            random.below(1000),
            random.below(9)
        ),
        _ => format!(
            "{}-{:02}-{:02}",
            1700 + random.below(320),
            1 + random.below(12),
            1 + random.below(28)
        ),
    };
    format!("\"{lexical}\"^^<{XSD}{datatype}>")
}

fn text(random: &mut Random) -> String {
    let (language, phrase) = random.pick(&PHRASES);
    format!("\"{phrase} {}\"@{language}", random.below(1_000_000))
}
