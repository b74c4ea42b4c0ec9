//! The single steps that lead to a fact.

use super::occurrences::Occurrences;
use crate::closure::ClosedInput;
use crate::closure::Logic;
use crate::datalog::{Arg, Atom, Direction, Fact, Link, Navigator, RESERVED, Shortcut, count};
use crate::question::model::Model;
use crate::report::STATED;
use crate::ruleset::LITERAL_TYPING;
use crate::term::vocabulary::{IS, TYPE};
use crate::term::{Dictionary, Id, Kind, Literal};
use smallvec::SmallVec;
use std::ops::ControlFlow;

type Premises = SmallVec<[Fact; 2]>;

/// A rule or a datatype step, with its premises. Those that are seen in the text of a term are left out.
#[derive(Clone)]
pub(crate) struct Derivation<'a> {
    pub rule: &'a str,
    pub premises: Premises,
}

#[derive(Clone, Copy)]
struct Premise {
    atom: Atom,
    /// When one edge of a transitive predicate is enough. A proof then climbs it edge by edge.
    shortcut: Shortcut,
    is_met: bool,
}

pub(crate) struct Deriver<'a> {
    closure: &'a ClosedInput,
    model: Option<&'a Model>,
    logic: &'a Logic,
    pub terms: &'a Dictionary,
    facts: Navigator<'a>,
    predicates: Vec<Id>,
    occurrences: Occurrences<'a>,
    /// The indexes of the rules, those with the fewest premises first.
    rules: Vec<usize>,
}

impl<'a> Deriver<'a> {
    pub fn new(closure: &'a ClosedInput, model: Option<&'a Model>) -> Self {
        let (logic, layer) = (
            &closure.setup.logic,
            model.map_or(&closure.layer, |model| &model.layer),
        );
        let all = logic.ruleset.program_with_values.rules();
        let mut rules: Vec<usize> = (0..all.len()).collect();
        rules.sort_by_key(|index| {
            (
                all[*index].rule.body.len(),
                all[*index].rule.body.iter().any(is_about_term),
            )
        });
        let (facts, predicates) = (Navigator::new(&layer.facts), layer.facts.predicates());
        Self {
            closure,
            model,
            logic,
            terms: &layer.terms,
            facts,
            occurrences: Occurrences::new(&layer.facts, &predicates),
            predicates,
            rules,
        }
    }

    /// The step for a fact that needs no premise, because it is stated or can be seen in a literal.
    pub fn given(&self, fact @ [subject, predicate, object]: Fact) -> Option<Derivation<'a>> {
        let step = |rule| {
            Some(Derivation {
                rule,
                premises: SmallVec::new(),
            })
        };
        if self.closure.states(fact) {
            return step(STATED);
        }
        let datatype = self
            .logic
            .datatype(object)
            .filter(|_| predicate == TYPE && self.logic.types_values)?;
        let text = Some(self.terms.text(subject)).filter(|text| Kind::of(text) == Kind::Literal)?;
        if self.logic.datatype_of(Literal::of(text)) == Some(datatype) {
            return step(LITERAL_TYPING);
        }
        step("value-type").filter(|_| {
            self.model
                .is_some_and(|model| model.value_types(subject).contains(datatype))
        })
    }

    /// Calls `found` with the ways to derive `goal`, until it breaks. Returns whether some rule had more than `most`.
    pub fn derive(
        &mut self,
        goal: Fact,
        most: usize,
        mut found: impl FnMut(&Self, Derivation<'a>) -> ControlFlow<()>,
    ) -> bool {
        let (ruleset, mut has_more) = (&self.logic.ruleset, false);
        if let Some(reason) = self.model.and_then(|model| model.reason(goal))
            && found(
                self,
                Derivation {
                    rule: reason.step,
                    premises: reason.premises[..].into(),
                },
            )
            .is_break()
        {
            return false;
        }
        let is_edge = self.facts.store.has_edge(goal);
        for position in 0..self.rules.len() {
            let index = self.rules[position];
            let analysed = &ruleset.program_with_values.rules()[index];
            let head = analysed.rule.head;
            if goal[1] < RESERVED
                || !(is_edge || analysed.transitivity.is_some())
                || !head.fits(goal)
            {
                continue;
            }
            let premise = |(position, atom): (usize, &Atom)| {
                let shortcut = match &analysed.transitivity {
                    Some(transitivity) => Shortcut {
                        always: position == transitivity.links[0],
                        ..Shortcut::default()
                    },
                    None => analysed.shortcuts[position],
                };
                Premise {
                    atom: atom.bind(head, goal),
                    shortcut,
                    is_met: false,
                }
            };
            let body: SmallVec<[Premise; 3]> =
                analysed.rule.body.iter().enumerate().map(premise).collect();
            let (mut count, mut is_done) = (0, false);
            let _ = self.meet(&body, goal, &mut |deriver, premises| {
                count += 1;
                is_done = count <= most
                    && found(
                        deriver,
                        Derivation {
                            rule: &ruleset.origins[index].name,
                            premises,
                        },
                    )
                    .is_break();
                if is_done || count > most {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            if is_done {
                return false;
            }
            has_more |= count > most;
        }
        has_more
    }

    /// Matches the premises one by one, the one with the fewest matches first.
    fn meet(
        &mut self,
        body: &[Premise],
        goal: Fact,
        found: &mut dyn FnMut(&Self, Premises) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.occurrences.charge();
        let open = body
            .iter()
            .enumerate()
            .filter(|(_, premise)| !premise.is_met);
        let Some((index, premise)) = open.min_by_key(|(_, premise)| self.matches(premise, goal))
        else {
            let shown = body
                .iter()
                .map(|premise| premise.atom)
                .filter(|atom| !is_about_term(atom));
            return found(self, shown.filter_map(Atom::fact).collect());
        };
        let (atom, store) = (premise.atom, self.facts.store);
        let changed = |change: &dyn Fn(Atom) -> Atom| {
            body.iter()
                .map(|it| Premise {
                    atom: change(it.atom),
                    ..*it
                })
                .collect::<SmallVec<[Premise; 3]>>()
        };
        let [subject, Some(predicate), object] = atom.args().map(Arg::constant) else {
            let predicates = match self.occurrences.predicates_for(atom) {
                Some(predicates) => predicates.collect(),
                None => self.predicates.clone(),
            };
            return predicates.into_iter().try_for_each(|predicate| {
                let predicate = Arg::Constant(predicate);
                self.meet(
                    &changed(&|it| it.replace(atom.predicate, predicate)),
                    goal,
                    found,
                )
            });
        };
        let facts: Box<dyn Iterator<Item = Fact>> = match atom.fact() {
            _ if edges_suffice(premise, goal) => Box::new(store.edges(predicate, subject, object)),
            Some(fact) => Box::new(self.facts.holds(fact).then_some(fact).into_iter()),
            None => Box::new(store.find([subject, Some(predicate), object])),
        };
        facts
            .filter(|fact| *fact != goal && atom.fits(*fact))
            .try_for_each(|fact| {
                let mut body = changed(&|it| it.bind(atom, fact));
                body[index].is_met = true;
                self.meet(&body, goal, found)
            })
    }

    /// About how many matches a premise has.
    fn matches(&self, premise: &Premise, goal: Fact) -> usize {
        let store = self.facts.store;
        let (predicate, direction, key) = match premise.atom.args().map(Arg::constant) {
            [Some(_), Some(_), Some(_)] => return 0,
            [subject, None, object] => {
                let unknown = usize::MAX - usize::from(subject.or(object).is_some());
                return self.occurrences.matches(premise.atom).unwrap_or(unknown);
            }
            [Some(subject), Some(predicate), None] => (predicate, Direction::Forward, subject),
            [None, Some(predicate), Some(object)] => (predicate, Direction::Backward, object),
            [None, Some(predicate), None] => return count(store.runs(predicate)).saturating_mul(2),
        };
        if store.is_transitive(predicate) && !edges_suffice(premise, goal) {
            return count(store.runs(predicate)) + 1;
        }
        self.facts.edge_count(
            Link {
                predicate,
                direction,
            },
            key,
        )
    }
}

fn edges_suffice(Premise { atom, shortcut, .. }: &Premise, goal: Fact) -> bool {
    shortcut.always || shortcut.if_head_is_same && atom.predicate == Arg::Constant(goal[1])
}

fn is_about_term(atom: &Atom) -> bool {
    atom.predicate == Arg::Constant(IS)
}
