//! The facts that can be seen in the text of a term, and that no triple states: `"a"` is a string, `rdf:_2` is a
//! membership property.

use super::logic::{Logic, id_of};
use crate::base::{Control, Result};
use crate::datalog::Fact;
use crate::term::vocabulary::{
    INNER_PREDICATE, IS, MEMBERSHIP_PROPERTY, MENTIONED, TRIPLE_TERM, TYPE, is_membership_property,
};
use crate::term::{Dictionary, Id, Kind, Literal};

impl Logic {
    /// Whether [`term_facts`](Self::term_facts) can give any. It then needs the parts of triple terms to be interned.
    pub fn has_term_facts(&self) -> bool {
        self.ruleset.looks_at_terms || self.always_types_literals() || self.is_owl()
    }

    /// Whether a literal has its datatype in every closure, and not only in questions.
    fn always_types_literals(&self) -> bool {
        self.types_values && self.regime.includes_rdf()
    }

    /// Interns what [`term_facts`](Self::term_facts) needs of the terms from `first` on.
    pub fn prepare_terms(
        &self,
        terms: &mut Dictionary,
        first: Id,
        control: &Control,
    ) -> Result<()> {
        if self.has_term_facts() {
            terms.intern_parts(first, control)?;
        }
        Ok(())
    }

    /// Adds the facts of a term. Those of any but a triple term have the term as their subject.
    pub fn term_facts(&self, terms: &Dictionary, id: Id, facts: &mut Vec<Fact>) {
        let text = terms.text(id);
        match Kind::of(text) {
            Kind::Iri if is_membership_property(text) => facts.push([id, IS, MEMBERSHIP_PROPERTY]),
            Kind::Literal if self.always_types_literals() => {
                let datatype = self.datatype_of(Literal::of(text));
                facts.extend(datatype.map(|datatype| [id, TYPE, id_of(datatype)]));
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
}
