//! The clashes that the rules themselves find: a constraint that matches, and different values that would be the same.

use super::finding::{Evidence, Finding};
use crate::base::Result;
use crate::question::model::Model;
use crate::report::ClashKind;
use crate::term::vocabulary::TYPE;

pub(super) fn findings<'a>(model: &Model) -> Result<Vec<Finding<'a>>> {
    let logic = model.logic();
    let mut findings = Vec::new();
    for violation in logic.violations(&model.layer, &model.setup.control)? {
        let premises = violation.premises(logic, &model.layer.facts);
        let last = violation.triples().last().or(premises.last().copied());
        findings.push(Finding {
            kind: ClashKind::Rule,
            term: last.map_or(TYPE, |[subject, ..]| subject),
            datatypes: Default::default(),
            rule: Some(violation.rule),
            evidence: Evidence::Facts(premises.into()),
        });
    }
    for refusal in model.equalities_of_different_values() {
        let [value, _] = refusal.values;
        let finding = Finding::of_fact(ClashKind::Different, value, None, refusal.equality);
        findings.push(finding);
    }
    Ok(findings)
}
