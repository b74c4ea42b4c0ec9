//! A first look at an input, without reasoning or writing: it finds the schema that the input states.

use super::schema::{Found, GrowingSchema};
use crate::base::{Control, Result};
use crate::io::Input;
use crate::io::read::{Batch, Scopes, read};
use crate::io::write::Digests;
use crate::report::GeneralizedTriple;
use hashbrown::HashMap;

#[derive(Default)]
pub(super) struct Survey {
    pub found: Found,
    /// Those of the schema's documents and the input's, if they were asked for.
    pub digests: Digests,
}

pub(super) fn survey(
    schema: &GrowingSchema,
    input: Input<'_>,
    needs_digests: bool,
    control: &Control,
) -> Result<Survey> {
    let mut whole = Survey::default();
    if needs_digests {
        let setup = &schema.setup;
        setup
            .schema
            .add_digests(&setup.background.terms, &mut whole.digests, control);
    }
    let look = |batch: Batch| {
        let mut survey = Survey {
            found: stated_schema(schema, &batch),
            ..Survey::default()
        };
        if needs_digests {
            survey.digests = Digests::of(&batch.scope, &batch.terms, &batch.statements);
        }
        Ok(survey)
    };
    let collect = |later: Survey| {
        whole.found.extend(later.found);
        whole.digests.add(later.digests);
        Ok(())
    };
    let mut scopes = Scopes::DATA;
    read(input, &mut scopes, control, look, collect)?;
    Ok(whole)
}

fn stated_schema(schema: &GrowingSchema, batch: &Batch) -> Found {
    let GrowingSchema { setup, watch, .. } = schema;
    let known = &setup.background.terms;
    // Terms that the rules do not know only need to differ from those that they do.
    let shared_id = |id| {
        known
            .id(batch.terms.text(id))
            .unwrap_or(known.next_id() + id)
    };
    let mut may_be_schema = HashMap::new();
    let mut found = Found::new();
    for statement in &batch.statements {
        let triple @ [_, predicate, _] = statement.triple;
        let is_candidate = *may_be_schema
            .entry(predicate)
            .or_insert_with(|| watch.may_be_schema(shared_id(predicate)));
        if is_candidate && watch.is_schema(triple.map(shared_id)) {
            let texts = triple.map(|id| batch.terms.text(id).into());
            found.insert(GeneralizedTriple(texts), true);
        }
    }
    found
}
