//! Drawing a page of a document, with its marked content, transformations and figures.

use super::{graphics, groups, images, tags};
use crate::output::pdf::{content::Canvas, points};
use crate::{
    font::Pt,
    layout::{
        Frame, Item, Mark, Point, Rect,
        document::structure::Structure,
        graphic::{Graphic, Matrix},
    },
};
use printpdf::{CurTransMat, Op, XObjectId, XObjectTransform};

/// What was found on the pages while they were drawn. Places are in PDF's coordinates.
#[derive(Default)]
pub struct Found {
    /// For each page, the stretch of content that each of its marked sequences belongs to.
    pub contents: Vec<Vec<u32>>,
    /// For each anchor, its page and place.
    pub targets: Vec<Option<(usize, Point)>>,
    /// The page, the link and the area of each part of a link.
    pub areas: Vec<(usize, u32, Rect)>,
    pub is_image_used: Vec<bool>,
    pub graphics: graphics::Resources,
}

pub struct Painter<'a> {
    canvas: Canvas<'a>,
    found: &'a mut Found,
    structure: &'a Structure,
    /// What the next ink is part of, and the marked sequence that is open.
    wanted: Mark,
    open: Option<Mark>,
    /// The transformations in force, each with the place that it turns about.
    outer: Vec<(Point, [f32; 4])>,
    /// How many of those there were at the start of each open group. The outermost group is one marked sequence.
    groups: Vec<usize>,
}

impl<'a> Painter<'a> {
    pub fn new(canvas: Canvas<'a>, found: &'a mut Found, structure: &'a Structure) -> Self {
        Self { canvas, found, structure, wanted: Mark::Artifact, open: None, outer: Vec::new(), groups: Vec::new() }
    }

    pub fn paint(mut self, frame: &Frame, origin: Point) -> Vec<Op> {
        self.found.contents.push(Vec::new());
        for (at, item) in &frame.items {
            match item {
                Item::Mark(mark) => self.mark(origin + *at, *mark),
                Item::Graphic(graphic) => self.graphic(origin + *at, graphic),
                Item::Anchor(_) => {}
                _ => {
                    self.open_sequence();
                    self.canvas.draw(origin + *at, item);
                }
            }
        }
        self.close_sequence();
        self.canvas.finish()
    }

    fn open_sequence(&mut self) {
        if self.open == Some(self.wanted) || !self.groups.is_empty() {
            return;
        }
        self.close_sequence();
        self.open = Some(self.wanted);
        let Mark::Content(content) = self.wanted else {
            self.canvas.spell().words(&["/Artifact BMC\n"]);
            return;
        };
        let sequences = self.found.contents.last_mut().expect("a page is being drawn");
        let owner = &self.structure.elements[self.structure.owners[content as usize] as usize];
        let tag = tags::role(&owner.kind, 0).0;
        self.canvas.spell().words(&["/", tag, "<</MCID "]).number(sequences.len() as f32).words(&[">>BDC\n"]);
        sequences.push(content);
    }

    fn close_sequence(&mut self) {
        if self.groups.is_empty() && self.open.take().is_some() {
            self.canvas.spell().words(&["EMC\n"]);
        }
    }

    /// Where a place inside the transformations lies on the page.
    fn on_page(&self, place: Point) -> Point {
        self.outer.iter().rev().fold(place, |place, &(pivot, [a, b, c, d])| {
            let (x, y) = (place.x - pivot.x, place.y - pivot.y);
            pivot + Point::new(x * a + y * c, x * b + y * d)
        })
    }

    fn mark(&mut self, at: Point, mark: Mark) {
        let page = self.found.contents.len() - 1;
        match mark {
            Mark::Content(_) | Mark::Artifact => self.wanted = mark,
            Mark::Target(anchor) => self.found.targets[anchor] = Some((page, self.on_page(at))),
            Mark::Link { link, width, height, depth } => {
                let [one, two] =
                    [Point::new(Pt::ZERO, -depth), Point::new(width, height)].map(|corner| self.on_page(at + corner));
                let area = Rect {
                    left: one.x.min(two.x),
                    bottom: one.y.min(two.y),
                    right: one.x.max(two.x),
                    top: one.y.max(two.y),
                };
                self.found.areas.push((page, link, area));
            }
            Mark::Image { image, width, height, crop } => self.image(at, image, [width, height], crop),
            Mark::Transform(matrix @ [a, b, c, d]) => {
                self.close_sequence();
                let (x, y) = (points(at.x).0, points(at.y).0);
                self.canvas.push(Op::SaveGraphicsState);
                self.transform([a, b, c, d, x - x * a - y * c, y - x * b - y * d]);
                self.outer.push((at, matrix));
            }
            Mark::ToCorner => {
                self.close_sequence();
                self.canvas.push(Op::SaveGraphicsState);
                self.transform([1.0, 0.0, 0.0, 1.0, -points(at.x).0, -points(at.y).0]);
                self.outer.push((at, Matrix::IDENTITY.linear()));
            }
            Mark::Restore if self.outer.pop().is_some() => {
                if self.groups.pop_if(|depth| *depth == self.outer.len()).is_some() {
                    self.canvas.spell().words(&[groups::END]);
                }
                self.close_sequence();
                self.canvas.restore();
            }
            Mark::Restore | Mark::Note(_) | Mark::PageNumber(_) | Mark::Label(..) | Mark::Inset(_) => {}
        }
    }

    fn graphic(&mut self, at: Point, graphic: &Graphic) {
        let lasts = matches!(graphic, Graphic::Clip(..) | Graphic::Fade(_) | Graphic::Group(_));
        if lasts {
            self.close_sequence();
            self.outer.push((at, Matrix::IDENTITY.linear()));
        } else {
            self.open_sequence();
        }
        self.canvas.spell().words(&["q\n"]);
        if let Graphic::Group(_) = graphic {
            self.open_sequence();
            self.groups.push(self.outer.len() - 1);
        }
        let out = self.canvas.spell();
        self.found.graphics.draw(out, at, graphic);
        out.words(&[if lasts { "" } else { "Q\n" }]);
    }

    fn transform(&mut self, matrix: [f32; 6]) {
        self.canvas.push(Op::SetTransformationMatrix { matrix: CurTransMat::Raw(matrix) });
    }

    /// Every image is embedded so that it fills the unit square.
    fn image(&mut self, at: Point, image: usize, size: [Pt; 2], [left, bottom, right, top]: [f32; 4]) {
        self.open_sequence();
        self.found.is_image_used[image] = true;
        let [x, y, width, height] = [at.x, at.y, size[0], size[1]].map(points);
        self.canvas.push(Op::SaveGraphicsState);
        if [left, bottom, right, top] != [0.0; 4] {
            let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
            let corner = |(across, up): (f32, f32)| printpdf::LinePoint {
                p: printpdf::Point { x: printpdf::Pt(x.0 + across * width.0), y: printpdf::Pt(y.0 + up * height.0) },
                bezier: false,
            };
            let rings = vec![printpdf::PolygonRing { points: corners.map(corner).into() }];
            let polygon = printpdf::Polygon {
                rings,
                mode: printpdf::PaintMode::Clip,
                winding_order: printpdf::WindingOrder::NonZero,
            };
            self.canvas.push(Op::DrawPolygon { polygon });
        }
        let whole = (width.0 / (1.0 - left - right).max(0.001), height.0 / (1.0 - bottom - top).max(0.001));
        self.transform([whole.0, 0.0, 0.0, whole.1, x.0 - left * whole.0, y.0 - bottom * whole.1]);
        let transform = XObjectTransform { no_auto_scale: true, ..XObjectTransform::default() };
        self.canvas.push(Op::UseXobject { id: XObjectId(images::name(image)), transform });
        self.canvas.push(Op::RestoreGraphicsState);
    }
}
