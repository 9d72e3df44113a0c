//! Where the items of a frame lie, once all that moves them has been heeded.

use super::{Graphic, Matrix};
use crate::{
    font::Pt,
    layout::{Frame, Item, Mark, Point, Rect},
};

/// Each item, with the map from its coordinates to the frame's. `corner` is that of the page.
pub fn placed(frame: &Frame, corner: Point) -> impl Iterator<Item = (Matrix, &Item)> {
    let (mut matrix, mut outer) = (Matrix::IDENTITY, Vec::new());
    frame.items.iter().map(move |(at, item)| {
        let here = [at.x.0, at.y.0];
        let inner = match item {
            Item::Graphic(graphic) if !matches!(**graphic, Graphic::Shape(_) | Graphic::Shade { .. }) => Some(matrix),
            &Item::Mark(Mark::Transform([a, b, c, d])) => {
                Some(matrix.after(Matrix([a, b, c, d, 0.0, 0.0]).about(here)))
            }
            Item::Mark(Mark::ToCorner) => Some(Matrix::shift([corner.x - at.x, corner.y - at.y].map(|part| part.0))),
            _ => None,
        };
        if let Some(inner) = inner {
            outer.push(std::mem::replace(&mut matrix, inner));
        } else if let Item::Mark(Mark::Restore) = item {
            matrix = outer.pop().unwrap_or(matrix);
        }
        (matrix.after(Matrix::shift(here)), item)
    })
}

/// The right edge of what a frame draws, if it has a drawing, and else its width. The box of a drawing is often wider.
pub fn right_edge(frame: &Frame) -> Pt {
    let has = |test: fn(&Item) -> bool| frame.items.iter().any(|(_, item)| test(item));
    if !has(|item| matches!(item, Item::Graphic(_))) || has(|item| matches!(item, Item::Mark(Mark::Image { .. }))) {
        return frame.width;
    }
    let mut edge = 0.0_f32;
    for (place, item) in placed(frame, Point::ORIGIN) {
        let mut include = |place: Matrix, point| edge = edge.max(place.apply(point)[0]);
        let (outline, place) = match item {
            Item::Graphic(graphic) if let Graphic::Shape(shape) = &**graphic => {
                (&shape.outline, place.after(shape.matrix))
            }
            Item::Graphic(graphic) if let Graphic::Clip(area, _) = &**graphic => (area, place),
            _ => {
                let ink = Frame { items: vec![(Point::ORIGIN, item.clone())], ..Frame::default() }.ink();
                let corners =
                    |Rect { left, bottom, right, top }| [[left, bottom], [left, top], [right, bottom], [right, top]];
                ink.into_iter().flat_map(corners).for_each(|[x, y]| include(place, [x.0, y.0]));
                continue;
            }
        };
        outline.iter().for_each(|segment| _ = segment.map(|point| include(place, point)));
    }
    Pt(edge).min(frame.width)
}
