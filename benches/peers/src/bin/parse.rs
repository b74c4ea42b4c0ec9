//! Parses its arguments with oxttl on one thread, and does nothing with the triples.

use std::hint::black_box;
use std::path::Path;

fn main() -> peers::Result<()> {
    std::env::args_os()
        .skip(1)
        .try_for_each(|path| peers::parse(Path::new(&path), |triple| drop(black_box(triple))))
}
