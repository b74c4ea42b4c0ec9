//! Takes the pieces of the output in order, and compresses and delivers them.

use super::file::OutputFile;
use super::gzip::GzipWriter;
use super::piece::SpareBuffers;
use super::{Piece, Quad, Renderer, grouped};
use crate::base::{Control, Error, Place, Result};
use crate::io::Compression;
use crate::term::{Dictionary, Prefixes};
use std::io::{self, BufWriter, Write};

type Callback<'a> = Box<dyn FnMut(oxrdf::Quad) -> io::Result<()> + Send + 'a>;

pub(super) enum Destination<'a> {
    File(OutputFile),
    Writer(Box<dyn Write + Send + 'a>),
    Callback(Callback<'a>),
}

impl Write for Destination<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.write(bytes),
            Self::Writer(writer) => writer.write(bytes),
            Self::Callback(_) => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Self::Writer(writer) = self {
            writer.flush()
        } else {
            Ok(())
        }
    }
}

enum Stream<'a> {
    Plain(BufWriter<Destination<'a>>),
    Gzip(GzipWriter<Destination<'a>>),
    Zstd(zstd::Encoder<'static, Destination<'a>>),
    Callback(Callback<'a>),
}

pub(crate) struct Sink<'a> {
    stream: Stream<'a>,
    name: Option<String>,
    gathered: Vec<Quad>,
    written: u64,
    pub(super) spare_buffers: SpareBuffers,
}

fn write_error(name: Option<&str>, error: io::Error) -> Error {
    let error = Error::io("cannot write", error);
    match name {
        Some(name) => error.at(Place::new(name)),
        None => error,
    }
}

/// Even one thread gets a worker: the bytes are the same for any number of workers, but differ without one.
fn zstd_encoder<W: Write>(destination: W, threads: usize) -> io::Result<zstd::Encoder<'static, W>> {
    let mut encoder = zstd::Encoder::new(destination, 0)?;
    encoder.include_checksum(true)?;
    encoder.multithread(threads.try_into().unwrap_or(u32::MAX))?;
    encoder.set_parameter(zstd::stream::raw::CParameter::JobSize(2 << 20))?;
    Ok(encoder)
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        destination: Destination<'a>,
        compression: Option<Compression>,
        name: Option<String>,
        control: &Control,
    ) -> Result<Self> {
        let stream = match (destination, compression) {
            (Destination::Callback(callback), _) => Stream::Callback(callback),
            (bytes, None) => Stream::Plain(BufWriter::with_capacity(1 << 16, bytes)),
            (bytes, Some(Compression::Gzip)) => {
                Stream::Gzip(GzipWriter::new(bytes, control.clone()))
            }
            (bytes, Some(Compression::Zstd)) => Stream::Zstd(
                zstd_encoder(bytes, control.threads())
                    .map_err(|error| write_error(name.as_deref(), error))?,
            ),
        };
        Ok(Self {
            stream,
            name,
            gathered: Vec::new(),
            written: 0,
            spare_buffers: SpareBuffers::default(),
        })
    }

    /// The number of quads so far.
    pub fn written(&self) -> u64 {
        self.written
    }

    pub fn put(&mut self, piece: Piece) -> Result<()> {
        self.written += piece.count;
        self.gathered.extend(piece.grouped);
        match &mut self.stream {
            Stream::Plain(writer) => writer.write_all(&piece.lines),
            Stream::Gzip(writer) => writer.write_all(&piece.lines),
            Stream::Zstd(writer) => writer.write_all(&piece.lines),
            Stream::Callback(callback) => piece.terms.into_iter().try_for_each(callback),
        }
        .map_err(|error| write_error(self.name.as_deref(), error))?;
        self.spare_buffers.give_back(piece.lines);
        Ok(())
    }

    /// Writes text that is not quads.
    pub fn put_text(&mut self, lines: String) -> Result<()> {
        self.put(Piece {
            lines: lines.into_bytes(),
            ..Piece::default()
        })
    }

    /// The quads that were gathered for grouping, in the order in which they came. Nothing is written.
    pub fn into_gathered(self) -> Vec<Quad> {
        self.gathered
    }

    /// Writes what was gathered for grouping, and only then replaces the old file.
    pub fn finish(
        mut self,
        renderer: &Renderer,
        terms: &Dictionary,
        prefixes: &Prefixes,
        control: &Control,
    ) -> Result<()> {
        if renderer.grouping_format().is_some() {
            let quads = std::mem::take(&mut self.gathered);
            grouped::write(quads, renderer, terms, prefixes, control, |lines| {
                self.put_text(lines)
            })?;
        }
        self.close(control)
    }

    /// Ends the output, and replaces the old file.
    pub fn close(self, control: &Control) -> Result<()> {
        let finished = match self.stream {
            Stream::Plain(writer) => writer.into_inner().map_err(io::IntoInnerError::into_error),
            Stream::Gzip(writer) => writer.finish(),
            Stream::Zstd(writer) => writer.finish(),
            Stream::Callback(_) => return Ok(()),
        };
        control.check()?;
        finished
            .and_then(|destination| match destination {
                Destination::File(file) => file.commit(),
                mut other => other.flush(),
            })
            .map_err(|error| write_error(self.name.as_deref(), error))
    }
}
