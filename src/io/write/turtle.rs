//! Turtle and TriG.

use super::grouped::Syntax;
use crate::base::Result;
use crate::term::Prefixes;
use crate::term::vocabulary::RDF_TYPE;

pub(super) struct Turtle<'a> {
    pub prefixes: &'a Prefixes,
}

impl Syntax for Turtle<'_> {
    fn start(&self, out: &mut String) {
        self.prefixes.iter().for_each(|(name, namespace)| {
            out.extend(["@prefix ", name, ": <", namespace, "> .\n"])
        });
    }

    fn end(&self, _: &mut String) {}

    fn start_graph(&self, out: &mut String, name: &str, _: bool) -> Result<()> {
        out.push('\n');
        self.prefixes.push_term(out, name);
        out.push_str(" {");
        Ok(())
    }

    fn end_graph(&self, out: &mut String) {
        out.push_str("}\n");
    }

    fn start_subject(&self, out: &mut String, subject: &str, _: bool) -> Result<()> {
        out.push('\n');
        self.prefixes.push_term(out, subject);
        Ok(())
    }

    fn end_subject(&self, out: &mut String) {
        out.push_str(" .\n");
    }

    fn start_predicate(&self, out: &mut String, predicate: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { " " } else { " ;\n    " });
        if predicate == RDF_TYPE {
            out.push('a');
        } else {
            self.prefixes.push_term(out, predicate);
        }
        Ok(())
    }

    fn object(&self, out: &mut String, _: &str, object: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { " " } else { ",\n        " });
        self.prefixes.push_term(out, object);
        Ok(())
    }
}
