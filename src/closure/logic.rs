//! The rules and datatypes in force.

use crate::base::Result;
use crate::datatype::{Datatype, DatatypeSet, Region, Value, regions};
use crate::ruleset::{DatatypeRule, Regime, Rules, Ruleset};
use crate::term::vocabulary::{self, FIRST_DATATYPE, OWL, RDFS};
use crate::term::{Dictionary, Id, Kind, Literal};
use hashbrown::DefaultHashBuilder;
use std::sync::OnceLock;

pub(crate) struct Logic {
    pub regime: Regime,
    pub ruleset: Ruleset,
    /// Whether all rules in force are among those of the `rdfs` regime.
    pub has_only_rdfs_rules: bool,
    pub recognised: DatatypeSet,
    /// Whether a datatype is the class of its values. If not, datatypes only say which literals are the same.
    pub has_datatype_classes: bool,
    /// Whether a literal is put in those classes.
    pub types_values: bool,
    /// Whether the spellings of one value share their facts in every closure, and not only in questions.
    pub joins_by_value: bool,
    /// Whether the rules are kept from making two different values equal.
    pub keeps_values_apart: bool,
    /// The ids below are the vocabulary and the constants of the rules.
    pub constants_end: Id,
    /// `owl:sameAs`, if a rule has it.
    pub same_as: Option<Id>,
    /// `rdfs:Literal`, if a rule has it.
    pub literal_class: Option<Id>,
    pub(super) value_hasher: DefaultHashBuilder,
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
        let is_owl = regime == Regime::OwlRl;
        let keeps = |rule: DatatypeRule| !skipped.iter().any(|name| name == rule.name());
        let recognised = recognised_datatypes(regime, chosen);
        let joins_by_value = is_owl && keeps(DatatypeRule::Equal);
        let by_value = if joins_by_value {
            recognised
        } else {
            DatatypeSet::EMPTY
        };
        let datatypes = DatatypeSet::KNOWN.iter().map(Datatype::iri);
        let mut terms: Dictionary = vocabulary::fixed_terms(datatypes).collect();
        let ruleset = Ruleset::new(regime, rules, skipped, by_value, &mut terms)?;
        let has_classes = regime != Regime::Simple;
        let logic = Self {
            regime,
            ruleset,
            has_only_rdfs_rules: rules.is_empty() && !is_owl,
            recognised,
            has_datatype_classes: has_classes && (!is_owl || keeps(DatatypeRule::NotInType)),
            types_values: has_classes && keeps(typing_rule(regime)),
            joins_by_value,
            keeps_values_apart: keeps(DatatypeRule::Different),
            constants_end: terms.next_id(),
            same_as: terms.id(&format!("<{OWL}sameAs>")),
            literal_class: terms.id(&format!("<{RDFS}Literal>")),
            value_hasher: DefaultHashBuilder::default(),
            datatypes: DatatypeSet::KNOWN.iter().collect(),
            regions: OnceLock::new(),
        };
        Ok((logic, terms))
    }

    pub fn is_owl(&self) -> bool {
        self.regime == Regime::OwlRl
    }

    /// The name of the step from a literal to its datatype.
    pub fn typing_step(&self) -> &'static str {
        typing_rule(self.regime).name()
    }

    pub fn regions(&self) -> &[Region] {
        self.regions.get_or_init(|| regions(self.recognised))
    }

    /// The recognised datatype that `id` is.
    #[inline]
    pub fn datatype(&self, id: Id) -> Option<Datatype> {
        let datatype = self
            .datatypes
            .get(id.wrapping_sub(FIRST_DATATYPE) as usize)?;
        self.recognised.contains(*datatype).then_some(*datatype)
    }

    /// The datatype of a literal, if it is recognised.
    pub fn datatype_of(&self, literal: Literal<'_>) -> Option<Datatype> {
        self.recognised.datatype_of(literal)
    }

    /// The value of a term, if it is a well-typed literal of a recognised datatype.
    pub fn value_of<'t>(&self, text: &'t str) -> Option<Value<'t>> {
        let literal = (Kind::of(text) == Kind::Literal).then(|| Literal::of(text))?;
        Value::of(literal, self.datatype_of(literal)?)
    }
}

fn typing_rule(regime: Regime) -> DatatypeRule {
    match regime {
        Regime::OwlRl => DatatypeRule::TypingByValue,
        _ => DatatypeRule::Typing,
    }
}

fn recognised_datatypes(regime: Regime, chosen: Option<DatatypeSet>) -> DatatypeSet {
    let strings = [
        Datatype::String,
        Datatype::LangString,
        Datatype::DirLangString,
    ];
    let strings = DatatypeSet::from_iter(strings);
    match regime {
        Regime::Simple => chosen.unwrap_or(DatatypeSet::EMPTY),
        Regime::Core => chosen.unwrap_or(DatatypeSet::ALL),
        Regime::Rdf | Regime::Rdfs => chosen.unwrap_or(DatatypeSet::ALL) | strings,
        Regime::OwlRl => {
            chosen
                .unwrap_or(DatatypeSet::ALL)
                .with(Datatype::PlainLiteral)
                | strings
        }
    }
}
