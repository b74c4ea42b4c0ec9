//! Orders the vertices that colour refinement cannot tell apart. Two steps take turns until none are left.
//!
//! **Take apart.** An edge says nothing if every vertex of one cell has such an edge to every other vertex of another
//! cell, or of its own. Without those edges the graph may fall into *parts*, as a star does into its rays. Each part is
//! ordered on its own, and the parts by their certificates. Trees and records on a common hub need no more than this.
//!
//! **Single out.** Otherwise, as in a ring, each vertex of the smallest tied cell is tried as the one that differs.
//! The least trace wins, and then the least certificate. Two tries that end in the same certificate show a symmetry,
//! and a vertex that a symmetry maps to one that was tried need not be tried.

use super::deadline::Deadline;
use super::graph::{Edge, Graph, Vertex};
use super::partition::{Cell, Partition, Trace};
use super::sets::Sets;
use crate::base::{Error, ErrorKind, Result};
use xxhash_rust::xxh3::xxh3_128;

/// Steps within steps. It keeps the search within a thread's stack.
const DEEPEST: usize = 400;

/// Orders that are kept at each step, to recognise symmetries by.
const MOST_LEAVES: usize = 64;

/// The canonical order of the vertices, which keeps each within its cell of `partition`.
pub(super) fn canonical_order(
    graph: &Graph,
    mut partition: Partition,
    deadline: Deadline<'_>,
) -> Result<Vec<Vertex>> {
    partition.refine(graph);
    if partition.is_discrete() {
        return Ok(partition.into_order());
    }
    let search = Search {
        deadline,
        goal: Goal::Canonical,
        depth: 0,
    };
    Ok(search.order(graph, &partition)?.order)
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Canonical,
    /// The first order that comes up. It is cheap, and often enough to show a symmetry.
    Any,
}

#[derive(Clone, Copy)]
struct Search<'a> {
    deadline: Deadline<'a>,
    goal: Goal,
    depth: usize,
}

struct Found {
    order: Vec<Vertex>,
    /// The vertices that the symmetries found on the way map to each other.
    orbits: Sets,
}

/// An order of some vertices, and a hash of how they are joined.
#[derive(Clone)]
struct Certified {
    certificate: u128,
    order: Vec<Vertex>,
}

impl Search<'_> {
    /// `partition` must be refined.
    fn order(mut self, graph: &Graph, partition: &Partition) -> Result<Found> {
        let tied = partition.cells().filter(|cell| partition.size(*cell) > 1);
        let Some(smallest) = tied.min_by_key(|cell| partition.size(*cell)) else {
            return Ok(Found {
                order: partition.order().to_vec(),
                orbits: Sets::new(partition.order().len()),
            });
        };
        self.depth += 1;
        if self.depth > DEEPEST {
            let message = format!(
                "a group of blank nodes is too symmetric to label: its ties nest more than {DEEPEST} deep"
            );
            return Err(Error::new(ErrorKind::Timeout, message));
        }
        let telling = telling_edges(graph, partition);
        let parts = connected_parts(&telling, partition);
        if parts.len() > 1 {
            self.deadline.control.check()?;
            self.order_parts(&telling, partition, parts)
        } else {
            self.try_each(&telling, partition, smallest)
        }
    }

    fn order_parts(
        self,
        graph: &Graph,
        partition: &Partition,
        parts: Vec<Vec<Vertex>>,
    ) -> Result<Found> {
        let count = partition.order().len();
        let mut index_in_part = vec![0; count];
        for (index, vertex) in parts.iter().flat_map(|part| (0..).zip(part)) {
            index_in_part[*vertex as usize] = index;
        }
        let mut orbits = Sets::new(count);
        let mut certified = Vec::with_capacity(parts.len());
        for mut part in parts {
            let cells: Vec<Cell> = part
                .iter()
                .map(|vertex| partition.cell_of(*vertex))
                .collect();
            let cell_bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
            let mut certificate = xxh3_128(&cell_bytes);
            if part.len() > 1 {
                let subgraph = subgraph(graph, &part, &index_in_part);
                // A part keeps all its telling edges, so its share of the partition is refined already.
                let found = self.order(&subgraph, &Partition::by_colour(&cells))?;
                certificate = certificate.wrapping_add(subgraph.certificate(&found.order));
                let vertex = |index: Vertex| part[index as usize];
                orbits.absorb(&found.orbits, vertex);
                part = found.order.into_iter().map(vertex).collect();
            }
            certified.push(Certified {
                certificate,
                order: part,
            });
        }
        certified.sort_unstable_by_key(|part| part.certificate);
        for pair in certified.windows(2) {
            if pair[0].certificate == pair[1].certificate {
                orbits.join_pairs(&pair[0].order, &pair[1].order);
            }
        }
        let vertices = certified.into_iter().flat_map(|part| part.order);
        let mut order: Vec<Vertex> = vertices.collect();
        order.sort_by_key(|vertex| partition.cell_of(*vertex));
        Ok(Found { order, orbits })
    }

    fn try_each(self, graph: &Graph, partition: &Partition, cell: Cell) -> Result<Found> {
        let mut tries = Tries::new(partition.order().len());
        for &vertex in partition.members(cell) {
            if !tries.begin(vertex) {
                continue;
            }
            self.deadline.check()?;
            let mut finer = partition.clone();
            let bound = tries.best.as_ref().map(|_| &tries.least_trace);
            let Some(trace) = finer.single_out(vertex, graph, bound) else {
                continue;
            };
            if bound == Some(&trace) {
                let glance = Self {
                    goal: Goal::Any,
                    ..self
                };
                let leaf = tries.certify(graph, glance.order(graph, &finer)?);
                if tries.recognises(&leaf) {
                    continue;
                }
            } else {
                tries.start_anew(trace);
            }
            let leaf = tries.certify(graph, self.order(graph, &finer)?);
            tries.offer(leaf);
            if self.goal == Goal::Any {
                break;
            }
        }
        Ok(Found {
            order: tries.best.map(|best| best.order).unwrap_or_default(),
            orbits: tries.orbits,
        })
    }
}

/// What is known from the vertices of one cell that were singled out so far.
struct Tries {
    least_trace: Trace,
    /// The order with the least certificate, of those with the least trace.
    best: Option<Certified>,
    /// Some more orders with that trace.
    leaves: Vec<Certified>,
    orbits: Sets,
    tried: Vec<Vertex>,
    /// For the root of each orbit, whether one of its vertices was tried.
    is_covered: Vec<bool>,
}

impl Tries {
    fn new(vertices: usize) -> Self {
        Self {
            least_trace: Trace::new(),
            best: None,
            leaves: Vec::new(),
            orbits: Sets::new(vertices),
            tried: Vec::new(),
            is_covered: vec![false; vertices],
        }
    }

    /// Notes that a vertex is being tried. `false` if there is no need to.
    fn begin(&mut self, vertex: Vertex) -> bool {
        let root = self.orbits.root(vertex);
        let is_new = !std::mem::replace(&mut self.is_covered[root as usize], true);
        if is_new {
            self.tried.push(vertex);
        }
        is_new
    }

    fn start_anew(&mut self, least_trace: Trace) {
        self.least_trace = least_trace;
        self.best = None;
        self.leaves.clear();
    }

    fn certify(&mut self, graph: &Graph, found: Found) -> Certified {
        self.orbits.absorb(&found.orbits, |vertex| vertex);
        self.update_covered();
        Certified {
            certificate: graph.certificate(&found.order),
            order: found.order,
        }
    }

    /// Whether an earlier try ended in the same graph. If so, it learns the symmetry.
    fn recognises(&mut self, leaf: &Certified) -> bool {
        let mut known = self.best.iter().chain(&self.leaves);
        let Some(same) = known.find(|other| other.certificate == leaf.certificate) else {
            return false;
        };
        self.orbits.join_pairs(&same.order, &leaf.order);
        self.update_covered();
        true
    }

    fn offer(&mut self, leaf: Certified) {
        if self.recognises(&leaf) {
            return;
        }
        if self.leaves.len() < MOST_LEAVES {
            self.leaves.push(leaf.clone());
        }
        let best = self.best.as_ref();
        if best.is_none_or(|best| leaf.certificate < best.certificate) {
            self.best = Some(leaf);
        }
    }

    fn update_covered(&mut self) {
        for vertex in &self.tried {
            self.is_covered[self.orbits.root(*vertex) as usize] = true;
        }
    }
}

/// The graph without the edges that lead, under one label, to all other vertices of a cell.
fn telling_edges(graph: &Graph, partition: &Partition) -> Graph {
    let kind = |edge: &Edge| (partition.cell_of(edge.to), edge.label);
    let mut telling = Vec::new();
    let mut edges = Vec::new();
    for vertex in 0..partition.order().len() as Vertex {
        edges.clear();
        edges.extend_from_slice(graph.edges_from(vertex));
        edges.sort_unstable_by_key(kind);
        for alike in edges.chunk_by(|a, b| kind(a) == kind(b)) {
            let cell = partition.cell_of(alike[0].to);
            let others = partition.size(cell) - u32::from(cell == partition.cell_of(vertex));
            if alike.len() < others as usize {
                telling.extend_from_slice(alike);
            }
        }
    }
    Graph::new(partition.order().len(), telling)
}

/// The vertices of each connected part, in the order of their cells.
fn connected_parts(graph: &Graph, partition: &Partition) -> Vec<Vec<Vertex>> {
    let mut sets = Sets::new(partition.order().len());
    for edge in graph.edges() {
        sets.join(edge.from, edge.to);
    }
    let mut parts = vec![Vec::new(); partition.order().len()];
    for &vertex in partition.order() {
        parts[sets.root(vertex) as usize].push(vertex);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn subgraph(graph: &Graph, part: &[Vertex], index_in_part: &[Vertex]) -> Graph {
    let edges = part.iter().flat_map(|vertex| graph.edges_from(*vertex));
    let renumbered = edges.map(|edge| Edge {
        from: index_in_part[edge.from as usize],
        to: index_in_part[edge.to as usize],
        label: edge.label,
    });
    Graph::new(part.len(), renumbered.collect())
}
