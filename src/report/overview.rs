//! Many triples on one screen: the schema first, grouped by predicate, each group counted, and a few of each shown.
//!
//! ```text
//! Schema
//!   rdfs:subClassOf: 1 removed, 80 added; inferred: 12 removed
//!     - :Oak rdfs:subClassOf :Tree  old.ttl:12
//!     + :Elm rdfs:subClassOf :Tree  new.ttl:40
//!     - :Oak rdfs:subClassOf :Plant  inferred
//! ```
//!
//! It keeps only the counts and the examples, so it takes any number of triples in little memory.

use super::page::{Ink, Page, Word, spell_term, words};
use crate::base::{ColdSort, Place, counted, thousands};
use crate::term::vocabulary::{OWL, RDF, RDF_TYPE, RDFS};
use hashbrown::HashMap;
use std::cmp::Reverse;

/// The lines that the groups may fill.
const SCREEN: usize = 40;

/// Groups that get a heading, where not all fits.
const HEADED_GROUPS: usize = 10;

/// The lines in which further groups are named with their counts.
const NAMING_LINES: usize = 3;

/// Examples of one kind in one group, where not all fits.
const FEW: usize = 5;

/// What happened to a triple.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Removed,
    Added,
    Missing,
}

impl Fate {
    const ALL: [Self; 3] = [Self::Removed, Self::Added, Self::Missing];

    fn word(self) -> &'static str {
        match self {
            Self::Removed => "removed",
            Self::Added => "added",
            Self::Missing => "missing",
        }
    }

    fn sign(self) -> Option<Word> {
        match self {
            Self::Removed => Some((Ink::Bad, "-".to_owned())),
            Self::Added => Some((Ink::Good, "+".to_owned())),
            Self::Missing => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub fate: Fate,
    pub triple: [&'a str; 3],
    pub graph: Option<&'a str>,
    pub is_inferred: bool,
    pub place: Option<&'a Place>,
}

/// Says where the subject of an item hangs, if it is a blank node.
pub(super) type RouteOf<'r> = &'r dyn Fn(&Item<'_>) -> Option<String>;

/// The items of one group that have the same fate, and are all stated or all inferred.
#[derive(Default)]
struct Pile<'a> {
    count: usize,
    examples: Vec<Item<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Section {
    Schema,
    Data,
}

struct Group<'a> {
    section: Section,
    predicate: &'a str,
    /// The stated piles and then the inferred ones, each in the order of [`Fate::ALL`].
    piles: [Pile<'a>; PILES],
}

const PILES: usize = 2 * Fate::ALL.len();

/// How many examples of each pile of a group are shown.
type Shown = [usize; PILES];

#[derive(Default)]
pub(super) struct Overview<'a> {
    groups: Vec<Group<'a>>,
    numbers: HashMap<(Section, &'a str), usize>,
}

impl<'a> Overview<'a> {
    pub fn add(&mut self, item: Item<'a>) {
        let section = section_of(item.triple);
        let predicate = item.triple[1];
        let number = *self.numbers.entry((section, predicate)).or_insert_with(|| {
            self.groups.push(Group {
                section,
                predicate,
                piles: Default::default(),
            });
            self.groups.len() - 1
        });
        let pile = usize::from(item.is_inferred) * Fate::ALL.len() + item.fate as usize;
        let pile = &mut self.groups[number].piles[pile];
        pile.count += 1;
        if pile.examples.len() < SCREEN {
            pile.examples.push(item);
        }
    }

    pub fn draw(&self, page: &mut Page<'_>, route_of: RouteOf<'_>) {
        let mut groups: Vec<&Group<'_>> = self.groups.iter().collect();
        groups.cold_sort_by_key(|group| group.rank());
        let shown = show_all(&groups, page, route_of)
            .unwrap_or_else(|| show_a_few(&groups, page, route_of));
        let (headed, others) = groups.split_at(shown.len());
        let mut section = None;
        let mut hidden: usize = groups.iter().map(|group| group.count()).sum();
        for (group, shown) in headed.iter().zip(shown) {
            if section.replace(group.section) != Some(group.section) {
                page.gap();
                page.sentence("", Ink::Strong, group.section.title());
            }
            group.draw_heading(page);
            for (pile, shown) in group.piles.iter().zip(shown) {
                for item in &pile.examples[..shown] {
                    draw_item(item, page, route_of);
                }
                hidden -= shown;
            }
        }
        if hidden > 0 {
            page.gap();
            draw_others(others, page);
            let hidden = counted(hidden, "triple is", "triples are");
            page.sentence(
                "",
                Ink::Faint,
                &format!("{hidden} not shown. --json lists them all."),
            );
        }
    }
}

impl Section {
    fn title(self) -> &'static str {
        match self {
            Self::Schema => "Schema",
            Self::Data => "Data",
        }
    }
}

/// The local name of an IRI in a namespace.
fn name_in<'t>(namespace: &str, term: &'t str) -> Option<&'t str> {
    let iri = term.strip_prefix('<')?.strip_suffix('>')?;
    iri.strip_prefix(namespace)
}

/// The predicates that a reviewer looks at first, in that order.
const HIERARCHY: [&str; 4] = ["subClassOf", "subPropertyOf", "domain", "range"];

fn hierarchy_rank(predicate: &str) -> Option<usize> {
    let name = name_in(RDFS, predicate)?;
    HIERARCHY.iter().position(|other| *other == name)
}

fn section_of([_, predicate, object]: [&str; 3]) -> Section {
    let is_schema = if predicate == RDF_TYPE {
        name_in(OWL, object).is_some_and(|name| !matches!(name, "Thing" | "NamedIndividual"))
            || matches!(name_in(RDFS, object), Some("Class" | "Datatype"))
            || name_in(RDF, object) == Some("Property")
    } else {
        name_in(OWL, predicate).is_some_and(|name| !matches!(name, "sameAs" | "differentFrom"))
            || hierarchy_rank(predicate).is_some()
    };
    if is_schema {
        Section::Schema
    } else {
        Section::Data
    }
}

impl Group<'_> {
    fn count(&self) -> usize {
        self.piles.iter().map(|pile| pile.count).sum()
    }

    fn stated_and_inferred(&self) -> (&[Pile<'_>], &[Pile<'_>]) {
        self.piles.split_at(Fate::ALL.len())
    }

    /// What somebody edited comes before what only follows, and a large group before a small one.
    fn rank(&self) -> impl Ord {
        let (stated, _) = self.stated_and_inferred();
        (
            self.section,
            hierarchy_rank(self.predicate).unwrap_or(HIERARCHY.len()),
            stated.iter().all(|pile| pile.count == 0),
            Reverse(self.count()),
            self.predicate,
        )
    }

    fn draw_heading(&self, page: &mut Page<'_>) {
        let counts = |piles: &[Pile<'_>]| {
            let fates = piles
                .iter()
                .zip(Fate::ALL)
                .filter(|(pile, _)| pile.count > 0);
            let counts =
                fates.map(|(pile, fate)| format!("{} {}", thousands(pile.count), fate.word()));
            counts.collect::<Vec<_>>().join(", ")
        };
        let (stated, inferred) = self.stated_and_inferred();
        let counts = match [counts(stated), counts(inferred)] {
            [stated, inferred] if inferred.is_empty() => stated,
            [stated, inferred] if stated.is_empty() => format!("inferred: {inferred}"),
            [stated, inferred] => format!("{stated}; inferred: {inferred}"),
        };
        let name = format!("{}:", spell_term(page.prefixes, self.predicate));
        let name = [(Ink::Rule, name)].into_iter();
        page.line("  ", "      ", name.chain(words(Ink::Plain, &counts)));
    }
}

fn draw_item(item: &Item<'_>, page: &mut Page<'_>, route_of: RouteOf<'_>) {
    const MARGIN: &str = "        ";
    let mut terms = item.triple.map(|term| spell_term(page.prefixes, term));
    if item.triple[1] == RDF_TYPE {
        terms[1] = "a".to_owned();
    }
    let graph = item
        .graph
        .map(|graph| format!("in {}", spell_term(page.prefixes, graph)));
    let origin = match item.place {
        Some(place) => Some(format!(" {place}")),
        None => item.is_inferred.then(|| " inferred".to_owned()),
    };
    let mut line: Vec<Word> = item.fate.sign().into_iter().collect();
    line.extend(
        terms
            .into_iter()
            .chain(graph)
            .map(|word| (Ink::Plain, word)),
    );
    line.extend(origin.map(|origin| (Ink::Faint, origin)));
    page.line("    ", MARGIN, line);
    if let Some(route) = route_of(item) {
        page.sentence(MARGIN, Ink::Faint, &format!("at {route}"));
    }
}

/// The groups that got no heading, in one paragraph.
fn draw_others(groups: &[&Group<'_>], page: &mut Page<'_>) {
    if groups.is_empty() {
        return;
    }
    let mut line = vec![(Ink::Strong, "Also:".to_owned())];
    let mut length = 0;
    for (index, group) in groups.iter().enumerate() {
        let rest = groups.len() - index;
        if length > NAMING_LINES * page.width.min(100) {
            let rest = counted(rest, "more predicate", "more predicates");
            line.push((Ink::Plain, format!("and {rest}")));
            break;
        }
        let name = spell_term(page.prefixes, group.predicate);
        let comma = if rest > 1 { "," } else { "" };
        let word = format!("{name} ({}){comma}", thousands(group.count()));
        length += word.len();
        line.push((Ink::Plain, word));
    }
    page.line("", "  ", line);
}

/// The lines that an item takes on a page.
fn height(item: &Item<'_>, page: &Page<'_>, route_of: RouteOf<'_>) -> usize {
    let mut draft = Page::plain(page.prefixes);
    draft.width = page.width;
    draw_item(item, &mut draft, route_of);
    draft.text().lines().count()
}

/// Every item, if they all fit.
fn show_all(groups: &[&Group<'_>], page: &Page<'_>, route_of: RouteOf<'_>) -> Option<Vec<Shown>> {
    let mut room = SCREEN.checked_sub(groups.len())?;
    let piles = groups.iter().flat_map(|group| &group.piles);
    for item in piles.flat_map(|pile| &pile.examples) {
        room = room.checked_sub(height(item, page, route_of))?;
    }
    let counts = |group: &&Group<'_>| group.piles.each_ref().map(|pile| pile.count);
    Some(groups.iter().map(counts).collect())
}

/// Shares the screen among the first groups, and grants their wishes for examples in order of urgency.
///
/// Where few links of a hierarchy are lost, they all come first: each takes many inferred triples with it.
fn show_a_few(groups: &[&Group<'_>], page: &Page<'_>, route_of: RouteOf<'_>) -> Vec<Shown> {
    let groups = &groups[..groups.len().min(HEADED_GROUPS)];
    let mut wishes = Vec::new();
    for (number, group) in groups.iter().enumerate() {
        let first_pile = group.piles.iter().position(|pile| pile.count > 0);
        for (index, pile) in group.piles.iter().enumerate() {
            for (round, item) in pile.examples.iter().take(2 * FEW).enumerate() {
                let is_lost_link = item.fate != Fate::Added
                    && !item.is_inferred
                    && pile.count <= 2 * FEW
                    && hierarchy_rank(group.predicate).is_some();
                let urgency = match round {
                    _ if is_lost_link => 0,
                    0 if !item.is_inferred || Some(index) == first_pile => 1,
                    ..FEW => 2 + round + usize::from(item.is_inferred),
                    _ => break,
                };
                wishes.push((urgency, number, index, round));
            }
        }
    }
    wishes.cold_sort();
    let mut shown = vec![Shown::default(); groups.len()];
    let mut room = SCREEN - groups.len();
    for (_, group, pile, round) in wishes {
        let height = height(&groups[group].piles[pile].examples[round], page, route_of);
        if shown[group][pile] == round && height <= room {
            room -= height;
            shown[group][pile] += 1;
        }
    }
    shown
}
