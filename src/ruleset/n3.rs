//! Reads an N3 document into its statements and formulas.

use super::source::RuleFile;
use crate::base::{Error, Result};
use crate::io::read::syntax_error;
use hashbrown::HashMap;
use oxrdf::{BlankNode, GraphName};
use oxttl::N3Parser;
use oxttl::n3::N3Term;

pub(super) struct Statement {
    pub terms: [N3Term; 3],
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Document {
    /// The statements outside any braces.
    pub statements: Vec<Statement>,
    /// The parser names each formula by a blank node. An empty one is not here.
    formulas: HashMap<BlankNode, Vec<Statement>>,
}

impl Document {
    pub fn parse(file: &RuleFile<'_>) -> Result<Self> {
        let with_base = file
            .base_iri
            .as_ref()
            .and_then(|base_iri| N3Parser::new().with_base_iri(base_iri).ok());
        let (mut parser, mut document) =
            (with_base.unwrap_or_default().low_level(), Self::default());
        let (mut line, mut previous) = (0, "");
        // Line by line, to learn where each statement is.
        for piece in file
            .text
            .split_inclusive(['\n', '\r'])
            .map(Some)
            .chain([None])
        {
            match piece {
                Some(piece) => {
                    line += u64::from(piece != "\n" || !previous.ends_with('\r'));
                    previous = piece;
                    parser.extend_from_slice(piece.as_bytes());
                }
                None => parser.end(),
            }
            while let Some(quad) = parser.parse_next() {
                let quad = quad.map_err(|error| {
                    let position = error.location().start.offset as usize;
                    syntax_error(
                        Error::syntax(error.message()),
                        &file.name,
                        &file.text,
                        position,
                    )
                })?;
                let statement = Statement {
                    terms: [quad.subject, quad.predicate, quad.object],
                    line,
                };
                match quad.graph_name {
                    GraphName::BlankNode(formula) => document
                        .formulas
                        .entry(formula)
                        .or_default()
                        .push(statement),
                    _ => document.statements.push(statement),
                }
            }
        }
        Ok(document)
    }

    /// The statements of the formula that `term` names, unless it names none or an empty one.
    pub fn formula(&self, term: &N3Term) -> Option<&[Statement]> {
        match term {
            N3Term::BlankNode(node) => self.formulas.get(node).map(Vec::as_slice),
            _ => None,
        }
    }
}
