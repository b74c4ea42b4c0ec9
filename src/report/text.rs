//! The report of a verdict for people: a headline that starts with the answer, and then the reasons.

use super::overview::{Fate, Item, Overview};
use super::page::{Ink, Page, spell_term};
use super::route::Routes;
use super::triple::GeneralizedTriple;
use super::verdict::{Answer, Doubt, NearMiss, Question, Verdict};
use super::{causes, tree};
use crate::base::counted;
use std::fmt;
use std::sync::Arc;

/// Lines of a list, before the rest are only counted.
const LISTED: usize = 20;

/// Displays a [`Verdict`] for people. Its first word is the answer.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    verdict: &'a Verdict,
    is_colored: bool,
    width: usize,
}

impl Verdict {
    /// The report for people, with a choice of colour and width.
    pub fn report(&self) -> Report<'_> {
        Report {
            verdict: self,
            is_colored: false,
            width: 80,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}

impl Report<'_> {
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
        page.width = self.width;
        page.is_colored = self.is_colored;
        let ink = match verdict.answer {
            Answer::Yes => Ink::Good,
            Answer::No => Ink::Bad,
            Answer::Unknown => Ink::Unsure,
        };
        let answer = (ink, format!("{}:", verdict.answer));
        page.heading(answer, Ink::Plain, &headline(verdict));
        match verdict.directions() {
            Some(directions) => write_directions(verdict.answer, directions, &mut page),
            None => write_reasons(verdict, &mut page),
        }
        if !verdict.notes.is_empty() {
            page.gap();
            page.sentence("", Ink::Faint, &verdict.notes.join(" "));
        }
        f.write_str(page.text().trim_end())
    }
}

fn headline(verdict: &Verdict) -> String {
    let premise = &verdict.premise;
    let because = if verdict.clashes.is_empty() {
        String::new()
    } else {
        format!(", but only because {premise} is inconsistent")
    };
    let missing = |one, many| counted(verdict.missing.len(), one, many);
    match (&verdict.question, verdict.answer) {
        (_, Answer::Unknown) if matches!(verdict.doubt, Doubt::OutOfTime) => {
            "the search ran out of time; --timeout gives it more".to_owned()
        }
        (Question::Check, Answer::Yes) => format!("{premise} is consistent"),
        (Question::Check, Answer::Unknown) => {
            format!("the rules cannot tell whether {premise} is consistent")
        }
        (Question::Check, Answer::No) => {
            let clashes = counted(verdict.clashes.len(), "clash", "clashes");
            let causes = counted(verdict.causes().count(), "cause", "causes");
            format!("{premise} is inconsistent: {clashes} with {causes}")
        }
        (Question::Entails { conclusion }, answer) => match answer {
            Answer::Yes => format!("{premise} entails {conclusion}{because}"),
            Answer::No => {
                let missing = missing("triple does", "triples do");
                format!("{premise} does not entail {conclusion}; {missing} not follow")
            }
            Answer::Unknown => {
                let missing = missing("triple", "triples");
                format!(
                    "the rules cannot tell whether {premise} entails {conclusion}; they do not derive {missing}"
                )
            }
        },
        (Question::Equivalent { directions }, answer) => {
            let both = format!("{premise} and {}", directions[1].premise);
            match answer {
                Answer::Yes => format!("{both} are equivalent"),
                Answer::No => format!("{both} are not equivalent"),
                Answer::Unknown => format!("the rules cannot tell whether {both} are equivalent"),
            }
        }
        (Question::Explain { .. }, answer) => match answer {
            Answer::Yes => format!("it follows{because}"),
            Answer::No => format!("it does not follow from {premise}"),
            Answer::Unknown => format!("the rules cannot tell whether it follows from {premise}"),
        },
    }
}

/// Reports each entailment of an equivalence, unless there is nothing to say but yes.
fn write_directions<'a>(answer: Answer, directions: &'a [Verdict; 2], page: &mut Page<'a>) {
    for direction in directions {
        if answer != Answer::Yes || !direction.clashes.is_empty() {
            page.prefixes = &direction.prefixes;
            page.gap();
            page.sentence("", Ink::Plain, &headline(direction));
            write_reasons(direction, page);
        }
    }
}

fn write_reasons(verdict: &Verdict, page: &mut Page<'_>) {
    match &verdict.question {
        Question::Explain { goal } if verdict.proof.is_none() => list(goal, page, write_triple),
        _ => write_missing(verdict, page),
    }
    if let Doubt::BeyondRules(reason) = &verdict.doubt {
        page.gap();
        let text = format!("Why it is unknown: {reason}.");
        page.sentence("", Ink::Plain, &text);
    }
    write_proof(verdict, page);
    causes::write_all(verdict, page);
    if !verdict.clashes.is_empty() && !matches!(verdict.question, Question::Check) {
        page.gap();
        let text = "Anything follows from an inconsistent graph. check lists all its clashes.";
        page.sentence("", Ink::Faint, text);
    }
    write_hints(verdict, page);
}

fn write_missing(verdict: &Verdict, page: &mut Page<'_>) {
    let mut overview = Overview::default();
    for triple in &verdict.decisive {
        overview.add(Item {
            fate: Fate::Missing,
            triple: triple.terms(),
            graph: None,
            is_inferred: false,
            place: None,
        });
    }
    let routes = Routes::new(verdict.missing.iter().map(GeneralizedTriple::terms));
    overview.draw(page, &|item| {
        routes.describe(item.triple, &verdict.prefixes)
    });
    let others = verdict.missing.len() - verdict.decisive.len();
    if others > 0 {
        let others = counted(others, "more triple fails", "more triples fail");
        page.gap();
        let text = format!("{others} along with these, through shared blank nodes.");
        page.sentence("", Ink::Faint, &text);
    }
}

fn write_proof(verdict: &Verdict, page: &mut Page<'_>) {
    if !verdict.matches.is_empty() {
        page.gap();
        list(&verdict.matches, page, write_match);
    }
    if let Some(proof) = &verdict.proof
        && !proof.steps.is_empty()
    {
        page.gap();
        tree::draw(proof, "", page);
    }
}

/// What `explain` offers for a triple that does not follow.
fn write_hints(verdict: &Verdict, page: &mut Page<'_>) {
    let heading = if verdict.near_misses.iter().any(|miss| miss.holds) {
        "A near miss does follow:"
    } else {
        "The input spells it differently, though this does not follow either:"
    };
    section(heading, &verdict.near_misses, page, write_near_miss);
    let heading = "What does hold of its subject:";
    section(heading, &verdict.known, page, write_triple);
}

fn write_triple(page: &mut Page<'_>, triple: &GeneralizedTriple) {
    page.triple("  ", "    ", triple, None);
}

fn write_match(page: &mut Page<'_>, [node, term]: &[Arc<str>; 2]) {
    let node = spell_term(page.prefixes, node);
    let term = spell_term(page.prefixes, term);
    let words = [node, "matches".into(), term];
    page.line("  ", "    ", words.map(|word| (Ink::Plain, word)));
}

fn write_near_miss(page: &mut Page<'_>, miss: &NearMiss) {
    let remark = format!("({})", miss.differences.join(", "));
    page.triple("  ", "    ", &miss.triple, Some((Ink::Rule, remark)));
}

fn section<T>(heading: &str, items: &[T], page: &mut Page<'_>, write: fn(&mut Page<'_>, &T)) {
    if !items.is_empty() {
        page.gap();
        page.sentence("", Ink::Plain, heading);
        list(items, page, write);
    }
}

fn list<T>(items: &[T], page: &mut Page<'_>, write: fn(&mut Page<'_>, &T)) {
    for item in items.iter().take(LISTED) {
        write(page, item);
    }
    page.more(items.len().saturating_sub(LISTED));
}
