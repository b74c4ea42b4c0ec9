//! The predicates that mean something in a rule file, and those that would in another reasoner.

use super::n3::{Statement, iri_of};
use crate::datalog::Comparison;

const SWAP: &str = "http://www.w3.org/2000/10/swap/";

/// The vocabularies under [`SWAP`] whose terms are computed. Others there, such as `pim/contact`, are plain data.
const SWAP_BUILT_INS: [&str; 10] = [
    "crypto", "db", "graph", "list", "log", "math", "os", "set", "string", "time",
];

/// Those of RIF and of EYE.
const OTHER_BUILT_INS: [&str; 3] = [
    "http://www.w3.org/2007/rif-builtin-",
    "http://eulersharp.sourceforge.net/2003/03swap/log-rules#",
    "http://eulersharp.sourceforge.net/2003/03swap/prolog#",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BuiltIn {
    Implies,
    ImpliedBy,
    SameTerm,
    Test(Comparison),
    In,
    Member,
    TwoMembers,
    ForAll,
    Chain,
    /// One that rdfrog does not have.
    Unknown,
}

impl BuiltIn {
    /// `None` for an ordinary predicate.
    fn of(iri: &str) -> Option<Self> {
        let Some(name) = iri.strip_prefix(SWAP) else {
            return match iri {
                "urn:rdfrog:twoMembers" => Some(Self::TwoMembers),
                "urn:rdfrog:forAll" => Some(Self::ForAll),
                "urn:rdfrog:chain" => Some(Self::Chain),
                _ => OTHER_BUILT_INS
                    .iter()
                    .any(|namespace| iri.starts_with(namespace))
                    .then_some(Self::Unknown),
            };
        };
        Some(match name {
            "log#implies" => Self::Implies,
            "log#impliedBy" | "log#isImpliedBy" => Self::ImpliedBy,
            "log#equalTo" => Self::SameTerm,
            "log#notEqualTo" => Self::Test(Comparison::DifferentTerm),
            "math#lessThan" => Self::Test(Comparison::Less),
            "math#notLessThan" => Self::Test(Comparison::NotLess),
            "math#greaterThan" => Self::Test(Comparison::Greater),
            "math#notGreaterThan" => Self::Test(Comparison::NotGreater),
            "math#equalTo" => Self::Test(Comparison::EqualNumber),
            "math#notEqualTo" => Self::Test(Comparison::DifferentNumber),
            "list#in" => Self::In,
            "list#member" => Self::Member,
            _ if SWAP_BUILT_INS.contains(&name.split_once('#')?.0) => Self::Unknown,
            _ => return None,
        })
    }
}

pub(super) fn built_in(statement: &Statement) -> Option<BuiltIn> {
    BuiltIn::of(iri_of(&statement.terms[1])?)
}
