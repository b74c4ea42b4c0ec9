//! Verdicts and proofs as JSON. `docs/semantics.md` lists the fields.

use super::causes::expected_form;
use super::clash::Clash;
use super::json_writer::Json;
use super::proof::{Proof, Step};
use super::verdict::{NearMiss, Question, Verdict};

impl Verdict {
    /// One JSON object, as the command's `--json` prints it.
    pub fn to_json(&self) -> String {
        let mut json = Json::default();
        write_verdict(&mut json, self);
        json.into_text()
    }
}

impl Proof {
    /// A JSON object with `"steps"` and `"goals"`.
    pub fn to_json(&self) -> String {
        let mut json = Json::default();
        json.object(|json| write_proof_members(json, self));
        json.into_text()
    }
}

fn write_verdict(json: &mut Json, verdict: &Verdict) {
    json.object(|json| {
        json.key("answer").string(&verdict.answer.to_string());
        if let Some(reason) = verdict.reason() {
            json.key("reason").string(reason);
        }
        json.key("skipped").plain(verdict.skipped);
        if !verdict.notes.is_empty() {
            let notes = verdict.notes.iter().map(String::as_str);
            json.key("notes").list(notes, Json::string);
        }
        if !matches!(verdict.question, Question::Check) {
            json.key("missing").list(&verdict.missing, Json::triple);
            json.key("inconsistent").plain(!verdict.clashes.is_empty());
        }
        if !verdict.decisive.is_empty() {
            json.key("decisive").list(&verdict.decisive, Json::triple);
        }
        json.key("clashes").list(&verdict.clashes, write_clash);
        write_explanation(json, verdict);
        if let Some(directions) = verdict.directions() {
            json.key("directions").list(directions, write_verdict);
        }
    });
}

/// The proof, or what `explain` offers in its place.
fn write_explanation(json: &mut Json, verdict: &Verdict) {
    if let Some(proof) = &verdict.proof {
        write_proof_members(json, proof);
        json.key("matches").object(|json| {
            for [node, term] in &verdict.matches {
                json.key(node).string(term);
            }
        });
    } else if let Question::Explain { .. } = verdict.question {
        json.key("known").list(&verdict.known, Json::triple);
        json.key("near_misses")
            .list(&verdict.near_misses, write_near_miss);
    }
}

fn write_clash(json: &mut Json, clash: &Clash) {
    json.object(|json| {
        json.key("kind").string(&clash.kind.to_string());
        if let Some(rule) = clash.rule() {
            json.key("rule").string(rule);
        }
        json.key("cause").plain(clash.cause);
        json.key("term").string(&clash.term);
        let datatypes = clash.datatypes.iter().map(|datatype| &**datatype);
        json.key("datatypes").list(datatypes, Json::string);
        if let Some(form) = expected_form(clash) {
            json.key("expected").string(form);
        }
        json.place(clash.place());
        write_proof_members(json, &clash.passing_proof());
    });
}

fn write_proof_members(json: &mut Json, proof: &Proof) {
    json.key("steps").list(&proof.steps, write_step);
    json.key("goals").list(&proof.goals, Json::plain);
}

fn write_step(json: &mut Json, step: &Step) {
    json.object(|json| {
        json.key("triple").triple(&step.triple);
        json.key("rule").string(&step.rule);
        json.key("premises").list(&step.premises, Json::plain);
        json.place(step.place());
    });
}

fn write_near_miss(json: &mut Json, miss: &NearMiss) {
    json.object(|json| {
        json.key("triple").triple(&miss.triple);
        json.key("holds").plain(miss.holds);
        json.key("differences")
            .list(miss.differences.iter().copied(), Json::string);
    });
}
