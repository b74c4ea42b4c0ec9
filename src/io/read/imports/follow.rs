//! Finds the imports of a survey, and theirs in turn, each once.
//!
//! An import is looked for among the names of the documents at hand, then in the catalogs, then at its `file:` IRI, and
//! last on the web. All that is local is opened before anything is fetched or given up on, since any local document may
//! turn out to have the name. Only a local file may name another: other documents have just the user's own catalogs.

use super::catalog::Catalog;
use super::header::Names;
use super::location::{identity, is_web_address, path_of};
use super::survey::{Import, ReadOnce, Survey};
use crate::base::{Control, Error, Result};
use crate::io::read::input::{Input, ReadOptions};
use hashbrown::HashMap;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The name under which Protégé and ROBOT look for a catalog beside an ontology.
const CATALOG_NAME: &str = "catalog-v001.xml";

/// A server could otherwise name new documents for ever.
const MOST_DOCUMENTS: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct ImportOptions {
    pub catalogs: Vec<PathBuf>,
    pub fetches: bool,
}

#[derive(Default)]
pub(crate) struct Followed {
    /// In the order in which they were found.
    pub documents: Input<'static>,
    /// The names of these and of the schema.
    pub at_hand: Names,
    /// All names and places that were looked for. An input that has none of them would not change the outcome.
    pub sought: Names,
}

/// Follows the imports of `schema` and `data`, whose documents are at hand.
pub(crate) fn follow(
    schema: &Survey,
    data: &Survey,
    options: &ImportOptions,
    control: &Control,
) -> Result<Followed> {
    let given = options.catalogs.iter().map(|path| Catalog::read(path));
    let mut search = Search {
        followed: Followed::default(),
        data_names: &data.names,
        waiting: VecDeque::new(),
        not_local: VecDeque::new(),
        given_catalogs: given.collect::<Result<_>>()?,
        found_catalogs: HashMap::new(),
        control,
    };
    search.followed.at_hand.add_all(&schema.names);
    search.enqueue(schema, &[]);
    search.enqueue(data, &[]);
    loop {
        while let Some(wanted) = search.waiting.pop_front() {
            search.look_locally(wanted)?;
        }
        match search.not_local.pop_front() {
            Some(missing) => search.fetch(&missing, options.fetches)?,
            None => return Ok(search.followed),
        }
    }
}

struct Wanted {
    import: Import,
    /// The catalogs beside the files that led to the importing one, nearest first.
    inherited: Vec<PathBuf>,
}

/// An import that is in no local file.
struct Missing {
    import: Import,
    /// Where the catalogs say that it is.
    listed_at: Vec<String>,
}

struct Search<'a> {
    followed: Followed,
    data_names: &'a Names,
    waiting: VecDeque<Wanted>,
    not_local: VecDeque<Missing>,
    given_catalogs: Vec<Catalog>,
    found_catalogs: HashMap<PathBuf, Catalog>,
    control: &'a Control,
}

impl Search<'_> {
    fn enqueue(&mut self, survey: &Survey, inherited: &[PathBuf]) {
        for import in &survey.imports {
            self.waiting.push_back(Wanted {
                import: import.clone(),
                inherited: inherited.to_vec(),
            });
        }
    }

    fn is_at_hand(&mut self, name: &str) -> bool {
        self.followed.sought.insert(name);
        self.followed.at_hand.contains(name) || self.data_names.contains(name)
    }

    fn look_locally(&mut self, Wanted { import, inherited }: Wanted) -> Result<()> {
        if self.is_at_hand(&import.iri) {
            return Ok(());
        }
        let nearby = nearby_catalogs(import.file.as_deref(), inherited);
        let listed_at = self.look_up(&import.iri, &nearby)?;
        let own_iri = import.file.is_some().then_some(&import.iri);
        let mut paths = (listed_at.iter().chain(own_iri)).filter_map(|iri| path_of(iri));
        match paths.find(|path| path.is_file()) {
            Some(path) => {
                let place = identity(&path).unwrap_or_else(|| import.iri.clone());
                let document = Input::path(from_working_folder(&path));
                self.open(&import, &place, document, &nearby)
            }
            None => {
                self.not_local.push_back(Missing { import, listed_at });
                Ok(())
            }
        }
    }

    /// Where the user's catalogs, and then the `nearby` ones, say that `iri` is.
    fn look_up(&mut self, iri: &str, nearby: &[PathBuf]) -> Result<Vec<String>> {
        let given = self.given_catalogs.iter();
        let mut places: Vec<String> = given.filter_map(|catalog| catalog.locate(iri)).collect();
        for path in nearby {
            if !self.found_catalogs.contains_key(path) {
                self.found_catalogs
                    .insert(path.clone(), Catalog::read(path)?);
            }
            places.extend(self.found_catalogs[path].locate(iri));
        }
        Ok(places)
    }

    fn fetch(&mut self, missing: &Missing, is_allowed: bool) -> Result<()> {
        let Missing { import, listed_at } = missing;
        if self.is_at_hand(&import.iri) {
            return Ok(());
        }
        let mut places = listed_at.iter().chain([&import.iri]);
        match places.find(|iri| is_web_address(iri)) {
            Some(address) if is_allowed => self.open(import, address, Input::url(address), &[]),
            address => Err(not_found(missing, address.is_some())),
        }
    }

    /// Adds `document`, which is at `place`, unless it is at hand under another name.
    fn open(
        &mut self,
        import: &Import,
        place: &str,
        mut document: Input<'static>,
        catalogs: &[PathBuf],
    ) -> Result<()> {
        let is_known = self.is_at_hand(place);
        self.followed.at_hand.insert(&import.iri);
        if is_known {
            return Ok(());
        }
        if self.followed.documents.sources.len() == MOST_DOCUMENTS {
            let message = format!("the limit of {MOST_DOCUMENTS} imported documents was reached");
            return Err(Error::limit(message));
        }
        self.followed.at_hand.insert(place);
        for source in &mut document.sources {
            source.options = options_for_import(&import.options);
        }
        let survey = Survey::of(&mut document, ReadOnce::KeepInMemory, self.control)
            .map_err(|error| with_origin(error, import))?;
        self.followed.at_hand.add_all(&survey.names);
        self.enqueue(&survey, catalogs);
        let documents = &mut self.followed.documents;
        documents.sources.append(&mut document.sources);
        Ok(())
    }
}

/// The catalog beside `file`, if there is one, and then the `inherited` ones.
fn nearby_catalogs(file: Option<&Path>, mut inherited: Vec<PathBuf>) -> Vec<PathBuf> {
    if let Some(beside) = file.map(|file| file.with_file_name(CATALOG_NAME))
        && beside.is_file()
    {
        inherited.retain(|path| *path != beside);
        inherited.insert(0, beside);
    }
    inherited
}

/// The path that errors and proofs show.
fn from_working_folder(path: &Path) -> &Path {
    let folder = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(folder).unwrap_or(path)
}

/// An import is read as its importer is, but for what describes that one document.
fn options_for_import(importer: &ReadOptions) -> Arc<ReadOptions> {
    Arc::new(ReadOptions {
        format: None,
        base_iri: None,
        blank_node_scope: None,
        ..importer.clone()
    })
}

/// Says why a document that the user never named was opened.
fn with_origin(error: Error, import: &Import) -> Error {
    let importer = import.place.as_ref().map(|place| format!(" at {place}"));
    let origin = format!(
        "this is the import of <{}>{}",
        import.iri,
        importer.unwrap_or_default()
    );
    let hint = match error.hint() {
        Some(hint) => format!("{hint}; {origin}"),
        None => origin,
    };
    error.with_hint(hint)
}

fn not_found(Missing { import, listed_at }: &Missing, could_fetch: bool) -> Error {
    let listed_file = listed_at.iter().find_map(|iri| path_of(iri));
    let cause = match (listed_file, path_of(&import.iri)) {
        (Some(path), _) => format!(": its catalog names {}, which is no file", path.display()),
        (None, Some(_)) if import.file.is_none() => ": only a local file may import one".to_owned(),
        _ => String::new(),
    };
    let error = Error::unsupported(format!("the import <{}> is not found{cause}", import.iri));
    let error = error.with_hint(if could_fetch {
        "give its file as an input or as --schema, list it in a --catalog, or allow --fetch-imports"
    } else {
        "give its file as an input or as --schema, or list it in a --catalog"
    });
    import.place.clone().into_iter().fold(error, Error::at)
}
