//! Alignment inside the cells of a column, by `maligngroup` and `malignmark` (MathML 2.0, section 3.5.5).

use super::{Cell, Engine, Grid, List};
use crate::{
    font::Pt,
    layout::{Item, math::style::Style},
    mathml::{Attr, NodeId, Tag},
};

/// One alignment group of a cell. Its places are measured from the cell's left edge.
struct Group {
    first_item: usize,
    left: Pt,
    point: Pt,
    right: Pt,
}

impl Engine<'_> {
    /// Whether a table aligns groups on decimal points, which only an attribute `groupalign` can ask for.
    pub(super) fn has_groups(&self, table: NodeId, style: &Style) -> bool {
        let is_asked = |node| self.own(node, Attr::Groupalign).is_some();
        // Nested tables are searched with the outermost.
        let is_outermost = std::iter::successors(self.tree.parent(table), |&node| self.tree.parent(node))
            .all(|ancestor| self.tree.tag(ancestor) != Tag::Mtable);
        self.inherited(Attr::Groupalign, style).is_some() || is_outermost && self.tree.descendants(table).any(is_asked)
    }

    /// Spreads the groups of each cell, so that their points line up down the column.
    pub(super) fn align_groups(&self, grid: &mut Grid) {
        let scopes = self.list(grid.node, Attr::Alignmentscope, &grid.style);
        let is_aligned = |cell: &Cell| scopes.get(cell.column) != Some("false");
        let groups: Vec<_> =
            grid.cells.iter().map(|cell| if is_aligned(cell) { self.groups(grid, cell) } else { Vec::new() }).collect();
        // For each column and each of its groups, the most that lies left and right of the point.
        let mut reaches: Vec<Vec<[Pt; 2]>> = vec![Vec::new(); grid.widths.len()];
        for (cell, groups) in grid.cells.iter().zip(&groups) {
            let reach = &mut reaches[cell.column];
            reach.resize(reach.len().max(groups.len()), [Pt::ZERO; 2]);
            for (group, [before, after]) in groups.iter().zip(reach) {
                (*before, *after) = (before.max(group.point - group.left), after.max(group.right - group.point));
            }
        }
        for (cell, groups) in grid.cells.iter_mut().zip(groups).filter(|(_, groups)| !groups.is_empty()) {
            let (frame, mut x) = (&mut cell.body.frame, Pt::ZERO);
            for (index, [before, after]) in reaches[cell.column].iter().copied().enumerate() {
                if let Some(group) = groups.get(index) {
                    let end = groups.get(index + 1).map_or(frame.items.len(), |next| next.first_item);
                    frame.items[group.first_item..end].iter_mut().for_each(|(at, _)| at.x += x + before - group.point);
                }
                x += before + after;
            }
            frame.width = x;
            frame.items.retain(|(_, item)| !matches!(item, Item::Anchor(_)));
        }
    }

    fn groups(&self, grid: &Grid, cell: &Cell) -> Vec<Group> {
        let frame = &cell.body.frame;
        let anchors = frame.items.iter().enumerate().filter_map(|(index, (at, item))| match item {
            Item::Anchor(node) => Some((index, at.x, *node)),
            _ => None,
        });
        let anchors: Vec<_> = anchors.collect();
        let starts = |(_, _, node): &(usize, Pt, NodeId)| self.tree.tag(*node) == Tag::Maligngroup;
        let runs: Vec<_> = anchors.chunk_by(|_, next| !starts(next)).filter(|run| starts(&run[0])).collect();
        let group = |(number, run): (usize, &&[(usize, Pt, NodeId)])| {
            // What stands before the first group belongs to it.
            let (first_item, left, node) = if number == 0 { (0, Pt::ZERO, run[0].2) } else { run[0] };
            let right = runs.get(number + 1).map_or(frame.width, |next| next[0].1);
            let find = |tag| run.iter().find(|(.., node)| self.tree.tag(*node) == tag);
            let point = match (find(Tag::Malignmark), self.group_alignment(grid, cell, node, number)) {
                (Some(&(index, x, mark)), _) => self.mark_place(cell, mark, index, x),
                (None, "right") => right,
                (None, "center") => (left + right) / 2.0,
                (None, "decimalpoint") => find(Tag::Mn).map_or(right, |&(_, x, _)| x),
                _ => left,
            };
            Group { first_item, left, point, right }
        };
        runs.iter().enumerate().map(group).collect()
    }

    /// A mark stands for the left edge of what follows it, or the right edge of what precedes it. They differ by the
    /// space round an operator.
    fn mark_place(&self, cell: &Cell, mark: NodeId, index: usize, x: Pt) -> Pt {
        let is_left = self.attribute(mark, Attr::Edge, &cell.style) != Some("right");
        let is_before_operator = self.tree.next_sibling(mark).is_some_and(|next| self.tree.tag(next) == Tag::Mo);
        let next = cell.body.frame.items.get(index + 1).filter(|_| is_left && is_before_operator);
        next.map_or(x, |(at, _)| at.x)
    }

    /// `groupalign` lists the groups of a cell; on a row or a table it has such a list, in braces, for each column.
    fn group_alignment<'t>(&'t self, grid: &Grid, cell: &Cell, group: NodeId, number: usize) -> &'t str {
        let own = |node| self.own(node, Attr::Groupalign);
        let mut ancestors =
            std::iter::successors(Some(group), |&node| self.tree.parent(node).filter(|_| node != cell.node));
        let by_column =
            own(grid.rows[cell.row].node).or_else(|| self.attribute(grid.node, Attr::Groupalign, &grid.style));
        let listed = ancestors.find_map(own).or_else(|| {
            let lists = by_column?.split(['{', '}']).filter(|list| !list.trim().is_empty());
            lists.take(cell.column + 1).last()
        });
        List::new(listed).get(number).unwrap_or("left")
    }
}
