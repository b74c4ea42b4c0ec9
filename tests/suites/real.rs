//! Published ontologies and data, against counts that other reasoners agree on.

use crate::support::reasoner;
use libtest_mimic::Trial;
use rdfrog::{Answer, ClashKind, ErrorKind, Event, Input, Output, Reasoner, Regime, Summary};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex};

const SCHEMA_ORG: &str = "schemaorg/schemaorg-current-https.ttl";

/// A file or folder, the distinct triples in it, and the lines of its closure.
const SETS: [(&str, u64, usize); 9] = [
    (SCHEMA_ORG, 17_949, 22_031),
    ("schemaorg/schemaorg-current-https.nt", 17_949, 22_031),
    ("schemaorg/schemaorg-current-https.nq", 17_949, 22_031),
    ("schemaorg/schemaorg-current-https.rdf", 17_949, 22_031),
    ("schemaorg/schemaorg-current-https.jsonld", 17_949, 22_031),
    ("dbpedia", 41_908, 45_454),
    ("lubm", 100_868, 127_309),
    ("brick", 208_472, 510_157),
    ("museum", 1_134_522, 3_107_778),
];

const CLASHES: [(&str, &[(ClashKind, usize)]); 6] = [
    (SCHEMA_ORG, &[]),
    ("lubm", &[]),
    ("brick", &[]),
    ("dbpedia", &[(ClashKind::Range, 2)]),
    ("museum", &[(ClashKind::IllTyped, 4)]),
    // 56 dates, 4 years, and 610 months written as "6" and not as "--06".
    ("awkward/data.trig", &[(ClashKind::IllTyped, 670)]),
];

/// A file, its triples, and whether it has malformed IRIs.
const AWKWARD: [(&str, u64, bool); 5] = [
    ("awkward/FullText.ttl", 92, false),
    ("awkward/dcterms.rdf", 857, false),
    ("awkward/gtc_brick.ttl", 8_681, true),
    ("awkward/ebu3b_brick.ttl", 14_572, true),
    ("schemaorg/schema-7.0.rdfa", 8_740, false),
];

pub fn trials(root: &Path) -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |group: &str, name: &str, test: Box<dyn FnOnce(&Path) + Send>| {
        let path = root.join(name);
        trials.push(crate::trial(format!("real/{group}/{name}"), move || {
            test(&path)
        }));
    };
    for (name, read, written) in SETS {
        add(
            "closure",
            name,
            Box::new(move |path| has_the_same_closure_on_any_threads(path, read, written)),
        );
    }
    for (name, ..) in &SETS[1..5] {
        let turtle = root.join(SCHEMA_ORG);
        let equivalent = move |path: &Path| {
            reasoner(Regime::Simple)
                .equivalent(path, &turtle)
                .unwrap()
                .answer()
        };
        add(
            "equivalent",
            name,
            Box::new(move |path| assert_eq!(equivalent(path), Answer::Yes)),
        );
    }
    for (name, clashes) in CLASHES {
        add(
            "check",
            name,
            Box::new(move |path| has_clashes(path, clashes)),
        );
    }
    for (name, triples, is_malformed) in AWKWARD {
        add(
            "read",
            name,
            Box::new(move |path| is_read(path, triples, is_malformed)),
        );
    }
    add(
        "read",
        "awkward/dbpedia_sample.nt",
        Box::new(is_cut_off_in_line_61),
    );
    add("repair", "awkward", Box::new(repairs_to_legal_rdf));
    add("stream", "lubm", Box::new(streams_to_the_same_set));
    if Command::new("rapper").arg("--version").output().is_err() {
        trials.push(crate::ignored("real/rapper: install raptor2-utils".into()));
        return trials;
    }
    for (name, _, written) in [SETS[0], SETS[5], SETS[6], SETS[7]] {
        add(
            "rapper",
            name,
            Box::new(move |path| is_accepted_by_rapper(path, written)),
        );
    }
    trials
}

fn repairs_to_legal_rdf(folder: &Path) {
    for file in std::fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        let close = |input: Input<'_>, lines: &mut Vec<u8>| {
            let summary =
                reasoner(Regime::Core).materialize(input.skip_errors(), Output::writer(lines));
            summary.unwrap().written()
        };
        let mut repaired = Vec::new();
        close(Input::path(&path).repair(), &mut repaired);
        let strictly: Result<Vec<_>, _> = oxttl::NQuadsParser::new().for_slice(&repaired).collect();
        let unrepaired = close(Input::path(&path), &mut Vec::new());
        assert_eq!(strictly.unwrap().len() as u64, unrepaired, "{path:?}");
    }
}

fn has_the_same_closure_on_any_threads(path: &Path, read: u64, written: usize) {
    let [one, two, eight] = [1, 2, 8].map(|threads| {
        let (reasoner, mut bytes) = (
            Reasoner::builder(Regime::Core)
                .with_threads(threads)
                .build()
                .unwrap(),
            Vec::new(),
        );
        assert_eq!(
            reasoner
                .materialize(path, Output::writer(&mut bytes))
                .unwrap()
                .read(),
            read
        );
        assert_eq!(memchr::memchr_iter(b'\n', &bytes).count(), written);
        xxhash_rust::xxh3::xxh3_128(&bytes)
    });
    assert_eq!([two, eight], [one; 2]);
}

fn has_clashes(path: &Path, expected: &[(ClashKind, usize)]) {
    let (verdict, mut counts) = (rdfrog::check(path).unwrap(), BTreeMap::new());
    for clash in verdict.clashes() {
        *counts.entry(clash.kind()).or_insert(0) += 1;
        let place = clash.place().unwrap();
        let line = place.line().unwrap() as usize;
        // A member of an archive is not at hand as a file.
        if let (Ok(text), oxrdf::Term::Literal(literal)) =
            (std::fs::read_to_string(place.file()), clash.term())
        {
            assert!(
                text.lines()
                    .nth(line - 1)
                    .unwrap()
                    .contains(literal.value()),
                "{literal} is not at {place}"
            );
        }
    }
    assert_eq!(counts.into_iter().collect::<Vec<_>>(), expected);
    assert_eq!(
        verdict.answer(),
        if expected.is_empty() {
            Answer::Yes
        } else {
            Answer::No
        }
    );
}

fn summarise(input: Input<'_>) -> rdfrog::Result<(Summary, usize)> {
    let warnings = Arc::new(Mutex::new(0));
    let counter = Arc::clone(&warnings);
    let count =
        move |event| *counter.lock().unwrap() += usize::from(matches!(event, Event::Warning(_)));
    let reasoner = Reasoner::builder(Regime::Simple).on_event(count).build()?;
    let summary = reasoner.materialize(input, Output::writer(std::io::sink()))?;
    Ok((summary, *warnings.lock().unwrap()))
}

fn is_read(path: &Path, triples: u64, is_malformed: bool) {
    let (summary, warnings) = summarise(Input::path(path)).unwrap();
    assert_eq!((summary.read(), warnings > 0), (triples, is_malformed));
    let refusal = summarise(Input::path(path).strict())
        .err()
        .map(|error| error.kind());
    assert_eq!(refusal, is_malformed.then_some(ErrorKind::Syntax));
}

fn is_cut_off_in_line_61(path: &Path) {
    assert_eq!(
        summarise(Input::path(path))
            .unwrap_err()
            .place()
            .unwrap()
            .line(),
        Some(61)
    );
    let (summary, _) = summarise(Input::path(path).skip_errors()).unwrap();
    // The first of the 60 lines is a comment.
    assert_eq!((summary.read(), summary.skipped()), (59, 1));
}

fn streams_to_the_same_set(path: &Path) {
    let (reasoner, mut whole, mut streamed) = (reasoner(Regime::Core), Vec::new(), Vec::new());
    reasoner
        .materialize(path, Output::writer(&mut whole))
        .unwrap();
    reasoner
        .stream(path, Output::writer(&mut streamed))
        .unwrap();
    let [whole, streamed] = [&whole, &streamed].map(|bytes| {
        bytes
            .split(|byte| *byte == b'\n')
            .collect::<std::collections::HashSet<_>>()
    });
    assert!(whole == streamed);
}

fn is_accepted_by_rapper(path: &Path, triples: usize) {
    let (folder, closure) = (
        tempfile::tempdir().unwrap(),
        reasoner(Regime::Core).closure(path).unwrap(),
    );
    for (extension, syntax) in [
        ("nt", "ntriples"),
        ("ttl", "turtle"),
        ("trig", "trig"),
        ("rdf", "rdfxml"),
    ] {
        let file = folder.path().join("closure").with_extension(extension);
        closure.write(Output::path(&file).unwrap()).unwrap();
        let run = Command::new("rapper")
            .args(["--count", "--input", syntax])
            .arg(file)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&run.stderr);
        assert!(
            !said.contains("Error") && said.contains(&format!("returned {triples} triples")),
            "{syntax}: {said}"
        );
    }
}
