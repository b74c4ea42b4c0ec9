//! Tree patterns, each stored once however often it occurs, with the best way to list the terms that may fit it.

use super::Links;
use crate::datalog::{Direction, Ids, Link, Navigator, count};
use crate::term::Id;
use hashbrown::HashMap;
use std::rc::Rc;

/// So many candidates are listed in advance.
pub(super) const FEW: usize = 64;

/// Candidates are found through at most so many levels of branches.
const MOST_LEVELS: u32 = 16;

pub(super) type ShapeId = u32;
pub(super) type BranchId = u32;

/// What a variable must have.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    /// Links that lead to it from constants.
    pub anchors: Vec<(Link, Id)>,
    pub loops: Vec<Link>,
    pub branches: Vec<BranchId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub links: Links,
    pub shape: ShapeId,
}

/// Where to find a superset of the terms that fit a shape.
#[derive(Clone)]
enum Source {
    /// In order.
    Listed(Rc<[Id]>),
    Anchor(Link, Id),
    /// One link back from the candidates of a branch, which are so many levels from a source of their own.
    Below(Link, ShapeId, u32),
    Table(Link),
}

pub(super) struct Shape {
    pub outline: Outline,
    /// About how many candidates there are.
    pub estimate: usize,
    /// The longest path within the tree, forward and backward.
    pub heights: [u32; 2],
    source: Source,
}

impl Shape {
    /// Whether `term` is among the candidates, as far as that is quick to say.
    pub fn may_fit(&self, term: Id) -> bool {
        !matches!(&self.source, Source::Listed(terms) if terms.binary_search(&term).is_err())
    }
}

#[derive(Default)]
pub(super) struct Shapes {
    pub shapes: Vec<Shape>,
    pub branches: Vec<Branch>,
    shape_ids: HashMap<Outline, ShapeId>,
    branch_ids: HashMap<Branch, BranchId>,
}

impl Shapes {
    pub fn get(&self, id: ShapeId) -> &Shape {
        &self.shapes[id as usize]
    }

    pub fn branch(&mut self, mut links: Links, shape: ShapeId) -> BranchId {
        links.sort_unstable();
        *self
            .branch_ids
            .entry(Branch { links, shape })
            .or_insert_with_key(|branch| {
                self.branches.push(branch.clone());
                self.branches.len() as BranchId - 1
            })
    }

    pub fn shape(&mut self, mut outline: Outline, facts: &mut Navigator<'_>) -> ShapeId {
        outline.anchors.sort_unstable();
        // The most selective branch is tried first, so that a wrong candidate fails soon.
        outline
            .branches
            .sort_unstable_by_key(|id| (self.get(self.branches[*id as usize].shape).estimate, *id));
        outline.branches.dedup();
        if let Some(known) = self.shape_ids.get(&outline) {
            return *known;
        }
        let mut heights = [0, 0];
        for Branch { links, shape } in outline
            .branches
            .iter()
            .map(|id| &self.branches[*id as usize])
        {
            for way in links
                .iter()
                .map(|link| usize::from(link.direction == Direction::Backward))
            {
                heights[way] = heights[way].max(1 + self.get(*shape).heights[way]);
            }
        }
        let (mut estimate, mut source) = self.best_source(&outline, facts);
        if estimate <= FEW && !matches!(source, Source::Below(_, _, 2..)) {
            let mut terms: Vec<Id> = self.list(&source, facts).collect();
            terms.retain(|term| {
                outline
                    .anchors
                    .iter()
                    .all(|(link, from)| facts.holds(link.fact(*from, *term)))
            });
            terms.sort_unstable();
            terms.dedup();
            (estimate, source) = (terms.len(), Source::Listed(terms.into()));
        }
        self.shape_ids
            .insert(outline.clone(), self.shapes.len() as ShapeId);
        self.shapes.push(Shape {
            outline,
            estimate,
            heights,
            source,
        });
        self.shapes.len() as ShapeId - 1
    }

    fn best_source(&self, outline: &Outline, facts: &Navigator<'_>) -> (usize, Source) {
        let branches = outline
            .branches
            .iter()
            .map(|id| &self.branches[*id as usize]);
        let branches =
            branches.flat_map(|branch| branch.links.iter().map(|link| (*link, branch.shape)));
        let anchors = outline
            .anchors
            .iter()
            .map(|&(link, from)| (facts.degree(link, from), Source::Anchor(link, from)));
        let tables = branches
            .clone()
            .map(|(link, _)| link)
            .chain(outline.loops.iter().copied());
        let tables =
            tables.map(|link| (count(facts.store.runs(link.predicate)), Source::Table(link)));
        let below = branches.filter_map(|(link, id)| {
            let (back, shape) = (link.reversed(), self.get(id));
            let levels = match &shape.source {
                Source::Listed(terms) => {
                    return Some((
                        terms.iter().map(|it| facts.degree(back, *it)).sum(),
                        Source::Below(back, id, 1),
                    ));
                }
                Source::Below(_, _, levels) => levels + 1,
                Source::Anchor(..) => 2,
                Source::Table(_) => return None,
            };
            (levels <= MOST_LEVELS).then_some((
                shape.estimate.saturating_mul(2),
                Source::Below(back, id, levels),
            ))
        });
        // A variable with no demands of its own gets its candidates from its neighbours.
        let unknown = (
            usize::MAX,
            Source::Table(Link {
                predicate: 0,
                direction: Direction::Forward,
            }),
        );
        anchors
            .chain(below)
            .chain(tables)
            .min_by_key(|(estimate, _)| *estimate)
            .unwrap_or(unknown)
    }

    /// A superset of the terms that fit a shape with an [`estimate`](Shape::estimate) below `usize::MAX`.
    pub fn candidates<'a>(&self, shape: ShapeId, facts: &Navigator<'a>) -> Ids<'a> {
        self.list(&self.get(shape).source, facts)
    }

    fn list<'a>(&self, source: &Source, facts: &Navigator<'a>) -> Ids<'a> {
        match source.clone() {
            Source::Listed(terms) => Box::new((0..terms.len()).map(move |index| terms[index])),
            Source::Anchor(link, from) => facts.neighbours(link, from),
            Source::Table(link) => facts.starts(link),
            Source::Below(link, shape, _) => {
                let (below, facts, mut seen) = (
                    self.candidates(shape, facts),
                    Navigator::new(facts.store),
                    hashbrown::HashSet::new(),
                );
                Box::new(
                    below
                        .flat_map(move |term| facts.neighbours(link, term))
                        .filter(move |term| seen.insert(*term)),
                )
            }
        }
    }
}
