//! Any bytes without a name: compression, encoding and format are all detected.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rdfrog_fuzz::read(rdfrog::Input::reader("fuzz", bytes));
    rdfrog_fuzz::read_repaired(rdfrog::Input::reader("fuzz.owl", bytes).skip_errors());
});
