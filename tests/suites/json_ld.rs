//! The tests of the JSON-LD 1.1 API that turn a document into RDF: the `toRdf` suite, and its share of the `html` one.

use crate::support::{canonical, read};
use libtest_mimic::Trial;
use oxrdf::Dataset;
use rdfrog::{Format, Input};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const PUBLISHED_AT: &str = "https://w3c.github.io/json-ld-api/tests/";

/// The tests that must fail, by the reason. One that passes is reported.
const EXCEPTIONS: [(&str, &str); 6] = [
    (
        "it needs the processing mode of JSON-LD 1.0",
        "c029 e014 e026 e071 e115 e116 ep02 er21 er24 er32 er42 pi01 tn01",
    ),
    (
        "it needs the option produceGeneralizedRdf or expandContext",
        "0118 e075 e077",
    ),
    ("it needs the option rdfDirection", "di09 di10 di11 di12"),
    (
        "it drops the direction of a text, which RDF 1.2 keeps",
        "di02 di04 di05 di06",
    ),
    (
        "it drops a malformed term, which we keep with a warning",
        "e060 e111 e112 li12 li14 wf01 wf02 wf03 wf04 wf05 wf07",
    ),
    (
        "it asks for one script of a page, and we read all",
        "r002 r003 r011 r012 r013 r022",
    ),
];

struct Suite {
    root: PathBuf,
    /// The path from the root of each file that a test may name as a context.
    contexts: Vec<String>,
}

pub fn trials(root: &Path) -> Vec<Trial> {
    let name_of = |file: walkdir::DirEntry| {
        file.path()
            .strip_prefix(root)
            .unwrap()
            .display()
            .to_string()
    };
    let files = walkdir::WalkDir::new(root).into_iter().map(Result::unwrap);
    let is_context = |name: &String| name.contains(".json") && !name.contains("-out.");
    let suite = Arc::new(Suite {
        root: root.to_owned(),
        contexts: files.map(name_of).filter(is_context).collect(),
    });
    let tests: Vec<Value> = ["toRdf", "html"]
        .into_iter()
        .flat_map(|name| tests_in(&root.join(format!("{name}-manifest.jsonld"))))
        .collect();
    assert_eq!(tests.len(), 467 + 20);
    let trial = |test: Value| {
        let suite = Arc::clone(&suite);
        let name = test["@id"].as_str().unwrap()["#t".len()..].to_owned();
        let exception = EXCEPTIONS.iter().find(|(_, names)| names.contains(&name));
        Trial::test(format!("json-ld/{name}"), move || {
            match (suite.judge(&test), exception) {
                (Ok(()), Some((reason, _))) => Err(format!("it passes, though {reason}").into()),
                (Err(failure), None) => Err(format!("{}: {failure}", test["name"]).into()),
                _ => Ok(()),
            }
        })
    };
    tests.into_iter().map(trial).collect()
}

fn tests_in(manifest: &Path) -> Vec<Value> {
    let manifest: Value = serde_json::from_slice(&fs::read(manifest).unwrap()).unwrap();
    let gives_rdf = |test: &&Value| test["@type"].to_string().contains("jld:ToRDFTest");
    let tests = manifest["sequence"].as_array().unwrap();
    tests.iter().filter(gives_rdf).cloned().collect()
}

impl Suite {
    fn input(&self, test: &Value) -> Input<'static> {
        let file = test["input"].as_str().unwrap().split('#').next().unwrap();
        let address = format!("{PUBLISHED_AT}{file}");
        let base = test["option"]["base"].as_str().unwrap_or(&address);
        let mut input = Input::path(self.root.join(file)).with_base_iri(base);
        if file.ends_with(".html") {
            input = input.with_format(Format::Rdfa);
        }
        self.contexts.iter().fold(input, |input, name| {
            input.with_context(format!("{PUBLISHED_AT}{name}"), self.root.join(name))
        })
    }

    fn judge(&self, test: &Value) -> Result<(), String> {
        if let Some(code) = test["expectErrorCode"].as_str() {
            return match read(self.input(test).strict()) {
                Ok(dataset) => Err(format!("expected the error '{code}', and got\n{dataset}")),
                Err(error) if has_code(&error, code) => Ok(()),
                Err(error) => Err(format!("expected the error '{code}', and got {error}")),
            };
        }
        let found = read(self.input(test)).map_err(|error| format!("{error:#}"))?;
        let Some(file) = test["expect"].as_str() else {
            return Ok(());
        };
        let expected: Dataset = oxttl::NQuadsParser::new()
            .for_slice(&fs::read(self.root.join(file)).unwrap())
            .collect::<Result<_, _>>()
            .map_err(|error| format!("{file}: {error}"))?;
        let difference = format!("expected\n{expected}\nand got\n{found}");
        if canonical(found) != canonical(expected) {
            return Err(difference);
        }
        let strictly = read(self.input(test).strict());
        strictly
            .map(drop)
            .map_err(|error| format!("strictly, {error}"))
    }
}

/// Our messages start with the specification's code, except where all syntaxes share a message.
fn has_code(error: &rdfrog::Error, code: &str) -> bool {
    let message = error.message();
    message.starts_with(code)
        || match code {
            "invalid script element" => message.starts_with("expected"),
            "invalid typed value" => message.starts_with("malformed IRI"),
            "loading remote context failed" => message.contains("is not loaded"),
            "recursive context inclusion" => message.starts_with("context overflow"),
            _ => false,
        }
}
