//! Answers the evaluator's questions about terms, from their texts.

use super::logic::Logic;
use crate::base::Control;
use crate::datalog::{Comparison, Evaluator, Magnitude, Oracle};
use crate::datatype::{DatatypeSet, Number, Value};
use crate::term::{Dictionary, Id, Kind, Literal};
use std::cmp::Ordering::{Equal, Greater, Less};

/// An id beyond the dictionary stands for any term at all, so no test is known to hold of it.
pub(crate) struct TermOracle<'a> {
    logic: &'a Logic,
    terms: &'a Dictionary,
    joins_by_value: bool,
}

impl Logic {
    pub fn oracle<'a>(&'a self, terms: &'a Dictionary) -> TermOracle<'a> {
        TermOracle {
            logic: self,
            terms,
            joins_by_value: self.joins_by_value,
        }
    }
}

impl TermOracle<'_> {
    /// For the layers of a question, in which the spellings of one value always share their facts.
    pub fn by_value(self) -> Self {
        Self {
            joins_by_value: true,
            ..self
        }
    }

    pub fn evaluator<'a>(&'a self, control: &'a Control) -> Evaluator<'a> {
        Evaluator {
            program: &self.logic.ruleset.program,
            oracle: self,
            control,
        }
    }

    fn literal(&self, id: Id) -> Option<Literal<'_>> {
        let text = (id < self.terms.next_id()).then(|| self.terms.text(id))?;
        (Kind::of(text) == Kind::Literal).then(|| Literal::of(text))
    }

    fn have_one_value(&self, ids: [Id; 2], datatypes: DatatypeSet) -> bool {
        let value = |id| {
            let literal = self.literal(id)?;
            Value::of(literal, datatypes.datatype_of(literal)?)
        };
        value(ids[0]).is_some_and(|first| Some(first) == value(ids[1]))
    }
}

impl Oracle for TermOracle<'_> {
    fn compare(&self, comparison: Comparison, left: Id, right: Id) -> bool {
        if comparison == Comparison::DifferentTerm {
            let are_spellings_of_one =
                || self.joins_by_value && self.have_one_value([left, right], self.logic.recognised);
            return left != right
                && left.max(right) < self.terms.next_id()
                && !are_spellings_of_one();
        }
        let number = |id| Number::of(self.literal(id)?);
        let (Some(left), Some(right)) = (number(left), number(right)) else {
            return false;
        };
        let order = left.compare(&right);
        match comparison {
            Comparison::Less => order == Some(Less),
            Comparison::NotLess => order != Some(Less),
            Comparison::Greater => order == Some(Greater),
            Comparison::NotGreater => order != Some(Greater),
            Comparison::EqualNumber => order == Some(Equal),
            Comparison::DifferentNumber => order != Some(Equal),
            Comparison::DifferentTerm | Comparison::EarlierPosition => false,
        }
    }

    fn magnitude(&self, id: Id) -> Option<Magnitude> {
        let number = Number::of(self.literal(id)?)?;
        Some(Magnitude {
            value: number.to_double()?,
            is_coarse: matches!(number, Number::Float(_)),
        })
    }

    fn is_value(&self, id: Id) -> bool {
        self.logic.keeps_values_apart && self.literal(id).is_some()
    }

    /// Whichever datatypes are recognised: to rewrite 30 as 31 would be wrong under any.
    fn is_same_value(&self, left: Id, right: Id) -> bool {
        left == right || self.have_one_value([left, right], DatatypeSet::KNOWN)
    }

    fn joins_by_value(&self) -> bool {
        self.joins_by_value
    }

    fn name(&self, id: Id) -> String {
        if id < self.terms.next_id() {
            return self.terms.text(id).to_owned();
        }
        "[]".to_owned()
    }
}
