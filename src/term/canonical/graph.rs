//! A graph with labelled edges, in which each edge has a twin that leads back.

use xxhash_rust::xxh3::xxh3_128;

pub(super) type Vertex = u32;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Vertex,
    pub to: Vertex,
    /// A hash. The edges from one vertex to another all differ in it.
    pub label: u64,
}

pub(super) struct Graph {
    /// Where the edges from each vertex start, and where the last ones end.
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

impl Graph {
    pub fn new(vertices: usize, mut edges: Vec<Edge>) -> Self {
        edges.sort_unstable_by_key(|edge| edge.from);
        let mut starts = vec![0; vertices + 1];
        for edge in &edges {
            starts[edge.from as usize + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        Self { starts, edges }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn edges_from(&self, vertex: Vertex) -> &[Edge] {
        &self.edges[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// A hash of the graph as it is when each vertex is called by its place in `order`.
    ///
    /// If two orders give the same, the map from one to the other is a symmetry of the graph.
    pub fn certificate(&self, order: &[Vertex]) -> u128 {
        let places = places_in(order);
        let hashes = self.edges.iter().map(|edge| {
            let mut bytes = [0; 16];
            bytes[..4].copy_from_slice(&places[edge.from as usize].to_le_bytes());
            bytes[4..8].copy_from_slice(&places[edge.to as usize].to_le_bytes());
            bytes[8..].copy_from_slice(&edge.label.to_le_bytes());
            xxh3_128(&bytes)
        });
        hashes.fold(0, u128::wrapping_add)
    }
}

/// For each vertex, its place in `order`.
pub(super) fn places_in(order: &[Vertex]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    for (place, vertex) in (0..).zip(order) {
        places[*vertex as usize] = place;
    }
    places
}
