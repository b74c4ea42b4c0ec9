//! The options that all commands share, turned once into a reasoner and its inputs.

use crate::console::{Console, listener};
use crate::failure::Failure;
use crate::{memory, samples};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rdfrog::{Datatypes, Format, Input, Reasoner, ReasonerBuilder, Regime, Rules};
use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

const REASONING: &str = "Reasoning";
const READING: &str = "Reading";
const RESOURCES: &str = "Resources";

#[derive(Args)]
pub struct Options {
    /// The built-in rules [default: core for materialize and diff, rdfs for the rest]
    #[arg(long, help_heading = REASONING, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["simple", "rdf", "core", "rdfs", "owl-rl"]).try_map(|name| name.parse::<Regime>()))]
    regime: Option<Regime>,
    /// More rules, in N3; 'rdfs-plus' names the bundled set (repeats)
    #[arg(long, value_name = "FILE.n3", help_heading = REASONING)]
    rules: Vec<PathBuf>,
    /// Leave out a rule, such as rdfs4 (repeats)
    #[arg(long, value_name = "NAME", help_heading = REASONING)]
    skip_rule: Vec<String>,
    /// Background knowledge, which is used and never written (repeats)
    #[arg(long, value_name = "FILE", help_heading = REASONING)]
    pub schema: Vec<PathBuf>,
    /// Follow owl:imports among the inputs and local files; what is imported counts as --schema
    #[arg(long, help_heading = REASONING)]
    imports: bool,
    /// Look for imports in this XML catalog too; implies --imports (repeats)
    #[arg(long, value_name = "FILE", help_heading = REASONING)]
    catalog: Vec<PathBuf>,
    /// Fetch the http(s) imports that are in no local file; implies --imports
    #[arg(long, help_heading = REASONING)]
    fetch_imports: bool,
    /// The recognised datatypes, such as xsd:int,xsd:date [default: all; none under simple]
    #[arg(long, value_name = "all|none|LIST", help_heading = REASONING)]
    datatypes: Option<Datatypes>,

    /// The format of the inputs, as an extension or a media type [default: detected]
    #[arg(long, value_name = "FORMAT", help_heading = READING)]
    from: Option<Format>,
    /// The base of relative IRIs [default: the file's own URL]
    #[arg(long, value_name = "IRI", help_heading = READING)]
    base: Option<String>,
    /// The encoding of text that is not UTF-8, such as latin1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// Refuse malformed IRIs and all else that the W3C syntax suites refuse
    #[arg(long, help_heading = READING)]
    strict: bool,
    /// Go on at the next statement after a syntax error
    #[arg(long, help_heading = READING)]
    skip_errors: bool,
    /// Percent-encode malformed IRIs and drop what cannot be mended, so that any store loads the output
    #[arg(long, help_heading = READING)]
    repair: bool,
    /// Read a JSON-LD context from a file (repeats)
    #[arg(long, value_name = "IRI=FILE", value_parser = parse_context, help_heading = READING)]
    context: Vec<(String, PathBuf)>,
    /// Fetch the JSON-LD contexts that documents name
    #[arg(long, help_heading = READING)]
    fetch_contexts: bool,
    /// Give up on fetching an IRI after this long [default: 6 hours, or 30 s of silence]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = READING)]
    fetch_timeout: Option<Duration>,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", help_heading = RESOURCES)]
    threads: Option<NonZero<usize>>,
    /// Stop at this much memory, such as 8G [default: 85% of what the machine, its cgroup and ulimit -v allow]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size, help_heading = RESOURCES)]
    max_memory: Option<u64>,
    /// Answer 'unknown' after searching this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds, help_heading = RESOURCES)]
    timeout: Duration,
    /// Show no progress, warnings or summary
    #[arg(short, long, help_heading = RESOURCES)]
    pub quiet: bool,

    #[arg(skip)]
    has_taken_stdin: Cell<bool>,
}

fn parse_context(mapping: &str) -> Result<(String, PathBuf), &'static str> {
    // Either side may hold an equals sign.
    let mut splits = mapping
        .match_indices('=')
        .map(|(at, _)| (&mapping[..at], Path::new(&mapping[at + 1..])));
    let (iri, file) = splits
        .clone()
        .find(|(_, file)| file.exists())
        .or(splits.next_back())
        .ok_or("expected IRI=FILE")?;
    Ok((iri.to_owned(), file.to_owned()))
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Options {
    /// The reasoner for a question.
    pub fn reasoner(&self, console: &Console<'_>) -> Result<Reasoner, Failure> {
        Ok(self.builder(Regime::Rdfs, console, false)?.build()?)
    }

    /// The reasoner for a question about two inputs, which it may check first.
    pub fn comparing_reasoner(
        &self,
        console: &Console<'_>,
        checks: bool,
    ) -> Result<Reasoner, Failure> {
        let mut builder = self.builder(Regime::Rdfs, console, false)?;
        if checks {
            builder = builder.check_inputs();
        }
        Ok(builder.build()?)
    }

    pub fn builder(
        &self,
        default_regime: Regime,
        console: &Console<'_>,
        writes_to_stdout: bool,
    ) -> Result<ReasonerBuilder<'static>, Failure> {
        let mut builder = Reasoner::builder(self.regime.unwrap_or(default_regime))
            .with_threads(
                self.threads
                    .or_else(memory::default_threads)
                    .map_or(0, NonZero::get),
            )
            .with_timeout(self.timeout)
            .with_cancellation(console.cancellation.clone());
        for path in &self.rules {
            builder = builder.with_rules(rules(path));
        }
        for name in &self.skip_rule {
            builder = builder.skip_rule(name);
        }
        if let Some(datatypes) = &self.datatypes {
            builder = builder.with_datatypes(datatypes.clone());
        }
        if let Some(bytes) = self.max_memory.or_else(memory::default_limit) {
            builder = builder.with_max_memory(bytes);
        }
        for path in &self.schema {
            // A schema file is seldom in the format of the data.
            let format = self.from.filter(|_| path == Path::new("-"));
            builder = builder.with_schema(self.source(path, format)?);
        }
        if self.imports {
            builder = builder.follow_imports();
        }
        for path in &self.catalog {
            builder = builder.with_catalog(path);
        }
        if self.fetch_imports {
            builder = builder.fetch_imports();
        }
        if !self.quiet {
            builder = builder.on_event(listener(writes_to_stdout));
        }
        Ok(builder)
    }

    /// The files, or stdin if there are none and it is not a terminal.
    pub fn inputs(&self, files: &[PathBuf]) -> Result<Input<'static>, Failure> {
        match files {
            [] if io::stdin().is_terminal() => Err(Failure::Usage(
                "no input: name a FILE, or pipe one in (see --help)".into(),
            )),
            [] => self.input(Path::new("-")),
            _ => files.iter().map(|file| self.input(file)).collect(),
        }
    }

    pub fn input(&self, path: &Path) -> Result<Input<'static>, Failure> {
        self.source(path, self.from)
    }

    /// The input that an argument names, with the options for reading.
    fn source(&self, path: &Path, format: Option<Format>) -> Result<Input<'static>, Failure> {
        let mut input = self.named_by(path)?;
        if let Some(format) = format {
            input = input.with_format(format);
        }
        if let Some(base) = &self.base {
            input = input.with_base_iri(base);
        }
        if let Some(encoding) = &self.encoding {
            input = input.with_encoding(encoding);
        }
        if self.strict {
            input = input.strict();
        }
        if self.repair {
            input = input.repair();
        }
        if self.skip_errors {
            input = input.skip_errors();
        }
        for (iri, file) in &self.context {
            input = input.with_context(iri, file);
        }
        if self.fetch_contexts {
            input = input.fetch_contexts();
        }
        if let Some(timeout) = self.fetch_timeout {
            input = input.with_fetch_timeout(timeout);
        }
        Ok(input)
    }

    fn named_by(&self, path: &Path) -> Result<Input<'static>, Failure> {
        let name = path.to_str().unwrap_or_default();
        if name == "-" {
            if self.has_taken_stdin.replace(true) {
                return Err(Failure::Usage("stdin can only be read once".into()));
            }
            return Ok(Input::reader("<stdin>", io::stdin()));
        }
        Ok(match samples::find(name) {
            Some((name, text)) => Input::text(name, text),
            None if is_web_address(name) => Input::url(name),
            None => Input::path(path),
        })
    }
}

fn is_web_address(name: &str) -> bool {
    name.split_once("://")
        .is_some_and(|(scheme, _)| matches!(&*scheme.to_ascii_lowercase(), "http" | "https"))
}

fn rules(path: &Path) -> Rules {
    if path == Path::new("rdfs-plus") {
        Rules::RDFS_PLUS
    } else {
        Rules::path(path)
    }
}
