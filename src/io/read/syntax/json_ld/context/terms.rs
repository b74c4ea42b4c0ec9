//! The terms of an active context, in layers that it shares with the contexts that it came from.
//!
//! Each layer is under half the size of the one below, so a look-up passes few of them, and two terms over a
//! vocabulary of thousands cost two terms.

use super::term::Term;
use hashbrown::HashMap;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Terms {
    top: Arc<Layer>,
    protected: usize,
    may_have_scoped: bool,
}

#[derive(Clone, Default)]
struct Layer {
    /// `None` hides a definition below.
    own: HashMap<Arc<str>, Option<Arc<Term>>>,
    below: Option<Arc<Layer>>,
}

impl Terms {
    fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::successors(Some(&*self.top), |layer| layer.below.as_deref())
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<&Arc<Term>> {
        self.layers()
            .find_map(|layer| layer.own.get(name))?
            .as_ref()
    }

    /// All names that have or had a definition, some more than once.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.layers()
            .flat_map(|layer| layer.own.keys().map(|name| &**name))
    }

    pub fn has_protected(&self) -> bool {
        self.protected > 0
    }

    pub fn may_have_scoped(&self) -> bool {
        self.may_have_scoped
    }

    /// Starts the layer that [`replace`](Self::replace) writes to.
    pub fn open_layer(&mut self) {
        self.top = Arc::new(Layer {
            own: HashMap::new(),
            below: Some(Arc::clone(&self.top)),
        });
    }

    pub fn replace(&mut self, name: &str, term: Option<Arc<Term>>) -> Option<Arc<Term>> {
        let earlier = self.get(name).cloned();
        let is_protected =
            |term: &Option<Arc<Term>>| term.as_ref().is_some_and(|term| term.is_protected);
        self.protected += usize::from(is_protected(&term));
        self.protected -= usize::from(is_protected(&earlier));
        self.may_have_scoped |= term.as_ref().is_some_and(|term| term.scoped.is_some());
        if term.is_some() || earlier.is_some() {
            Arc::make_mut(&mut self.top).own.insert(name.into(), term);
        }
        earlier
    }

    /// Takes the layers below that are not much larger into the newest, and returns its size.
    pub fn close_layer(&mut self) -> usize {
        let top = Arc::make_mut(&mut self.top);
        let mut size = top.own.len();
        while let Some(below) = top.below.take_if(|below| below.own.len() <= 2 * size) {
            for (name, term) in &below.own {
                let entry = top.own.entry(Arc::clone(name));
                entry.or_insert_with(|| term.clone());
            }
            top.below = below.below.clone();
            size = top.own.len();
        }
        size
    }
}
