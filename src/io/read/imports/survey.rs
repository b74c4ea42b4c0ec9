//! Reads documents for two things alone: what they import, and the names by which they can be imported.

use super::header::{Header, ImportedIri, Names};
use super::location::identity;
use crate::base::{Control, Error, Place, Result};
use crate::io::read::batch::Batch;
use crate::io::read::batches::read;
use crate::io::read::blank_nodes::Scopes;
use crate::io::read::input::{Content, Input, ReadOptions, Source};
use crate::io::read::source::kept::keep;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Fails if `batch`, of an input that could not be surveyed, imports what is not `at_hand`.
pub(crate) fn refuse_new_imports(batch: &Batch, at_hand: &Names) -> Result<()> {
    let mut imports = Header::of_batch(batch).imports.into_iter();
    let Some(ImportedIri { iri, place }) = imports.find(|import| !at_hand.contains(&import.iri))
    else {
        return Ok(());
    };
    let error = Error::unsupported(format!(
        "the import of <{iri}> changes the schema, and the input cannot be read again"
    ));
    let error = error.with_hint("give that ontology as --schema, or the input as a file");
    Err(place.into_iter().fold(error, Error::at))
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

    /// Whether it imports anything that is not among `names`.
    pub fn imports_beyond(&self, names: &Names) -> bool {
        !self
            .imports
            .iter()
            .all(|import| names.contains(&import.iri))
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
        let note = |(document, header): (Option<Arc<str>>, Header)| {
            if document != last_document {
                file = local_file(path.as_deref(), document.as_deref());
                if let Some(place) = file.as_deref().and_then(identity) {
                    self.names.insert(&place);
                }
                last_document = document;
            }
            self.names.add_all(&header.names);
            for ImportedIri { iri, place } in header.imports {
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
        let header_of = |batch: Batch| Ok((batch.file.clone(), Header::of_batch(&batch)));
        read(single, &mut scopes, control, header_of, note).map(drop)
    }
}

/// The file that holds the document called `name`, which was found at or under `path`.
fn local_file(path: Option<&Path>, name: Option<&str>) -> Option<PathBuf> {
    let candidates = [path?, Path::new(name?)];
    let file = candidates.into_iter().find(|path| path.is_file());
    file.map(Path::to_owned)
}
