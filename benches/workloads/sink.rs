//! Counts a workload's lines, cuts it off at its size, and writes the part that was asked for.

use std::io::{self, BufWriter, Write};

use super::Part;

pub struct Sink<'a> {
    out: BufWriter<&'a mut dyn Write>,
    part: Part,
    remaining: u64,
}

impl<'a> Sink<'a> {
    pub fn new(out: &'a mut dyn Write, part: Part, triples: u64) -> Self {
        Self {
            out: BufWriter::with_capacity(1 << 16, out),
            part,
            remaining: triples,
        }
    }

    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    pub fn wants_data(&self) -> bool {
        self.remaining > 0 && self.part != Part::Schema
    }

    pub fn schema(&mut self, subject: &str, predicate: &str, object: &str) -> io::Result<()> {
        self.line(Part::Schema, [subject, predicate, object])
    }

    pub fn data(&mut self, subject: &str, predicate: &str, object: &str) -> io::Result<()> {
        self.line(Part::Data, [subject, predicate, object])
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn line(&mut self, part: Part, terms: [&str; 3]) -> io::Result<()> {
        let Some(remaining) = self.remaining.checked_sub(1) else {
            return Ok(());
        };
        self.remaining = remaining;
        if self.part == Part::All || self.part == part {
            for term in terms {
                self.out.write_all(term.as_bytes())?;
                self.out.write_all(b" ")?;
            }
            self.out.write_all(b".\n")?;
        }
        Ok(())
    }
}
