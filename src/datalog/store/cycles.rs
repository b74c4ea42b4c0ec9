//! Strongly connected components: the groups of nodes in which each has a path to every other.

use super::pair::{Direction, Pair};
use super::run::{Runs, lookup};
use crate::datalog::fact::Id;
use hashbrown::HashMap;

/// The mark of a node whose component is complete.
const DONE: usize = usize::MAX;

/// A node on the path of the depth-first search.
struct Visit<E> {
    node: Id,
    edges: E,
    /// Where the node is among the open ones.
    place: usize,
    /// The earliest such place that it has a path to.
    earliest: usize,
    /// How many components were complete when the search came here.
    found_before: u32,
}

pub(super) struct Component<'a> {
    pub nodes: &'a [Id],
    /// Components are numbered as they are found.
    pub number: u32,
    /// Those from this number up to its own were found by searching from it.
    pub first_below: u32,
}

/// Calls `found` with each component that can be reached from `starts`, after all that it has edges to. This is
/// Tarjan's algorithm, without recursion.
pub(super) fn components(
    edges: &Runs,
    direction: Direction,
    starts: &mut dyn Iterator<Item = Id>,
    found: &mut dyn FnMut(Component<'_>),
) {
    let mut found_so_far = 0;
    let mut places: HashMap<Id, usize> = HashMap::new();
    let mut open: Vec<Id> = Vec::new();
    let mut path = Vec::new();
    for start in starts {
        let mut entering = (!places.contains_key(&start)).then_some(start);
        loop {
            if let Some(node) = entering.take() {
                places.insert(node, open.len());
                path.push(Visit {
                    node,
                    edges: lookup(edges, direction, node),
                    place: open.len(),
                    earliest: open.len(),
                    found_before: found_so_far,
                });
                open.push(node);
            }
            let Some(visit) = path.last_mut() else { break };
            if let Some(edge) = visit.edges.next() {
                match places.get(&edge.value()) {
                    Some(place) => visit.earliest = visit.earliest.min(*place),
                    None => entering = Some(edge.value()),
                }
                continue;
            }
            let earliest = visit.earliest;
            if earliest == visit.place {
                debug_assert_eq!(open[earliest], visit.node);
                found(Component {
                    nodes: &open[earliest..],
                    number: found_so_far,
                    first_below: visit.found_before,
                });
                found_so_far += 1;
                places.extend(open.drain(earliest..).map(|node| (node, DONE)));
            }
            path.pop();
            if let Some(parent) = path.last_mut() {
                parent.earliest = parent.earliest.min(earliest);
            }
        }
    }
}

/// The components, among those that `from` leads to, in which each node has a path to itself.
pub(crate) fn cycles(edges: &Runs, from: &Runs) -> Vec<Vec<Id>> {
    let new_edges = from.iter().flat_map(|run| run.pairs());
    let mut starts = new_edges.map(|edge| edge.value());
    let has_loop = |node| edges.iter().any(|run| run.contains(Pair::new(node, node)));
    let mut cycles = Vec::new();
    components(edges, Direction::Forward, &mut starts, &mut |component| {
        let nodes = component.nodes;
        if nodes.len() > 1 || has_loop(nodes[0]) {
            cycles.push(nodes.to_vec());
        }
    });
    cycles
}
