//! Knows which rules can be streamed, and which facts of a batch would bear on other batches.

use crate::base::{Control, Error, Result};
use crate::closure::Logic;
use crate::datalog::{Arg, Atom, Fact, FactBuffer, Navigator, RESERVED, Rule, Store};
use crate::term::{Dictionary, Id};
use hashbrown::HashSet;
use std::sync::{PoisonError, RwLock};

/// Harmless facts that are remembered.
const MOST_REMEMBERED: usize = 1 << 17;

pub(crate) struct SchemaWatch {
    patterns: Vec<Atom>,
    /// Each rule with each premise for which it needs the whole schema. A batch's own facts serve for the other one.
    schema_premises: Vec<(Rule, usize)>,
    harmless: RwLock<HashSet<String>>,
}

impl SchemaWatch {
    /// Fails for the first rule that joins data with data.
    pub fn new(logic: &Logic) -> Result<Self> {
        if logic.is_owl() {
            let reason = "the owl-rl regime cannot be streamed: its rules join data with data, as for owl:sameAs, keys and chains";
            return Err(
                Error::unsupported(reason).with_hint("leave out --stream, or use --regime core")
            );
        }
        let ruleset = &logic.ruleset;
        let patterns = ruleset.schema_patterns.clone();
        let mut schema_premises = Vec::new();
        for analysed in ruleset.chosen() {
            let rule = &analysed.rule;
            let is_schema = |atom: Atom| patterns.iter().any(|pattern| covers(*pattern, atom));
            let mut data = (0..rule.body.len()).filter(|index| !is_schema(rule.body[*index]));
            let own = data.next().unwrap_or(0);
            if data.next().is_some() || rule.expansion.is_some() {
                let origin = ruleset.origin(analysed);
                return Err(joins_data(&origin.name).at(origin.place.clone()));
            }
            let others = (0..rule.body.len()).filter(|index| *index != own);
            schema_premises.extend(others.map(|index| (rule.clone(), index)));
        }
        Ok(Self {
            patterns,
            schema_premises,
            harmless: RwLock::default(),
        })
    }

    /// Whether any rule needs a schema at all.
    pub fn is_needed(&self) -> bool {
        !self.schema_premises.is_empty()
    }

    pub fn may_be_schema(&self, predicate: Id) -> bool {
        self.patterns.iter().any(|pattern| {
            pattern
                .predicate
                .constant()
                .is_none_or(|id| id == predicate)
        })
    }

    pub fn is_schema(&self, fact: Fact) -> bool {
        self.patterns.iter().any(|pattern| pattern.fits(fact))
    }

    /// The facts of the top layer that its base needs too, for other layers over it to be complete.
    pub fn changes(
        &self,
        logic: &Logic,
        terms: &Dictionary,
        layer: &Store,
        control: &Control,
    ) -> Result<Vec<Fact>> {
        let Some(base) = layer.base() else {
            return Ok(Vec::new());
        };
        let mut predicates = layer.own_predicates();
        predicates.retain(|predicate| self.may_be_schema(*predicate));
        let mut known = Navigator::new(base);
        let mut changes = Vec::new();
        for &predicate in &predicates {
            for edge in layer
                .own_runs(predicate)
                .iter()
                .flat_map(|run| run.facts(predicate))
            {
                if self.is_schema(edge)
                    && !known.holds(edge)
                    && !self.is_harmless(edge, logic, terms, layer, control)?
                {
                    changes.push(edge);
                }
            }
        }
        // Paths can be many more than edges, and mostly follow from those that were just found.
        predicates.retain(|predicate| changes.is_empty() && layer.is_transitive(*predicate));
        for path in predicates
            .into_iter()
            .flat_map(|predicate| layer.gains_of(predicate, None))
            .flat_map(|portion| portion.facts())
        {
            if self.is_schema(path)
                && !layer.has_edge(path)
                && !self.is_harmless(path, logic, terms, layer, control)?
            {
                changes.push(path);
            }
        }
        Ok(changes)
    }

    /// Whether all that `fact` could add to another batch follows there without it, as for `C rdfs:subClassOf C`.
    fn is_harmless(
        &self,
        fact: Fact,
        logic: &Logic,
        terms: &Dictionary,
        layer: &Store,
        control: &Control,
    ) -> Result<bool> {
        let mut to_test = Vec::new();
        for (rule, index) in self
            .schema_premises
            .iter()
            .filter(|(rule, index)| rule.body[*index].fits(fact))
        {
            let bind = |atom: Atom| atom.bind(rule.body[*index], fact);
            match &rule.body[..] {
                body if body.iter().any(|atom| bind(*atom) == bind(rule.head)) => {}
                [first, second] => to_test.push([
                    bind(if *index == 0 { *second } else { *first }),
                    bind(rule.head),
                ]),
                _ => return Ok(false),
            }
        }
        if to_test.is_empty() {
            return Ok(true);
        }
        let key = fact.map(|id| terms.text(id)).join(" ");
        if self
            .harmless
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .contains(&key)
        {
            return Ok(true);
        }
        for [premise, head] in to_test {
            // A term that nothing is known about stands for every value of a variable.
            let frozen = |atom: Atom| {
                atom.args().map(|arg| match arg {
                    Arg::Constant(id) => id,
                    Arg::Variable(number) => terms.next_id() + number,
                })
            };
            let mut seeds = vec![frozen(premise)];
            let mut other_batch = layer.sibling();
            if logic.has_term_facts() {
                premise
                    .args()
                    .into_iter()
                    .filter_map(Arg::constant)
                    .for_each(|id| logic.term_facts(terms, id, &mut seeds));
            }
            let seeds = FactBuffer::from_iter(seeds).into_tables(control);
            let oracle = logic.oracle(terms);
            oracle
                .evaluator(control)
                .saturate(&mut other_batch, seeds, None)?;
            if !other_batch.contains(frozen(head)) {
                return Ok(false);
            }
        }
        let mut harmless = self
            .harmless
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        if harmless.len() == MOST_REMEMBERED {
            harmless.clear();
        }
        harmless.insert(key);
        Ok(true)
    }
}

fn joins_data(name: &str) -> Error {
    let message = format!("the rule {name} joins data with data, which --stream cannot do");
    Error::unsupported(message).with_hint(format!(
        "use --skip-rule {name}, or declare all its premises but one as schema: {{ … }} a <urn:rdfrog:Schema> ."
    ))
}

/// Whether every fact that fits `atom` fits `pattern`.
fn covers(pattern: Atom, atom: Atom) -> bool {
    let is_about_terms = atom
        .predicate
        .constant()
        .is_some_and(|predicate| predicate < RESERVED);
    !is_about_terms
        && pattern.fits(atom.args().map(|arg| match arg {
            Arg::Constant(id) => id,
            Arg::Variable(number) => u32::MAX - number,
        }))
}
