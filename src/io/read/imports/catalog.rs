//! OASIS XML catalogs, as Protégé and ROBOT write them: they say where the document of an IRI is.
//!
//! ```xml
//! <catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
//!   <uri name="http://example.org/trees" uri="trees.ttl"/>
//!   <rewriteURI uriStartString="http://example.org/parts/" rewritePrefix="parts/"/>
//! </catalog>
//! ```

use super::header::name_of;
use super::location::{identity, path_of};
use crate::base::{Error, Place, Result};
use crate::io::read::source::file_url::file_url;
use crate::io::read::syntax::xml::{Tag, outline};
use hashbrown::{HashMap, HashSet};
use oxiri::Iri;
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};

/// A catalog file, and after it those that its `nextCatalog` entries lead to.
pub(super) struct Catalog(Vec<Entries>);

#[derive(Default)]
struct Entries {
    locations: HashMap<String, String>,
    rewrites: Vec<Rewrite>,
    next_files: Vec<PathBuf>,
}

struct Rewrite {
    start: String,
    replacement: String,
}

impl Catalog {
    pub fn read(path: &Path) -> Result<Self> {
        let mut all = Vec::new();
        let mut seen = HashSet::new();
        let mut waiting = vec![path.to_owned()];
        while let Some(path) = waiting.pop() {
            if seen.insert(identity(&path)) {
                let entries = Entries::read(&path)?;
                // The standard has a further catalog passed over if it is missing.
                let next = entries.next_files.iter().filter(|file| file.is_file());
                waiting.extend(next.rev().cloned());
                all.push(entries);
            }
        }
        Ok(Self(all))
    }

    /// The IRI of the place where the document of `iri` is.
    pub fn locate(&self, iri: &str) -> Option<String> {
        self.0.iter().find_map(|entries| entries.locate(iri))
    }
}

impl Entries {
    fn read(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        let here = |error: Error| error.at(Place::new(&*name));
        let bytes = std::fs::read(path)
            .map_err(|error| here(Error::io("cannot read the catalog", error)))?;
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        let tags = outline(&name, &text)?;
        if tags.first().is_none_or(|root| root.local_name != "catalog") {
            let error = Error::syntax("this is not an XML catalog: its root is not <catalog>");
            return Err(here(error));
        }
        let mut entries = Self::default();
        // The base of the file, and then that of each open element.
        let mut bases = vec![Iri::parse_unchecked(file_url(path).unwrap_or_default())];
        for tag in &tags {
            bases.truncate(tag.depth);
            let reference = tag.attribute("xml:base").unwrap_or_default();
            let base = bases[tag.depth - 1].resolve_unchecked(reference);
            entries.add(tag, &base);
            bases.push(base);
        }
        Ok(entries)
    }

    /// `None` for a tag that is no entry.
    fn add(&mut self, tag: &Tag, base: &Iri<String>) -> Option<()> {
        let resolved = |name| Some(base.resolve_unchecked(tag.attribute(name)?).into_inner());
        let either = |first, second| tag.attribute(first).or(tag.attribute(second));
        match &*tag.local_name {
            "uri" | "system" => {
                let name = name_of(either("name", "systemId")?);
                self.locations.entry_ref(name).or_insert(resolved("uri")?);
            }
            "rewriteURI" | "rewriteSystem" => self.rewrites.push(Rewrite {
                start: either("uriStartString", "systemIdStartString")?.to_owned(),
                replacement: resolved("rewritePrefix")?,
            }),
            "nextCatalog" => self.next_files.push(path_of(&resolved("catalog")?)?),
            _ => return None,
        }
        Some(())
    }

    fn locate(&self, iri: &str) -> Option<String> {
        if let Some(location) = self.locations.get(name_of(iri)) {
            return Some(location.clone());
        }
        let rewrites = self.rewrites.iter().rev();
        let longest = rewrites
            .filter(|rewrite| iri.starts_with(&rewrite.start))
            .max_by_key(|rewrite| rewrite.start.len())?;
        let rest = &iri[longest.start.len()..];
        // The catalog opens one folder to documents, and they must not climb out of it.
        let decoded = percent_decode_str(rest).decode_utf8_lossy();
        let climbs = decoded.split(['/', '\\']).any(|segment| segment == "..");
        (!climbs).then(|| [&longest.replacement, rest].concat())
    }
}
