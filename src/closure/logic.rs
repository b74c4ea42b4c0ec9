//! The rules and datatypes in force, and the facts that terms bring with them.

use super::tally::Tally;
use crate::base::{Control, Result};
use crate::datalog::{Fact, FactBuffer, Store, Tables, saturate};
use crate::datatype::{Datatype, DatatypeSet, Region, regions};
use crate::ruleset::{LITERAL_TYPING, Regime, Rules, Ruleset};
use crate::term::vocabulary::{self, *};
use crate::term::{Dictionary, Id, Kind, Literal};
use std::sync::OnceLock;

pub(crate) struct Logic {
    pub ruleset: Ruleset,
    /// Whether all rules in force are among those of the `rdfs` regime.
    pub has_only_rdfs_rules: bool,
    pub recognised: DatatypeSet,
    /// Whether a datatype is the class of its values. If not, datatypes only say which literals are the same.
    pub has_datatype_classes: bool,
    /// Whether a literal is put in those classes.
    pub types_values: bool,
    /// Whether a literal has its datatype in every closure, and not only in questions.
    always_types_literals: bool,
    /// The ids below are the vocabulary and the constants of the rules.
    pub constants_end: Id,
    datatypes: Vec<Datatype>,
    regions: OnceLock<Vec<Region>>,
}

pub(crate) fn id_of(datatype: Datatype) -> Id {
    FIRST_DATATYPE + datatype.index() as Id
}

impl Logic {
    /// The logic, and the dictionary that all others lie over.
    pub fn new(
        regime: Regime,
        rules: &[Rules],
        skipped: &[String],
        chosen: Option<DatatypeSet>,
    ) -> Result<(Self, Dictionary)> {
        let datatypes = DatatypeSet::KNOWN.iter().map(Datatype::iri);
        let mut terms: Dictionary = vocabulary::fixed_terms(datatypes).collect();
        let ruleset = Ruleset::new(regime, rules, skipped, &mut terms)?;
        let mut recognised = chosen.unwrap_or(if regime == Regime::Simple {
            DatatypeSet::EMPTY
        } else {
            DatatypeSet::ALL
        });
        if regime.includes_rdf() {
            recognised = recognised
                .with(Datatype::STRING)
                .with(Datatype::LANG_STRING)
                .with(Datatype::DIR_LANG_STRING);
        }
        let types_values =
            regime != Regime::Simple && !skipped.iter().any(|name| name == LITERAL_TYPING);
        let logic = Self {
            ruleset,
            has_only_rdfs_rules: rules.is_empty()
                && (regime.includes_rdf() || matches!(regime, Regime::Simple | Regime::Core)),
            recognised,
            has_datatype_classes: regime != Regime::Simple,
            types_values,
            always_types_literals: types_values && regime.includes_rdf(),
            constants_end: terms.next_id(),
            datatypes: DatatypeSet::KNOWN.iter().collect(),
            regions: OnceLock::new(),
        };
        Ok((logic, terms))
    }

    pub fn regions(&self) -> &[Region] {
        self.regions.get_or_init(|| regions(self.recognised))
    }

    /// The recognised datatype that `id` is.
    #[inline]
    pub fn datatype(&self, id: Id) -> Option<Datatype> {
        self.datatypes
            .get(id.wrapping_sub(FIRST_DATATYPE) as usize)
            .copied()
            .filter(|it| self.recognised.contains(*it))
    }

    /// The datatype of a literal, if it is recognised.
    pub fn datatype_of(&self, literal: Literal<'_>) -> Option<Datatype> {
        let datatype = match (literal.explicit_datatype(), literal.language()) {
            (Some(iri), _) => Datatype::from_iri(&iri[1..iri.len() - 1])?,
            (_, Some((_, None))) => Datatype::LANG_STRING,
            (_, Some((_, Some(_)))) => Datatype::DIR_LANG_STRING,
            _ => Datatype::STRING,
        };
        self.recognised.contains(datatype).then_some(datatype)
    }

    /// What holds before any input is read.
    pub fn axioms(&self) -> impl Iterator<Item = Fact> {
        let datatypes = self
            .recognised
            .iter()
            .map(|datatype| [id_of(datatype), IS, RECOGNISED_DATATYPE]);
        let about_terms = datatypes.chain([[FIRST_MEMBER, IS, MEMBERSHIP_PROPERTY]]);
        self.ruleset
            .program
            .axioms()
            .chain(about_terms.filter(|_| self.ruleset.looks_at_terms))
    }

    /// Whether [`term_facts`](Self::term_facts) can give any. It then needs the parts of triple terms to be interned.
    pub fn has_term_facts(&self) -> bool {
        self.ruleset.looks_at_terms || self.always_types_literals
    }

    /// Interns what [`term_facts`](Self::term_facts) needs of the terms from `first` on.
    pub fn prepare_terms(
        &self,
        terms: &mut Dictionary,
        first: Id,
        control: &Control,
    ) -> Result<()> {
        if self.has_term_facts() {
            terms.intern_parts(first, control)
        } else {
            Ok(())
        }
    }

    /// Adds the facts that can be seen in the text of a term.
    pub fn term_facts(&self, terms: &Dictionary, id: Id, facts: &mut Vec<Fact>) {
        let text = terms.text(id);
        match Kind::of(text) {
            Kind::Iri if is_membership_property(text) => facts.push([id, IS, MEMBERSHIP_PROPERTY]),
            Kind::Literal if self.always_types_literals => {
                facts.extend(
                    self.datatype_of(Literal::of(text))
                        .map(|datatype| [id, TYPE, id_of(datatype)]),
                );
            }
            Kind::Triple => {
                let Some(parts) = terms.parts(id) else { return };
                facts.extend([[id, IS, TRIPLE_TERM], [parts[1], IS, INNER_PREDICATE]]);
                for part in parts {
                    facts.push([part, IS, MENTIONED]);
                    self.term_facts(terms, part, facts);
                }
            }
            _ => {}
        }
    }

    /// Adds `stated` and the facts of its terms to closed `facts`, and closes them again.
    pub fn close(
        &self,
        terms: &Dictionary,
        facts: &mut Store,
        stated: Tables,
        tally: Option<&Tally>,
        control: &Control,
    ) -> Result<()> {
        control.within(
            stated.iter().map(|(_, run)| run.pairs().len()).sum(),
            || {
                let (of_terms, mut derived) =
                    (self.facts_of_terms(terms, &stated, control), Vec::new());
                for seeds in [stated, of_terms] {
                    let mut witness = |rule, fact| derived.push((rule, fact));
                    saturate(
                        &self.ruleset.program,
                        facts,
                        seeds,
                        tally.map(|_| &mut witness as _),
                        control,
                    )?;
                }
                tally
                    .into_iter()
                    .for_each(|tally| tally.add(&self.ruleset, terms, facts, &derived));
                Ok(())
            },
        )
    }

    fn facts_of_terms(&self, terms: &Dictionary, stated: &Tables, control: &Control) -> Tables {
        let ids = if self.has_term_facts() {
            distinct_terms(stated, terms.next_id())
        } else {
            Vec::new()
        };
        let found = control.map(ids.chunks(1 << 14).collect(), ids.len(), |ids| {
            let mut found = Vec::new();
            ids.iter()
                .for_each(|id| self.term_facts(terms, *id, &mut found));
            found
        });
        found
            .into_iter()
            .flatten()
            .collect::<FactBuffer>()
            .into_tables(control)
    }
}

/// The terms of `tables`, in order. They are all below `end`.
fn distinct_terms(tables: &Tables, end: Id) -> Vec<Id> {
    let pairs = tables.iter().flat_map(|(_, run)| run.pairs());
    let all = pairs
        .flat_map(|pair| [pair.key(), pair.value()])
        .chain(tables.iter().map(|(predicate, _)| *predicate));
    if tables
        .iter()
        .map(|(_, run)| run.pairs().len())
        .sum::<usize>()
        < end as usize / 64
    {
        let mut ids: Vec<Id> = all.collect();
        ids.sort_unstable();
        ids.dedup();
        return ids;
    }
    let mut is_used = vec![false; end as usize];
    all.for_each(|id| is_used[id as usize] = true);
    (0..end).filter(|id| is_used[*id as usize]).collect()
}
