//! `rdfrog diff`.

use crate::console::{Console, is_closed_pipe, tell};
use crate::contents::Contents;
use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::{answer, progress};
use indicatif::HumanCount;
use rdfrog::{Answer, DiffFormat, Format, Output, Regime};
use std::path::{Path, PathBuf};

/// How do the closures of OLD and NEW differ?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog diff v1.ttl v2.ttl
  rdfrog diff a.trig b.nq --regime simple
  rdfrog diff old/ new/ --skolemize https://example.org --skolemize-by structure -o update.ru

Exit status:
  0 they do not differ, 1 they differ, 2 error, 3 unknown")]
pub struct Diff {
    /// A file, folder or http(s) IRI; '-' is stdin
    old: PathBuf,
    /// Its later version
    new: PathBuf,
    /// Replace this file once all is written; its name gives the format and the compression (.gz, .zst) [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write an RDF Patch (rdfp) or a SPARQL Update (ru) in place of the report
    #[arg(long, value_name = "FORMAT")]
    to: Option<DiffFormat>,
    /// Print one JSON object, with every difference
    #[arg(long, conflicts_with = "to")]
    json: bool,
    #[command(flatten)]
    contents: Contents,
    #[command(flatten)]
    options: Options,
}

impl Diff {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let old = self.options.input(&self.old)?;
        let new = self.options.input(&self.new)?;
        let format = self.format()?;
        let builder = self.options.builder(Regime::Core, console, false)?;
        // A file that cannot be written shows before the work is done.
        let file = self.path().map(Output::path).transpose()?;
        let diff = builder.build()?.diff(old, new, &self.contents.for_diff())?;

        let is_patch = matches!(format, DiffFormat::RdfPatch | DiffFormat::SparqlUpdate);
        let says_answer = !is_patch && file.is_none();
        let report = diff.report().with_width(console.width);
        match (file, format) {
            (Some(file), _) => diff.write(format, file)?,
            (None, DiffFormat::Report) if console.is_colored => {
                console.print(&format!("{}\n", report.colored()))?
            }
            (None, DiffFormat::Report) => console.print(&format!("{report}\n"))?,
            (None, _) => print(&diff, format, console)?,
        }
        if !says_answer && !self.options.quiet && diff.answer() != Answer::Unknown {
            let removed = HumanCount(diff.removed().len() as u64);
            let added = HumanCount(diff.added().len() as u64);
            tell(&format!("removed {removed}, added {added}"));
        }
        Ok(answer::status_of(diff.answer()))
    }

    /// The file to write, or `None` for stdout.
    fn path(&self) -> Option<&Path> {
        let path = self.output.as_deref();
        path.filter(|path| *path != Path::new("-"))
    }

    fn format(&self) -> Result<DiffFormat, Failure> {
        let chosen = self.to.or(self.json.then_some(DiffFormat::Json));
        if let Some(format) = chosen.or_else(|| DiffFormat::of_file(self.path()?)) {
            return Ok(format);
        }
        match self.path().filter(|path| is_named_as_rdf(path)) {
            Some(path) => Err(Failure::Usage(format!(
                "a diff is not RDF, as the name {path:?} asks: use .rdfp, .ru, .json or .txt, or --to"
            ))),
            None => Ok(DiffFormat::Report),
        }
    }
}

fn is_named_as_rdf(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut extensions = name.split('.').skip(1);
    extensions.any(|extension| extension.parse::<Format>().is_ok())
}

/// A closed pipe is no fault, and leaves the exit status to the answer.
fn print(
    diff: &rdfrog::Diff,
    format: DiffFormat,
    console: &mut Console<'_>,
) -> Result<(), Failure> {
    progress::clear();
    match diff.write(format, Output::writer(&mut console.out)) {
        Err(error) if error.io_error().is_some_and(is_closed_pipe) => Ok(()),
        outcome => Ok(outcome?),
    }
}
