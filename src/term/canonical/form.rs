//! From a group of blank nodes to a coloured graph, and from that graph's order to the group's form.

use super::deadline::Deadline;
use super::graph::{Edge, Graph, Vertex, places_in};
use super::groups::{Groups, Node, Statement};
use super::partition::Partition;
use super::search::canonical_order;
use crate::base::Result;
use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};
use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128};

/// Groups in one job for a thread.
const JOB_GROUPS: usize = 256;

/// The canonical form of one group.
pub(crate) struct Form {
    /// The number of the group in its [`Groups`].
    pub group: usize,
    /// A hash of its quads, with each node called by its place in `nodes`.
    pub digest: u128,
    pub nodes: SmallVec<[Node; 4]>,
}

/// The forms of all groups.
pub(crate) fn forms(groups: &Groups<'_>, deadline: Deadline<'_>) -> Result<Vec<Form>> {
    let all: Vec<usize> = (0..groups.groups.len()).collect();
    forms_of(groups, &all, deadline)
}

/// For each of two datasets, the forms of the groups that may have a copy in the other one.
pub(crate) fn forms_of_lookalikes(
    sides: [&Groups<'_>; 2],
    deadline: Deadline<'_>,
) -> Result<[Vec<Form>; 2]> {
    let forms = |own: &Groups<'_>, other: &Groups<'_>| {
        let outlines: HashSet<u128> = other.groups.iter().map(|group| group.outline).collect();
        let chosen: Vec<usize> = (0..own.groups.len())
            .filter(|group| outlines.contains(&own.groups[*group].outline))
            .collect();
        forms_of(own, &chosen, deadline)
    };
    Ok([forms(sides[0], sides[1])?, forms(sides[1], sides[0])?])
}

fn forms_of(groups: &Groups<'_>, chosen: &[usize], deadline: Deadline<'_>) -> Result<Vec<Form>> {
    let jobs = chosen.chunks(JOB_GROUPS).collect();
    let done = deadline.control.map(jobs, groups.statements.len(), |job| {
        deadline.control.check()?;
        let forms = job.iter().map(|group| form(groups, *group, deadline));
        forms.collect::<Result<Vec<Form>>>()
    });
    let mut forms = Vec::with_capacity(chosen.len());
    for job in done {
        forms.extend(job?);
    }
    Ok(forms)
}

fn form(groups: &Groups<'_>, group: usize, deadline: Deadline<'_>) -> Result<Form> {
    let statements = groups.statements_of(group);
    let nodes = groups.groups[group].nodes.clone();
    if nodes.len() == 1 {
        return Ok(Form {
            group,
            digest: digest(statements, |_| 0),
            nodes: smallvec![nodes.start],
        });
    }
    let (graph, colours) = coloured_graph(statements, nodes.start, nodes.len());
    let mut order = canonical_order(&graph, Partition::by_colour(&colours), deadline)?;
    // The vertices that stand for statements come last.
    order.truncate(nodes.len());
    let places = places_in(&order);
    Ok(Form {
        group,
        digest: digest(statements, |node| places[(node - nodes.start) as usize]),
        nodes: order.iter().map(|vertex| nodes.start + vertex).collect(),
    })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Colour {
    /// A blank node, with the sum of the shapes of the statements that have no other.
    Node(u128),
    /// A statement with three blank nodes or more, with its shape.
    Statement(u128),
}

/// A statement with one node colours it, and one with two is an edge. One with more is a vertex, with an edge to each.
fn coloured_graph(statements: &[Statement], first: Node, count: usize) -> (Graph, Vec<Colour>) {
    let mut sums = vec![0u128; count];
    let mut statement_colours = Vec::new();
    let mut edges = Vec::new();
    for Statement { shape, nodes, .. } in statements {
        let mut link = |from: Vertex, to: Vertex, position: u64| {
            let label = |seed| xxh3_64_with_seed(&shape.to_le_bytes(), seed);
            edges.push(Edge {
                from,
                to,
                label: label(2 * position),
            });
            edges.push(Edge {
                from: to,
                to: from,
                label: label(2 * position + 1),
            });
        };
        match nodes[..] {
            [node] => {
                let sum = &mut sums[(node - first) as usize];
                *sum = sum.wrapping_add(*shape);
            }
            [from, to] => link(from - first, to - first, 0),
            _ => {
                let vertex = (count + statement_colours.len()) as Vertex;
                statement_colours.push(Colour::Statement(*shape));
                for (position, node) in (0..).zip(nodes) {
                    link(vertex, node - first, position);
                }
            }
        }
    }
    let node_colours = sums.into_iter().map(Colour::Node);
    let colours: Vec<Colour> = node_colours.chain(statement_colours).collect();
    (Graph::new(colours.len(), edges), colours)
}

/// Hashes each statement's shape and the places of its nodes, in ascending order.
fn digest(statements: &[Statement], place_of: impl Fn(Node) -> u32) -> u128 {
    let mut records: Vec<(u128, SmallVec<[u32; 4]>)> = statements
        .iter()
        .map(|each| {
            (
                each.shape,
                each.nodes.iter().copied().map(&place_of).collect(),
            )
        })
        .collect();
    records.sort_unstable();
    let mut bytes = Vec::with_capacity(24 * records.len());
    for (shape, places) in records {
        bytes.extend(shape.to_le_bytes());
        bytes.extend(places.iter().flat_map(|place| place.to_le_bytes()));
    }
    xxh3_128(&bytes)
}
