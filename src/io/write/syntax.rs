//! What `grouped` needs of a format.

use crate::base::Result;

/// A syntax that nests objects in predicates, in subjects, in graphs. Terms come as N-Triples text.
///
/// `is_first` says that nothing of the kind came before within the enclosing part.
pub(super) trait Syntax: Sync {
    fn start(&self, out: &mut String);
    fn end(&self, out: &mut String);
    fn start_graph(&self, _out: &mut String, _name: &str, _is_first: bool) -> Result<()> {
        Ok(())
    }
    fn end_graph(&self, _out: &mut String) {}
    fn start_subject(&self, out: &mut String, subject: &str, is_first: bool) -> Result<()>;
    fn end_subject(&self, out: &mut String);
    fn start_predicate(&self, _out: &mut String, _predicate: &str, _is_first: bool) -> Result<()> {
        Ok(())
    }
    fn object(&self, out: &mut String, predicate: &str, object: &str, is_first: bool)
    -> Result<()>;
}
