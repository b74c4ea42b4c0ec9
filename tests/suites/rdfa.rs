//! The RDFa 1.1 HTML5 suite: each page comes with an ASK query that its graph must satisfy, or in a negative
//! test must not.

use libtest_mimic::Trial;
use oxrdf::vocab::rdf;
use oxrdf::{Dataset, Graph, NamedNodeRef, TripleRef};
use oxttl::TurtleParser;
use rdfrog::Input;
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;
use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::Path;

const PUBLISHED_AT: &str = "http://rdfa.info/test-suite/test-cases/rdfa1.1/html5/";
const NEGATIVE_TEST: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://rdfa.info/vocabs/rdfa-test#NegativeEvaluationTest");

pub fn trials(root: &Path) -> Vec<Trial> {
    let folder = root.join("html5");
    let files = fs::read_dir(&folder)
        .unwrap()
        .map(|file| file.unwrap().file_name());
    let names: BTreeSet<_> = files
        .filter_map(|file| Some(file.to_str()?.strip_suffix(".html")?.to_owned()))
        .collect();
    assert_eq!(names.len(), 170);
    let trial = |name: String| {
        let folder = folder.clone();
        Trial::test(format!("rdfa/{name}"), move || Ok(judge(&folder, &name)?))
    };
    names.into_iter().map(trial).collect()
}

fn judge(folder: &Path, name: &str) -> Result<(), String> {
    let base = format!("{PUBLISHED_AT}{name}.html");
    let page = Input::path(folder.join(format!("{name}.html"))).with_base_iri(&base);
    let graph = crate::support::read(page).map_err(|error| format!("{error:#}"))?;
    let query_path = folder.join(format!("{name}.sparql"));
    let query = fs::read_to_string(&query_path)
        .map_err(|error| format!("{}: {error}", query_path.display()))?;
    let expected = !is_negative(folder, name).map_err(|error| format!("manifest.ttl: {error}"))?;
    match ask(&query, &base, &graph) {
        Ok(answer) if answer == expected => Ok(()),
        Ok(answer) => Err(format!(
            "the query\n{query}\nis {answer} in the graph\n{graph}"
        )),
        Err(error) => Err(format!("{}: {error}", query_path.display())),
    }
}

fn is_negative(folder: &Path, name: &str) -> Result<bool, Box<dyn Error>> {
    let manifest: Graph = TurtleParser::new()
        .for_slice(&fs::read(folder.join("manifest.ttl"))?)
        .collect::<Result<_, _>>()?;
    let test = format!("{PUBLISHED_AT}manifest#{name}");
    Ok(manifest.contains(TripleRef::new(
        NamedNodeRef::new(&test)?,
        rdf::TYPE,
        NEGATIVE_TEST,
    )))
}

fn ask(query: &str, base: &str, dataset: &Dataset) -> Result<bool, Box<dyn Error>> {
    let query = SparqlParser::new()
        .with_base_iri(base)?
        .parse_query(query)?;
    match QueryEvaluator::new().prepare(&query).execute(dataset)? {
        QueryResults::Boolean(answer) => Ok(answer),
        _ => Err("not an ASK query".into()),
    }
}
