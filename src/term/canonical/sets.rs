//! Disjoint sets of numbers, also known as union-find.

pub(super) struct Sets {
    /// A set's root is its least member, and its own parent.
    parents: Vec<u32>,
}

impl Sets {
    /// Each of the numbers below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).collect(),
        }
    }

    pub fn root(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.parents[member as usize];
            if parent == member {
                return member;
            }
            let grandparent = self.parents[parent as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
    }

    pub fn join(&mut self, first: u32, second: u32) {
        let first = self.root(first);
        let second = self.root(second);
        self.parents[first.max(second) as usize] = first.min(second);
    }

    /// Joins each of `first` to the one at the same place in `second`.
    pub fn join_pairs(&mut self, first: &[u32], second: &[u32]) {
        for (first, second) in first.iter().zip(second) {
            self.join(*first, *second);
        }
    }

    /// Joins what `other` joins, whose members are called `rename(member)` here.
    pub fn absorb(&mut self, other: &Self, rename: impl Fn(u32) -> u32) {
        for (member, parent) in (0..).zip(&other.parents) {
            self.join(rename(member), rename(*parent));
        }
    }
}
