//! The regimes, and the rule files that make each.

use super::Rules;
use crate::base::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// Which built-in rules and axioms hold. It parses from, and displays as, its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Regime {
    /// No rules.
    Simple,
    /// The RDF regime of RDF Semantics, with its axioms.
    Rdf,
    /// Domain, range, subclass and subproperty (rdfs2, 3, 5, 7, 9 and 11), with no axioms: what people want in a store.
    Core,
    /// The RDFS regime of RDF Semantics, with its axioms.
    Rdfs,
    /// The 78 rules of OWL 2 RL. Its name is `owl-rl`.
    OwlRl,
}

impl Regime {
    pub(super) fn rules(self) -> Vec<Rules> {
        match self {
            Self::Simple => vec![],
            Self::Rdf => vec![Rules::RDF],
            Self::Core => vec![Rules::CORE],
            Self::Rdfs => vec![Rules::CORE, Rules::RDF, Rules::RDFS],
            Self::OwlRl => vec![Rules::OWL_RL],
        }
    }

    /// Whether this is one of the W3C's regimes above the simple one.
    pub(crate) fn includes_rdf(self) -> bool {
        matches!(self, Self::Rdf | Self::Rdfs)
    }
}

impl FromStr for Regime {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = [Self::Simple, Self::Rdf, Self::Core, Self::Rdfs, Self::OwlRl].into_iter();
        all.find(|regime| regime.to_string().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::unsupported(format!(
                    "unknown regime '{name}': use simple, rdf, core, rdfs or owl-rl"
                ))
            })
    }
}

impl fmt::Display for Regime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Simple => "simple",
            Self::Rdf => "rdf",
            Self::Core => "core",
            Self::Rdfs => "rdfs",
            Self::OwlRl => "owl-rl",
        })
    }
}
