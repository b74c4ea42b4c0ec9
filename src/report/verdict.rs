//! The answer to a question, with its reasons.

use super::{Clash, GeneralizedTriple, Proof, Report};
use crate::term::{Prefixes, text};
use oxrdf::{BlankNode, Term, Triple};
use std::fmt;
use std::sync::Arc;

/// Yes, no, or that the search ran out of time. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Answer {
    /// It follows, they are equivalent, or it is consistent.
    Yes,
    /// It does not follow, they are not equivalent, or it is inconsistent.
    No,
    /// The search reached its [timeout](crate::ReasonerBuilder::with_timeout).
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Question {
    Check,
    Entails { conclusion: String },
    Equivalent { directions: Box<[Verdict; 2]> },
    Explain { goal: Vec<GeneralizedTriple> },
}

/// A triple that was not asked for, and may have been meant.
#[derive(Clone, Debug)]
pub(crate) struct NearMiss {
    pub triple: GeneralizedTriple,
    pub differences: Vec<&'static str>,
    pub holds: bool,
}

/// An [`Answer`], with what is missing, the clashes or the proof. It displays as the command reports it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verdict {
    pub(crate) question: Question,
    /// What the report calls the graph that was asked.
    pub(crate) premise: String,
    pub(crate) answer: Answer,
    pub(crate) missing: Vec<GeneralizedTriple>,
    pub(crate) clashes: Vec<Clash>,
    pub(crate) proof: Option<Proof>,
    pub(crate) matches: Vec<[Arc<str>; 2]>,
    pub(crate) known: Vec<GeneralizedTriple>,
    pub(crate) near_misses: Vec<NearMiss>,
    pub(crate) prefixes: Arc<Prefixes>,
}

impl Verdict {
    pub(crate) fn new(
        question: Question,
        premise: String,
        answer: Answer,
        prefixes: Arc<Prefixes>,
    ) -> Self {
        let (missing, clashes, proof, matches, known, near_misses) = Default::default();
        Self {
            question,
            premise,
            answer,
            missing,
            clashes,
            proof,
            matches,
            known,
            near_misses,
            prefixes,
        }
    }

    /// The verdict on an equivalence, from those on its two entailments.
    pub(crate) fn of_both(directions: [Self; 2]) -> Self {
        let mut worst_first = [Answer::No, Answer::Unknown].into_iter();
        let answer = worst_first
            .find(|answer| directions.iter().any(|it| it.answer == *answer))
            .unwrap_or(Answer::Yes);
        let missing = directions
            .iter()
            .flat_map(|it| it.missing.clone())
            .collect();
        let clashes = directions
            .iter()
            .flat_map(|it| it.clashes.clone())
            .collect();
        let (premise, prefixes) = (
            directions[0].premise.clone(),
            Arc::clone(&directions[0].prefixes),
        );
        let question = Question::Equivalent {
            directions: Box::new(directions),
        };
        Self {
            missing,
            clashes,
            ..Self::new(question, premise, answer, prefixes)
        }
    }

    /// The answer. For a check, [`Answer::Yes`] means consistent.
    pub fn answer(&self) -> Answer {
        self.answer
    }

    /// The triples that do not follow. Those that share blank nodes fail together, and are all listed.
    pub fn missing(&self) -> impl Iterator<Item = Triple> {
        self.missing.iter().filter_map(GeneralizedTriple::to_triple)
    }

    /// For a check, every clash. For the other questions, one for each entailment that holds only because its premise
    /// is inconsistent.
    pub fn clashes(&self) -> &[Clash] {
        &self.clashes
    }

    /// The proof of a yes, if one was asked for.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// What the blank nodes of the conclusion stand for in the [`proof`](Self::proof).
    pub fn matches(&self) -> impl Iterator<Item = (BlankNode, Term)> {
        self.matches
            .iter()
            .map(|[node, term]| (BlankNode::new_unchecked(&node[2..]), text::to_term(term)))
    }

    /// For an equivalence, whether the first graph entails the second, and whether the second entails the first.
    pub fn directions(&self) -> Option<&[Verdict; 2]> {
        match &self.question {
            Question::Equivalent { directions } => Some(directions),
            _ => None,
        }
    }

    /// The report for people, with a choice of colour and width.
    pub fn report(&self) -> Report<'_> {
        Report::new(self)
    }

    /// One JSON object, as the command's `--json` prints it.
    pub fn to_json(&self) -> String {
        super::json::verdict(self)
    }

    /// A picture in Graphviz's DOT language of the proof, or of one clash of each cause. `None` if there is neither.
    pub fn to_dot(&self) -> Option<String> {
        let causes = self
            .clashes
            .chunk_by(|a, b| a.cause == b.cause)
            .map(|group| &group[0].proof);
        let proofs: Vec<&Proof> = self.proof.iter().chain(causes).collect();
        (!proofs.is_empty()).then(|| super::dot::picture(proofs))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}
