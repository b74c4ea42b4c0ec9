//! Where the text of rules comes from.

use crate::base::{Error, Place, Result};
use crate::io::read::{file_url, utf8};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// Rules in N3, to be run on top of a [`Regime`](crate::Regime). They are read when the reasoner is built.
///
/// ```
/// use rdfrog::{Reasoner, Regime, Rules};
///
/// let family = Rules::text("family.n3", r#"
///     @prefix : <http://example.org/> .
///     @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
///     { ?x :parent ?y . ?y :parent ?z } => { ?x :grandparent ?z } ; rdfs:label "grandparent" .
/// "#);
/// let reasoner = Reasoner::builder(Regime::Core).with_rules(Rules::RDFS_PLUS).with_rules(family).build()?;
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rules(Source);

#[derive(Clone, Debug)]
enum Source {
    Path(PathBuf),
    Text {
        name: Cow<'static, str>,
        text: Cow<'static, str>,
    },
}

macro_rules! bundled {
    ($file:literal) => {
        Rules(Source::Text {
            name: Cow::Borrowed($file),
            text: Cow::Borrowed(include_str!(concat!("../../rules/", $file))),
        })
    };
}

pub(super) struct RuleFile<'a> {
    pub name: Cow<'a, str>,
    pub text: Cow<'a, str>,
    pub base_iri: Option<String>,
}

impl Rules {
    /// Thirteen rules of OWL 2 RL, on inverse, symmetric, transitive and functional properties, equivalence and
    /// `owl:sameAs`.
    pub const RDFS_PLUS: Self = bundled!("rdfs-plus.n3");
    pub(super) const CORE: Self = bundled!("core.n3");
    pub(super) const RDF: Self = bundled!("rdf.n3");
    pub(super) const RDFS: Self = bundled!("rdfs.n3");
    pub(super) const OWL_RL: Self = bundled!("owl-rl.n3");
    pub(super) const VALUES: Self = bundled!("values.n3");

    /// The rules in a file.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self(Source::Path(path.as_ref().to_owned()))
    }

    /// Rules in memory. Errors call them `name`.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Source::Text {
            name: name.into().into(),
            text: text.into().into(),
        })
    }

    pub(super) fn load(&self) -> Result<RuleFile<'_>> {
        let path = match &self.0 {
            Source::Path(path) => path,
            Source::Text { name, text } => {
                let text = text.trim_start_matches('\u{FEFF}').into();
                return Ok(RuleFile {
                    name: Cow::Borrowed(name),
                    text,
                    base_iri: None,
                });
            }
        };
        let name = path.to_string_lossy();
        let bytes = std::fs::read(path)
            .map_err(|error| Error::io("cannot open", error).at(Place::new(&*name)))?;
        let text = match encoding_rs::Encoding::for_bom(&bytes) {
            Some((encoding, mark)) => {
                encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            }
            None => None,
        };
        let text = match text {
            Some(text) => text.into_owned(),
            None => {
                let as_rules = |error: Error| {
                    Error::syntax("rules must be in UTF-8")
                        .at(error.place().cloned().unwrap_or(Place::new(&*name)))
                };
                utf8(&bytes, Place::new(&*name), 1)
                    .map_err(as_rules)?
                    .to_owned()
            }
        };
        Ok(RuleFile {
            name,
            text: text.into(),
            base_iri: file_url(path),
        })
    }
}
