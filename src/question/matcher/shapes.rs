//! Tree patterns, each stored once however often it occurs, with the best way to list the terms that may fit it.
//!
//! The *shape* of `?x` in `?x a :Dog ; :owner [ :name "Ann" ]` has one *anchor*, the link from `:Dog`, and one *branch*,
//! which follows `:owner` to the shape of the other blank node.

use super::common::common_neighbours;
use crate::base::ColdSort;
use crate::datalog::{Direction, Ids, Link, Navigator, count};
use crate::question::budget::{Budget, Search};
use crate::term::Id;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use std::rc::Rc;

/// So many candidates are listed in advance.
pub(super) const FEW: usize = 64;

/// The estimate of a shape that asks for nothing. Its variable gets its candidates from its neighbours.
pub(super) const UNCONSTRAINED: usize = usize::MAX;

/// Candidates are found through at most so many levels of branches.
const MOST_LEVELS: u32 = 16;

pub(super) type ShapeId = u32;
pub(super) type BranchId = u32;

/// The links between two variables, all of which must hold.
pub(super) type Links = SmallVec<[Link; 1]>;

/// A link that must lead to a variable from a constant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Anchor {
    pub link: Link,
    pub from: Id,
}

/// What a variable must have.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    pub anchors: Vec<Anchor>,
    /// Links from it to itself.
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
    Anchor(Anchor),
    /// One link back from the candidates of a branch, which are so many levels from a source of their own.
    Below {
        link: Link,
        shape: ShapeId,
        levels: u32,
    },
    /// All terms that the link leads from.
    Table(Link),
    Nowhere,
}

/// A source, with about how many candidates it gives.
struct Offer {
    estimate: usize,
    source: Source,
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
        match &self.source {
            Source::Listed(terms) => terms.binary_search(&term).is_ok(),
            _ => true,
        }
    }
}

#[derive(Default)]
pub(super) struct Shapes {
    shapes: Vec<Shape>,
    branches: Vec<Branch>,
    shape_ids: HashMap<Outline, ShapeId>,
    branch_ids: HashMap<Branch, BranchId>,
}

impl Shapes {
    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id as usize]
    }

    pub fn branch(&self, id: BranchId) -> &Branch {
        &self.branches[id as usize]
    }

    pub fn add_branch(&mut self, mut links: Links, shape: ShapeId) -> BranchId {
        links.cold_sort();
        let entry = self.branch_ids.entry(Branch { links, shape });
        *entry.or_insert_with_key(|branch| {
            self.branches.push(branch.clone());
            self.branches.len() as BranchId - 1
        })
    }

    pub fn add_shape(
        &mut self,
        mut outline: Outline,
        facts: &mut Navigator<'_>,
        budget: &Budget<'_>,
    ) -> Search<ShapeId> {
        budget.tick()?;
        // The most selective branch is tried first, so that a wrong candidate fails soon.
        let estimate_of = |id: BranchId| self.shape(self.branch(id).shape).estimate;
        outline
            .branches
            .cold_sort_by_key(|id| (estimate_of(*id), *id));
        outline.branches.dedup();
        outline.anchors.cold_sort();
        if let Some(known) = self.shape_ids.get(&outline) {
            return Ok(*known);
        }
        let mut offer = self.best_offer(&outline, facts);
        if offer.estimate > FEW {
            let demands = outline
                .anchors
                .iter()
                .map(|anchor| (anchor.link, anchor.from));
            if let Some(terms) = common_neighbours(facts.store, demands, FEW, budget)? {
                offer = Offer {
                    estimate: terms.len(),
                    source: Source::Listed(terms.into()),
                };
            }
        }
        let is_deep = matches!(offer.source, Source::Below { levels: 2.., .. });
        if offer.estimate <= FEW && !is_deep {
            offer = self.listed(&offer.source, &outline.anchors, facts, budget)?;
        }
        let id = self.shapes.len() as ShapeId;
        self.shape_ids.insert(outline.clone(), id);
        self.shapes.push(Shape {
            heights: self.heights(&outline),
            outline,
            estimate: offer.estimate,
            source: offer.source,
        });
        Ok(id)
    }

    /// Each link of each branch, with the shape that it leads to.
    fn links_down(&self, outline: &Outline) -> impl Iterator<Item = (Link, ShapeId)> {
        let branches = outline.branches.iter().map(|id| self.branch(*id));
        branches.flat_map(|branch| branch.links.iter().map(|link| (*link, branch.shape)))
    }

    fn heights(&self, outline: &Outline) -> [u32; 2] {
        let mut heights = [0, 0];
        for (link, shape) in self.links_down(outline) {
            let way = usize::from(link.direction == Direction::Backward);
            heights[way] = heights[way].max(1 + self.shape(shape).heights[way]);
        }
        heights
    }

    fn best_offer(&self, outline: &Outline, facts: &Navigator<'_>) -> Offer {
        let anchors = outline.anchors.iter().map(|anchor| Offer {
            estimate: facts.degree(anchor.link, anchor.from),
            source: Source::Anchor(*anchor),
        });
        let below = self
            .links_down(outline)
            .filter_map(|(link, shape)| self.offer_from_below(link.reversed(), shape, facts));
        let links = self.links_down(outline).map(|(link, _)| link);
        let tables = links
            .chain(outline.loops.iter().copied())
            .map(|link| Offer {
                estimate: count(facts.store.runs(link.predicate)),
                source: Source::Table(link),
            });
        let offers = anchors.chain(below).chain(tables);
        offers.min_by_key(|offer| offer.estimate).unwrap_or(Offer {
            estimate: UNCONSTRAINED,
            source: Source::Nowhere,
        })
    }

    /// The terms that `link` leads to from the candidates of `shape`, unless those are a whole table or too far down.
    fn offer_from_below(&self, link: Link, shape: ShapeId, facts: &Navigator<'_>) -> Option<Offer> {
        let below = self.shape(shape);
        let mut estimate = below.estimate.saturating_mul(2);
        let levels = match &below.source {
            Source::Listed(terms) => {
                estimate = terms.iter().map(|term| facts.degree(link, *term)).sum();
                1
            }
            Source::Anchor(_) => 2,
            Source::Below { levels, .. } => levels + 1,
            Source::Table(_) | Source::Nowhere => return None,
        };
        let source = Source::Below {
            link,
            shape,
            levels,
        };
        (levels <= MOST_LEVELS).then_some(Offer { estimate, source })
    }

    /// Those candidates of `source` that have all the `anchors`.
    fn listed(
        &self,
        source: &Source,
        anchors: &[Anchor],
        facts: &mut Navigator<'_>,
        budget: &Budget<'_>,
    ) -> Search<Offer> {
        let mut terms = Vec::new();
        for term in self.list(source, facts) {
            budget.tick()?;
            let mut demands = anchors
                .iter()
                .map(|anchor| anchor.link.fact(anchor.from, term));
            if demands.all(|fact| facts.holds(fact)) {
                terms.push(term);
            }
        }
        terms.sort_unstable();
        terms.dedup();
        Ok(Offer {
            estimate: terms.len(),
            source: Source::Listed(terms.into()),
        })
    }

    /// A superset of the terms that fit a shape, unless it is [`UNCONSTRAINED`].
    pub fn candidates<'a>(&self, shape: ShapeId, facts: &Navigator<'a>) -> Ids<'a> {
        self.list(&self.shape(shape).source, facts)
    }

    fn list<'a>(&self, source: &Source, facts: &Navigator<'a>) -> Ids<'a> {
        match source.clone() {
            Source::Listed(terms) => Box::new((0..terms.len()).map(move |index| terms[index])),
            Source::Anchor(Anchor { link, from }) => facts.neighbours(link, from),
            Source::Table(link) => facts.starts(link),
            Source::Below { link, shape, .. } => {
                let below = self.candidates(shape, facts);
                let facts = Navigator::new(facts.store);
                let mut seen = HashSet::new();
                let above = below.flat_map(move |term| facts.neighbours(link, term));
                Box::new(above.filter(move |term| seen.insert(*term)))
            }
            Source::Nowhere => Box::new(std::iter::empty()),
        }
    }
}
