//! PDF's operators, as drawing packages give them to `\pdfliteral`, become the steps of a drawing. Nothing of their
//! text reaches an output.

mod resources;

use lopdf::{Object, content::Content};
pub use resources::{Resources, shading};

use super::tree::{Setting, Step, Winding};
use crate::mathml::color::Color;

/// TeX's points in one of PDF's.
const BIG_POINT: f32 = 72.27 / 72.0;

pub fn steps(text: &str, resources: &Resources) -> Vec<Step> {
    let Ok(content) = Content::decode_strict(text.trim().as_bytes()) else {
        return vec![Step::Unknown("text that is no PDF operator".to_owned())];
    };
    let mut steps = Vec::new();
    for operation in &content.operations {
        if add(&operation.operator, &operation.operands, resources, &mut steps).is_none() {
            let name = operation.operands.last().and_then(name).map(|name| format!("/{name} ")).unwrap_or_default();
            steps.push(Step::Unknown(format!("the PDF operator {name}{}", operation.operator)));
        }
    }
    steps
}

pub fn rectangle([x, y]: [f32; 2], [width, height]: [f32; 2]) -> [Step; 5] {
    let (right, top) = (x + width, y + height);
    [Step::Move([x, y]), Step::Line([right, y]), Step::Line([right, top]), Step::Line([x, top]), Step::Close]
}

fn add(operator: &str, operands: &[Object], resources: &Resources, steps: &mut Vec<Step>) -> Option<()> {
    let values: Vec<_> = operands.iter().map_while(number).collect();
    let step = match (operator, &values[..]) {
        ("q", []) => Step::Save,
        ("Q", []) => Step::Restore,
        ("cm", values) => Step::Transform(matrix(values)?),
        ("m", &[x, y]) => Step::Move(point(x, y)),
        ("l", &[x, y]) => Step::Line(point(x, y)),
        ("c", &[a, b, c, d, x, y]) => Step::Curve([Some(point(a, b)), Some(point(c, d))], point(x, y)),
        ("v", &[c, d, x, y]) => Step::Curve([None, Some(point(c, d))], point(x, y)),
        ("y", &[a, b, x, y]) => Step::Curve([Some(point(a, b)), None], point(x, y)),
        ("h", []) => Step::Close,
        ("W", []) => Step::Clip(Winding::NonZero),
        ("W*", []) => Step::Clip(Winding::EvenOdd),
        ("S" | "s" | "f" | "F" | "f*" | "B" | "B*" | "b" | "b*" | "n", []) => {
            steps.extend(operator.starts_with(['s', 'b']).then_some(Step::Close));
            let winding = if operator.ends_with('*') { Winding::EvenOdd } else { Winding::NonZero };
            let fill = operator.starts_with(['f', 'F', 'B', 'b']).then_some(winding);
            Step::Paint { fill, strokes: operator.starts_with(['S', 's', 'B', 'b']) }
        }
        ("re", &[x, y, width, height]) => {
            steps.extend(rectangle(point(x, y), point(width, height)));
            return Some(());
        }
        ("gs", []) => {
            steps.extend(resources.state(name(operands.first()?)?)?.iter().cloned().map(Step::Set));
            return Some(());
        }
        // A colour's space shows in its number of parts. The others guide a printer, or tag what we tag ourselves.
        ("cs" | "CS" | "i" | "ri" | "BMC" | "BDC" | "EMC", _) => return Some(()),
        _ => Step::Set(setting(operator, operands, &values, resources)?),
    };
    steps.push(step);
    Some(())
}

fn setting(operator: &str, operands: &[Object], values: &[f32], resources: &Resources) -> Option<Setting> {
    Some(match (operator, values) {
        ("scn", _) if let Some(name) = operands.last().and_then(name) => {
            Setting::FillPattern(resources.tile(name)?, color(values).unwrap_or_default())
        }
        ("g" | "rg" | "k" | "sc" | "scn", _) => Setting::FillColor(color(values)?),
        ("G" | "RG" | "K" | "SC" | "SCN", _) if values.len() == operands.len() => Setting::StrokeColor(color(values)?),
        ("w", &[thickness]) => Setting::Thickness(thickness.abs() * BIG_POINT),
        ("J", &[cap @ 0.0..=2.0]) => Setting::Cap(cap as u8),
        ("j", &[join @ 0.0..=2.0]) => Setting::Join(join as u8),
        ("M", &[limit]) => Setting::MiterLimit(limit.max(1.0)),
        ("d", []) => {
            let mut dashes: Vec<_> = numbers(operands.first()?)?.iter().map(|dash| dash.abs() * BIG_POINT).collect();
            if dashes.iter().sum::<f32>() < 0.01 {
                dashes.clear();
            }
            Setting::Dashes(dashes, number(operands.get(1)?)? * BIG_POINT)
        }
        _ => return None,
    })
}

fn color(parts: &[f32]) -> Option<Color> {
    let channels = match *parts {
        [gray] => [gray; 3],
        [red, green, blue] => [red, green, blue],
        [cyan, magenta, yellow, black] => [cyan, magenta, yellow].map(|ink| 1.0 - ink - black),
        _ => return None,
    };
    Some(Color(channels.map(|channel| (channel * 255.0).round() as u8)))
}

fn point(x: f32, y: f32) -> [f32; 2] {
    [x * BIG_POINT, y * BIG_POINT]
}

fn matrix(values: &[f32]) -> Option<[f32; 6]> {
    let &[a, b, c, d, x, y] = values else { return None };
    Some([a, b, c, d, x * BIG_POINT, y * BIG_POINT])
}

fn number(object: &Object) -> Option<f32> {
    object.as_float().ok().filter(|number| number.abs() < 1e9)
}

fn numbers(object: &Object) -> Option<Vec<f32>> {
    object.as_array().ok()?.iter().map(number).collect()
}

fn name(object: &Object) -> Option<&str> {
    str::from_utf8(object.as_name().ok()?).ok()
}
