//! Reads documents for two things alone: what they import, and the names by which they can be imported.

use super::location::identity;
use crate::base::{Control, Error, Place, Result};
use crate::io::read::batch::Batch;
use crate::io::read::batches::read;
use crate::io::read::blank_nodes::Scopes;
use crate::io::read::input::{Content, Input, ReadOptions, Source};
use crate::io::read::source::kept::keep;
use crate::term::vocabulary::RDF_TYPE;
use crate::term::{Kind, text};
use hashbrown::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const OWL_IMPORTS: &str = "<http://www.w3.org/2002/07/owl#imports>";
const OWL_ONTOLOGY: &str = "<http://www.w3.org/2002/07/owl#Ontology>";
const OWL_VERSION_IRI: &str = "<http://www.w3.org/2002/07/owl#versionIRI>";

/// An ontology's IRI is written with and without the `#` of its namespace.
pub(super) fn name_of(iri: &str) -> &str {
    iri.strip_suffix('#').unwrap_or(iri)
}

/// Ontology IRIs, version IRIs, and the IRIs of the places where documents are.
#[derive(Clone, Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    pub(super) fn insert(&mut self, iri: &str) {
        self.0.insert(name_of(iri).to_owned());
    }

    pub fn contains(&self, iri: &str) -> bool {
        self.0.contains(name_of(iri))
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    /// Fails if `batch`, of an input that could not be surveyed, imports what is not among these.
    pub fn check_covers(&self, batch: &Batch) -> Result<()> {
        let mut imports = Header::of(batch).imports.into_iter();
        let Some((iri, place)) = imports.find(|(iri, _)| !self.contains(iri)) else {
            return Ok(());
        };
        let error = Error::unsupported(format!(
            "the import of <{iri}> changes the schema, and the input cannot be read again"
        ));
        let error = error.with_hint("give that ontology as --schema, or the input as a file");
        Err(place.into_iter().fold(error, Error::at))
    }
}

/// One `owl:imports`.
#[derive(Clone)]
pub(super) struct Import {
    pub iri: String,
    pub place: Option<Place>,
    /// The local file that states it, if one does.
    pub file: Option<PathBuf>,
    /// How that document was read.
    pub options: Arc<ReadOptions>,
}

/// What becomes of a source that can only be read once.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ReadOnce {
    KeepInMemory,
    PassOver,
}

#[derive(Clone, Default)]
pub(crate) struct Survey {
    pub names: Names,
    pub(super) imports: Vec<Import>,
}

impl Survey {
    /// Surveys `input`, and leaves it to be read again.
    pub fn of(input: &mut Input<'_>, read_once: ReadOnce, control: &Control) -> Result<Self> {
        let mut survey = Self::default();
        // The warnings come when the input is read in earnest.
        let control = control.without_warnings();
        for source in std::mem::take(&mut input.sources) {
            let mut single = Input {
                sources: vec![source],
            };
            match single.again() {
                Ok(again) => survey.add(again, &control)?,
                Err(_) if read_once == ReadOnce::PassOver => {}
                Err(_) => survey.keep_and_add(&mut single, &control)?,
            }
            input.sources.append(&mut single.sources);
        }
        Ok(survey)
    }

    /// Whether it imports anything that is not among `names` or its own.
    pub fn imports_beyond(&self, names: &Names) -> bool {
        let is_at_hand = |iri: &str| names.contains(iri) || self.names.contains(iri);
        !self.imports.iter().all(|import| is_at_hand(&import.iri))
    }

    fn keep_and_add(&mut self, single: &mut Input<'_>, control: &Control) -> Result<()> {
        for Source {
            name,
            content,
            options,
        } in std::mem::take(&mut single.sources)
        {
            if let Content::Url(url) = &content {
                self.names.insert(url);
            }
            let source = |content| Source {
                name: name.clone(),
                content,
                options: Arc::clone(&options),
            };
            let [surveyed, kept] = match content {
                Content::Quads(quads) => {
                    let quads: Vec<_> = quads.collect();
                    [quads.clone(), quads].map(|quads| Content::Quads(Box::new(quads.into_iter())))
                }
                bytes => {
                    let kept = keep(source(bytes), control)?;
                    [kept.clone(), kept].map(Content::Kept)
                }
            };
            let sources = vec![source(surveyed)];
            self.add(Input { sources }, control)?;
            single.sources.push(source(kept));
        }
        Ok(())
    }

    /// Adds an input of one source.
    fn add(&mut self, single: Input<'_>, control: &Control) -> Result<()> {
        let Some(source) = single.sources.first() else {
            return Ok(());
        };
        let options = Arc::clone(&source.options);
        let path = match &source.content {
            Content::Path(path) => Some(path.clone()),
            _ => None,
        };
        let mut last_document = None;
        let mut file = None;
        let note = |header: Header| {
            if header.document != last_document {
                file = local_file(path.as_deref(), header.document.as_deref());
                self.names.0.extend(file.as_deref().and_then(identity));
                last_document = header.document;
            }
            header.names.iter().for_each(|iri| self.names.insert(iri));
            for (iri, place) in header.imports {
                self.imports.push(Import {
                    iri,
                    place,
                    file: file.clone(),
                    options: Arc::clone(&options),
                });
            }
            Ok(())
        };
        let mut scopes = Scopes::DATA;
        let header_of = |batch: Batch| Ok(Header::of(&batch));
        read(single, &mut scopes, control, header_of, note).map(drop)
    }
}

/// The file that holds the document called `name`, which was found at or under `path`.
fn local_file(path: Option<&Path>, name: Option<&str>) -> Option<PathBuf> {
    let candidates = [path?, Path::new(name?)];
    let file = candidates.into_iter().find(|path| path.is_file());
    file.map(Path::to_owned)
}

/// What one batch says of ontologies.
#[derive(Default)]
struct Header {
    document: Option<Arc<str>>,
    names: Vec<String>,
    imports: Vec<(String, Option<Place>)>,
}

impl Header {
    fn of(batch: &Batch) -> Self {
        let mut header = Self {
            document: batch.file.clone(),
            ..Self::default()
        };
        let terms = &batch.terms;
        let [imports, ontology, version_iri, rdf_type] =
            [OWL_IMPORTS, OWL_ONTOLOGY, OWL_VERSION_IRI, RDF_TYPE].map(|term| terms.id(term));
        if imports.or(ontology).or(version_iri).is_none() {
            return header;
        }
        let iri = |id| (terms.kind(id) == Kind::Iri).then(|| text::iri_of(terms.text(id)).into());
        for statement in &batch.statements {
            let [subject, predicate, object] = statement.triple;
            if Some(predicate) == imports {
                let place = batch.file.clone().map(|file| match statement.line {
                    0 => Place::new(file),
                    line => Place::new(file).at_line(line),
                });
                // An object of another kind is never found, and the error shows it.
                let wanted = iri(object).unwrap_or_else(|| terms.text(object).to_owned());
                header.imports.push((wanted, place));
                header.names.extend(iri(subject));
            } else if Some(predicate) == version_iri {
                header
                    .names
                    .extend(iri(subject).into_iter().chain(iri(object)));
            } else if Some(predicate) == rdf_type && Some(object) == ontology {
                header.names.extend(iri(subject));
            }
        }
        header
    }
}
