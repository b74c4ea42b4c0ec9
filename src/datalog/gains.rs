//! Lists what a store holds beyond its base, in portions that threads can work on apart.

use super::paths::Paths;
use super::sorting::subtract;
use super::{Fact, Id, Pair, Runs, Store, count};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// Pairs in one portion: written out, they still fit a core's own cache.
const PORTION: usize = 4096;

/// The most pairs that a portion of paths may expand to, even if each of its walks crosses every edge.
const MOST_PATHS: usize = 1 << 21;

/// Some facts of one predicate. Paths are only expanded when [`Portion::pairs`] is called.
pub(crate) struct Portion<'a> {
    pub predicate: Id,
    except: &'a Runs,
    content: Content<'a>,
}

enum Content<'a> {
    Pairs(&'a [Pair]),
    Paths {
        paths: Arc<Paths<'a>>,
        starts: Range<usize>,
        base_pairs: &'a Runs,
        base_edges: &'a Runs,
    },
}

impl<'a> Portion<'a> {
    pub fn pairs(&self) -> Cow<'a, [Pair]> {
        let mut listed = Vec::new();
        match &self.content {
            Content::Pairs(pairs) if self.except.is_empty() => return Cow::Borrowed(pairs),
            Content::Pairs(pairs) => {
                listed.extend_from_slice(pairs);
                subtract(&mut listed, self.except);
            }
            Content::Paths {
                paths,
                starts,
                base_pairs,
                base_edges,
            } => {
                paths.expand(
                    &paths.starts[starts.clone()],
                    [self.except, base_pairs],
                    base_edges,
                    &mut listed,
                );
            }
        }
        Cow::Owned(listed)
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> + Send + use<'a> {
        let (pairs, predicate) = (self.pairs(), self.predicate);
        (0..pairs.len()).map(move |index| [pairs[index].key(), predicate, pairs[index].value()])
    }
}

impl Store {
    /// The facts of this layer that neither its base nor `except` holds. All of `except` must be in the store.
    pub fn gains<'a>(
        &'a self,
        except: Option<&'a Self>,
    ) -> impl Iterator<Item = Portion<'a>> + Send {
        self.own_predicates()
            .into_iter()
            .flat_map(move |predicate| self.gains_of(predicate, except))
    }

    pub fn gains_of<'a>(&'a self, predicate: Id, except: Option<&'a Self>) -> Vec<Portion<'a>> {
        let except = except.map_or(&[][..], |store| store.runs(predicate));
        let portion = |content| Portion {
            predicate,
            except,
            content,
        };
        let (edges, own) = (self.runs(predicate), self.own_runs(predicate));
        if !self.is_transitive(predicate) {
            let runs = own
                .iter()
                .filter(|run| !except.iter().any(|other| Arc::ptr_eq(run, other)));
            return runs
                .flat_map(|run| run.pairs().chunks(PORTION))
                .map(Content::Pairs)
                .map(portion)
                .collect();
        }
        let inherited = &edges[..edges.len() - own.len()];
        let (paths, base_pairs, base_edges) = match self.base() {
            Some(base) if base.is_transitive(predicate) => {
                (Paths::through(edges, own), &[][..], inherited)
            }
            _ => (Paths::all(edges), inherited, &[][..]),
        };
        let (paths, step) = (
            Arc::new(paths),
            (MOST_PATHS / count(edges).max(1)).clamp(8, 256),
        );
        let ranges = (0..paths.starts.len())
            .step_by(step)
            .map(|first| first..paths.starts.len().min(first + step));
        ranges
            .map(|starts| {
                portion(Content::Paths {
                    paths: paths.clone(),
                    starts,
                    base_pairs,
                    base_edges,
                })
            })
            .collect()
    }
}
