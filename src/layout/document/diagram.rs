//! Commutative diagrams.

use rustc_hash::FxHashMap;

use super::{Typesetter, mark, structure::Kind};
use crate::{
    document::{
        drawing::{self, Extent},
        tree::Diagram,
    },
    font::Pt,
    layout::{Frame, Item, Paint, Path, Point, math},
};

impl Typesetter<'_> {
    pub(super) fn diagram(&mut self, diagram: &Diagram) -> Frame {
        self.tagged(Kind::Figure("a commutative diagram".to_owned()), |typesetter| typesetter.draw(diagram))
    }

    fn draw(&mut self, diagram: &Diagram) -> Frame {
        let mut frames = FxHashMap::default();
        let drawing = diagram.arrange(|id| {
            let (frame, _) = frames.entry(id).or_insert_with(|| {
                self.formula(id, |tree, setting, warnings| math::formula(tree, setting, None, warnings))
            });
            Extent { width: frame.width.0, height: frame.height.0, depth: frame.depth.0 }
        });
        let top = Pt(drawing.height / 2.0 + drawing::AXIS * diagram.font_size);
        let place = |point: &drawing::Point| Point::new(Pt(point.x), top - Pt(point.y));
        let mut frame = Frame::empty(Pt(drawing.width), top, Pt(drawing.height) - top);
        for (id, at) in &drawing.formulas {
            if let Some((formula, content)) = frames.get(id) {
                mark(&mut frame, Pt::ZERO, *content);
                frame.overlay(place(at), formula.clone());
            }
        }
        mark(&mut frame, Pt::ZERO, self.structure.content());
        for stroke in &drawing.strokes {
            let dash = stroke.dashes.map(|[dash, gap]| Pt((dash + gap) / 2.0));
            let points: Vec<_> = stroke.points.iter().map(place).collect();
            let path = Path::through(&points, Paint::Stroke { thickness: Pt(drawing.thickness), dash }, diagram.color);
            frame.push(Point::ORIGIN, Item::Path(path));
        }
        frame
    }
}
