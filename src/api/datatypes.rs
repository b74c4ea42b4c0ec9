//! The choice of recognised datatypes.

use crate::base::{Error, Result};
use crate::datatype::{Datatype, DatatypeSet};
use crate::term::vocabulary::{RDF, XSD};
use std::fmt;
use std::str::FromStr;

/// The datatypes whose literals are compared by value and can clash.
///
/// It parses from `all`, `none`, or a comma-separated list of IRIs and `xsd:` or `rdf:` names, and displays as that.
///
/// ```
/// use rdfrog::Datatypes;
///
/// let numbers: Datatypes = "xsd:integer, xsd:decimal".parse()?;
/// assert_ne!(numbers, Datatypes::ALL);
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datatypes(pub(super) DatatypeSet);

impl Datatypes {
    /// The RDF-compatible types of XSD 1.1, and those that RDF itself defines.
    pub const ALL: Self = Self(DatatypeSet::ALL);
    /// No datatype. The `rdf` and `rdfs` regimes still recognise strings.
    pub const NONE: Self = Self(DatatypeSet::EMPTY);
}

impl FromStr for Datatypes {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        let named = |name: &str| match name {
            "all" => Ok(DatatypeSet::ALL),
            "none" | "" => Ok(DatatypeSet::EMPTY),
            _ => datatype(name).map(|datatype| DatatypeSet::EMPTY.with(datatype)),
        };
        list.split(',').try_fold(Self::NONE, |all, name| {
            Ok(Self(all.0 | named(name.trim())?))
        })
    }
}

impl fmt::Display for Datatypes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::ALL => f.pad("all"),
            Self::NONE => f.pad("none"),
            _ => {
                let name =
                    |datatype: Datatype| datatype.iri().replace(XSD, "xsd:").replace(RDF, "rdf:");
                f.pad(&self.0.iter().map(name).collect::<Vec<_>>().join(","))
            }
        }
    }
}

fn datatype(name: &str) -> Result<Datatype> {
    let iri = match name.split_once(':') {
        Some(("xsd", local)) => format!("{XSD}{local}"),
        Some(("rdf", local)) => format!("{RDF}{local}"),
        _ => name
            .trim_start_matches('<')
            .trim_end_matches('>')
            .to_owned(),
    };
    Datatype::from_iri(&iri).ok_or_else(|| {
        Error::unsupported(format!(
            "'{name}' is not a datatype that can be recognised: use names such as xsd:integer or rdf:JSON"
        ))
    })
}
