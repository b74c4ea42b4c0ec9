//! The options that say which triples a closure holds, and in which graphs. `materialize` and `diff` share them.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rdfrog::oxrdf::{GraphName, IriParseError, NamedNode};
use rdfrog::{DiffOptions, Graphs, Output, SkolemizeBy};

#[derive(clap::Args)]
pub struct Contents {
    /// Leave out inferred triples that are trivial, or that use a blank node as a class or a property
    #[arg(long)]
    tidy: bool,
    /// Reason over all named graphs together, over each on its own, or drop their names
    #[arg(long, default_value = "union")]
    #[arg(value_parser = PossibleValuesParser::new(["union", "each", "merge"]).try_map(|name| name.parse::<Graphs>()))]
    graphs: Graphs,
    /// With --graphs each: this graph of the input is common to all the others (repeats)
    #[arg(long, value_name = "IRI|default", value_parser = parse_graph_name)]
    schema_graph: Vec<GraphName>,
    /// Put new triples in this named graph
    #[arg(long, value_name = "IRI", value_parser = |iri: &str| NamedNode::new(iri))]
    inferred_graph: Option<NamedNode>,
    /// Write blank nodes as IRIs under BASE/.well-known/genid/
    #[arg(long, value_name = "BASE")]
    skolemize: Option<String>,
    /// What those IRIs depend on: a node's whole document, or only the blank nodes that it is connected to [default: document]
    #[arg(long, value_name = "WHAT", requires = "skolemize")]
    #[arg(value_parser = PossibleValuesParser::new(["document", "structure"]).try_map(|name| name.parse::<SkolemizeBy>()))]
    skolemize_by: Option<SkolemizeBy>,
}

fn parse_graph_name(name: &str) -> Result<GraphName, IriParseError> {
    if name == "default" {
        return Ok(GraphName::DefaultGraph);
    }
    let bare = name.strip_prefix('<').and_then(|iri| iri.strip_suffix('>'));
    Ok(NamedNode::new(bare.unwrap_or(name))?.into())
}

impl Contents {
    pub fn apply_to<'a>(&self, mut output: Output<'a>) -> Output<'a> {
        output = output.with_graphs(self.graphs);
        if self.tidy {
            output = output.tidy();
        }
        for graph in &self.schema_graph {
            output = output.with_schema_graph(graph.clone());
        }
        if let Some(graph) = &self.inferred_graph {
            output = output.with_inferred_graph(graph.clone());
        }
        if let Some(base) = &self.skolemize {
            output = output.skolemize(base);
        }
        output.skolemize_by(self.skolemize_by.unwrap_or_default())
    }

    pub fn for_diff(&self) -> DiffOptions {
        let mut options = DiffOptions::new().with_graphs(self.graphs);
        if self.tidy {
            options = options.tidy();
        }
        for graph in &self.schema_graph {
            options = options.with_schema_graph(graph.clone());
        }
        if let Some(graph) = &self.inferred_graph {
            options = options.with_inferred_graph(graph.clone());
        }
        if let Some(base) = &self.skolemize {
            options = options.skolemize(base);
        }
        options.skolemize_by(self.skolemize_by.unwrap_or_default())
    }
}
