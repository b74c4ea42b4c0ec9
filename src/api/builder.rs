//! The options of a reasoner.

use super::datatypes::Datatypes;
use super::reasoner::Reasoner;
use crate::base::{CancellationToken, Control, Event, Listener, Result, limits};
use crate::closure::Setup;
use crate::closure::{Importer, Logic};
use crate::io::Input;
use crate::io::read::imports::ImportOptions;
use crate::ruleset::{Regime, Rules};
use std::fmt;
use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

impl Reasoner {
    /// A reasoner for `regime`, with the default options.
    pub fn new(regime: Regime) -> Result<Self> {
        Self::builder(regime).build()
    }

    /// Starts on a reasoner with other options.
    pub fn builder<'a>(regime: Regime) -> ReasonerBuilder<'a> {
        ReasonerBuilder::new(regime)
    }
}

/// Sets up a [`Reasoner`]. Made by [`Reasoner::builder`].
#[must_use]
pub struct ReasonerBuilder<'a> {
    regime: Regime,
    rules: Vec<Rules>,
    skipped_rules: Vec<String>,
    schema: Option<Input<'a>>,
    imports: Option<ImportOptions>,
    datatypes: Option<Datatypes>,
    threads: usize,
    max_memory: Option<u64>,
    timeout: Option<Duration>,
    keeps_stats: bool,
    checks_inputs: bool,
    cancellation: CancellationToken,
    listener: Option<Listener>,
}

impl<'a> ReasonerBuilder<'a> {
    fn new(regime: Regime) -> Self {
        Self {
            regime,
            rules: Vec::new(),
            skipped_rules: Vec::new(),
            schema: None,
            imports: None,
            datatypes: None,
            threads: 0,
            max_memory: None,
            timeout: None,
            keeps_stats: false,
            checks_inputs: false,
            cancellation: CancellationToken::new(),
            listener: None,
        }
    }

    /// Adds rules on top of the regime.
    pub fn with_rules(mut self, rules: Rules) -> Self {
        self.rules.push(rules);
        self
    }

    /// Leaves out the rule with this name, such as `rdfs4`.
    pub fn skip_rule(mut self, name: impl Into<String>) -> Self {
        self.skipped_rules.push(name.into());
        self
    }

    /// Adds background knowledge: it is used, and neither it nor what follows from it alone is written.
    pub fn with_schema(mut self, schema: impl Into<Input<'a>>) -> Self {
        self.schema = Some(self.schema.into_iter().chain([schema.into()]).collect());
        self
    }

    /// Follows the `owl:imports` of the schema and of each input, each once. What is imported counts as schema.
    ///
    /// An import is looked for among the ontology and version IRIs of the inputs, then in the catalogs and in a
    /// `catalog-v001.xml` beside the importing file, then at a local file's `file:` IRI. If it is not found, the work
    /// on that input fails. The imports of a conclusion, and of what is added to a closure later, are not followed.
    pub fn follow_imports(mut self) -> Self {
        self.imports.get_or_insert_default();
        self
    }

    /// [Follows imports](Self::follow_imports), and looks for them in this XML catalog too.
    pub fn with_catalog(mut self, path: impl AsRef<Path>) -> Self {
        let imports = self.imports.get_or_insert_default();
        imports.catalogs.push(path.as_ref().to_owned());
        self
    }

    /// [Follows imports](Self::follow_imports), and fetches the `http` and `https` ones that are in no local file.
    pub fn fetch_imports(mut self) -> Self {
        self.imports.get_or_insert_default().fetches = true;
        self
    }

    /// Sets the recognised datatypes. The default is all of them, and under [`Regime::Simple`] none.
    pub fn with_datatypes(self, datatypes: Datatypes) -> Self {
        Self {
            datatypes: Some(datatypes),
            ..self
        }
    }

    /// Sets the number of threads. The default, and 0, is one for each core. Results do not depend on it.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit) once the whole process holds more than this many bytes.
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self {
            max_memory: Some(bytes),
            ..self
        }
    }

    /// Sets how long a question may search before it answers [`Unknown`](crate::Answer::Unknown). The default is 60 s.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// Counts the triples that each rule infers, for [`Summary::rules`](crate::Summary::rules). It costs time.
    pub fn with_stats(self) -> Self {
        Self {
            keeps_stats: true,
            ..self
        }
    }

    /// Makes `entails` and `equivalent` check both of their inputs first, since an inconsistent graph entails anything.
    /// If one is not consistent, they return the verdict of that check: a no, with every clash.
    pub fn check_inputs(self) -> Self {
        Self {
            checks_inputs: true,
            ..self
        }
    }

    /// Lets `token` stop all work of the reasoner and of its closures.
    pub fn with_cancellation(self, token: CancellationToken) -> Self {
        Self {
            cancellation: token,
            ..self
        }
    }

    /// Calls `listener` with progress, warnings and notes, from any thread. Without one they are dropped.
    pub fn on_event(self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Compiles the rules, and reads and closes the schema.
    ///
    /// # Errors
    /// If a rule or the schema cannot be read, a rule is not plain Datalog, or a rule to skip does not exist.
    pub fn build(mut self) -> Result<Reasoner> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = if self.threads == 0 {
            cores()
        } else {
            self.threads
        }
        .min(limits::THREADS);
        let control = Control::new(threads, self.max_memory, self.cancellation, self.listener);
        let (logic, terms) = Logic::new(
            self.regime,
            &self.rules,
            &self.skipped_rules,
            self.datatypes.map(|it| it.0),
        )?;
        let importer = (self.imports)
            .map(|options| Importer::new(options, self.schema.as_mut(), &control))
            .transpose()?;
        let setup = Setup::new(logic, terms, self.schema, control)?;
        let timeout = self.timeout.unwrap_or(setup.timeout);
        Ok(Reasoner {
            importer: importer.map(Arc::new),
            setup: Arc::new(Setup {
                timeout,
                keeps_stats: self.keeps_stats,
                checks_inputs: self.checks_inputs,
                ..setup
            }),
        })
    }
}

impl fmt::Debug for ReasonerBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReasonerBuilder")
            .field("regime", &self.regime)
            .field("schema", &self.schema)
            .finish_non_exhaustive()
    }
}
