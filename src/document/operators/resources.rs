//! What operators refer to by name: opacities, patterns and shadings.

use std::sync::Arc;

use lopdf::{Dictionary, Object, content::Content};
use rustc_hash::FxHashMap;

use super::{BIG_POINT, color, matrix, number, numbers, point, steps};
use crate::{
    document::tree::{Setting, Shading, Tile},
    mathml::color::Color,
};

/// Only what can be drawn is kept, so that the use of anything else is warned of.
#[derive(Clone, Default)]
pub struct Resources {
    states: FxHashMap<String, Vec<Setting>>,
    tiles: FxHashMap<String, Arc<Tile>>,
}

impl Resources {
    pub(super) fn state(&self, name: &str) -> Option<&[Setting]> {
        self.states.get(name).map(Vec::as_slice)
    }

    pub(super) fn tile(&self, name: &str) -> Option<Arc<Tile>> {
        self.tiles.get(name).cloned()
    }

    /// Entries of a dictionary `ExtGState`.
    pub fn add_states(&mut self, entries: &str) {
        let setting = |(key, value): (&Vec<u8>, &Object)| match &key[..] {
            b"CA" => Some(Setting::StrokeOpacity(number(value)?.clamp(0.0, 1.0))),
            b"ca" => Some(Setting::FillOpacity(number(value)?.clamp(0.0, 1.0))),
            _ => None,
        };
        for (name, state) in dictionary(entries).iter().flatten() {
            if let Some(settings) = state.as_dict().ok().and_then(|state| state.iter().map(setting).collect()) {
                self.states.insert(String::from_utf8_lossy(name).into_owned(), settings);
            }
        }
    }

    /// A tiling pattern, from the entries and the operators of its stream.
    pub fn add_tile(&mut self, name: &str, entries: &str, operators: &str) -> Option<()> {
        let entries = dictionary(entries)?;
        let step = |key: &[u8]| number(entries.get(key).ok()?).map(f32::abs).filter(|&step| step > 0.01);
        let bounds: [f32; 4] = list(&entries, b"BBox")?.try_into().ok()?;
        let tile = Tile {
            steps: steps(operators, &Self { states: self.states.clone(), ..Self::default() }),
            bounds: bounds.map(|edge| edge * BIG_POINT),
            period: point(step(b"XStep")?, step(b"YStep")?),
            matrix: matrix(&list(&entries, b"Matrix").unwrap_or(vec![1.0, 0.0, 0.0, 1.0, 0.0, 0.0]))?,
        };
        self.tiles.insert(name.to_owned(), Arc::new(tile));
        Some(())
    }
}

fn dictionary(entries: &str) -> Option<Dictionary> {
    let content = Content::decode_strict(format!("<<{entries}>> x").as_bytes()).ok()?;
    content.operations.first()?.operands.first()?.as_dict().ok().cloned()
}

fn list(entries: &Dictionary, key: &[u8]) -> Option<Vec<f32>> {
    numbers(entries.get(key).ok()?)
}

/// The axial or radial shading among the resources of a form of this size.
pub fn shading(resources: &str, size: [f32; 2]) -> Option<Shading> {
    let resources = dictionary(resources)?;
    let entries = resources.get(b"Shading").ok()?.as_dict().ok()?.iter().next()?.1.as_dict().ok()?;
    let (ends, radii) = match list(entries, b"Coords")?[..] {
        [x0, y0, x1, y1] => ([point(x0, y0), point(x1, y1)], None),
        [x0, y0, r0, x1, y1, r1] => ([point(x0, y0), point(x1, y1)], Some(point(r0.max(0.0), r1.max(0.0)))),
        _ => return None,
    };
    let extend = entries.get(b"Extend").and_then(Object::as_array).ok();
    let extends = [0, 1].map(|end| extend.and_then(|flags| flags.get(end)?.as_bool().ok()).unwrap_or(false));
    Some(Shading { size, ends, radii, stops: stops(entries.get(b"Function").ok()?.as_dict().ok()?)?, extends })
}

/// Of a linear function, or of several that are stitched together.
fn stops(function: &Dictionary) -> Option<Vec<(f32, Color)>> {
    let ends = |part: &Dictionary| {
        (number(part.get(b"N").ok()?)? == 1.0).then_some([color(&list(part, b"C0")?)?, color(&list(part, b"C1")?)?])
    };
    let Ok(parts) = function.get(b"Functions").and_then(Object::as_array) else {
        return Some([0.0, 1.0].into_iter().zip(ends(function)?).collect());
    };
    let [start, end] = list(function, b"Domain")?.try_into().ok().filter(|[start, end]: &[f32; 2]| start < end)?;
    let bounds = [vec![start], list(function, b"Bounds")?, vec![end]].concat();
    let mut stops = Vec::new();
    for (part, span) in parts.iter().zip(bounds.windows(2)) {
        let shares = span.iter().map(|bound| ((bound - start) / (end - start)).clamp(0.0, 1.0));
        stops.extend(shares.zip(ends(part.as_dict().ok()?)?));
    }
    stops.dedup();
    Some(stops).filter(|stops| stops.len() > 1)
}
