//! Checks a proof, as JSON gives it, against the rule files. It shares no code with the search.

use crate::naive::{Bindings, Fact, Facts, IS, Rule, RuleSet, solutions, unify};
use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Step {
    pub triple: Fact,
    pub rule: String,
    pub premises: Vec<usize>,
}

pub fn steps_of(json: &str) -> Vec<Step> {
    let step = |step: &Value| Step {
        triple: serde_json::from_value(step["triple"].clone()).unwrap(),
        rule: step["rule"].as_str().unwrap().into(),
        premises: serde_json::from_value(step["premises"].clone()).unwrap(),
    };
    serde_json::from_str::<Value>(json).unwrap()["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(step)
        .collect()
}

/// Checks the shape of a proof, and each step with `follows`.
pub fn check_steps(
    steps: &[Step],
    goal: &Fact,
    follows: &dyn Fn(&Step) -> bool,
) -> Result<(), String> {
    if steps.last().map(|step| &step.triple) != Some(goal) {
        return Err("the last step is not the goal".into());
    }
    for (index, step) in steps.iter().enumerate() {
        let fault = if step.premises.iter().any(|premise| *premise >= index) {
            "rests on a later step"
        } else if steps[..index]
            .iter()
            .any(|earlier| earlier.triple == step.triple)
        {
            "is proved twice"
        } else if index + 1 < steps.len()
            && !steps.iter().any(|later| later.premises.contains(&index))
        {
            "is not used"
        } else if !follows(step) {
            "does not follow"
        } else {
            continue;
        };
        return Err(format!("step {index} {fault}: {steps:#?}"));
    }
    Ok(())
}

pub struct Checker {
    rules: Vec<Rule>,
    stated: Facts,
    term_facts: Facts,
}

impl Checker {
    pub fn new(rules: RuleSet, stated: &Facts) -> Self {
        Self {
            rules: rules.rules(),
            stated: stated.clone(),
            term_facts: rules.term_facts(stated),
        }
    }

    pub fn check(&self, steps: &[Step], goal: &Fact) -> Result<(), String> {
        check_steps(steps, goal, &|step| self.follows(step, steps))
    }

    fn follows(&self, step: &Step, steps: &[Step]) -> bool {
        match step.rule.as_str() {
            "stated" => step.premises.is_empty() && self.stated.contains(&step.triple),
            "rdfD1" => self.term_facts.contains(&step.triple),
            name => self
                .rules
                .iter()
                .filter(|rule| rule.name == name)
                .any(|rule| self.applies(rule, step, steps)),
        }
    }

    fn applies(&self, rule: &Rule, step: &Step, steps: &[Step]) -> bool {
        let (hidden, shown): (Vec<Fact>, Vec<Fact>) =
            rule.body.iter().cloned().partition(|atom| atom[1] == IS);
        let concludes = |start: Bindings| {
            let mut premises = shown.iter().zip(&step.premises);
            let bindings = premises.try_fold(start, |known, (atom, index)| {
                unify(atom, &steps[*index].triple, &known)
            });
            bindings.is_some_and(|known| {
                rule.head
                    .iter()
                    .any(|head| unify(head, &step.triple, &known).is_some())
            })
        };
        shown.len() == step.premises.len()
            && solutions(&hidden, &self.term_facts)
                .into_iter()
                .any(concludes)
    }
}
