//! How far the ink of a drawing reaches.

use super::{Graphic, Matrix};
use crate::{
    font::Pt,
    layout::{Frame, Item, Mark, Rect},
};

/// The right edge of what a frame draws, if it has a drawing, and else its width. The box of a drawing is often wider.
pub fn right_edge(frame: &Frame) -> Pt {
    if !frame.items.iter().any(|(_, item)| matches!(item, Item::Graphic(_))) {
        return frame.width;
    }
    let (mut matrix, mut outer, mut edge) = (Matrix::IDENTITY, Vec::new(), 0.0_f32);
    for (at, item) in &frame.items {
        let here = [at.x.0, at.y.0];
        let place = matrix.after(Matrix::shift(here));
        let mut include = |place: Matrix, point| edge = edge.max(place.apply(point)[0]);
        match item {
            Item::Graphic(graphic) => match &**graphic {
                Graphic::Shape(shape) => shape.outline.iter().for_each(|segment| {
                    segment.map(|point| include(place.after(shape.matrix), point));
                }),
                Graphic::Shade { .. } => {}
                Graphic::Clip(area, _) => {
                    area.iter().for_each(|segment| _ = segment.map(|point| include(place, point)));
                    outer.push(matrix);
                }
                Graphic::Fade(_) | Graphic::Group(_) => outer.push(matrix),
            },
            &Item::Mark(Mark::Transform([a, b, c, d])) => {
                outer.push(matrix);
                matrix = matrix.after(Matrix([a, b, c, d, 0.0, 0.0]).about(here));
            }
            Item::Mark(Mark::Restore) => matrix = outer.pop().unwrap_or(matrix),
            Item::Mark(Mark::Image { .. } | Mark::ToCorner) => return frame.width,
            _ => {
                let alone = Frame { items: vec![(Default::default(), item.clone())], ..Frame::default() };
                if let Some(Rect { left, bottom, right, top }) = alone.ink() {
                    let corners = [[left, bottom], [left, top], [right, bottom], [right, top]];
                    corners.into_iter().for_each(|[x, y]| include(place, [x.0, y.0]));
                }
            }
        }
    }
    Pt(edge).min(frame.width)
}
