//! Lists what one store holds beyond another, in portions that threads can work on apart.

use super::layers::Store;
use super::pair::Pair;
use super::paths::{Known, Paths};
use super::run::{Run, Runs};
use super::sorting::subtract;
use crate::datalog::fact::{Fact, Id};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// Pairs in one portion: written out, they still fit a core's own cache.
const PORTION: usize = 4096;

/// Some facts of one predicate. Paths are only expanded when [`Portion::pairs`] is called.
pub(crate) struct Portion<'a> {
    pub predicate: Id,
    content: Content<'a>,
}

enum Content<'a> {
    Pairs {
        pairs: &'a [Pair],
        except: &'a Runs,
    },
    Paths {
        paths: Arc<Paths<'a>>,
        starts: Range<usize>,
        except: Known<'a>,
    },
}

impl<'a> Portion<'a> {
    pub fn pairs(&self) -> Cow<'a, [Pair]> {
        match &self.content {
            Content::Pairs { pairs, except: [] } => Cow::Borrowed(pairs),
            Content::Pairs { pairs, except } => {
                let mut rest = pairs.to_vec();
                subtract(&mut rest, except);
                Cow::Owned(rest)
            }
            Content::Paths {
                paths,
                starts,
                except,
            } => Cow::Owned(paths.list(starts.clone(), *except)),
        }
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> + Send + use<'a> {
        let pairs = self.pairs();
        let predicate = self.predicate;
        (0..pairs.len()).map(move |index| [pairs[index].key(), predicate, pairs[index].value()])
    }

    /// Puts consecutive portions together until they are about as much work as a full one. A graph can have millions of
    /// predicates with one fact each.
    pub fn bundles(
        portions: impl Iterator<Item = Self> + Send,
    ) -> impl Iterator<Item = Vec<Self>> + Send {
        // Starting on a portion costs about as much as this many pairs.
        const OVERHEAD: usize = 4;
        let mut portions = portions.fuse();
        std::iter::from_fn(move || {
            let mut bundle = Vec::new();
            let mut work = 0;
            while work < PORTION / 2
                && let Some(portion) = portions.next()
            {
                work += match portion.content {
                    Content::Pairs { pairs, .. } => OVERHEAD + pairs.len(),
                    Content::Paths { .. } => PORTION,
                };
                bundle.push(portion);
            }
            (!bundle.is_empty()).then_some(bundle)
        })
    }

    fn of_pairs(predicate: Id, runs: &'a Runs, except: &'a Runs) -> Vec<Self> {
        let is_excepted = |run| except.iter().any(|other| Arc::ptr_eq(run, other));
        runs.iter()
            .filter(|run| !is_excepted(run))
            .flat_map(|run| run.pairs().chunks(PORTION))
            .map(|pairs| Content::Pairs { pairs, except })
            .map(|content| Self { predicate, content })
            .collect()
    }

    fn of_paths(predicate: Id, paths: Paths<'a>, except: Known<'a>) -> Vec<Self> {
        let paths = Arc::new(paths);
        let content = |starts| Content::Paths {
            paths: Arc::clone(&paths),
            starts,
            except,
        };
        let contents = paths.portions().map(content);
        contents
            .map(|content| Self { predicate, content })
            .collect()
    }
}

impl Store {
    /// The *gains* of this layer: the facts that neither its base nor `except` holds.
    pub fn gains<'a>(
        &'a self,
        except: Option<&'a Self>,
    ) -> impl Iterator<Item = Portion<'a>> + Send {
        let predicates = self.own_predicates().into_iter();
        predicates.flat_map(move |predicate| self.gains_of(predicate, except))
    }

    pub fn gains_of<'a>(&'a self, predicate: Id, except: Option<&'a Self>) -> Vec<Portion<'a>> {
        let except = except.map_or(&[][..], |store| store.runs(predicate));
        let own = self.own_runs(predicate);
        if !self.is_transitive(predicate) {
            return Portion::of_pairs(predicate, own, except);
        }
        let edges = self.runs(predicate);
        let inherited = &edges[..edges.len() - own.len()];
        if self
            .base()
            .is_some_and(|base| base.is_transitive(predicate))
        {
            let known = Known {
                pairs: [except, &[]],
                edges: inherited,
            };
            return Portion::of_paths(predicate, Paths::through(edges, own), known);
        }
        let known = Known {
            pairs: [except, inherited],
            edges: &[],
        };
        Portion::of_paths(predicate, Paths::all(edges), known)
    }

    /// At least the facts of this store that `other`, which lies over the same base, does not hold.
    pub fn beyond<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Portion<'a>> + Send {
        let predicates = self.own_predicates().into_iter();
        predicates.flat_map(move |predicate| self.beyond_for(predicate, other))
    }

    fn beyond_for<'a>(&'a self, predicate: Id, other: &'a Self) -> Vec<Portion<'a>> {
        let edges = self.runs(predicate);
        let others = other.runs(predicate);
        if !self.is_transitive(predicate) {
            return Portion::of_pairs(predicate, edges, others);
        }
        if !other.is_transitive(predicate) {
            let known = Known {
                pairs: [others, &[]],
                edges: &[],
            };
            return Portion::of_paths(predicate, Paths::all(edges), known);
        }
        let unshared = |run: &Arc<Run>| {
            let mut pairs = run.pairs().to_vec();
            other.subtract_known(predicate, &mut pairs);
            Run::from_sorted(pairs)
        };
        let new: Vec<Arc<Run>> = edges.iter().map(unshared).collect();
        let known = Known {
            edges: others,
            ..Known::default()
        };
        Portion::of_paths(predicate, Paths::through(edges, &new), known)
    }
}
