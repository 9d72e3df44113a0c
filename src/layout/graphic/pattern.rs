//! Patterns, which become plain shapes.

use super::{Matrix, Outline, Shape};
use crate::document::tree::Tile;

/// The most segments that the tiles of one area may have.
const MAX_SEGMENTS: f32 = 400_000.0;

/// The shapes of a tile, each repeated until it covers an area. `None` if that takes too many.
pub fn repeated(tile: &Tile, shapes: Vec<Shape>, area: &Outline) -> Option<Vec<Shape>> {
    let (to_area, mut low, mut high) = (Matrix(tile.matrix), [f32::MAX; 2], [f32::MIN; 2]);
    let to_tile = to_area.inverse()?;
    for segment in area {
        segment.map(|point| {
            let [x, y] = to_tile.apply(point);
            (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        });
    }
    let first = [0, 1].map(|axis| ((low[axis] - tile.bounds[axis + 2]) / tile.period[axis]).ceil());
    let counts = [0, 1].map(|axis| ((high[axis] - tile.bounds[axis]) / tile.period[axis]).floor() - first[axis] + 1.0);
    let segments: usize = shapes.iter().map(|shape| shape.outline.len()).sum();
    (counts[0].max(1.0) * counts[1].max(1.0) * segments as f32 <= MAX_SEGMENTS).then_some(())?;
    let repeat = |shape: Shape| {
        let (to_shape, mut outline) = (shape.matrix.inverse()?, Outline::new());
        for row in 0..counts[1] as usize {
            for column in 0..counts[0] as usize {
                let shift = [(first[0] + column as f32) * tile.period[0], (first[1] + row as f32) * tile.period[1]];
                let moved = to_shape.after(Matrix::shift(shift)).after(shape.matrix);
                outline.extend(shape.outline.iter().map(|segment| segment.map(|point| moved.apply(point))));
            }
        }
        Some(Shape { outline, matrix: to_area.after(shape.matrix), ..shape })
    };
    Some(shapes.into_iter().filter_map(repeat).filter(|shape| !shape.outline.is_empty()).collect())
}
