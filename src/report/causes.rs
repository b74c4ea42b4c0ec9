//! The clashes of a verdict for people: each cause with its count, and the proofs of its first few clashes.

use super::clash::{Clash, ClashKind};
use super::page::{Ink, Page, note, spell_rule, spell_term};
use super::proof::{CASES, STATED, Step};
use super::tree;
use super::verdict::Verdict;
use crate::base::counted;
use crate::datatype::Datatype;
use crate::term::Prefixes;
use crate::term::vocabulary::{RDF_FIRST, RDF_REST};

/// Clashes that are shown of each cause.
const EXAMPLES: usize = 5;
/// With more causes than this, one clash of each is shown.
const FEW_CAUSES: usize = 20;

pub(super) fn write_all(verdict: &Verdict, page: &mut Page<'_>) {
    let has_many_causes = verdict.causes().count() > FEW_CAUSES;
    let shown = if has_many_causes { 1 } else { EXAMPLES };
    for clashes in verdict.causes() {
        write_cause(clashes, shown, page);
    }
}

fn write_cause(clashes: &[Clash], shown: usize, page: &mut Page<'_>) {
    let first = &clashes[0];
    let fault = describe(clashes, page.prefixes);
    page.gap();
    page.heading((Ink::Bad, format!("{}:", first.kind)), Ink::Strong, &fault);
    if let Some(form) = expected_form(first) {
        page.sentence("  ", Ink::Plain, &format!("expected {form}"));
    }
    for step in shared_statements(clashes) {
        let remark = (Ink::Faint, note(step));
        page.triple("  because ", "    ", &step.triple, Some(remark));
    }
    for clash in clashes.iter().take(shown) {
        write_clash(clash, page);
    }
    page.more(clashes.len().saturating_sub(shown));
}

/// A rule over a list has all its cells as premises. They would crowd out the triples that clash, so they are counted.
fn write_clash(clash: &Clash, page: &mut Page<'_>) {
    let mut goals = clash.goals.clone();
    let is_cell = |index: &usize| is_list_cell(&clash.pool.steps[*index]);
    if clash.kind == ClashKind::Rule && !goals.iter().all(is_cell) {
        goals.retain(|index| !is_cell(index));
    }
    let proof = clash.pool.proof(&goals);
    if proof.steps.len() > 1 {
        page.gap();
    }
    tree::draw(&proof, "  ", page);
    let cells = clash.goals.len() - goals.len();
    if cells > 0 {
        let text = format!("… and {} of the list", counted(cells, "triple", "triples"));
        page.sentence("  ", Ink::Faint, &text);
    }
}

fn is_list_cell(step: &Step) -> bool {
    &*step.rule == STATED && [RDF_FIRST, RDF_REST].contains(&step.triple.terms()[1])
}

/// What is wrong in some clashes of one cause, in one printable phrase.
pub(super) fn describe(clashes: &[Clash], prefixes: &Prefixes) -> String {
    let first = &clashes[0];
    let count = |one, many| counted(clashes.len(), one, many);
    let spell = |term: &str| spell_term(prefixes, term);
    let datatypes: Vec<String> = first.datatypes.iter().map(|iri| spell(iri)).collect();
    let datatypes = datatypes.join(" and ");
    match first.kind {
        ClashKind::IllTyped => {
            let literals = count("literal is", "literals are");
            format!("{literals} not a valid {datatypes}")
        }
        ClashKind::Range => format!("{} outside {datatypes}", count("value lies", "values lie")),
        ClashKind::Disjoint if is_by_cases(first) => {
            let node = spell(&first.term);
            format!("every {datatypes} that {node} could be leads to a clash")
        }
        ClashKind::Disjoint if datatype_named(&first.term).is_some() => {
            let misplaced = count("datatype lies", "datatypes lie");
            format!("{misplaced} in {datatypes}, which holds only values")
        }
        ClashKind::Disjoint => {
            let nodes = count("node lies", "nodes lie");
            format!("{nodes} in {datatypes}, which share no value")
        }
        ClashKind::Subclass => {
            let subclasses = count("datatype has", "datatypes have");
            format!("{subclasses} values that the superclass lacks")
        }
        ClashKind::Rule => {
            let rule = spell_rule(first.rule().unwrap_or_default());
            format!("{rule} is broken {}", count("time", "times"))
        }
        ClashKind::Different => {
            let pairs = count("pair", "pairs");
            format!("{pairs} of different values would have to be the same")
        }
    }
}

/// What the lexical form of an ill-typed literal should look like.
pub(super) fn expected_form(clash: &Clash) -> Option<&'static str> {
    if clash.kind != ClashKind::IllTyped {
        return None;
    }
    datatype_named(clash.datatypes.first()?).map(Datatype::expected_form)
}

fn datatype_named(term: &str) -> Option<Datatype> {
    Datatype::from_iri(term.trim_matches(['<', '>']))
}

fn is_by_cases(clash: &Clash) -> bool {
    let mut goals = clash.goals.iter();
    goals.any(|goal| &*clash.pool.steps[*goal].rule == CASES)
}

/// A few statements that all the clashes rest on, and that are not about the term at fault: those of the schema.
fn shared_statements(clashes: &[Clash]) -> Vec<&Step> {
    let first = &clashes[0];
    let is_worth_showing = match first.kind {
        ClashKind::Range | ClashKind::Disjoint => !is_by_cases(first),
        ClashKind::Rule | ClashKind::Different => clashes.len() > 1,
        ClashKind::IllTyped | ClashKind::Subclass => false,
    };
    if !is_worth_showing {
        return Vec::new();
    }
    let steps = &first.pool.steps;
    let mut shared = first.pool.support(&first.goals);
    shared.retain(|index| {
        &*steps[*index].rule == STATED && !steps[*index].triple.0.contains(&first.term)
    });
    shared.retain(|index| !is_list_cell(&steps[*index]));
    shared.truncate(EXAMPLES);
    for clash in &clashes[1..] {
        if shared.is_empty() {
            break;
        }
        let support = clash.pool.support(&clash.goals);
        shared.retain(|index| support.binary_search(index).is_ok());
    }
    shared.into_iter().map(|index| &steps[index]).collect()
}
