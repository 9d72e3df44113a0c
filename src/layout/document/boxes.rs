//! Boxes: lines and stacks of blocks that are framed, turned or scaled, and figures.

use super::{
    Typesetter,
    galley::{Galley, Stack, Vertical, Widths, natural_size, stack},
    line::{Continuity, glues, natural_width},
    mark,
    paragraph::Measure,
    pt, rules,
    structure::Kind,
};
use crate::{
    document::drawing::AXIS,
    document::tree::{
        self, Align, Baseline, Block, Boxed, Content, Flexibility, GlueSetting, Inline, Paragraph, Picture, Size, Style,
    },
    font::Pt,
    layout::{Frame, Item, Mark, Paint, Path, Point},
};

pub fn size_of(frame: &Frame) -> Size {
    Size { width: frame.width.into(), height: frame.height.into(), depth: frame.depth.into() }
}

fn with_size(frame: Frame, size: Size) -> Frame {
    Frame { width: pt(size.width), height: pt(size.height), depth: pt(size.depth), ..frame }
}

/// A frame drawn through a matrix, in the smallest box that holds it.
fn transformed(mut frame: Frame, matrix: [f32; 4]) -> Frame {
    let (size, overhang) = size_of(&frame).transformed(matrix.map(f64::from));
    frame.items.insert(0, (Point::ORIGIN, Item::Mark(Mark::Transform(matrix))));
    mark(&mut frame, Pt::ZERO, Mark::Restore);
    frame.shift_items(Point::new(pt(overhang), Pt::ZERO));
    with_size(frame, size)
}

/// The size that the content of a box is set in. What was assigned to one that is altered counts only after that.
fn inner_size(boxed: &Boxed, packed: Size) -> Size {
    if boxed.is_altered() { packed } else { boxed.with_assigned(packed) }
}

/// The items of a vertical box on top of each other, with their glue set.
fn packed_stack(boxed: &Boxed, mut items: Vec<Vertical>, width: Pt) -> Frame {
    let (natural, first_height) = natural_size(&items);
    let (size, slack) = boxed.pack(Size { width: width.into(), ..natural }, first_height);
    let (size, setting) =
        (inner_size(boxed, size), GlueSetting::taking_up(slack, items.iter().filter_map(Vertical::glue)));
    rules::give_width(&mut items, pt(size.width));
    let mut frame = stack(items, setting).frame;
    frame.shift_items(Point::new(Pt::ZERO, pt(size.height)));
    with_size(frame, size)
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
        if boxed.is_drawing && !self.is_in_drawing && !self.is_measuring {
            return self.drawing(boxed, room);
        }
        let mut frame = match (&boxed.content, boxed.natural.get()) {
            (_, Some(natural)) if self.is_measuring => {
                with_size(Frame::default(), inner_size(boxed, boxed.pack(natural.size, natural.first_height).0))
            }
            (Content::Line(content), _) => self.line_box(boxed, content, room).0,
            (Content::Blocks(blocks), _) => {
                let (items, width) = self.box_items(boxed, blocks, room);
                packed_stack(boxed, items, width)
            }
        };
        if boxed.is_invisible {
            frame.items.retain(|(_, item)| matches!(item, Item::Mark(Mark::Target(_) | Mark::Note(_))));
        }
        frame = boxed.frame.into_iter().fold(frame, framed);
        frame = match boxed.scale.map(|scale| scale.factors(size_of(&frame))) {
            Some([across, up]) if across == up => scaled(frame, up),
            Some([across, up]) => transformed(frame, [across, 0.0, 0.0, up]),
            None => frame,
        };
        if boxed.rotation % 360.0 != 0.0 {
            let (sine, cosine) = boxed.rotation.to_radians().sin_cos();
            frame = transformed(frame, [cosine, sine, -sine, cosine]);
        }
        let size = boxed.with_assigned(size_of(&frame));
        frame = with_size(frame, size);
        frame.raise(pt(boxed.raise));
        frame
    }

    /// A horizontal box, and the least width that its glue could give it.
    fn line_box(&mut self, boxed: &Boxed, content: &'a [Inline], room: Pt) -> (Frame, Pt) {
        let nodes = self.nodes(content, boxed.set_width().filter(|&width| width > 0.0).map_or(room, pt));
        let natural = natural_width(&nodes);
        let least = natural - pt(Flexibility::of(glues(&nodes)).shrink[0]);
        let setting = GlueSetting::taking_up(boxed.extent.slack(natural.into()), glues(&nodes));
        let (frame, running) = self.pack_without_rules(nodes, setting, &mut Continuity::default());
        let size = inner_size(boxed, boxed.pack(Size { width: natural.into(), ..size_of(&frame) }, 0.0).0);
        let mut frame = with_size(frame, size);
        rules::draw_running(&mut frame, running);
        (frame, least)
    }

    /// The list of a vertical box, and its width.
    fn box_items(&mut self, boxed: &Boxed, blocks: &'a [Block], room: Pt) -> (Vec<Vertical<'a>>, Pt) {
        let mut galley = Galley::new(boxed.measure.map_or(room, pt));
        galley.widths = Widths::Own;
        let outer = std::mem::take(&mut self.adjustments);
        // Boxes that only place others are many, and say nothing about the structure.
        let element = if boxed.measure.is_some() { self.structure.add(Kind::Division) } else { self.structure.current };
        self.inside(element, |typesetter| typesetter.blocks(blocks, &mut galley));
        self.adjustments = outer;
        let width = galley.widest.max(pt(boxed.measure.unwrap_or_default()));
        (galley.finish(), width)
    }

    /// A box in a vertical list. Where TeX would let it run off the page, it is divided or made to fit.
    pub(super) fn box_in_list(&mut self, paragraph: &'a Paragraph, galley: &mut Galley<'a>) {
        let (page, room) = (&self.document.page, galley.width());
        let is_on_page = galley.widths != Widths::Own && !self.is_measuring;
        let mut frame = match paragraph.full_box().filter(|_| is_on_page) {
            Some(boxed @ Boxed { content: Content::Blocks(blocks), .. }) => {
                let (mut items, width) = self.box_items(boxed, blocks, room);
                if boxed.is_natural()
                    && galley.is_main
                    && natural_size(&items).0.height > (0.9 * page.text_height).into()
                {
                    rules::give_width(&mut items, width);
                    return galley.extend(items);
                }
                packed_stack(boxed, items, width)
            }
            Some(boxed @ Boxed { content: Content::Line(line), .. }) => {
                let (mut frame, least) =
                    self.tagged(Kind::Paragraph, |typesetter| typesetter.line_box(boxed, line, room));
                if least > frame.width + Pt(page.font_size) {
                    let overhang = -frame.ink().unwrap_or_default().left.min(Pt::ZERO);
                    frame.pad(overhang, Pt::ZERO);
                    frame.width = least;
                }
                frame
            }
            None => {
                let is_text = paragraph.boxed().is_none_or(|boxed| boxed.line().is_some())
                    && !self.structure.is_in(|kind| matches!(kind, Kind::Paragraph | Kind::Title | Kind::Heading(_)));
                let element = if is_text { self.structure.add(Kind::Paragraph) } else { self.structure.current };
                self.inside(element, |typesetter| typesetter.moved_box(paragraph, room))
            }
        };
        if is_on_page {
            frame = self.fit(frame, Measure { left: galley.left, width: room, align: Align::Left });
        } else {
            frame.pad(galley.left, Pt::ZERO);
        }
        galley.widest = galley.widest.max(frame.width);
        self.adjusted_line(frame, paragraph, galley);
        // A display after a box starts a paragraph of its own, whose line is empty.
        galley.last_line_end = Pt::ZERO;
    }

    fn moved_box(&mut self, paragraph: &'a Paragraph, room: Pt) -> Frame {
        let (shift, boxed) = match &paragraph.content[..] {
            [Inline::Box(boxed)] => (0.0, boxed),
            [Inline::Kern(shift), Inline::Box(boxed)] => (*shift, boxed),
            line => return self.natural_line(line, room),
        };
        if self.labels.is_some() && boxed.measure.is_some() {
            return self.natural_line(&paragraph.content, room);
        }
        let mut frame = self.boxed(boxed, room);
        frame.pad(pt(shift), Pt::ZERO);
        frame
    }

    /// The blocks of a cell on top of each other.
    pub(super) fn stacked(&mut self, blocks: &'a [Block], width: Pt) -> Stack {
        let mut galley = Galley::new(width);
        self.blocks(blocks, &mut galley);
        stack(galley.finish(), GlueSetting::default())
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
        let (image, [left, bottom, right, top]) = (picture.image.0, picture.crop);
        if picture.is_clipped {
            mark(&mut frame, Pt::ZERO, Mark::Image { image, width, height, crop: picture.crop });
        } else {
            let width = Pt(picture.width / (1.0 - left - right).max(0.05));
            let height = Pt(picture.height / (1.0 - bottom - top).max(0.05));
            let corner = Point::new(-(width * left), -(height * bottom));
            frame.push(corner, Item::Mark(Mark::Image { image, width, height, crop: [0.0; 4] }));
        }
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
