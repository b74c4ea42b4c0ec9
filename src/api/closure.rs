//! A closure that is kept.

use crate::base::Result;
use crate::change::{Change, Upkeep};
use crate::closure::{ClosedInput, Unused};
use crate::io::read::term_text;
use crate::io::{Input, Output};
use crate::materialize::{self, Shown};
use crate::question::{self, Conclusion, Premise, Proofs};
use crate::report::{Summary, Verdict};
use crate::term::text;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use std::fmt;
use std::sync::OnceLock;

/// An input with all that follows from it and from the reasoner's schema. Made by
/// [`Reasoner::closure`](crate::Reasoner::closure), and shared between threads by reference or in an `Arc`.
///
/// ```
/// use rdfrog::oxrdf::{NamedNodeRef, vocab::rdf};
/// use rdfrog::{Answer, Input, Reasoner, Regime};
///
/// let mut closure = Reasoner::new(Regime::Core)?.closure(Input::path("examples/hierarchy.ttl"))?;
/// closure.extend(Input::text("tom.ttl", "@prefix : <http://example.org/> . :tom a :Dog ."))?;
///
/// let mammal = NamedNodeRef::new_unchecked("http://example.org/Mammal");
/// assert_eq!(closure.triples_for_pattern(None, Some(rdf::TYPE), Some(mammal.into())).count(), 2);
/// assert_eq!(closure.explain(":tom a :Animal")?.answer(), Answer::Yes);
/// # Ok::<_, rdfrog::Error>(())
/// ```
pub struct Closure {
    premise: Premise,
    upkeep: Upkeep,
    /// Counted when it is first asked for, and then kept up to date.
    len: OnceLock<usize>,
}

impl Closure {
    pub(super) fn new(closed: ClosedInput) -> Self {
        let setup = &closed.setup;
        Unused::of(setup, &closed.layer.terms, &closed.stated).tell(&setup.control);
        let premise = Premise::new(closed);
        Self {
            premise,
            upkeep: Upkeep::default(),
            len: OnceLock::new(),
        }
    }

    pub(super) fn prepared(mut self) -> Self {
        self.upkeep.prepare(self.premise.closure());
        self
    }

    /// Adds more triples, at the cost of what follows from them. After an error the closure is as it was.
    ///
    /// The next question that needs the values of literals looks at all of them again.
    pub fn extend<'a>(&mut self, input: impl Into<Input<'a>>) -> Result<()> {
        let wants_change = self.len.get().is_some();
        self.apply(input.into(), &[], wants_change).map(drop)
    }

    /// Retracts the stated triples in `remove`, from whichever graphs state them, and then states those in `add`.
    ///
    /// It costs about what changes, and at worst about twice what closing again does. A retracted triple that still
    /// follows stays, and one that was not stated, or only by the schema, is passed over. A blank node is the one that
    /// the closure gives out under its label. After an error the closure is as it was.
    ///
    /// ```
    /// use rdfrog::oxrdf::{NamedNode, Triple, vocab::rdf};
    /// use rdfrog::{Input, Reasoner, Regime};
    ///
    /// let iri = |name: &str| NamedNode::new_unchecked(format!("http://example.org/{name}"));
    /// let is_dog = Triple::new(iri("tom"), rdf::TYPE, iri("Dog"));
    /// let is_mammal = Triple::new(iri("tom"), rdf::TYPE, iri("Mammal"));
    /// let mut closure = Reasoner::new(Regime::Core)?.closure(Input::path("examples/hierarchy.ttl"))?;
    ///
    /// assert_eq!(closure.update([is_dog.clone()], None::<Triple>)?.added().len(), 3);
    /// let change = closure.update([is_mammal], [is_dog.clone()])?;
    /// assert_eq!(change.removed(), [is_dog]);
    /// assert!(change.added().is_empty());
    /// # Ok::<_, rdfrog::Error>(())
    /// ```
    pub fn update(
        &mut self,
        add: impl IntoIterator<Item = impl Into<Triple>>,
        remove: impl IntoIterator<Item = impl Into<Triple>>,
    ) -> Result<Change> {
        let add: Vec<Triple> = add.into_iter().map(Into::into).collect();
        let remove: Vec<Triple> = remove.into_iter().map(Into::into).collect();
        self.apply(Input::triples(add), &remove, true)
    }

    /// An [`update`](Self::update) that adds nothing.
    pub fn retract(
        &mut self,
        triples: impl IntoIterator<Item = impl Into<Triple>>,
    ) -> Result<Change> {
        self.update(None::<Triple>, triples)
    }

    fn apply(&mut self, add: Input<'_>, remove: &[Triple], wants_change: bool) -> Result<Change> {
        let closure = self.premise.closure_mut();
        let change = self.upkeep.update(closure, add, remove, wants_change)?;
        if let Some(len) = self.len.get_mut() {
            *len = change.len_after(*len);
        }
        Ok(change)
    }

    /// The number of [`triples`](Self::triples). The first call counts them.
    pub fn len(&self) -> usize {
        *self
            .len
            .get_or_init(|| self.shown().find([None; 3]).count())
    }

    /// Whether there are no [`triples`](Self::triples).
    pub fn is_empty(&self) -> bool {
        self.shown().find([None; 3]).next().is_none()
    }

    fn shown(&self) -> Shown<'_> {
        let ClosedInput {
            setup,
            layer,
            stated,
            ..
        } = self.premise.closure();
        Shown::new(setup, &layer.terms, &layer.facts, &stated.triples)
    }

    /// Whether the closure holds the triple, term for term. [`entails`](Self::entails) also compares values.
    pub fn contains<'a>(&self, triple: impl Into<TripleRef<'a>>) -> bool {
        let TripleRef {
            subject,
            predicate,
            object,
        } = triple.into();
        self.triples_for_pattern(Some(subject), Some(predicate), Some(object))
            .next()
            .is_some()
    }

    /// All legal triples, those of the schema included. Under OWL 2 RL the trivial inferred ones are left out.
    pub fn triples(&self) -> impl Iterator<Item = Triple> + Send + use<'_> {
        self.triples_for_pattern(None, None, None)
    }

    /// The legal triples with the given terms. `None` stands for any.
    pub fn triples_for_pattern(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
    ) -> impl Iterator<Item = Triple> + Send + use<'_> {
        let terms = &self.premise.closure().layer.terms;
        let pattern = [
            subject.map(TermRef::from),
            predicate.map(TermRef::from),
            object,
        ];
        let ids = pattern.map(|term| term.map(|term| terms.id(&term_text(term).ok()?)));
        let found =
            (!ids.contains(&Some(None))).then(|| self.shown().find(ids.map(Option::flatten)));
        found
            .into_iter()
            .flatten()
            .map(|fact| text::to_triple(fact.map(|id| terms.text(id))))
    }

    /// Writes what [`Reasoner::materialize`](crate::Reasoner::materialize) would.
    pub fn write(&self, output: Output<'_>) -> Result<Summary> {
        let closure = self.premise.closure();
        materialize::write_kept(&closure.setup, &closure.layer, &closure.stated, output)
    }

    /// Whether the input is consistent, with every clash if it is not.
    pub fn check(&self) -> Result<Verdict> {
        question::check(&self.premise)
    }

    /// Whether the input entails `conclusion`, with what is missing if it does not.
    pub fn entails<'a>(&self, conclusion: impl Into<Input<'a>>) -> Result<Verdict> {
        question::entails_input(&self.premise, conclusion.into(), Proofs::Skip)
    }

    /// As [`entails`](Self::entails), and a yes proves each triple and shows what each blank node matched.
    pub fn explain_entailment<'a>(&self, conclusion: impl Into<Input<'a>>) -> Result<Verdict> {
        question::entails_input(&self.premise, conclusion.into(), Proofs::Give)
    }

    /// Whether a triple follows: with its proof if so, and if not with what does hold of its subject.
    ///
    /// The triple is Turtle, with or without its full stop. It may use the prefixes of the input, and `rdf:`, `rdfs:`,
    /// `xsd:` and `owl:`. A blank node stands for the one that is written with its label, or else for any node.
    pub fn explain(&self, triple: &str) -> Result<Verdict> {
        let goal = Conclusion::parse(self.premise.closure(), triple)?;
        question::explain(&self.premise, &goal)
    }

    /// As [`explain`](Self::explain), for a triple of `oxrdf` terms.
    pub fn explain_triple<'a>(&self, triple: impl Into<TripleRef<'a>>) -> Result<Verdict> {
        let triple = triple.into();
        let subject = term_text(triple.subject.into())?;
        let predicate = term_text(triple.predicate.into())?;
        let object = term_text(triple.object)?;
        self.explain(&format!("{subject} {predicate} {object}"))
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Closure")
            .field("input", &self.premise.closure().name)
            .finish_non_exhaustive()
    }
}
