//! The answer to a question, with its reasons.

use super::clash::Clash;
use super::proof::Proof;
use super::triple::GeneralizedTriple;
use crate::term::{Prefixes, text};
use oxrdf::{BlankNode, Term, Triple};
use std::fmt;
use std::sync::Arc;

/// Yes, no, or that it could not be decided. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Answer {
    /// It follows, they are equivalent, or it is consistent.
    Yes,
    /// It does not follow, they are not equivalent, or it is inconsistent.
    No,
    /// The search reached its [timeout](crate::ReasonerBuilder::with_timeout), or the rules of OWL 2 RL cannot tell.
    /// [`Verdict::reason`] says which.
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

/// Why an answer is unknown.
#[derive(Clone, Debug, Default)]
pub(crate) enum Doubt {
    #[default]
    OutOfTime,
    /// The rules do not derive what is missing, and it may follow all the same, for this reason.
    BeyondRules(String),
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
    /// Only counts if the answer is unknown.
    pub(crate) doubt: Doubt,
    pub(crate) missing: Vec<GeneralizedTriple>,
    /// The missing triples to look at. The others only fail along with them, since they share blank nodes.
    pub(crate) decisive: Vec<GeneralizedTriple>,
    pub(crate) clashes: Vec<Clash>,
    pub(crate) proof: Option<Proof>,
    /// Each blank node of the conclusion, with the term that it stands for.
    pub(crate) matches: Vec<[Arc<str>; 2]>,
    /// What holds of the subject of a triple that does not follow.
    pub(crate) known: Vec<GeneralizedTriple>,
    pub(crate) near_misses: Vec<NearMiss>,
    /// Sentences on how far the answer reaches.
    pub(crate) notes: Vec<String>,
    pub(crate) skipped: u64,
    pub(crate) prefixes: Arc<Prefixes>,
}

impl Verdict {
    pub(crate) fn new(
        question: Question,
        premise: String,
        answer: Answer,
        prefixes: Arc<Prefixes>,
    ) -> Self {
        Self {
            question,
            premise,
            answer,
            doubt: Doubt::OutOfTime,
            missing: Vec::new(),
            decisive: Vec::new(),
            clashes: Vec::new(),
            proof: None,
            matches: Vec::new(),
            known: Vec::new(),
            near_misses: Vec::new(),
            notes: Vec::new(),
            skipped: 0,
            prefixes,
        }
    }

    /// The verdict on an equivalence, from those on its two entailments.
    pub(crate) fn of_both(directions: [Self; 2]) -> Self {
        let [forward, backward] = &directions;
        let decisive = match (forward.answer, backward.answer) {
            (Answer::Yes, _) | (Answer::Unknown, Answer::No) => backward,
            _ => forward,
        };
        let mut both = Self::new(
            Question::Check,
            forward.premise.clone(),
            decisive.answer,
            Arc::clone(&forward.prefixes),
        );
        both.doubt = decisive.doubt.clone();
        both.notes = decisive.notes.clone();
        both.missing = [&forward.missing[..], &backward.missing].concat();
        both.clashes = [&forward.clashes[..], &backward.clashes].concat();
        // Each direction has counted both inputs.
        both.skipped = forward.skipped.max(backward.skipped);
        both.question = Question::Equivalent {
            directions: Box::new(directions),
        };
        both
    }

    /// The answer. For a check, [`Answer::Yes`] means consistent.
    pub fn answer(&self) -> Answer {
        self.answer
    }

    /// Why the answer is [`Answer::Unknown`], if it is.
    pub fn reason(&self) -> Option<&str> {
        let reason = match &self.doubt {
            Doubt::OutOfTime => "the search ran out of time",
            Doubt::BeyondRules(reason) => reason,
        };
        (self.answer == Answer::Unknown).then_some(reason)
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

    /// The clashes, in groups with one cause.
    pub(super) fn causes(&self) -> impl Iterator<Item = &[Clash]> {
        self.clashes.chunk_by(|a, b| a.cause == b.cause)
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

    /// The statements with errors that [`Input::skip_errors`](crate::Input::skip_errors) passed over, in all inputs.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }
}
