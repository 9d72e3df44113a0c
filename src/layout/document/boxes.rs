//! Boxes: lines and stacks of blocks that are framed, turned or scaled, and figures.

use super::{
    Typesetter,
    galley::{Galley, Stack, Vertical, stack},
    line::GlueSetting,
    mark,
    structure::Kind,
};
use crate::{
    document::drawing::AXIS,
    document::tree::{self, Baseline, Block, Boxed, Content, Picture, Style},
    font::Pt,
    layout::{Frame, Item, Mark, Paint, Path, Point, Rect},
};

/// A frame drawn through a matrix, in the smallest box that holds it.
fn transformed(mut frame: Frame, matrix @ [a, b, c, d]: [f32; 4]) -> Frame {
    let Rect { left, bottom, right, top } = frame.rect();
    let corners =
        [(left, bottom), (left, top), (right, bottom), (right, top)].map(|(x, y)| (x * a + y * c, x * b + y * d));
    let extreme = |of: fn((Pt, Pt)) -> Pt| corners.into_iter().map(of).fold(-Pt::MAX, Pt::max);
    let (overhang, right, height, depth) =
        (extreme(|at| -at.0), extreme(|at| at.0), extreme(|at| at.1), extreme(|at| -at.1));
    frame.items.insert(0, (Point::ORIGIN, Item::Mark(Mark::Transform(matrix))));
    mark(&mut frame, Pt::ZERO, Mark::Restore);
    frame.shift_items(Point::new(overhang, Pt::ZERO));
    Frame { width: overhang + right, height, depth, items: frame.items }
}

pub fn scaled(frame: Frame, factor: f32) -> Frame {
    if (factor - 1.0).abs() < 1e-4 || !factor.is_normal() {
        frame
    } else {
        transformed(frame, [factor, 0.0, 0.0, factor])
    }
}

fn framed(mut frame: Frame, tree::Frame { thickness, padding, background }: tree::Frame) -> Frame {
    let margin = Pt(thickness + padding);
    frame.pad(margin, margin);
    let mut outer = Frame::empty(frame.width, frame.height + margin, frame.depth + margin);
    background.into_iter().for_each(|color| outer.fill_background(color));
    outer.items.insert(0, (Point::ORIGIN, Item::Mark(Mark::Artifact)));
    if thickness > 0.0 {
        let stroke = Paint::Stroke { thickness: Pt(thickness), dash: None };
        outer.push(Point::ORIGIN, Item::Path(Path::rectangle(outer.rect().grown(Pt(-thickness / 2.0)), stroke, None)));
    }
    outer.overlay(Point::ORIGIN, frame);
    outer
}

impl<'a> Typesetter<'a> {
    pub(super) fn boxed(&mut self, boxed: &'a Boxed, room: Pt) -> Frame {
        let mut frame = match (&boxed.content, boxed.width.map(Pt)) {
            (Content::Line(content), None) => self.natural_line(content, room),
            (Content::Line(content), Some(width)) => {
                let nodes = self.nodes(content, width);
                Frame { width, ..self.line_to(nodes, width) }
            }
            (Content::Blocks(blocks), width) => {
                let stack = self.tagged(Kind::Division, |typesetter| {
                    typesetter.stacked(blocks, width.unwrap_or(room), boxed.height.map(Pt))
                });
                let frame = self.aligned(stack, boxed.baseline);
                Frame { width: width.unwrap_or(frame.width), ..frame }
            }
        };
        if let Some(height) = boxed.height.filter(|_| matches!(boxed.content, Content::Line(_))) {
            frame.height = frame.height.max(Pt(height) - frame.depth);
        }
        if boxed.is_invisible {
            frame.items.retain(|(_, item)| matches!(item, Item::Mark(Mark::Target(_) | Mark::Note(_))));
        }
        frame = boxed.frame.into_iter().fold(frame, framed);
        frame = match boxed.scale.map(|scale| scale.factors([frame.width.0, frame.total_height().0])) {
            Some([across, up]) if across == up => scaled(frame, up),
            Some([across, up]) => transformed(frame, [across, 0.0, 0.0, up]),
            None => frame,
        };
        if boxed.rotation % 360.0 != 0.0 {
            let (sine, cosine) = boxed.rotation.to_radians().sin_cos();
            frame = transformed(frame, [cosine, sine, -sine, cosine]);
        }
        frame.raise(Pt(boxed.raise));
        frame
    }

    /// Blocks on top of each other, spaced out to `height` if that is more than they need.
    pub(super) fn stacked(&mut self, blocks: &'a [Block], width: Pt, height: Option<Pt>) -> Stack {
        let mut galley = Galley::new(width);
        self.blocks(blocks, &mut galley);
        let items = galley.finish();
        let slack = height.map_or(Pt::ZERO, |height| height - items.iter().map(Vertical::height).sum()).max(Pt::ZERO);
        let setting = GlueSetting::taking_up(slack, items.iter().filter_map(Vertical::glue)).within(0.0);
        let mut stack = stack(items, setting);
        stack.frame.depth = stack.frame.depth.max(height.unwrap_or_default());
        stack
    }

    /// Gives a stack its baseline.
    pub(super) fn aligned(&self, Stack { mut frame, first_height, last_depth }: Stack, baseline: Baseline) -> Frame {
        frame.raise(match baseline {
            Baseline::Top => first_height,
            Baseline::Center => frame.depth / 2.0 + Pt(AXIS * self.document.page.font_size),
            Baseline::Bottom => frame.depth - last_depth.max(Pt::ZERO),
        });
        frame
    }

    pub(super) fn picture(&mut self, picture: &Picture) -> Frame {
        let (width, height) = (Pt(picture.width), Pt(picture.height));
        let mut frame = Frame::empty(width, height, Pt::ZERO);
        mark(&mut frame, Pt::ZERO, Mark::Image { image: picture.image.0, width, height, crop: picture.crop });
        self.tagged(Kind::Figure(picture.description.clone()), |typesetter| typesetter.claim(frame))
    }

    /// A frame with a few words in its middle.
    pub(super) fn placeholder(&mut self, text: &str, width: Pt, height: Pt, style: Style) -> Frame {
        let (label, padding) = (self.shape_once(text, style), Pt(4.0));
        let width = width.max((label.width + padding * 2.0).min(self.column_width / 2.0));
        let label = scaled(label.clone(), ((width - padding * 2.0) / label.width).min(1.0));
        let mut frame = Frame::empty(width, height.max(Pt(style.size) + padding * 2.0), Pt::ZERO);
        let outline = Path::rectangle(
            frame.rect().grown(Pt(-0.2)),
            Paint::Stroke { thickness: Pt(0.4), dash: None },
            style.color,
        );
        frame.push(Point::ORIGIN, Item::Path(outline));
        frame
            .overlay(Point::new((width - label.width) / 2.0, (frame.height - label.height + label.depth) / 2.0), label);
        self.tagged(Kind::Figure(text.to_owned()), |typesetter| typesetter.claim(frame))
    }
}
