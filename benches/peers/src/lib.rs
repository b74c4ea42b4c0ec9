//! Reading and writing for every peer, so that they differ only in how they reason.

pub mod core_rules;

use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use oxrdfxml::RdfXmlParser;
use oxttl::{NTriplesParser, TurtleParser};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The command line of a peer: `OUTPUT INPUT...`.
pub struct Job {
    pub output: PathBuf,
    inputs: Vec<PathBuf>,
}

impl Job {
    pub fn from_arguments() -> Result<Self> {
        let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
        Ok(Self {
            output: paths.next().ok_or("expected OUTPUT INPUT...")?,
            inputs: paths.collect(),
        })
    }

    /// Visits the triples of every input, keeping the blank nodes of different files apart.
    pub fn read(&self, mut visit: impl FnMut(Triple)) -> Result<()> {
        for (file, path) in self.inputs.iter().enumerate() {
            parse(path, |mut triple| {
                if self.inputs.len() > 1 {
                    scope_blank_nodes(&mut triple, file);
                }
                visit(triple);
            })?;
        }
        Ok(())
    }

    pub fn create_output(&self) -> io::Result<BufWriter<File>> {
        Ok(BufWriter::with_capacity(
            1 << 20,
            File::create(&self.output)?,
        ))
    }
}

/// Visits the triples of one file, in the format that its extension names.
pub fn parse(path: &Path, mut visit: impl FnMut(Triple)) -> Result<()> {
    let file = File::open(path)?;
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("nt") => NTriplesParser::new()
            .for_reader(file)
            .try_for_each(|triple| triple.map(&mut visit))?,
        Some("ttl") => {
            let base =
                format!("file://{}", std::path::absolute(path)?.display()).replace(' ', "%20");
            TurtleParser::new()
                .with_base_iri(base)?
                .for_reader(file)
                .try_for_each(|triple| triple.map(&mut visit))?
        }
        Some("rdf") => RdfXmlParser::new()
            .for_reader(file)
            .try_for_each(|triple| triple.map(&mut visit))?,
        _ => return Err(format!("{}: expected .nt, .ttl or .rdf", path.display()).into()),
    }
    Ok(())
}

fn scope_blank_nodes(triple: &mut Triple, file: usize) {
    let scope = |node: &mut BlankNode| {
        *node = BlankNode::new_unchecked(format!("f{file}x{}", node.as_str()))
    };
    if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
        scope(node);
    }
    if let Term::BlankNode(node) = &mut triple.object {
        scope(node);
    }
}
