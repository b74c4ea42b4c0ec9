//! The order of numbers across their types, for the tests in a rule's body.

use super::{Datatype, decimal, float};
use crate::term::Literal;
use std::borrow::Cow;
use std::cmp::Ordering;

/// Decimals compare exactly with each other. Beside a floating-point number they are rounded to its type, as in XPath.
pub(crate) enum Number<'a> {
    /// In [canonical](decimal::canonical) form.
    Decimal(Cow<'a, str>),
    Float(f32),
    Double(f64),
}

impl<'a> Number<'a> {
    /// `None` unless the literal is a well-typed number.
    pub fn of(literal: Literal<'a>) -> Option<Self> {
        let iri = literal.explicit_datatype()?;
        let datatype = Datatype::from_iri(&iri[1..iri.len() - 1])?;
        // A number has no escape in it.
        let lexical = &literal.quoted[1..literal.quoted.len() - 1];
        match datatype {
            Datatype::Float => float::parse(lexical).map(Self::Float),
            Datatype::Double => float::parse(lexical).map(Self::Double),
            // These two have no bounds to check.
            Datatype::Integer | Datatype::Decimal => {
                decimal::canonical(datatype, lexical).map(Self::Decimal)
            }
            _ if datatype
                .value(lexical)?
                .datatypes()
                .contains(Datatype::Decimal) =>
            {
                decimal::canonical(datatype, lexical).map(Self::Decimal)
            }
            _ => None,
        }
    }

    /// `None` if either is not a number (NaN).
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Decimal(left), Self::Decimal(right)) => Some(compare_decimals(left, right)),
            (Self::Decimal(left), Self::Float(right)) => rounded::<f32>(left)?.partial_cmp(right),
            (Self::Float(left), Self::Decimal(right)) => left.partial_cmp(&rounded(right)?),
            _ => self.to_double()?.partial_cmp(&other.to_double()?),
        }
    }

    pub fn to_double(&self) -> Option<f64> {
        match self {
            Self::Decimal(digits) => rounded(digits),
            Self::Float(number) => Some(f64::from(*number)),
            Self::Double(number) => Some(*number),
        }
    }
}

fn rounded<F: std::str::FromStr>(canonical: &str) -> Option<F> {
    float::parse(if canonical.is_empty() { "0" } else { canonical })
}

fn compare_decimals(left: &str, right: &str) -> Ordering {
    // With no needless zero, more digits before the point make a larger number, and then the digits decide.
    fn magnitude(digits: &str) -> (usize, &str) {
        (digits.find('.').unwrap_or(digits.len()), digits)
    }
    match (left.strip_prefix('-'), right.strip_prefix('-')) {
        (None, None) => magnitude(left).cmp(&magnitude(right)),
        (Some(left), Some(right)) => magnitude(right).cmp(&magnitude(left)),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
    }
}
