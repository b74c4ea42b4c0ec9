//! Reads an N3 document into its statements and formulas. A *formula* is a group of statements in braces.

use super::source::RuleFile;
use crate::base::{Error, Result};
use crate::io::read::syntax_error;
use hashbrown::HashMap;
use oxrdf::{BlankNode, GraphName};
use oxttl::N3Parser;
use oxttl::n3::{LowLevelN3Parser, N3Term};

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

pub(super) fn iri_of(term: &N3Term) -> Option<&str> {
    match term {
        N3Term::NamedNode(iri) => Some(iri.as_str()),
        _ => None,
    }
}

impl Document {
    pub fn parse(file: &RuleFile<'_>) -> Result<Self> {
        let with_base = |base_iri| N3Parser::new().with_base_iri(base_iri).ok();
        let parser = file.base_iri.as_ref().and_then(with_base);
        let mut parser = parser.unwrap_or_default().low_level();
        let mut document = Self::default();
        // Line by line, to learn where each statement is.
        let mut line = 0;
        let mut previous = "";
        for piece in file.text.split_inclusive(['\n', '\r']) {
            let ends_crlf = piece == "\n" && previous.ends_with('\r');
            line += u64::from(!ends_crlf);
            previous = piece;
            parser.extend_from_slice(piece.as_bytes());
            document.take_statements(&mut parser, file, line)?;
        }
        parser.end();
        document.take_statements(&mut parser, file, line)?;
        Ok(document)
    }

    fn take_statements(
        &mut self,
        parser: &mut LowLevelN3Parser,
        file: &RuleFile<'_>,
        line: u64,
    ) -> Result<()> {
        while let Some(quad) = parser.parse_next() {
            let quad = quad.map_err(|error| {
                let position = error.location().start.offset as usize;
                let error = Error::syntax(error.message());
                syntax_error(error, &file.name, &file.text, position)
            })?;
            let statements = match quad.graph_name {
                GraphName::BlankNode(formula) => {
                    let few = || Vec::with_capacity(1);
                    self.formulas.entry(formula).or_insert_with(few)
                }
                _ => &mut self.statements,
            };
            statements.push(Statement {
                terms: [quad.subject, quad.predicate, quad.object],
                line,
            });
        }
        Ok(())
    }

    /// The statements of the formula that `term` names, unless it names none or an empty one.
    pub fn formula(&self, term: &N3Term) -> Option<&[Statement]> {
        match term {
            N3Term::BlankNode(node) => self.formulas.get(node).map(Vec::as_slice),
            _ => None,
        }
    }
}
