//! Knuth and Plass's optimal line breaking, as TeX does it (§813 to §875), with pdfTeX's protrusion and expansion.

use smallvec::SmallVec;

use super::{
    inline::{FORBIDDEN, FORCED, Filling, Node},
    protrusion,
};
use crate::{
    document::tree::{Breaking, Family},
    font::{Fonts, Pt},
    layout::{Frame, math::LAST_RESORT},
};

pub const INFINITELY_BAD: f64 = 10_000.0;
/// By how much of their width microtype lets letters grow or shrink, and in how many steps.
pub const EXPANSION: f32 = 0.02;
const EXPANSION_STEPS: f64 = 20.0;
/// More candidates than this arise only among boxes without width, where they would make the search quadratic.
const MOST_CANDIDATES: usize = 120;

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub rules: &'a Breaking,
    pub fonts: &'a Fonts,
    /// The worst badness that a line may have.
    pub tolerance: f64,
    /// Stretch that every line is taken to have.
    pub extra_stretch: f32,
    /// Whether the last line has to be filled like any other.
    pub fills_last_line: bool,
    /// Whether a line may be overfull where there is no other way on.
    pub is_last: bool,
    /// Whether a line may also end in places where TeX would end none.
    pub is_desperate: bool,
}

/// The width of a node, if it is text whose letters may be made wider or narrower.
pub fn expandable(node: &Node) -> Pt {
    match node {
        Node::Word(word) if word.style.family != Family::Mono => word.width,
        _ => Pt::ZERO,
    }
}

/// Sums from the start of the paragraph.
#[derive(Clone, Copy, Default)]
struct Totals {
    width: f64,
    stretch: f64,
    shrink: f64,
    /// All infinite stretch, in which `\hfilneg` cancels `\hfil`.
    infinite: f64,
    expandable: f64,
}

impl Totals {
    fn add(&mut self, node: &Node) {
        self.width += f64::from(node.width().0);
        self.expandable += f64::from(expandable(node).0);
        if let Node::Glue(glue, _) = node {
            self.shrink += f64::from(glue.shrink);
            match glue.order {
                0 => self.stretch += f64::from(glue.stretch),
                order => self.infinite += f64::from(glue.stretch) * 1024_f64.powi(order.into()),
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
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
    /// As in [`Breaks`], for the lines so far.
    squeeze: f64,
}

/// About 100 times the cube of the ratio, in TeX's whole numbers (§108).
pub fn badness(excess: f64, flexibility: f64) -> f64 {
    match (297.0 * excess / flexibility) as i64 {
        _ if excess <= 0.0 => 0.0,
        ratio @ ..=1290 if flexibility > 0.0 => ((ratio.pow(3) + 0x20000) >> 18) as f64,
        _ => INFINITELY_BAD,
    }
}

pub struct Breaks {
    /// The indices of the nodes that lines end at. The last is the number of nodes.
    pub ends: Vec<usize>,
    /// The most by which the text of a line has to be narrowed to fit, as a share of its width.
    pub squeeze: f64,
}

/// `None` if no breaks are good enough.
///
/// Each line has one of `widths`, of which the last repeats. A line that ends in a forced break with
/// [`Node::SpaceBelow`], and the last line, may be short.
pub fn breaks(nodes: &[Node], widths: &[Pt], pass: Pass) -> Option<Breaks> {
    let mut start = Candidate { fitness: 2, ..Candidate::default() };
    if pass.rules.protrudes {
        start.totals.width = protrusion::at_start(nodes, pass.fonts).into();
    }
    let mut search = Search { nodes, widths, pass, all: vec![start], active: vec![0], totals: Totals::default() };
    let mut follows_box = false;
    for (at, node) in nodes.iter().enumerate() {
        let allowed = |penalty: i32| match penalty {
            ..FORBIDDEN => Some(penalty),
            LAST_RESORT.. if pass.is_desperate && penalty < LAST_RESORT + FORBIDDEN => Some(penalty - LAST_RESORT),
            _ => None,
        };
        match node {
            Node::Glue(_, Filling::InFormula(penalty)) => {
                allowed(*penalty).into_iter().for_each(|penalty| search.try_break(at, penalty, None));
            }
            Node::Glue(..) if follows_box => search.try_break(at, 0, None),
            Node::Penalty(penalty, hyphen) if let Some(penalty) = allowed(*penalty) => {
                search.try_break(at, penalty, hyphen.as_deref());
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
    let (all, looseness) = (&search.all, i32::from(pass.rules.looseness));
    let ends = || search.active.iter().map(|&end| &all[end]);
    let mut best = ends().min_by(|one, other| one.demerits.total_cmp(&other.demerits))?;
    if looseness != 0 {
        // §875.
        let wanted = best.line as i32 + looseness;
        let miss = |end: &Candidate| (wanted - end.line as i32) * looseness.signum();
        let nearest = ends().filter(|end| miss(end) >= 0);
        best =
            nearest.min_by(|one, other| miss(one).cmp(&miss(other)).then(one.demerits.total_cmp(&other.demerits)))?;
        (miss(best) == 0 || pass.is_last).then_some(())?;
    }
    let path = std::iter::successors(Some(best), |candidate| Some(&all[candidate.previous?]));
    let mut ends: Vec<_> =
        path.filter(|candidate| candidate.previous.is_some()).map(|candidate| candidate.at).collect();
    ends.reverse();
    Some(Breaks { ends, squeeze: best.squeeze })
}

/// The least demerits for each fitness class, the break that they come from, and the squeeze.
type Best = [Option<(f64, usize, f64)>; 4];

struct Search<'s, 'a> {
    nodes: &'s [Node<'a>],
    widths: &'s [Pt],
    pass: Pass<'s>,
    all: Vec<Candidate>,
    /// Indices into `all` of the breaks that a line may still start at.
    active: Vec<usize>,
    totals: Totals,
}

impl Search<'_, '_> {
    fn try_break(&mut self, at: usize, penalty: i32, hyphen: Option<&Frame>) {
        let (is_end, rules) = (at == self.nodes.len(), self.pass.rules);
        let may_be_short =
            is_end && !self.pass.fills_last_line || at > 0 && matches!(self.nodes[at - 1], Node::SpaceBelow(_));
        let mut natural = self.totals.width + hyphen.map_or(0.0, |hyphen| hyphen.width.into());
        if rules.protrudes {
            natural -= f64::from(protrusion::at_end(&self.nodes[..at], hyphen, self.pass.fonts));
        }
        // Breaks only compete if the lines after them are equally wide.
        let mut classes = SmallVec::<[(usize, Best); 1]>::new();
        let mut index = 0;
        while let Some(&from) = self.active.get(index) {
            let before = &self.all[from];
            let mut shortfall = f64::from(self.widths[before.line]) - (natural - before.totals.width);
            let (shrink, text) =
                (self.totals.shrink - before.totals.shrink, self.totals.expandable - before.totals.expandable);
            let excess = -shortfall - shrink;
            if rules.expands {
                let give = text * f64::from(EXPANSION);
                let left = if give > shortfall.abs() { give / EXPANSION_STEPS / 2.0 } else { shortfall.abs() - give };
                shortfall = left.copysign(shortfall);
            }
            let is_overfull = -shortfall > shrink + 0.002;
            let (bad, fitness) = if shortfall < 0.0 {
                let bad = badness(-shortfall - 0.002, shrink).min(100.0);
                (bad, if bad > 12.0 { 3 } else { 2 })
            } else if may_be_short || self.totals.infinite != before.totals.infinite {
                (0.0, 2)
            } else {
                let stretch = self.totals.stretch - before.totals.stretch + f64::from(self.pass.extra_stretch);
                let bad = badness(shortfall - 0.002, stretch);
                (bad, usize::from(bad <= 99.0) + usize::from(bad <= 12.0))
            };
            let is_over = is_overfull || penalty <= FORCED;
            let is_only_way = self.pass.is_last && is_over && self.active.len() == 1 && classes.is_empty();
            if !is_overfull && bad <= self.pass.tolerance || is_only_way {
                let mut demerits = (f64::from(rules.line_penalty) + bad).abs().min(INFINITELY_BAD).powi(2);
                if penalty > FORCED {
                    demerits += f64::from(penalty) * f64::from(penalty).abs();
                }
                if before.is_hyphenated && (is_end || hyphen.is_some()) {
                    demerits +=
                        f64::from(if is_end { rules.final_hyphen_demerits } else { rules.double_hyphen_demerits });
                }
                if before.fitness.abs_diff(fitness) > 1 {
                    demerits += f64::from(rules.adjacent_demerits);
                }
                let demerits = before.demerits + if is_only_way { 0.0 } else { demerits };
                let squeeze = before.squeeze.max(if is_overfull { (excess - 0.3) / text.max(0.01) } else { 0.0 });
                let line = (before.line + 1).min(self.widths.len() - 1);
                let class = classes.iter().position(|class| class.0 == line).unwrap_or_else(|| {
                    classes.push((line, [None; 4]));
                    classes.len() - 1
                });
                let best = &mut classes[class].1;
                if best[fitness].is_none_or(|(least, ..)| demerits <= least) {
                    best[fitness] = Some((demerits, from, squeeze));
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
        if self.pass.rules.protrudes {
            totals.width += f64::from(protrusion::at_start(&self.nodes[at..], self.pass.fonts));
        }
        let least = best.iter().flatten().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
        let most = least + f64::from(self.pass.rules.adjacent_demerits).abs();
        for (fitness, entry) in best.into_iter().enumerate() {
            if let Some((demerits, from, squeeze)) = entry.filter(|entry| entry.0 <= most) {
                self.active.push(self.all.len());
                let previous = Some(from);
                self.all.push(Candidate { at, previous, totals, demerits, fitness, line, is_hyphenated, squeeze });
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
    use crate::document::tree::Glue;

    /// Boxes of these widths with spaces of 2 plus 2 minus 1 between them.
    fn words(widths: &[f32]) -> Vec<Node<'static>> {
        let space = Node::Glue(Glue { size: 2.0, stretch: 2.0, shrink: 1.0, ..Glue::default() }, Filling::Nothing);
        widths.iter().flat_map(|&width| [space.clone(), Node::Kern(Pt(width))]).skip(1).collect()
    }

    fn ends(nodes: &[Node], is_last: bool) -> Option<Vec<usize>> {
        let (rules, fonts) = (&Breaking::default(), &Fonts::default());
        let (fills_last_line, is_desperate) = (false, false);
        let pass = Pass { rules, fonts, tolerance: 200.0, extra_stretch: 0.0, fills_last_line, is_last, is_desperate };
        breaks(nodes, &[Pt(20.0)], pass).map(|breaks| breaks.ends)
    }

    #[test]
    fn an_early_line_is_loosened_to_save_a_later_one() {
        // Taking the fourth box on the first line would leave 9 + 2 + 6 with 3 to stretch by on the second.
        assert_eq!(ends(&words(&[4.0, 4.0, 5.0, 1.0, 9.0, 6.0, 10.0]), false), Some(vec![5, 11, 13]));
    }

    #[test]
    fn a_box_that_is_too_wide_gets_a_line_only_in_the_last_pass() {
        let nodes = words(&[30.0, 5.0]);
        assert_eq!((ends(&nodes, false), ends(&nodes, true)), (None, Some(vec![1, 3])));
    }

    #[test]
    fn badness_is_that_of_tex() {
        assert_eq!([0.5, 1.0, 2.0, 4.4].map(|excess| badness(excess, 1.0)), [12.0, 100.0, 800.0, INFINITELY_BAD]);
    }
}
