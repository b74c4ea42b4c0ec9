//! Zip and tar archives. The first tar header gets its checksum mended, or hardly any change would get past it.

#![no_main]

use rdfrog::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rdfrog_fuzz::read(Input::reader("fuzz", bytes));
    let mut mended = bytes.to_vec();
    if let Some(header) = mended.get_mut(..512) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().map(|byte| u32::from(*byte)).sum();
        header[148..154].copy_from_slice(format!("{sum:06o}").as_bytes());
        rdfrog_fuzz::read(Input::reader("fuzz", &mended[..]));
    }
});
