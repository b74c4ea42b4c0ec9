//! What else can be passed where an [`Input`] is wanted: strings, owned `oxrdf` data, arrays and vectors.

use crate::io::Input;
use oxrdf::{Dataset, Graph, Quad, QuadRef, Triple, TripleRef};

/// A string is a path. It is never fetched, nor read as RDF: see [`Input::url`] and [`Input::text`].
impl From<&str> for Input<'_> {
    fn from(path: &str) -> Self {
        Self::path(path)
    }
}

impl From<String> for Input<'_> {
    fn from(path: String) -> Self {
        Self::path(path)
    }
}

impl From<&String> for Input<'_> {
    fn from(path: &String) -> Self {
        Self::path(path)
    }
}

/// The triples are copied, and read once. A borrowed graph needs no copy, and can be streamed in several passes.
impl From<Graph> for Input<'_> {
    fn from(graph: Graph) -> Self {
        Vec::from_iter(graph.iter().map(TripleRef::into_owned)).into()
    }
}

/// The quads are copied, and read once. A borrowed dataset needs no copy, and can be streamed in several passes.
impl From<Dataset> for Input<'_> {
    fn from(dataset: Dataset) -> Self {
        Vec::from_iter(dataset.iter().map(QuadRef::into_owned)).into()
    }
}

impl From<Vec<Triple>> for Input<'_> {
    fn from(triples: Vec<Triple>) -> Self {
        Self::triples(triples)
    }
}

impl<const N: usize> From<[Triple; N]> for Input<'_> {
    fn from(triples: [Triple; N]) -> Self {
        Self::triples(triples)
    }
}

impl From<Vec<Quad>> for Input<'_> {
    fn from(quads: Vec<Quad>) -> Self {
        Self::quads(quads)
    }
}

impl<const N: usize> From<[Quad; N]> for Input<'_> {
    fn from(quads: [Quad; N]) -> Self {
        Self::quads(quads)
    }
}

/// The inputs are merged.
impl<'a, T: Into<Input<'a>>> From<Vec<T>> for Input<'a> {
    fn from(inputs: Vec<T>) -> Self {
        Self::from_iter(inputs)
    }
}

/// The inputs are merged.
impl<'a, T: Into<Input<'a>>, const N: usize> From<[T; N]> for Input<'a> {
    fn from(inputs: [T; N]) -> Self {
        Self::from_iter(inputs)
    }
}
