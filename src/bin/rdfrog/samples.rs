//! The ontologies under `examples/`, built in so that the demo's commands work anywhere.

/// How an argument names one of them.
pub const SCHEME: &str = "demo:";

macro_rules! samples {
    ($($file:literal),*) => { [$(($file, include_str!(concat!("../../../examples/", $file)))),*] };
}

const SAMPLES: [(&str, &str); 10] = samples![
    "hierarchy.ttl",
    "surprise.ttl",
    "library.ttl",
    "someone-wrote.ttl",
    "price-a.ttl",
    "price-b.ttl",
    "clash.ttl",
    "containers.ttl",
    "graphs.trig",
    "owl.ttl"
];

/// The file name and the text of the sample that an argument such as `demo:clash.ttl` names.
pub fn find(argument: &str) -> Option<(&'static str, &'static str)> {
    let wanted = argument.strip_prefix(SCHEME)?;
    SAMPLES.into_iter().find(|(name, _)| *name == wanted)
}
