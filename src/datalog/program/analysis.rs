//! A set of rules, analysed once for evaluation.

use super::atom_index::AtomIndex;
use super::rule::{Arg, Atom, Rule, Test};
use super::shape::{Grouping, Replacement, Shortcut, Transitivity};
use super::shape::{made_symmetric, made_transitive};
use crate::datalog::fact::{Fact, Id, POSITION, RESERVED, TRANSITIVE};
use crate::datalog::oracle::Oracle;
use hashbrown::HashSet;
use smallvec::SmallVec;
use std::sync::OnceLock;

/// A rule as it was given, and as it is run.
#[derive(Clone)]
pub(crate) struct Analysed {
    pub rule: Rule,
    /// The rule's number in the program, or for an instance that of the rule that it was made from.
    pub source: usize,
    /// False for a rule that others cover, and for one that only runs as its instances.
    pub is_run: bool,
    pub transitivity: Option<Box<Transitivity>>,
    pub grouping: Option<Box<Grouping>>,
    rewritten: Option<Box<Rule>>,
    /// One for each body atom of [`runs_as`](Self::runs_as).
    pub shortcuts: SmallVec<[Shortcut; 4]>,
}

impl Analysed {
    /// The rule itself, except that a transitive one only marks its predicate as such, and a grouping is reordered.
    pub fn runs_as(&self) -> &Rule {
        self.rewritten.as_deref().unwrap_or(&self.rule)
    }
}

/// A body atom, which wakes its rule when a new fact fits it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trigger {
    pub rule: usize,
    pub atom: usize,
}

/// The terms that lists are made of.
#[derive(Clone, Copy)]
pub(crate) struct ListTerms {
    pub first: Id,
    pub rest: Id,
    pub nil: Id,
}

/// A body atom whose matches say which lists must be read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Anchor {
    pub atom: Atom,
    pub list: Arg,
    /// The rule to make instances of. Without one, only the list's positions are needed.
    pub expands: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Program {
    rules: Vec<Analysed>,
    triggers: AtomIndex<Trigger>,
    /// Only searches for single facts need it.
    heads: OnceLock<AtomIndex<usize>>,
    symmetric: HashSet<Id>,
    /// The predicates that are symmetric and transitive.
    equivalences: HashSet<Id>,
    replacements: Vec<Replacement>,
    list_terms: Option<ListTerms>,
    anchors: Vec<Anchor>,
}

impl Program {
    /// The rules whose numbers are `covered` give nothing that the others do not, and serve only in proofs.
    pub fn new(rules: Vec<Rule>, covered: &[usize], list_terms: Option<ListTerms>) -> Self {
        let symmetric: HashSet<Id> = rules.iter().filter_map(made_symmetric).collect();
        let transitive = rules.iter().filter_map(made_transitive);
        let mut replacements: Vec<_> = rules.iter().filter_map(Replacement::of).collect();
        replacements.retain(|replacement| replacement.equality >= RESERVED);
        let mut program = Self {
            equivalences: transitive.filter(|id| symmetric.contains(id)).collect(),
            symmetric,
            replacements,
            list_terms,
            ..Self::default()
        };
        for (number, rule) in rules.into_iter().enumerate() {
            program.add_anchors(&rule, number);
            let mut analysed = program.analyse(rule, number);
            analysed.is_run &= !covered.contains(&number);
            program.add(analysed);
        }
        program
    }

    pub(in crate::datalog) fn add_instance(&mut self, rule: Rule, source: usize, parent: &Self) {
        self.heads.take();
        self.add(parent.analyse(rule, source));
    }

    fn add(&mut self, analysed: Analysed) {
        let rule = self.rules.len();
        if analysed.is_run {
            for (atom, pattern) in analysed.runs_as().body.iter().enumerate() {
                self.triggers.add(*pattern, Trigger { rule, atom });
            }
        }
        self.rules.push(analysed);
    }

    fn analyse(&self, rule: Rule, source: usize) -> Analysed {
        let is_run = rule.expansion.is_none();
        let predicate = rule.head.predicate;
        let transitivity = Transitivity::of(&rule).filter(|_| is_run);
        let mut grouping = None;
        let mut rewritten = None;
        if let Some(transitivity) = &transitivity {
            rewritten = Some(Box::new(Rule {
                body: transitivity.guards.clone(),
                head: Atom::new([predicate, Arg::Constant(TRANSITIVE), predicate]),
                ..rule.clone()
            }));
        } else if let Arg::Constant(predicate) = predicate
            && self.equivalences.contains(&predicate)
            && let Some((found, body)) = Grouping::of(&rule)
        {
            grouping = Some(Box::new(found));
            rewritten = Some(Box::new(Rule::new(body, rule.head)));
        }
        let runs_as = rewritten.as_deref().unwrap_or(&rule);
        let shortcut = |index| match grouping {
            Some(_) => Shortcut::default(),
            None => Shortcut::of(runs_as, index),
        };
        Analysed {
            shortcuts: (0..runs_as.body.len()).map(shortcut).collect(),
            rule,
            source,
            is_run,
            transitivity: transitivity.map(Box::new),
            grouping,
            rewritten,
        }
    }

    fn add_anchors(&mut self, rule: &Rule, number: usize) {
        let Some(terms) = self.list_terms else { return };
        let asks_for_position = |atom: &&Atom| atom.predicate == Arg::Constant(POSITION);
        let positioned = rule.body.iter().filter(asks_for_position);
        let mut uses: Vec<_> = positioned.map(|atom| (atom.subject, None)).collect();
        uses.extend(rule.expansion.iter().map(|part| (part.list, Some(number))));
        for (list, expands) in uses {
            let binds_list = |atom: &&Atom| {
                list.is_variable() && atom.mentions(list) && !asks_for_position(atom)
            };
            // A list that no atom binds is known by its first cell.
            let any_member = Arg::Variable(u32::MAX);
            let first_cell = Atom::new([list, Arg::Constant(terms.first), any_member]);
            let anchor = Anchor {
                atom: *rule.body.iter().find(binds_list).unwrap_or(&first_cell),
                list,
                expands,
            };
            if !self.anchors.contains(&anchor) {
                self.anchors.push(anchor);
            }
        }
    }

    pub fn rules(&self) -> &[Analysed] {
        &self.rules
    }

    /// The facts that hold without any premise. Whoever starts a store adds them.
    pub fn axioms(&self, oracle: &dyn Oracle) -> impl Iterator<Item = Fact> {
        let passes = |test: &Test| match test.args.map(Arg::constant) {
            [Some(left), Some(right)] => oracle.compare(test.comparison, left, right),
            _ => false,
        };
        let running = self.rules.iter().filter(|analysed| analysed.is_run);
        running
            .map(Analysed::runs_as)
            .filter(move |rule| rule.body.is_empty() && rule.tests.iter().all(passes))
            .filter_map(|rule| rule.head.fact())
    }

    /// At least the rules, given or as they are run, whose heads fit `fact`.
    pub fn concluding(&self, fact: Fact) -> impl Iterator<Item = &Analysed> {
        let heads = self.heads.get_or_init(|| {
            let mut heads = AtomIndex::default();
            for (number, analysed) in self.rules.iter().enumerate() {
                heads.add(analysed.rule.head, number);
                if analysed.transitivity.is_some() {
                    heads.add(analysed.runs_as().head, number);
                }
            }
            heads
        });
        let numbers = heads.candidates(fact).into_iter();
        numbers.map(|number| &self.rules[number])
    }

    pub(in crate::datalog) fn triggers(&self) -> &AtomIndex<Trigger> {
        &self.triggers
    }

    pub(in crate::datalog) fn is_symmetric(&self, predicate: Id) -> bool {
        self.symmetric.contains(&predicate)
    }

    /// The predicate by which the rules put one object in the place of another.
    pub fn equality(&self) -> Option<Id> {
        let mut replacements = self.replacements.iter();
        let of_objects = replacements.find(|replacement| replacement.position == 2);
        of_objects.map(|replacement| replacement.equality)
    }

    /// The [equality](Self::equality), if equal terms have all their facts in common.
    pub(in crate::datalog) fn congruence(&self) -> Option<Id> {
        let equality = self.equality()?;
        let replaces = |position| {
            self.replacements
                .contains(&Replacement { equality, position })
        };
        (self.equivalences.contains(&equality) && (0..3).all(replaces)).then_some(equality)
    }

    /// `None` if no rule ranges over a list.
    pub fn list_terms(&self) -> Option<ListTerms> {
        self.list_terms.filter(|_| !self.anchors.is_empty())
    }

    pub(in crate::datalog) fn anchors(&self) -> &[Anchor] {
        &self.anchors
    }
}
