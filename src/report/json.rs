//! Verdicts and proofs as JSON. A check can list millions of clashes, so the text is written as it goes.

use super::{Clash, GeneralizedTriple, NearMiss, Proof, Question, Step, Verdict};
use crate::base::{Place, Printable};
use std::fmt::Write;

#[derive(Default)]
struct Json(String);

impl Json {
    /// Writes the comma that the next value or key needs.
    fn separate(&mut self) -> &mut Self {
        if !self.0.is_empty() && !self.0.ends_with(['[', '{', ':']) {
            self.0.push(',');
        }
        self
    }

    fn plain(&mut self, value: impl std::fmt::Display) {
        let _ = write!(self.separate().0, "{value}");
    }

    fn string(&mut self, text: &str) {
        // JSON allows characters that a terminal obeys, and reads our escapes for them.
        self.plain(Printable(&serde_json::Value::from(text).to_string()));
    }

    fn key(&mut self, key: &str) -> &mut Self {
        self.string(key);
        self.0.push(':');
        self
    }

    fn object(&mut self, members: impl FnOnce(&mut Self)) {
        self.plain('{');
        members(self);
        self.0.push('}');
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut Self, T)) {
        self.plain('[');
        items.into_iter().for_each(|it| item(self, it));
        self.0.push(']');
    }

    fn triple(&mut self, triple: &GeneralizedTriple) {
        self.list(triple.terms(), Self::string);
    }

    fn place(&mut self, place: Option<&Place>) {
        let Some(place) = place else { return };
        self.key("file").string(place.file());
        place
            .line()
            .into_iter()
            .for_each(|line| self.key("line").plain(line));
    }

    fn step(&mut self, step: &Step) {
        self.object(|json| {
            json.key("triple").triple(&step.triple);
            json.key("rule").string(&step.rule);
            json.key("premises").list(&step.premises, Self::plain);
            json.place(step.place());
        });
    }

    fn proof_members(&mut self, proof: &Proof) {
        self.key("steps").list(&proof.steps, Self::step);
        self.key("goals").list(&proof.goals, Self::plain);
    }

    fn clash(&mut self, clash: &Clash) {
        self.object(|json| {
            json.key("kind").string(&clash.kind.to_string());
            json.key("cause").plain(clash.cause);
            json.key("term").string(&clash.term);
            json.key("datatypes")
                .list(clash.datatypes.iter().map(|it| &**it), Self::string);
            json.place(clash.place());
            json.proof_members(&clash.proof);
        });
    }

    fn near_miss(&mut self, miss: &NearMiss) {
        self.object(|json| {
            json.key("triple").triple(&miss.triple);
            json.key("holds").plain(miss.holds);
            json.key("differences")
                .list(miss.differences.iter().copied(), Self::string);
        });
    }

    fn verdict(&mut self, verdict: &Verdict) {
        self.object(|json| {
            json.key("answer").string(&verdict.answer.to_string());
            if !matches!(verdict.question, Question::Check) {
                json.key("missing").list(&verdict.missing, Self::triple);
                json.key("inconsistent").plain(!verdict.clashes.is_empty());
            }
            json.key("clashes").list(&verdict.clashes, Self::clash);
            if let Some(proof) = &verdict.proof {
                json.proof_members(proof);
                json.key("matches").object(|json| {
                    verdict
                        .matches
                        .iter()
                        .for_each(|[node, term]| json.key(node).string(term))
                });
            } else if let Question::Explain { .. } = verdict.question {
                json.key("known").list(&verdict.known, Self::triple);
                json.key("near_misses")
                    .list(&verdict.near_misses, Self::near_miss);
            }
            if let Some(directions) = verdict.directions() {
                json.key("directions").list(directions, Self::verdict);
            }
        });
    }
}

pub(super) fn verdict(verdict: &Verdict) -> String {
    let mut json = Json::default();
    json.verdict(verdict);
    json.0
}

pub(super) fn proof(proof: &Proof) -> String {
    let mut json = Json::default();
    json.object(|json| json.proof_members(proof));
    json.0
}
