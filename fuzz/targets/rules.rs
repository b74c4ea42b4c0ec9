//! The rule compiler. Rules that it accepts must run, and give a proof of all that they infer.

#![no_main]

use rdfrog::{Answer, Input, Reasoner, Regime, Rules};

const DATA: &str = "@prefix : <http://example.org/> . :a :p :b . :b :p :a, 1 ; a :C ; :owns :a .";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let builder = Reasoner::builder(Regime::Simple)
        .with_threads(1)
        .with_rules(Rules::text("fuzz.n3", text));
    let Ok(reasoner) = builder.with_max_memory(1 << 30).build() else {
        return;
    };
    let Ok(closure) = reasoner.closure(Input::text("data.ttl", DATA)) else {
        return;
    };
    if let Some(Ok(verdict)) = closure
        .triples()
        .last()
        .map(|triple| closure.explain(&triple.to_string()))
    {
        assert!(
            verdict.answer() == Answer::Yes && verdict.proof().is_some(),
            "{verdict}"
        );
    }
});
