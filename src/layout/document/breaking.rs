//! Knuth and Plass's optimal line breaking ("Breaking paragraphs into lines", 1981), with plain TeX's parameters.

use smallvec::SmallVec;

use super::inline::{FORBIDDEN, FORCED, Node};
use crate::font::Pt;

const LINE_PENALTY: f64 = 10.0;
const DOUBLE_HYPHEN_DEMERITS: f64 = 10_000.0;
const FINAL_HYPHEN_DEMERITS: f64 = 5_000.0;
const ADJACENT_DEMERITS: f64 = 10_000.0;
pub const INFINITELY_BAD: f64 = 10_000.0;
/// More candidates than this arise only among boxes without width, where they would make the search quadratic.
const MOST_CANDIDATES: usize = 120;

#[derive(Clone, Copy)]
pub struct Pass {
    /// The worst badness that a line may have.
    pub tolerance: f64,
    /// Stretch that every line is taken to have.
    pub extra_stretch: Pt,
    /// Whether the last line has to be filled like any other.
    pub fills_last_line: bool,
    /// Whether a line may be overfull where there is no other way on.
    pub is_last: bool,
}

/// Sums from the start of the paragraph.
#[derive(Clone, Copy, Default)]
struct Totals {
    width: f64,
    stretch: f64,
    shrink: f64,
    /// All infinite stretch, in which `\hfilneg` cancels `\hfil`.
    infinite: f64,
}

impl Totals {
    fn add(&mut self, node: &Node) {
        self.width += f64::from(node.width().0);
        if let Node::Glue(glue, _) = node {
            self.shrink += f64::from(glue.shrink);
            match glue.order {
                0 => self.stretch += f64::from(glue.stretch),
                order => self.infinite += f64::from(glue.stretch) * 1024_f64.powi(order.into()),
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    /// The index of the node that the line before ends at.
    at: usize,
    previous: Option<usize>,
    /// Up to the first node of the next line.
    totals: Totals,
    demerits: f64,
    fitness: usize,
    /// Which of the widths the next line has.
    line: usize,
    is_hyphenated: bool,
}

pub fn badness(excess: f64, flexibility: f64) -> f64 {
    match excess {
        ..=0.0 => 0.0,
        _ if flexibility <= 0.0 => INFINITELY_BAD,
        _ => (100.0 * (excess / flexibility).powi(3)).min(INFINITELY_BAD),
    }
}

/// The indices of the nodes that lines end at. The last is `nodes.len()`. `None` if no breaks are good enough.
///
/// Each line has one of `widths`, of which the last repeats. A line that ends in a forced break with [`Node::SpaceBelow`], and the last line, may be short.
pub fn breaks(nodes: &[Node], widths: &[Pt], pass: Pass) -> Option<Vec<usize>> {
    let start = Candidate {
        at: 0,
        previous: None,
        totals: Totals::default(),
        demerits: 0.0,
        fitness: 2,
        line: 0,
        is_hyphenated: false,
    };
    let mut search = Search { nodes, widths, pass, all: vec![start], active: vec![0], totals: Totals::default() };
    let mut follows_box = false;
    for (at, node) in nodes.iter().enumerate() {
        match node {
            Node::Glue(..) if follows_box => search.try_break(at, 0, None),
            Node::Penalty(penalty, hyphen) if *penalty < FORBIDDEN => {
                search.try_break(at, *penalty, hyphen.as_ref().map(|hyphen| hyphen.width));
            }
            _ => {}
        }
        if search.active.is_empty() {
            return None;
        }
        if !node.is_weightless() {
            follows_box = !node.is_discardable();
        }
        search.totals.add(node);
    }
    search.try_break(nodes.len(), FORCED, None);
    let Search { all, active, .. } = search;
    let best = active.into_iter().min_by(|&one, &two| all[one].demerits.total_cmp(&all[two].demerits))?;
    let path = std::iter::successors(Some(&all[best]), |candidate| Some(&all[candidate.previous?]));
    let mut breaks: Vec<_> =
        path.filter(|candidate| candidate.previous.is_some()).map(|candidate| candidate.at).collect();
    breaks.reverse();
    Some(breaks)
}

/// The least demerits for each fitness class, and the break that they come from.
type Best = [Option<(f64, usize)>; 4];

struct Search<'s, 'a> {
    nodes: &'s [Node<'a>],
    widths: &'s [Pt],
    pass: Pass,
    all: Vec<Candidate>,
    /// Indices into `all` of the breaks that a line may still start at.
    active: Vec<usize>,
    totals: Totals,
}

impl Search<'_, '_> {
    fn try_break(&mut self, at: usize, penalty: i32, hyphen: Option<Pt>) {
        let is_end = at == self.nodes.len();
        let may_be_short =
            is_end && !self.pass.fills_last_line || at > 0 && matches!(self.nodes[at - 1], Node::SpaceBelow(_));
        let natural = self.totals.width + f64::from(hyphen.unwrap_or_default().0);
        // Breaks only compete if the lines after them are equally wide.
        let mut classes = SmallVec::<[(usize, Best); 1]>::new();
        let mut index = 0;
        while let Some(&from) = self.active.get(index) {
            let before = &self.all[from];
            let shortfall = f64::from(self.widths[before.line]) - (natural - before.totals.width);
            let shrink = self.totals.shrink - before.totals.shrink;
            let is_overfull = -shortfall > shrink + 0.01;
            let (bad, fitness) = if shortfall < 0.0 {
                let bad = badness(-shortfall - 0.01, shrink).min(100.0);
                (bad, if bad > 12.0 { 3 } else { 2 })
            } else if may_be_short || self.totals.infinite != before.totals.infinite {
                (0.0, 2)
            } else {
                let stretch = self.totals.stretch - before.totals.stretch + f64::from(self.pass.extra_stretch.0);
                let bad = badness(shortfall - 0.01, stretch);
                (bad, usize::from(bad <= 99.0) + usize::from(bad <= 12.0))
            };
            let is_over = is_overfull || penalty <= FORCED;
            let is_only_way = self.pass.is_last && is_over && self.active.len() == 1 && classes.is_empty();
            if !is_overfull && bad <= self.pass.tolerance || is_only_way {
                let mut demerits = before.demerits + (LINE_PENALTY + bad).powi(2);
                if penalty > FORCED {
                    demerits += f64::from(penalty) * f64::from(penalty).abs();
                }
                if before.is_hyphenated {
                    demerits +=
                        if is_end { FINAL_HYPHEN_DEMERITS } else { hyphen.map_or(0.0, |_| DOUBLE_HYPHEN_DEMERITS) };
                }
                if before.fitness.abs_diff(fitness) > 1 {
                    demerits += ADJACENT_DEMERITS;
                }
                let line = (before.line + 1).min(self.widths.len() - 1);
                let class = classes.iter().position(|class| class.0 == line).unwrap_or_else(|| {
                    classes.push((line, [None; 4]));
                    classes.len() - 1
                });
                let best = &mut classes[class].1;
                if best[fitness].is_none_or(|(least, _)| demerits <= least) {
                    best[fitness] = Some((demerits, from));
                }
            }
            if is_over {
                self.active.remove(index);
            } else {
                index += 1;
            }
        }
        for (line, best) in classes {
            self.activate(at, line, best, hyphen.is_some());
        }
    }

    fn activate(&mut self, at: usize, line: usize, best: Best, is_hyphenated: bool) {
        let mut totals = self.totals;
        self.nodes[at..].iter().take(discarded(&self.nodes[at..])).for_each(|node| totals.add(node));
        if let Some(Node::Alternatives(frames)) = self.nodes.get(at + 1) {
            totals.width += f64::from(frames[0].width - frames[1].width);
        }
        let least = best.iter().flatten().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
        for (fitness, entry) in best.into_iter().enumerate() {
            if let Some((demerits, from)) = entry.filter(|entry| entry.0 <= least + ADJACENT_DEMERITS) {
                self.active.push(self.all.len());
                self.all.push(Candidate { at, previous: Some(from), totals, demerits, fitness, line, is_hyphenated });
            }
        }
        if self.active.len() > MOST_CANDIDATES {
            self.active.drain(1..self.active.len() - MOST_CANDIDATES / 2);
        }
    }
}

/// How many of the nodes from a break on take up no room on the next line.
pub fn discarded(nodes: &[Node]) -> usize {
    let takes_no_room = |node: &&Node| node.is_discardable() || node.is_weightless();
    nodes.iter().take(64).take_while(takes_no_room).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{document::tree::Glue, layout::document::inline::Filling};

    /// Boxes of these widths with spaces of 2 plus 2 minus 1 between them.
    fn words(widths: &[f32]) -> Vec<Node<'static>> {
        let space = Node::Glue(Glue { size: 2.0, stretch: 2.0, shrink: 1.0, ..Glue::default() }, Filling::Nothing);
        widths.iter().flat_map(|&width| [space.clone(), Node::Kern(Pt(width))]).skip(1).collect()
    }

    const STRICT: Pass = Pass { tolerance: 200.0, extra_stretch: Pt::ZERO, fills_last_line: false, is_last: false };

    #[test]
    fn an_early_line_is_loosened_to_save_a_later_one() {
        // Taking the fourth box on the first line would leave 9 + 2 + 6 with 3 to stretch by on the second.
        assert_eq!(breaks(&words(&[4.0, 4.0, 5.0, 1.0, 9.0, 6.0, 10.0]), &[Pt(20.0)], STRICT), Some(vec![5, 11, 13]));
    }

    #[test]
    fn a_box_that_is_too_wide_gets_a_line_only_in_the_last_pass() {
        let nodes = words(&[30.0, 5.0]);
        assert_eq!(breaks(&nodes, &[Pt(20.0)], STRICT), None);
        assert_eq!(breaks(&nodes, &[Pt(20.0)], Pass { is_last: true, ..STRICT }), Some(vec![1, 3]));
    }
}
