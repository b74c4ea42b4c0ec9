//! Colour refinement: splits vertices into ever smaller *cells*, until those of one cell have alike neighbours.
//!
//! The cells lie side by side in one order of all vertices, and each is named by the place where it starts. Where a
//! cell lies depends on the graph's structure alone. The order within a cell means nothing.
//!
//! As in Hopcroft's algorithm, the largest piece of a split cell is not used to split others. So a vertex is used a
//! logarithmic number of times, and a list of a million equal items takes no million rounds over all of it.

use super::graph::{Graph, Vertex, places_in};
use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;

/// The place at which a cell starts.
pub(super) type Cell = u32;

/// What a refinement did: each piece that it touched, with the weight of its vertices.
pub(super) type Trace = Vec<(Cell, u64)>;

#[derive(Clone)]
pub(super) struct Partition {
    order: Vec<Vertex>,
    places: Vec<u32>,
    cells: Vec<Cell>,
    /// The size of each cell, at its start.
    sizes: Vec<u32>,
    cell_count: usize,
}

impl Partition {
    /// One cell for each colour, in the order of the colours.
    pub fn by_colour<Colour: Ord>(colours: &[Colour]) -> Self {
        let colour = |vertex: &Vertex| &colours[*vertex as usize];
        let mut order: Vec<Vertex> = (0..colours.len() as Vertex).collect();
        order.sort_unstable_by_key(colour);
        let mut cells = vec![0; order.len()];
        let mut sizes = vec![0; order.len()];
        let mut cell_count = 0;
        let mut start = 0;
        for members in order.chunk_by(|a, b| colour(a) == colour(b)) {
            for vertex in members {
                cells[*vertex as usize] = start;
            }
            sizes[start as usize] = members.len() as u32;
            start += members.len() as Cell;
            cell_count += 1;
        }
        Self {
            places: places_in(&order),
            order,
            cells,
            sizes,
            cell_count,
        }
    }

    pub fn order(&self) -> &[Vertex] {
        &self.order
    }

    pub fn into_order(self) -> Vec<Vertex> {
        self.order
    }

    /// Whether every vertex has a cell to itself.
    pub fn is_discrete(&self) -> bool {
        self.cell_count == self.order.len()
    }

    pub fn cell_of(&self, vertex: Vertex) -> Cell {
        self.cells[vertex as usize]
    }

    pub fn size(&self, cell: Cell) -> u32 {
        self.sizes[cell as usize]
    }

    pub fn members(&self, cell: Cell) -> &[Vertex] {
        &self.order[cell as usize..(cell + self.size(cell)) as usize]
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.order.len() as Cell).filter(|place| self.size(*place) > 0)
    }

    /// Refines by every cell.
    pub fn refine(&mut self, graph: &Graph) {
        if !self.is_discrete() {
            let all = self.cells().collect();
            Refinement::new(self, all).run(graph, None);
        }
    }

    /// Moves `vertex` to a cell of its own, after the rest of its cell, and refines by that.
    ///
    /// Gives up as soon as it is clear that the trace is greater than `bound`.
    pub fn single_out(
        &mut self,
        vertex: Vertex,
        graph: &Graph,
        bound: Option<&Trace>,
    ) -> Option<Trace> {
        let cell = self.cell_of(vertex);
        let last = cell + self.size(cell) - 1;
        self.put(vertex, last);
        self.cut_off(cell, last);
        Refinement::new(self, VecDeque::from([last])).run(graph, bound)
    }

    /// Swaps a vertex with the one at a place in its cell.
    fn put(&mut self, vertex: Vertex, place: u32) {
        let old_place = self.places[vertex as usize];
        let other = self.order[place as usize];
        self.order.swap(old_place as usize, place as usize);
        self.places.swap(vertex as usize, other as usize);
    }

    /// Makes a new cell of the members of `cell` from `start` on.
    fn cut_off(&mut self, cell: Cell, start: Cell) {
        let end = cell + self.size(cell);
        for vertex in &self.order[start as usize..end as usize] {
            self.cells[*vertex as usize] = start;
        }
        self.sizes[start as usize] = end - start;
        self.sizes[cell as usize] = start - cell;
        self.cell_count += 1;
    }
}

/// A vertex that the splitting cell has edges to. Its weight is the sum of their labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Touched {
    cell: Cell,
    weight: u64,
    vertex: Vertex,
}

struct Refinement<'a> {
    partition: &'a mut Partition,
    /// The cells that are yet to split others.
    waiting: VecDeque<Cell>,
    is_waiting: Vec<bool>,
    trace: Trace,
    /// The cells that the last split left.
    pieces: Vec<Cell>,
}

impl<'a> Refinement<'a> {
    fn new(partition: &'a mut Partition, waiting: VecDeque<Cell>) -> Self {
        let mut is_waiting = vec![false; partition.order.len()];
        for cell in &waiting {
            is_waiting[*cell as usize] = true;
        }
        Self {
            partition,
            waiting,
            is_waiting,
            trace: Trace::new(),
            pieces: Vec::new(),
        }
    }

    fn run(mut self, graph: &Graph, mut bound: Option<&Trace>) -> Option<Trace> {
        let mut touched = Vec::new();
        while let Some(splitter) = self.waiting.pop_front() {
            self.is_waiting[splitter as usize] = false;
            self.touch(splitter, graph, &mut touched);
            let before = self.trace.len();
            for of_one_cell in touched.chunk_by(|a, b| a.cell == b.cell) {
                self.split(of_one_cell);
            }
            if let Some(steps) = bound {
                let same_stretch = &steps[before..steps.len().min(self.trace.len())];
                match self.trace[before..].cmp(same_stretch) {
                    Ordering::Less => bound = None,
                    Ordering::Equal => {}
                    Ordering::Greater => return None,
                }
            }
        }
        Some(self.trace)
    }

    /// Lists the vertices that `splitter` has edges to, by cell and then by weight.
    fn touch(&self, splitter: Cell, graph: &Graph, touched: &mut Vec<Touched>) {
        let members = self.partition.members(splitter).iter();
        let edges = members.flat_map(|vertex| graph.edges_from(*vertex));
        touched.clear();
        touched.extend(edges.map(|edge| Touched {
            cell: self.partition.cell_of(edge.to),
            weight: edge.label,
            vertex: edge.to,
        }));
        touched.sort_unstable_by_key(|each| each.vertex);
        touched.dedup_by(|later, first| {
            let is_same = later.vertex == first.vertex;
            if is_same {
                first.weight = first.weight.wrapping_add(later.weight);
            }
            is_same
        });
        touched.sort_unstable();
    }

    /// Splits one cell. Its untouched vertices stay in front, which costs nothing, and the others follow by weight.
    fn split(&mut self, touched: &[Touched]) {
        let cell = touched[0].cell;
        let mut start = cell + self.partition.size(cell);
        self.pieces.clear();
        for piece in touched.chunk_by(|a, b| a.weight == b.weight).rev() {
            start -= piece.len() as Cell;
            self.trace.push((start, piece[0].weight));
            if start > cell {
                for (place, member) in (start..).zip(piece) {
                    self.partition.put(member.vertex, place);
                }
                self.partition.cut_off(cell, start);
                self.pieces.push(start);
            }
        }
        self.pieces.push(cell);

        let pieces = self.pieces.iter().rev().copied();
        let needless = if self.is_waiting[cell as usize] {
            Some(cell)
        } else {
            // What the first of the largest pieces would split, the other pieces split too.
            let size = |piece: &Cell| Reverse(self.partition.size(*piece));
            pieces.clone().min_by_key(size)
        };
        for piece in pieces.filter(|piece| Some(*piece) != needless) {
            self.is_waiting[piece as usize] = true;
            self.waiting.push_back(piece);
        }
    }
}
