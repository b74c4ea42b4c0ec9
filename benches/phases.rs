//! Times reading, reasoning and writing apart, and the whole job beside oxttl's parser alone: `cargo bench`.
//!
//! `RDFROG_BENCH_FILE` names one more N-Triples file to measure.

#[allow(dead_code, reason = "the generator uses the rest")]
mod workloads;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rdfrog::{Output, Phase, Reasoner, Regime};
use std::fs::{self, File};
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};
use workloads::{Kind, Part};

fn phases(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (
        folder.path().join("input.nt"),
        folder.path().join("output.nt"),
    );
    for (name, kind) in [
        ("university", Kind::University),
        ("encyclopaedia", Kind::Encyclopaedia),
    ] {
        workloads::write(
            kind,
            Part::All,
            1_000_000,
            1,
            &mut File::create(&input).unwrap(),
        )
        .unwrap();
        measure(criterion, name, &input, &output);
    }
    if let Some(file) = std::env::var_os("RDFROG_BENCH_FILE") {
        measure(criterion, "file", Path::new(&file), &output);
    }
}

fn measure(criterion: &mut Criterion, name: &str, input: &Path, output: &Path) {
    let mut group = criterion.benchmark_group(name);
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .warm_up_time(Duration::from_secs(1));
    let time = |phase: Option<Phase>| {
        let started = Instant::now();
        let summary = Reasoner::new(Regime::Core)
            .unwrap()
            .materialize(input, Output::path(output).unwrap())
            .unwrap();
        let whole = started.elapsed();
        fs::remove_file(output).unwrap();
        summary
            .times()
            .find(|(other, _)| Some(*other) == phase)
            .map_or(whole, |(_, time)| time)
    };
    let phases = [
        ("reading", Phase::Reading),
        ("reasoning", Phase::Reasoning),
        ("writing", Phase::Writing),
    ];
    for (name, phase) in phases
        .map(|(name, phase)| (name, Some(phase)))
        .into_iter()
        .chain([("file to file", None)])
    {
        // Each sample runs the whole job, so a short phase gets a short share of the time.
        group
            .measurement_time(time(phase) * 11)
            .warm_up_time(Duration::from_millis(1));
        group.bench_function(name, |it| {
            it.iter_custom(|runs| (0..runs).map(|_| time(phase)).sum())
        });
    }
    group
        .measurement_time(Duration::from_secs(20))
        .bench_function("oxttl, parsing only", |it| {
            it.iter(|| {
                let triples = oxttl::NTriplesParser::new().for_reader(File::open(input).unwrap());
                triples.for_each(|triple| drop(black_box(triple.unwrap())));
            });
        });
}

criterion_group!(benches, phases);
criterion_main!(benches);
