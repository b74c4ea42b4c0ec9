//! Writes gzip on all threads.
//!
//! Blocks are deflated apart and joined into one member, since some readers silently stop after the first of several.

use crate::base::Control;
use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};
use std::io::{self, Write};

/// Blocks start at multiples of this, so the bytes do not depend on the number of threads.
const BLOCK: usize = 1 << 19;
const BLOCKS_PER_THREAD: usize = 4;

/// Deflate, with no name, time or operating system.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
const EMPTY_FINAL_BLOCK: [u8; 2] = [3, 0];

pub(super) struct GzipWriter<W> {
    destination: W,
    /// Empty once it is written.
    header: &'static [u8],
    pending: Vec<u8>,
    checksum: Crc,
    control: Control,
}

impl<W: Write> GzipWriter<W> {
    pub fn new(destination: W, control: Control) -> Self {
        Self {
            destination,
            header: &HEADER,
            pending: Vec::new(),
            checksum: Crc::new(),
            control,
        }
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        let blocks = self.pending.len() / BLOCK;
        if blocks / BLOCKS_PER_THREAD >= self.control.threads() {
            self.compress(blocks * BLOCK)
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.compress(self.pending.len())?;
        let sum = self.checksum.sum().to_le_bytes();
        let length = self.checksum.amount().to_le_bytes();
        self.destination
            .write_all(&[&EMPTY_FINAL_BLOCK[..], &sum, &length].concat())?;
        Ok(self.destination)
    }

    fn compress(&mut self, length: usize) -> io::Result<()> {
        self.destination
            .write_all(std::mem::take(&mut self.header))?;
        let blocks = self.pending[..length].chunks(BLOCK).collect();
        for block in self.control.map(blocks, length, deflate) {
            let (bytes, checksum) = block?;
            self.checksum.combine(&checksum);
            self.destination.write_all(&bytes)?;
        }
        self.pending.drain(..length);
        Ok(())
    }
}

fn deflate(block: &[u8]) -> io::Result<(Vec<u8>, Crc)> {
    let mut checksum = Crc::new();
    checksum.update(block);
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(4));
    encoder.write_all(block)?;
    // Flushing ends on a whole byte and leaves the stream open, so that the next block can follow.
    Ok((encoder.flush_finish()?, checksum))
}
