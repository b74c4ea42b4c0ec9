//! The report of a verdict for people.

use super::page::{Ink, Page, note, spell_term, words};
use super::{Answer, CASES, Clash, ClashKind, GeneralizedTriple, Question, STATED, Verdict, tree};
use crate::base::{counted, thousands};
use crate::datatype::Datatype;
use std::fmt;

/// Lines of a list, before the rest are only counted.
const LISTED: usize = 20;
/// Clashes that are shown of each cause, unless there are more causes than [`LISTED`].
const EXAMPLES: usize = 5;

/// Displays a [`Verdict`] for people. Its first word is the answer.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    verdict: &'a Verdict,
    is_colored: bool,
    width: usize,
}

impl<'a> Report<'a> {
    pub(super) fn new(verdict: &'a Verdict) -> Self {
        Self {
            verdict,
            is_colored: false,
            width: 80,
        }
    }

    /// Uses ANSI colours.
    pub fn colored(self) -> Self {
        Self {
            is_colored: true,
            ..self
        }
    }

    /// Wraps lines at this many columns, and not at 80.
    pub fn with_width(self, width: usize) -> Self {
        Self { width, ..self }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = self.verdict;
        let mut page = Page::plain(&verdict.prefixes);
        (page.width, page.is_colored) = (self.width, self.is_colored);
        let ink = match verdict.answer {
            Answer::Yes => Ink::Good,
            Answer::No => Ink::Bad,
            Answer::Unknown => Ink::Unsure,
        };
        page.line(
            "",
            "  ",
            [(ink, format!("{}:", verdict.answer))]
                .into_iter()
                .chain(words(Ink::Plain, &headline(verdict))),
        );
        reasons(verdict, &mut page);
        for direction in verdict.directions().into_iter().flatten() {
            if verdict.answer != Answer::Yes || !direction.clashes.is_empty() {
                page.prefixes = &direction.prefixes;
                page.gap();
                page.sentence("", Ink::Plain, &headline(direction));
                reasons(direction, &mut page);
            }
        }
        f.write_str(page.text().trim_end())
    }
}

fn headline(verdict: &Verdict) -> String {
    let Verdict {
        premise,
        answer,
        clashes,
        missing,
        ..
    } = verdict;
    let because = if clashes.is_empty() {
        String::new()
    } else {
        format!(", but only because {premise} is inconsistent")
    };
    match (&verdict.question, answer) {
        (_, Answer::Unknown) => "the search ran out of time; --timeout gives it more".to_owned(),
        (Question::Check, Answer::Yes) => format!("{premise} is consistent"),
        (Question::Check, _) => {
            let causes = counted(
                clashes.last().map_or(0, |clash| clash.cause + 1),
                "cause",
                "causes",
            );
            format!(
                "{premise} is inconsistent: {} with {causes}",
                counted(clashes.len(), "clash", "clashes")
            )
        }
        (Question::Entails { conclusion }, Answer::Yes) => {
            format!("{premise} entails {conclusion}{because}")
        }
        (Question::Entails { conclusion }, _) => {
            let missing = counted(missing.len(), "triple does", "triples do");
            format!("{premise} does not entail {conclusion}; {missing} not follow")
        }
        (Question::Equivalent { directions }, _) => {
            let not = if *answer == Answer::Yes { "" } else { "not " };
            format!(
                "{premise} and {} are {not}equivalent",
                directions[1].premise
            )
        }
        (Question::Explain { .. }, Answer::Yes) => format!("it follows{because}"),
        (Question::Explain { .. }, _) => format!("it does not follow from {premise}"),
    }
}

fn reasons(verdict: &Verdict, page: &mut Page<'_>) {
    match &verdict.question {
        Question::Equivalent { .. } => return,
        Question::Explain { goal } if verdict.proof.is_none() => list(goal, page, plain_triple),
        _ => list(&verdict.missing, page, plain_triple),
    }
    if !verdict.matches.is_empty() {
        page.gap();
        list(&verdict.matches, page, |page, [node, term]| {
            let [node, term] = [node, term].map(|it| spell_term(page.prefixes, it));
            page.line(
                "  ",
                "    ",
                [node, "matches".into(), term].map(|word| (Ink::Plain, word)),
            );
        });
    }
    if let Some(proof) = verdict
        .proof
        .as_ref()
        .filter(|proof| !proof.steps.is_empty())
    {
        page.gap();
        tree::draw(proof, "", page);
    }
    let causes: Vec<&[Clash]> = verdict
        .clashes
        .chunk_by(|a, b| a.cause == b.cause)
        .collect();
    causes.iter().for_each(|clashes| {
        cause(
            clashes,
            if causes.len() > LISTED { 1 } else { EXAMPLES },
            page,
        )
    });
    if !causes.is_empty() && !matches!(verdict.question, Question::Check) {
        page.gap();
        page.sentence(
            "",
            Ink::Faint,
            "Anything follows from an inconsistent graph. check lists all its clashes.",
        );
    }
    for (holds, heading) in [
        (true, "A near miss does follow:"),
        (
            false,
            "The input spells it differently, though this does not follow either:",
        ),
    ] {
        let misses: Vec<_> = verdict
            .near_misses
            .iter()
            .filter(|miss| miss.holds == holds)
            .collect();
        section(heading, &misses, page, |page, miss| {
            page.triple(
                "  ",
                "    ",
                &miss.triple,
                Some((Ink::Rule, format!("({})", miss.differences.join(", ")))),
            );
        });
    }
    section(
        "What does hold of its subject:",
        &verdict.known,
        page,
        plain_triple,
    );
}

fn plain_triple(page: &mut Page<'_>, triple: &GeneralizedTriple) {
    page.triple("  ", "    ", triple, None);
}

fn section<T>(heading: &str, items: &[T], page: &mut Page<'_>, item: impl Fn(&mut Page<'_>, &T)) {
    if !items.is_empty() {
        page.gap();
        page.sentence("", Ink::Plain, heading);
        list(items, page, item);
    }
}

fn list<T>(items: &[T], page: &mut Page<'_>, item: impl Fn(&mut Page<'_>, &T)) {
    items.iter().take(LISTED).for_each(|it| item(page, it));
    more(items.len().saturating_sub(LISTED), page);
}

fn more(count: usize, page: &mut Page<'_>) {
    if count > 0 {
        page.sentence(
            "  ",
            Ink::Faint,
            &format!("… and {} more, which --json lists", thousands(count)),
        );
    }
}

/// One cause: its count, the schema statements behind it, and the proofs of its first few clashes.
fn cause(clashes: &[Clash], shown: usize, page: &mut Page<'_>) {
    let first = &clashes[0];
    let datatypes: Vec<String> = first
        .datatypes
        .iter()
        .map(|datatype| spell_term(page.prefixes, datatype))
        .collect();
    let (count, datatypes) = (
        |one, many| counted(clashes.len(), one, many),
        datatypes.join(" and "),
    );
    let is_by_cases = first
        .proof
        .steps
        .last()
        .is_some_and(|step| &*step.rule == CASES);
    let what = match first.kind {
        ClashKind::IllTyped => format!(
            "{} not a valid {datatypes}",
            count("literal is", "literals are")
        ),
        ClashKind::Range => format!("{} outside {datatypes}", count("value lies", "values lie")),
        _ if is_by_cases => {
            format!(
                "every {datatypes} that {} could be leads to a clash",
                spell_term(page.prefixes, &first.term)
            )
        }
        ClashKind::Disjoint
            if Datatype::from_iri(first.term.trim_matches(['<', '>'])).is_some() =>
        {
            format!(
                "{} in {datatypes}, which holds only values",
                count("datatype lies", "datatypes lie")
            )
        }
        ClashKind::Disjoint => format!(
            "{} in {datatypes}, which share no value",
            count("node lies", "nodes lie")
        ),
        ClashKind::Subclass => format!(
            "{} values that the superclass lacks",
            count("datatype has", "datatypes have")
        ),
    };
    page.gap();
    page.line(
        "",
        "  ",
        [(Ink::Bad, format!("{}:", first.kind))]
            .into_iter()
            .chain(words(Ink::Strong, &what)),
    );
    if matches!(first.kind, ClashKind::Range | ClashKind::Disjoint) && !is_by_cases {
        let schema = first
            .proof
            .steps
            .iter()
            .filter(|step| &*step.rule == STATED && !step.triple.0.contains(&first.term));
        let is_shared = |step: &&super::Step| {
            clashes
                .iter()
                .all(|clash| clash.proof.steps.iter().any(|it| it.triple == step.triple))
        };
        for step in schema.take(EXAMPLES).filter(is_shared) {
            page.triple(
                "  because ",
                "    ",
                &step.triple,
                Some((Ink::Faint, note(step))),
            );
        }
    }
    for clash in clashes.iter().take(shown) {
        if clash.proof.steps.len() > 1 {
            page.gap();
        }
        tree::draw(&clash.proof, "  ", page);
    }
    more(clashes.len().saturating_sub(shown), page);
}
