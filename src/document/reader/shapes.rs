//! The shapes of `picture` and its packages, and the same from the specials of tpic.

use std::f32::consts::TAU;

use super::Reader;
use crate::{
    document::{
        paths::{self, FILL, Point, STROKE},
        tree::{Boxed, Inline, Setting, Step, Winding},
    },
    mathml::color::Color,
    tex::{Engine, Token, Value, codes},
};

/// tpic counts in thousandths of an inch.
const TPIC_UNIT: f32 = 0.072_27;

/// What tpic's specials have said since they last drew.
#[derive(Clone, Default)]
pub struct Tpic {
    points: Vec<Point>,
    thickness: Option<f32>,
    /// From 0 for white to 1 for black.
    shade: Option<f32>,
}

/// Strokes a path, or fills it with a shade, or both.
fn painted(mut path: Vec<Step>, shade: Option<f32>, strokes: bool) -> Vec<Step> {
    let gray = shade.map(|shade| Color([((1.0 - shade) * 255.0).round() as u8; 3]));
    path.splice(..0, gray.map(|gray| Step::Set(Setting::FillColor(gray))));
    path.push(Step::Paint { fill: gray.map(|_| Winding::NonZero), strokes });
    path
}

fn with_thickness(thickness: f32, steps: Vec<Step>) -> Vec<Step> {
    [vec![Step::Save, Step::Set(Setting::Thickness(thickness.abs()))], steps, vec![Step::Restore]].concat()
}

/// The nearest diameter of a ring that LaTeX's fonts have.
fn font_diameter(wanted: f32) -> f32 {
    if wanted > 15.5 { ((wanted / 4.0).round() * 4.0).min(40.0) } else { wanted.round().max(1.0) }
}

/// Where a line of some slope ends. Its length is measured across, unless it is upright.
fn line_end([across, up]: Point, length: f32) -> Option<Point> {
    let unit = if across == 0.0 { up } else { across }.abs();
    (unit > 0.0).then(|| [across, up].map(|part| part / unit * length))
}

/// The steps for a shape of `grammar/formats/parts/picture.tex`, and its width and height if it takes room.
fn steps_of(words: &[&str], values: &[f32], thickness: f32) -> Option<(Vec<Step>, Point)> {
    let (is_from_font, points) = (words.contains(&"font"), values.as_chunks::<2>().0);
    let number = |key: &str| words.iter().find_map(|word| word.strip_prefix(key)?.parse::<f32>().ok());
    let path = match (*words.first()?, values) {
        ("line" | "vector", &[across, up, length]) => {
            let end @ [x, y] = line_end([across, up], length)?;
            let steps = match words[0] {
                "vector" => paths::arrow([across, up], x.hypot(y).copysign(length), thickness),
                // The fonts have no slanted piece that is shorter.
                _ if is_from_font && across != 0.0 && up != 0.0 && x.abs().max(y.abs()) < 9.99 => Vec::new(),
                _ => painted(paths::polyline(&[[0.0; 2], end]), None, true),
            };
            return Some((steps, [x, if up == 0.0 { thickness / 2.0 } else { y }]));
        }
        ("circle", &[diameter]) => {
            let most = if words.contains(&"solid") { 15.0 } else { 40.0 };
            let diameter = if is_from_font { font_diameter(diameter).min(most) } else { diameter };
            paths::ellipse([0.0; 2], [diameter / 2.0; 2])
        }
        ("ellipse", &[width, height]) => paths::ellipse([0.0; 2], [width / 2.0, height / 2.0]),
        ("arc", &[radius]) => {
            paths::arc([0.0; 2], [radius; 2], [number("from=")?, number("to=")?].map(f32::to_radians))
        }
        ("clockwise", &[diameter]) => {
            let (from, to) = (number("from=")?, number("to=")?);
            paths::arc([0.0; 2], [diameter / 2.0; 2], [-from, -if to < from { to + TAU } else { to }])
        }
        ("oval", &[width, height, radius]) => {
            let diameter = width.min(height).min(2.0 * radius);
            let diameter = if is_from_font { ((diameter / 4.0).floor() * 4.0).max(4.0) } else { diameter };
            let sides = words.iter().find_map(|word| word.strip_prefix("sides="));
            paths::oval([width, height], diameter / 2.0, sides.unwrap_or_default())
        }
        ("quadratic", &[a, b, c, d, x, y]) => vec![Step::Move([a, b]), paths::quadratic([a, b], [c, d], [x, y])],
        ("cubic", &[a, b, c, d, e, f, x, y]) => {
            vec![Step::Move([a, b]), Step::Curve([Some([c, d]), Some([e, f])], [x, y])]
        }
        ("dashes", [dash, gap, ..]) => return Some((paths::dashed(&points[1..], dash.abs(), gap.abs()), [0.0; 2])),
        ("lines", _) => paths::polyline(points),
        ("polygon", _) => [paths::polyline(points), vec![Step::Close]].concat(),
        ("spline", _) => paths::spline(points),
        _ => return None,
    };
    let steps = match number("dots=").filter(|&dots| dots >= 1.0) {
        _ if words.contains(&"solid") => [path, vec![FILL]].concat(),
        Some(dots) => [dotted(points, dots, thickness), path, vec![STROKE]].concat(),
        None => painted(path, number("shade="), true),
    };
    Some((steps, [0.0; 2]))
}

/// The dashes that show a curve as so many dots. Its length lies between those of its chord and its control lines.
fn dotted(points: &[Point], dots: f32, thickness: f32) -> Vec<Step> {
    let distance = |from: &Point, to: &Point| (to[0] - from[0]).hypot(to[1] - from[1]);
    let chord = points.first().zip(points.last()).map_or(0.0, |(first, last)| distance(first, last));
    let length = (2.0 * chord + points.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum::<f32>()) / 3.0;
    let gap = length / dots - thickness;
    Vec::from_iter((gap > 0.01).then(|| Step::Set(Setting::Dashes(vec![thickness, gap], thickness / 2.0))))
}

impl Reader<'_> {
    /// A multiple of `\unitlength`, or a length.
    fn coordinate(&mut self, mut tokens: Vec<Token>, token: Token) -> f64 {
        if tokens.iter().all(|token| token.value == Value::SPACE) {
            return 0.0;
        }
        tokens.insert(0, Engine::built_in("dimexpr", token));
        tokens.extend(["unitlength", "relax"].map(|name| Engine::built_in(name, token)));
        self.engine.within(tokens, |engine| Reader { engine }.read_length(token)).0
    }

    /// `\doc@units{coordinate}`.
    pub(super) fn in_units(&mut self, token: Token) {
        let tokens = self.engine.argument(token);
        let points = self.coordinate(tokens, token);
        self.engine.insert_text(&format!("{}sp ", self.scaled(points).0), token.place);
    }

    /// `\doc@shape{name and options}{thickness}{coordinates, between commas or in parentheses}`.
    pub(super) fn picture_shape(&mut self, token: Token) {
        let (name, thickness) = (self.engine.text_argument(token), self.length_argument(token));
        let tokens = self.engine.argument(token);
        let parts = tokens.split(|token| ['(', ',', ')'].map(Value::other).contains(&token.value));
        let parts = parts.filter(|part| part.iter().any(|token| token.value != Value::SPACE));
        let values: Vec<_> = parts.map(|part| self.coordinate(part.to_vec(), token) as f32).collect();
        let words: Vec<_> = name.split(',').map(|word| word.replace(' ', "")).collect();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let Some((steps, [x, y])) = steps_of(&words, &values, thickness) else {
            return self.engine.error(codes::BAD_ARGUMENT, token.place, format!("these numbers give no {}", words[0]));
        };
        let literal = self.new_literal(with_thickness(thickness, steps), token);
        let assigned = [x, y.max(0.0), (-y).max(0.0)].map(|side| Some(side.into()));
        self.add_inline(
            Boxed { assigned, ..Boxed::of_line(vec![Inline::Literal(literal.into())]) }.into(),
            token.place,
        );
    }

    /// Carries out the text of a `\special`, if it is one of tpic's. There, y runs downwards.
    pub(super) fn tpic(&mut self, text: &str, token: Token) -> Option<()> {
        let mut words = text.split_whitespace();
        let command = words.next()?;
        let values: Vec<f32> =
            words.map(|word| word.parse().ok().filter(|n: &f32| n.abs() < 1e7)).collect::<Option<_>>()?;
        let Tpic { points, thickness, shade } = &mut self.work().drawings.tpic;
        let point = |x: f32, y: f32| [x * TPIC_UNIT, -y * TPIC_UNIT];
        let steps = match (command, &values[..]) {
            ("pn", &[size]) => {
                *thickness = Some(size * TPIC_UNIT);
                return Some(());
            }
            ("pa", &[x, y]) => {
                points.push(point(x, y));
                return Some(());
            }
            ("sh" | "bk" | "wh", [] | [_]) => {
                let usual = [("bk", 1.0), ("wh", 0.0)].iter().find(|own| own.0 == command).map_or(0.5, |own| own.1);
                *shade = Some(values.first().copied().unwrap_or(usual));
                return Some(());
            }
            ("fp" | "ip", []) => painted(paths::polyline(points), shade.take(), command == "fp"),
            ("da" | "dt", &[inches]) => {
                let gap = inches.abs() * 1000.0 * TPIC_UNIT;
                let outline = paths::dashed(points, if command == "da" { gap } else { 0.0 }, gap);
                [painted(paths::polyline(points), shade.take(), false), outline].concat()
            }
            ("sp", [] | [_]) => painted(paths::spline(points), None, true),
            ("ar" | "ia", &[x, y, across, up, from, to]) => {
                let path = paths::arc(point(x, y), point(across, up), [from, if to < from { to + TAU } else { to }]);
                painted(path, shade.take(), command == "ar")
            }
            _ => return None,
        };
        points.clear();
        let mut steps = with_thickness(thickness.unwrap_or(0.4), steps);
        steps.insert(1, Step::Set(Setting::Join(1)));
        self.add_steps(steps, token);
        Some(())
    }
}
