//! The keys of `\includegraphics`, which act in the order in which they are written.

use super::Reader;
use crate::{
    document::tree::{Scale, Size},
    mathml::length::POINTS_PER_INCH,
    tex::{Engine, Fault, Scope, Token, Traits, Value, codes, split_options},
};

pub const POINTS_PER_BIG_POINT: f32 = POINTS_PER_INCH / 72.0;

const CORNER_KEYS: [&str; 4] = ["bbllx", "bblly", "bburx", "bbury"];
/// These say how a driver is to read or to show the file, and change neither its size nor its place.
const DRIVER_KEYS: [&str; 11] =
    ["type", "ext", "read", "hiresbb", "interpolate", "quiet", "silent", "natwidth", "natheight", "prolog", "postlog"];

/// A width and a height. They stay tokens until the figure is found, since they may depend on its natural size.
#[derive(Default)]
struct Wanted {
    sides: [Vec<Token>; 2],
    counts_depth: bool,
}

enum Step {
    Resize(Wanted),
    Scale(f32),
    Turn(f32),
}

#[derive(Default)]
pub struct Request {
    pub name: String,
    pub description: String,
    /// Counted from 0.
    pub page: usize,
    pub is_clipped: bool,
    /// All in big points.
    pub bounds: [Option<f32>; 4],
    pub trim: [f32; 4],
    pub viewport: Option<[f32; 4]>,
    keeps_shape: bool,
    steps: Vec<Step>,
}

impl Request {
    pub fn given_bounds(&self) -> Option<[f32; 4]> {
        let [left, bottom, right, top] = self.bounds;
        Some([left?, bottom?, right?, top?])
    }
}

/// The width and height of a figure before it is turned, and the degrees by which it is.
pub struct Placement {
    pub sides: [f32; 2],
    pub angle: f32,
    /// The part of its scaling that comes after a turn. graphicx does that to the whole box, labels and all.
    pub late_scale: f32,
}

impl Placement {
    fn turned_size(&self) -> Size {
        let (sine, cosine) = f64::from(self.angle).to_radians().sin_cos();
        let [width, height] = self.sides.map(f64::from);
        let rises = [width * sine, height * cosine];
        let (above, below) = (rises[0].max(0.0) + rises[1].max(0.0), -rises[0].min(0.0) - rises[1].min(0.0));
        let width = width * cosine.abs() + height * sine.abs();
        // To ask for the height of what hangs wholly below the baseline is an error in graphicx, but not in psfig.
        if above < below * 1e-3 {
            Size { width, height: below, depth: 0.0 }
        } else {
            Size { width, height: above, depth: below }
        }
    }

    fn scale(&mut self, mut factors: [f32; 2]) {
        if self.angle.to_radians().sin().abs() > 0.7 {
            factors.reverse();
        }
        self.sides = [0, 1].map(|axis| (self.sides[axis] * factors[axis]).clamp(0.01, 16000.0));
    }
}

impl Reader<'_> {
    /// `{options}{file}`.
    pub(super) fn request(&mut self, token: Token) -> Request {
        let options = self.engine.argument(token);
        let mut request = Request { name: self.engine.text_argument(token), ..Request::default() };
        let mut wanted = Wanted::default();
        for (key, value) in split_options(&options) {
            let place = key[0].place;
            let key = self.engine.text_of(key);
            match key.as_str() {
                "width" => wanted.sides[0] = value,
                "height" | "totalheight" => (wanted.sides[1], wanted.counts_depth) = (value, key != "height"),
                "scale" => request.steps.push(Step::Scale(self.factor_in(token, value))),
                "angle" => {
                    let angle = self.factor_in(token, value);
                    request.steps.extend([Step::Resize(std::mem::take(&mut wanted)), Step::Turn(angle)]);
                }
                "file" | "figure" => request.name = self.engine.text_of(value),
                "alt" => request.description = self.engine.text_of(value),
                "page" => request.page = (self.factor_in(token, value) as usize).saturating_sub(1),
                "clip" => request.is_clipped = self.engine.text_of(value) != "false",
                "keepaspectratio" => request.keeps_shape = self.engine.text_of(value) != "false",
                "trim" => request.trim = self.four_lengths(token, value).unwrap_or_default(),
                "viewport" => request.viewport = self.four_lengths(token, value),
                "bb" => request.bounds = self.four_lengths(token, value).map_or([None; 4], |all| all.map(Some)),
                key if let Some(at) = CORNER_KEYS.iter().position(|known| *known == key) => {
                    request.bounds[at] = Some(self.big_points(token, value));
                }
                key if DRIVER_KEYS.contains(&key) => {}
                key => {
                    let message = format!("the key `{key}` of a figure has no effect");
                    self.engine.report(Fault::warning(codes::UNSUPPORTED, place, message));
                }
            }
        }
        request.steps.push(Step::Resize(wanted));
        request.name = request.name.replace(['{', '}', '"'], "");
        request
    }

    /// Carries out the steps on a figure of this natural width and height.
    pub(super) fn place_figure(&mut self, request: &mut Request, natural: [f32; 2], token: Token) -> Placement {
        for (name, side) in ["doc@naturalwidth", "doc@naturalheight"].into_iter().zip(natural) {
            let body: Vec<_> = format!("{}sp", self.scaled(side).0).chars().map(Value::other).collect();
            if let Some(name) = Engine::built_in(name, token).value.name() {
                self.engine.define_macro(name, token.place, (&[], &body), Traits::default(), Scope::Local);
            }
        }
        let mut placement = Placement { sides: natural, angle: 0.0, late_scale: 1.0 };
        let mut turned_width = None;
        for step in std::mem::take(&mut request.steps) {
            match step {
                Step::Turn(angle) => {
                    placement.angle += angle;
                    turned_width.get_or_insert(placement.sides[0]);
                }
                Step::Scale(factor) => {
                    placement.scale([factor.abs(); 2]);
                    placement.angle += if factor < 0.0 { 180.0 } else { 0.0 };
                }
                Step::Resize(Wanted { sides, counts_depth }) => {
                    let sides = sides.map(|side| self.wanted_length(token, side));
                    let scale = if counts_depth { Scale::ToTotal(sides) } else { Scale::To(sides) };
                    let [across, up] = scale.factors(placement.turned_size());
                    placement.scale(if request.keeps_shape { [across.min(up); 2] } else { [across, up] });
                }
            }
        }
        let late_scale = turned_width.map_or(1.0, |width| placement.sides[0] / width);
        Placement { angle: placement.angle % 360.0, late_scale, ..placement }
    }

    /// Nothing, `!` and zero all leave a side to follow the other.
    fn wanted_length(&mut self, command: Token, tokens: Vec<Token>) -> Option<f32> {
        let tokens = self.engine.expanded(tokens);
        let is_open = matches!(tokens[..], [only] if only.value.char() == Some('!'));
        (!is_open).then(|| self.length_in(command, tokens)).filter(|&length| length > 0.0)
    }

    fn factor_in(&mut self, command: Token, mut tokens: Vec<Token>) -> f32 {
        tokens.extend("pt".chars().map(|letter| Value::other(letter).at(command.place)));
        self.length_in(command, tokens) / self.points(crate::tex::Scaled(1 << 16))
    }

    /// A length, which is in big points unless it has a unit.
    fn big_points(&mut self, command: Token, tokens: Vec<Token>) -> f32 {
        let mut tokens = self.engine.expanded(tokens);
        tokens.retain(|token| token.value.nesting() == 0);
        let text: Option<String> = tokens.iter().map(|token| token.value.char()).collect();
        let number = text.and_then(|text| text.trim().parse().ok()).filter(|number: &f32| number.is_finite());
        number.unwrap_or_else(|| self.length_in(command, tokens) / POINTS_PER_BIG_POINT)
    }

    fn four_lengths(&mut self, command: Token, tokens: Vec<Token>) -> Option<[f32; 4]> {
        let (tokens, mut depth) = (self.engine.expanded(tokens), 0);
        let words = tokens.split(|token| {
            depth += token.value.nesting();
            depth == 0 && matches!(token.value.char(), Some(' ' | ','))
        });
        let words: Vec<_> = words.filter(|word| !word.is_empty()).map(<[Token]>::to_vec).collect();
        let lengths: Vec<_> = words.into_iter().map(|word| self.big_points(command, word)).collect();
        if (1..4).contains(&lengths.len()) {
            let message = "this part of a figure needs four lengths, with spaces between them";
            self.engine.error(codes::BAD_ARGUMENT, command.place, message);
        }
        lengths.first_chunk().copied()
    }
}
