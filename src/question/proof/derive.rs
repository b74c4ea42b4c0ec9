//! The single steps that lead to a fact.

use crate::base::ColdSort;
use crate::closure::{ClosedInput, Layer, Logic, TermOracle};
use crate::datalog::{Analysed, Bindings, Fact, Finder, Query, REFUSED, RESERVED, premises_of};
use crate::question::model::Model;
use crate::report::STATED;
use crate::ruleset::DatatypeRule;
use crate::term::vocabulary::{IS, SAME, TYPE};
use crate::term::{Dictionary, Id, Kind, Literal};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// A rule or a datatype step, with its premises. Those that are seen in the text of a term are left out.
#[derive(Clone)]
pub(crate) struct Derivation<'a> {
    pub rule: &'a str,
    pub premises: SmallVec<[Fact; 2]>,
}

/// The facts that a proof may use, and those among them that need no premise.
#[derive(Clone, Copy)]
pub(crate) struct Grounds<'a> {
    closure: &'a ClosedInput,
    model: Option<&'a Model>,
    logic: &'a Logic,
    layer: &'a Layer,
}

impl<'a> Grounds<'a> {
    /// The step for a fact that needs no premise, because it is stated or can be seen in a literal.
    pub fn given(&self, fact: Fact) -> Option<Derivation<'a>> {
        let rule = match fact {
            _ if self.closure.states(fact) => STATED,
            [literal, TYPE, class] if self.logic.types_values => self.typing(literal, class)?,
            [_, SAME, _] if self.closure.layer.facts.has_edge(fact) => DatatypeRule::Equal.name(),
            _ => return None,
        };
        Some(Derivation {
            rule,
            premises: SmallVec::new(),
        })
    }

    fn typing(&self, literal: Id, class: Id) -> Option<&'static str> {
        let logic = self.logic;
        let terms = &self.layer.terms;
        let text = Some(terms.text(literal)).filter(|text| Kind::of(text) == Kind::Literal)?;
        if logic.is_owl() {
            let mut holding = logic.classes_holding(terms, literal, [class].into_iter());
            return holding.next().map(|_| logic.typing_step());
        }
        let datatype = logic.datatype(class)?;
        if logic.datatype_of(Literal::of(text)) == Some(datatype) {
            return Some(logic.typing_step());
        }
        let holds_value = self.model?.value_types(literal).contains(datatype);
        holds_value.then_some("value-type")
    }
}

pub(crate) struct Deriver<'a> {
    grounds: Grounds<'a>,
    pub terms: &'a Dictionary,
    oracle: TermOracle<'a>,
    finder: Finder<'a>,
}

impl<'a> Deriver<'a> {
    pub fn new(closure: &'a ClosedInput, model: Option<&'a Model>) -> Self {
        let logic = &*closure.setup.logic;
        let layer = model.map_or(&closure.layer, |model| &model.layer);
        let oracle = logic.oracle(&layer.terms);
        let oracle = if model.is_some() && logic.is_owl() {
            oracle.by_value()
        } else {
            oracle
        };
        Self {
            grounds: Grounds {
                closure,
                model,
                logic,
                layer,
            },
            terms: &layer.terms,
            oracle,
            finder: Finder::new(&layer.facts),
        }
    }

    pub fn given(&self, fact: Fact) -> Option<Derivation<'a>> {
        self.grounds.given(fact)
    }

    /// Calls `found` with up to `most` ways for each rule to derive `goal`, until it breaks.
    pub fn derive(
        &mut self,
        goal: Fact,
        most: usize,
        mut found: impl FnMut(&Grounds<'a>, Derivation<'a>) -> ControlFlow<()>,
    ) {
        let grounds = self.grounds;
        let Grounds {
            model,
            logic,
            layer,
            ..
        } = grounds;
        if let Some(reason) = model.and_then(|model| model.reason(goal)) {
            let step = Derivation {
                rule: reason.step,
                premises: reason.premises[..].into(),
            };
            if found(&grounds, step).is_break() {
                return;
            }
        }
        for analysed in self.rules_for(goal) {
            let rule = &analysed.rule;
            let Some(known) = Bindings::matching(rule.head, goal) else {
                continue;
            };
            let query = Query {
                rule,
                oracle: &self.oracle,
                wants_edges: &|index, predicate| edges_suffice(analysed, index, predicate, goal),
            };
            let mut count = 0;
            let mut is_done = false;
            let _ = self.finder.search(query, &known, &mut |known| {
                let matched: Vec<Fact> = rule
                    .body
                    .iter()
                    .filter_map(|atom| known.fact(*atom))
                    .collect();
                if matched.contains(&goal) {
                    return ControlFlow::Continue(());
                }
                let premises = premises_of(&matched, &logic.ruleset.program, &layer.facts);
                let step = Derivation {
                    rule: &logic.ruleset.origin(analysed).name,
                    premises: premises.into_iter().filter(|fact| fact[1] != IS).collect(),
                };
                count += 1;
                is_done = found(&grounds, step).is_break();
                if is_done || count == most {
                    return ControlFlow::Break(());
                }
                ControlFlow::Continue(())
            });
            if is_done {
                return;
            }
        }
    }

    /// The rules that may derive `goal`, those with the fewest premises first.
    fn rules_for(&self, goal @ [subject, predicate, object]: Fact) -> Vec<&'a Analysed> {
        if predicate < RESERVED {
            return Vec::new();
        }
        let Grounds { logic, layer, .. } = self.grounds;
        let program = &logic.ruleset.program;
        let is_refused = program.equality() == Some(predicate)
            && layer.facts.has_edge([subject, REFUSED, object]);
        let is_edge = is_refused || layer.facts.has_edge(goal);
        let instances = layer.facts.readings().instances();
        let all = program.concluding(goal).chain(instances.concluding(goal));
        // A path is climbed edge by edge, unless a rule that skips most pairs gives it in one step.
        let gives_paths = |rule: &Analysed| rule.transitivity.is_some() || rule.grouping.is_some();
        let mut rules: Vec<&Analysed> = all
            .filter(|rule| rule.rule.expansion.is_none() && (is_edge || gives_paths(rule)))
            .collect();
        rules.cold_sort_by_key(|analysed| {
            let body = &analysed.rule.body;
            let is_about_terms = body
                .iter()
                .any(|atom| atom.predicate.constant() == Some(IS));
            (body.len(), is_about_terms, analysed.source)
        });
        rules
    }
}

/// Whether one edge of a transitive predicate is enough for a premise. A proof then climbs it edge by edge.
fn edges_suffice(analysed: &Analysed, index: usize, predicate: Id, goal: Fact) -> bool {
    if let Some(transitivity) = &analysed.transitivity {
        return index == transitivity.links[0];
    }
    let shortcut = analysed.shortcuts[index];
    shortcut.edges_always_suffice || shortcut.if_head_is_same && predicate == goal[1]
}
