//! The order in which the costs of the cells can be worked out.

use std::ops::Range;

use super::mesh::Mesh;

/// Groups of cells, each of which leads only to itself, to earlier groups and to cell 0.
pub(super) struct Order {
    pub cells: Vec<usize>,
    pub groups: Vec<Group>,
    /// The work of one sweep over all groups that loop.
    pub looping_size: usize,
}

pub(super) struct Group {
    pub cells: Range<usize>,
    /// Whether it leads to itself. If not, it is one cell.
    pub loops: bool,
    /// Whether any of its parts has several cells.
    pub is_coarse: bool,
    /// The work of one sweep.
    pub size: usize,
}

impl Mesh<'_> {
    /// The cells but for cell 0, in an order in which their costs can be worked out.
    pub fn order(&self) -> Order {
        // A part with several cells is taken to lead to all cells, by way of one more vertex.
        let (all, is_rough) = (self.cells.len(), self.is_rough());
        let (mut starts, mut edges) = (vec![0, 0], Vec::with_capacity(self.parts.len() + all));
        for cell in 1..all {
            edges.extend(
                self.successors(cell)
                    .map(|part| part.only_cell().unwrap_or(all) as u32),
            );
            starts.push(edges.len());
        }
        edges.extend(0..all as u32);
        starts.push(edges.len());
        let mut order = Order {
            cells: Vec::with_capacity(all),
            groups: Vec::new(),
            looping_size: 0,
        };
        components(&starts, &edges, |members| {
            let (first, from) = (members[0], order.cells.len());
            let loops = members.len() > 1
                || edges[starts[first]..starts[first + 1]].contains(&(first as u32));
            order
                .cells
                .extend(members.iter().filter(|member| (1..all).contains(*member)));
            let is_coarse = members.len() > 1 && members.contains(&all);
            // Where no order of the cells helps a sweep, that of the memory is the fastest.
            if is_coarse && is_rough {
                order.cells[from..].sort_unstable();
            }
            let parts = members
                .iter()
                .filter(|member| **member < all)
                .map(|member| starts[member + 1] - starts[*member]);
            let size = parts.sum::<usize>() + if is_coarse { all } else { 0 };
            order.looping_size += if loops { size } else { 0 };
            if order.cells.len() > from {
                order.groups.push(Group {
                    cells: from..order.cells.len(),
                    loops,
                    is_coarse,
                    size,
                });
            }
        });
        order
    }
}

/// The strongly connected components of a graph, each after all that it leads to. `edges` has the
/// successors of each vertex, which start at its entry in `starts`. This is Tarjan's algorithm.
fn components(starts: &[usize], edges: &[u32], mut visit: impl FnMut(&[usize])) {
    const DONE: usize = usize::MAX;
    let count = starts.len() - 1;
    // For each vertex, 0 or the least rank that it is known to reach among those not done.
    let (mut lowest, mut open, mut path) = (vec![0; count], Vec::new(), Vec::new());
    for root in 0..count {
        let mut entering = (lowest[root] == 0).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                open.push(vertex);
                lowest[vertex] = open.len();
                path.push((vertex, starts[vertex], open.len()));
            }
            let Some((vertex, edge, rank)) = path.last_mut() else {
                break;
            };
            if *edge < starts[*vertex + 1] {
                match lowest[edges[*edge] as usize] {
                    0 => entering = Some(edges[*edge] as usize),
                    reached => (lowest[*vertex], *edge) = (lowest[*vertex].min(reached), *edge + 1),
                }
                continue;
            }
            if lowest[*vertex] == *rank {
                let members = &mut open[*rank - 1..];
                members.reverse();
                visit(members);
                open.drain(*rank - 1..)
                    .for_each(|member| lowest[member] = DONE);
            }
            path.pop();
        }
    }
}

#[test]
fn a_component_comes_after_those_that_it_leads_to() {
    // 0 → 1 ⇄ 2 → 3 → 3, and 4 → 0.
    let mut found = Vec::new();
    components(&[0, 1, 2, 4, 5, 6], &[1, 2, 1, 3, 3, 0], |members| {
        found.push(members.to_vec())
    });
    assert_eq!(found, [vec![3], vec![2, 1], vec![0], vec![4]]);
}
