//! What a no shows: the triples that do not follow, and among those that share blank nodes the ones that matter.
//!
//! One changed item makes a whole list fail. A triple *matters* if nothing matches it even on its own. If there is no
//! such triple, the group is followed outward from its root, and the first triple that cannot be matched along with
//! those before it matters.

use super::budget::{Budget, Search, in_time};
use super::matcher::{Colours, Matcher};
use super::patterns::{Part, Patterns};
use super::proof::Texts;
use crate::base::{ColdSort, Result};
use crate::datalog::Fact;
use crate::report::Verdict;
use crate::term::Id;
use hashbrown::{HashMap, HashSet};
use std::time::Duration;

/// The answer is known by now, so this is all the time that is spent on showing it well.
const MOST_TIME: Duration = Duration::from_secs(2);
/// Groups are looked into until they have had this many triples. Later ones are shown by their roots.
const MOST_EXAMINED: usize = 100_000;

/// Fills in what `verdict` says of the `missing` parts.
pub(super) fn report(
    patterns: &Patterns<'_>,
    missing: &[Part],
    colours: &Colours<'_>,
    time: Duration,
    verdict: &mut Verdict,
) -> Result<()> {
    let budget = Budget::new(time.min(MOST_TIME), &patterns.model.setup.control);
    let mut examiner = Examiner {
        patterns,
        matcher: Matcher::new(&patterns.model, colours, &budget),
        examined: 0,
    };
    let mut texts = Texts::default();
    let mut spell = |triple: Fact| texts.triple(&patterns.conclusion.terms, triple);
    for part in missing {
        let triples = part.triples.iter().copied();
        verdict.missing.extend(triples.map(&mut spell));
        let decisive = examiner.decisive(&outward(patterns, part))?;
        verdict
            .decisive
            .extend(decisive.into_iter().map(&mut spell));
    }
    Ok(())
}

struct Examiner<'a> {
    patterns: &'a Patterns<'a>,
    matcher: Matcher<'a>,
    /// How many triples the groups so far had.
    examined: usize,
}

impl Examiner<'_> {
    /// At least one of some triples that fail together.
    fn decisive(&mut self, ordered: &[Fact]) -> Result<Vec<Fact>> {
        if ordered.len() > 1 && self.examined < MOST_EXAMINED {
            self.examined += ordered.len();
            match in_time(self.search(ordered))? {
                Some(decisive) => return Ok(decisive),
                None => self.examined = MOST_EXAMINED,
            }
        }
        Ok(vec![ordered[0]])
    }

    fn search(&mut self, ordered: &[Fact]) -> Search<Vec<Fact>> {
        let mut failing_alone = Vec::new();
        for triple in ordered {
            if !self.matches(&[*triple])? {
                failing_alone.push(*triple);
            }
        }
        if !failing_alone.is_empty() {
            return Ok(failing_alone);
        }
        // The first `matching` triples match together, and the first `failing` do not.
        let mut matching = 1;
        let mut failing = ordered.len();
        while failing - matching > 1 {
            let middle = matching.midpoint(failing);
            if self.matches(&ordered[..middle])? {
                matching = middle;
            } else {
                failing = middle;
            }
        }
        Ok(vec![ordered[failing - 1]])
    }

    fn matches(&mut self, triples: &[Fact]) -> Search<bool> {
        for part in self.patterns.parts_of(triples) {
            if self.matcher.solve(&part)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The triples of a part, nearest to its root first. The root has a named subject, or one that nothing points to.
fn outward(patterns: &Patterns<'_>, part: &Part) -> Vec<Fact> {
    let triples = &part.triples;
    if triples.len() == 1 {
        return triples.clone();
    }
    let nodes = |[subject, _, object]: Fact| {
        let ends = [subject, object].into_iter();
        ends.filter(|id| patterns.is_variable(*id))
    };
    let mut by_node: HashMap<Id, Vec<Fact>> = HashMap::new();
    for triple in triples {
        for node in nodes(*triple) {
            by_node.entry(node).or_default().push(*triple);
        }
    }
    let objects: HashSet<Id> = triples.iter().map(|triple| triple[2]).collect();
    let mut roots = triples.clone();
    roots.cold_sort_by_key(|[subject, ..]| {
        (patterns.is_variable(*subject), objects.contains(subject))
    });
    let mut ordered = Vec::new();
    let mut seen = HashSet::new();
    // Triples that are only connected inside triple terms need a root of their own.
    for root in roots {
        let mut next = ordered.len();
        ordered.extend(seen.insert(root).then_some(root));
        while let Some(&triple) = ordered.get(next) {
            next += 1;
            let neighbours = nodes(triple).filter_map(|node| by_node.remove(&node));
            ordered.extend(neighbours.flatten().filter(|other| seen.insert(*other)));
        }
    }
    ordered
}
