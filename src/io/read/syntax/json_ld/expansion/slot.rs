//! Where a value stands, and where its result goes.

use crate::io::read::syntax::json_ld::context::{Context, Term};
use crate::term::Id;
use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;

/// A term that is encoded only when a quad uses it. So what states nothing leaves no term, number or warning behind.
#[derive(Clone)]
pub(super) struct Resource<'a> {
    pub name: Name<'a>,
    pub id: Cell<Option<Id>>,
}

#[derive(Clone)]
pub(super) enum Name<'a> {
    /// An IRI, or `_:` and a label.
    Written(Cow<'a, str>),
    Anonymous,
    /// An anonymous node of a skeleton, which other blocks know by this serial number.
    Shared(usize),
    /// Only its id is known.
    Encoded,
}

impl<'a> Resource<'a> {
    pub fn new(name: Name<'a>) -> Self {
        Self {
            name,
            id: Cell::new(None),
        }
    }

    pub fn written(name: impl Into<Cow<'a, str>>) -> Self {
        Self::new(Name::Written(name.into()))
    }

    pub fn encoded(id: Id) -> Self {
        Self {
            name: Name::Encoded,
            id: Cell::new(Some(id)),
        }
    }

    /// The same resource, for another block.
    fn detached(&self) -> Resource<'static> {
        Resource::new(match &self.name {
            Name::Written(name) => Name::Written(name.to_string().into()),
            Name::Anonymous => Name::Anonymous,
            Name::Shared(serial) => Name::Shared(*serial),
            Name::Encoded => Name::Encoded,
        })
    }
}

/// What a value becomes part of.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Unlinked(Unlinked),
    Property {
        subject: &'a Resource<'a>,
        predicate: &'a Resource<'a>,
        is_reverse: bool,
    },
    List(&'a OpenList<'a>),
}

/// The places where nodes are read and nothing links to them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unlinked {
    /// The top of a graph, where values and lists are dropped.
    Graph,
    /// Under `@included`, where they are errors.
    Included,
    /// Under a property that RDF cannot hold, or in a graph container. Of a list only the nodes are read.
    Dropped,
}

pub(super) struct OpenList<'a> {
    pub owner: Target<'a>,
    pub last_cell: Cell<Option<Id>>,
}

/// What a property's container puts around a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapping {
    None,
    /// A list, unless it is one.
    List,
    /// A list, if it is an array: it is an item of a list already.
    InnerList,
    Graph,
    GraphUnlessGraph,
}

/// What the key of a map says about the nodes under it.
#[derive(Clone)]
pub(super) enum MapKey {
    Id(String),
    Type(String),
    Property {
        context: Arc<Context>,
        property: String,
        value: String,
    },
}

impl MapKey {
    pub fn is_id(&self) -> bool {
        matches!(self, Self::Id(_))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub context: &'a Arc<Context>,
    /// The key that leads here, which the specification calls the active property.
    pub key: Option<&'a str>,
    /// The definition of the key in the context.
    pub term: Option<&'a Term>,
    pub target: Target<'a>,
    pub graph: Option<&'a Resource<'a>>,
    pub wrapping: Wrapping,
    /// Whether the value is in an index, id or type map, where a context that does not propagate still holds.
    pub is_in_map: bool,
    pub map_key: Option<&'a MapKey>,
}

impl<'a> Slot<'a> {
    pub fn new(
        context: &'a Arc<Context>,
        target: Target<'a>,
        graph: Option<&'a Resource<'a>>,
    ) -> Self {
        Self {
            context,
            key: None,
            term: None,
            target,
            graph,
            wrapping: Wrapping::None,
            is_in_map: false,
            map_key: None,
        }
    }

    pub fn in_context(self, context: &'a Arc<Context>) -> Self {
        if Arc::ptr_eq(context, self.context) {
            return self;
        }
        Self {
            context,
            term: self.key.and_then(|key| context.term(key)),
            ..self
        }
    }

    /// The slot, for another block. That of an item of a list cannot be handed on, as it follows the item before.
    pub fn detached(self) -> Option<Frame> {
        let target = match self.target {
            Target::List(_) => return None,
            Target::Unlinked(place) => FrameTarget::Unlinked(place),
            Target::Property {
                subject,
                predicate,
                is_reverse,
            } => FrameTarget::Property {
                subject: subject.detached(),
                predicate: predicate.detached(),
                is_reverse,
            },
        };
        Some(Frame {
            context: Arc::clone(self.context),
            key: self.key.map(str::to_owned),
            target,
            graph: self.graph.map(Resource::detached),
            wrapping: self.wrapping,
            is_in_map: self.is_in_map,
            map_key: self.map_key.cloned(),
        })
    }
}

/// A slot that owns its parts, so that items that were cut out of an array can be read in it on another thread.
pub(crate) struct Frame {
    context: Arc<Context>,
    key: Option<String>,
    target: FrameTarget,
    graph: Option<Resource<'static>>,
    wrapping: Wrapping,
    is_in_map: bool,
    map_key: Option<MapKey>,
}

enum FrameTarget {
    Unlinked(Unlinked),
    Property {
        subject: Resource<'static>,
        predicate: Resource<'static>,
        is_reverse: bool,
    },
}

impl Frame {
    pub(super) fn slot(&self) -> Slot<'_> {
        let key = self.key.as_deref();
        Slot {
            context: &self.context,
            key,
            term: key.and_then(|key| self.context.term(key)),
            target: match &self.target {
                FrameTarget::Unlinked(place) => Target::Unlinked(*place),
                FrameTarget::Property {
                    subject,
                    predicate,
                    is_reverse,
                } => Target::Property {
                    subject,
                    predicate,
                    is_reverse: *is_reverse,
                },
            },
            graph: self.graph.as_ref(),
            wrapping: self.wrapping,
            is_in_map: self.is_in_map,
            map_key: self.map_key.as_ref(),
        }
    }
}
