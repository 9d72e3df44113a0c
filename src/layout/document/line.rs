//! Packing a horizontal list into a frame, with its glue set.

use super::{
    Typesetter,
    inline::{Decoration, Filling, Node, Word},
    mark, pt,
    rules::{self, Filler, RunningRules},
};
use crate::{
    document::tree::{Glue, GlueSetting, Inline, Rule},
    font::{Glyph, Pt},
    layout::{Frame, Item, Mark, Point},
};

const RULE_THICKNESS: Pt = Pt(0.4);

/// What a line takes over from the one before.
#[derive(Default)]
pub struct Continuity {
    content: Option<Mark>,
    decorations: Vec<Decoration>,
}

pub fn glues<'s>(nodes: &'s [Node]) -> impl Iterator<Item = Glue> + 's {
    nodes.iter().filter_map(|node| if let Node::Glue(glue, _) = node { Some(*glue) } else { None })
}

pub fn natural_width(nodes: &[Node]) -> Pt {
    nodes.iter().map(Node::width).sum()
}

struct Line<'c> {
    frame: Frame,
    continuity: &'c mut Continuity,
    /// The index of the item that the next word may join.
    open_run: Option<usize>,
    /// Whether a mark must say whose the next word is.
    needs_mark: bool,
    /// Where each open decoration starts on this line.
    starts: Vec<Pt>,
    em: Pt,
    rules: RunningRules,
}

impl<'a> Typesetter<'a> {
    pub(super) fn natural_line(&mut self, content: &'a [Inline], room: Pt) -> Frame {
        let nodes = self.nodes(content, room);
        self.pack(nodes, GlueSetting::default(), &mut Continuity::default())
    }

    /// A line that is spaced out to `width`. Its frame says how wide it came out.
    pub(super) fn line_to(&mut self, nodes: Vec<Node<'a>>, width: Pt) -> Frame {
        let setting = GlueSetting::taking_up(width - natural_width(&nodes), glues(&nodes));
        self.pack(nodes, setting, &mut Continuity::default())
    }

    /// Joins the parts of divided words again, and shapes what is left of those that a line ends or starts in.
    pub(super) fn rejoin(&mut self, nodes: &mut Vec<Node<'a>>) {
        nodes.retain(|node| !matches!(node, Node::Penalty(..)));
        nodes.dedup_by(|next, first| match (first, next) {
            (Node::Word(first), Node::Word(next)) if next.range.start > 0 => {
                first.range.end = next.range.end;
                true
            }
            _ => false,
        });
        for node in nodes {
            if let Node::Word(word) = node {
                if word.range.len() < word.text.len() {
                    let text = &word.text[word.range.clone()];
                    *word = Word { text, range: 0..text.len(), shape: self.shape(text, word.style), ..word.clone() };
                }
                word.width = word.shape.width;
            }
        }
    }

    pub(super) fn pack(&mut self, nodes: Vec<Node<'a>>, setting: GlueSetting, continuity: &mut Continuity) -> Frame {
        let (mut frame, running) = self.pack_without_rules(nodes, setting, continuity);
        rules::draw_running(&mut frame, running);
        frame
    }

    /// Leaves the rules that are as high or deep as the line to the caller, who may yet change its size.
    pub(super) fn pack_without_rules(
        &mut self,
        mut nodes: Vec<Node<'a>>,
        setting: GlueSetting,
        continuity: &mut Continuity,
    ) -> (Frame, RunningRules) {
        if nodes.iter().any(|node| matches!(node, Node::Penalty(..))) {
            self.rejoin(&mut nodes);
        }
        let (starts, em) = (vec![Pt::ZERO; continuity.decorations.len()], Pt(self.document.page.font_size));
        let mut line = Line {
            frame: Frame::default(),
            continuity,
            open_run: None,
            needs_mark: true,
            starts,
            em,
            rules: Vec::new(),
        };
        for node in nodes {
            let next_x =
                line.frame.width + if let Node::Glue(glue, _) = node { pt(setting.size(glue)) } else { node.width() };
            match node {
                Node::Word(word) => line.text(&word.shape),
                Node::Frame(frame) => line.boxed(*frame),
                Node::Alternatives(frames) => frames.into_iter().take(1).for_each(|unbroken| line.boxed(unbroken)),
                Node::Rule(rule) => line.rule(*rule),
                Node::Adjustment(blocks, is_above) => self.adjustments.push((blocks, is_above)),
                Node::Glue(_, filling) => line.fill(&filling, next_x),
                Node::Mark(content @ (Mark::Content(_) | Mark::Artifact)) => {
                    line.needs_mark |= line.continuity.content.replace(content) != Some(content);
                }
                Node::Mark(other) => mark(&mut line.frame, next_x, other),
                Node::Begin(decoration) => {
                    line.continuity.decorations.push(decoration);
                    line.starts.push(next_x);
                }
                Node::End => {
                    line.continuity.decorations.pop().into_iter().for_each(|decoration| line.decorate(decoration))
                }
                _ => {}
            }
            line.frame.width = next_x;
        }
        line.continuity.decorations.clone().into_iter().rev().for_each(|decoration| line.decorate(decoration));
        (line.frame, line.rules)
    }
}

impl Line<'_> {
    fn claim(&mut self) {
        if std::mem::take(&mut self.needs_mark) {
            let x = self.frame.width;
            mark(&mut self.frame, x, self.continuity.content.unwrap_or(Mark::Artifact));
            self.open_run = None;
        }
    }

    /// Adds shaped text to the run before it if it can, so that a line is few items.
    fn text(&mut self, shape: &Frame) {
        self.claim();
        let frame = &mut self.frame;
        (frame.height, frame.depth) = (frame.height.max(shape.height), frame.depth.max(shape.depth));
        for (at, item) in &shape.items {
            let x = frame.width + at.x;
            if let (Some((origin, Item::Glyphs(open))), Item::Glyphs(run)) =
                (self.open_run.map(|at| &mut frame.items[at]), item)
                && (open.font, open.size, open.color, origin.y) == (run.font, run.size, run.color, at.y)
                && open.widening == run.widening
            {
                let offset = (x - origin.x).in_ems(run.x_scale());
                open.glyphs.extend(run.glyphs.iter().map(|glyph| Glyph { x: glyph.x + offset, ..*glyph }));
            } else {
                self.open_run = Some(frame.items.len());
                frame.push(Point::new(x, at.y), item.clone());
            }
        }
    }

    fn boxed(&mut self, frame: Frame) {
        // A box with structure of its own starts with a mark. The pieces of a formula have none.
        if frame.items.iter().any(|(_, item)| matches!(item, Item::Mark(_))) {
            self.needs_mark = true;
        } else {
            self.claim();
        }
        self.open_run = None;
        self.frame.append(frame);
    }

    fn artifact(&mut self) {
        mark(&mut self.frame, Pt::ZERO, Mark::Artifact);
        (self.needs_mark, self.open_run) = (true, None);
    }

    fn rule(&mut self, rule: Rule) {
        let (x, frame) = (self.frame.width, &mut self.frame);
        frame.height = frame.height.max(pt(rule.height.unwrap_or_default()));
        frame.depth = frame.depth.max(pt(rule.depth.unwrap_or_default()));
        match rule {
            Rule { width: None | Some(..=0.0), .. } => {}
            Rule { height: Some(_), depth: Some(_), .. } => {
                self.artifact();
                rules::draw(&mut self.frame, x, rule, [Pt::ZERO; 2]);
            }
            _ => self.rules.push((x, rule)),
        }
    }

    fn fill(&mut self, filling: &Filling, end: Pt) {
        let start = self.frame.width;
        match filling {
            Filling::Nothing | Filling::InFormula(_) => {}
            Filling::Space(space) => self.text(space),
            Filling::Leaders(filler) => match &**filler {
                Filler::Rule(rule) => self.rule(Rule { width: Some((end - start).into()), ..*rule }),
                Filler::Copies(frame, repetition) => {
                    self.artifact();
                    self.needs_mark = false;
                    self.frame.place(start, Pt::ZERO, Frame::empty(Pt::ZERO, frame.height, frame.depth));
                    for place in repetition.places(start.0, end.0, frame.width.0).take(rules::most_copies(frame)) {
                        self.frame.width = Pt(place);
                        self.text(frame);
                    }
                    self.needs_mark = true;
                }
            },
        }
    }

    /// Ends the innermost decoration on this line.
    fn decorate(&mut self, decoration: Decoration) {
        let start = self.starts.pop().unwrap_or_default();
        let width = self.frame.width - start;
        match decoration {
            Decoration::Link(link) if width > Pt::ZERO => {
                mark(&mut self.frame, start, Mark::Link { link, width, height: self.em * 0.8, depth: self.em * 0.25 });
            }
            Decoration::Link(_) => {}
            Decoration::Rule(height) => {
                self.artifact();
                self.frame.rule(Point::new(start, height), width, RULE_THICKNESS, None);
            }
        }
    }
}
