//! Colours as the color and xcolor packages name, model and mix them.

use super::{
    Engine, Fault, codes,
    meaning::Meaning,
    names::Name,
    state::Scope,
    token::{Token, Value},
};
use crate::mathml::color::Color;

const NAMED: &str = include_str!("../../grammar/colors.tsv");

fn from_fractions(channels: [f32; 3]) -> Color {
    Color(channels.map(|channel| (channel.clamp(0.0, 1.0) * 255.0).round() as u8))
}

/// Hue, saturation and brightness, each from 0 to 1.
fn from_hue([hue, saturation, brightness]: [f32; 3]) -> [f32; 3] {
    [5.0, 3.0, 1.0].map(|offset: f32| {
        let sector = (offset + hue * 6.0).rem_euclid(6.0);
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    })
}

/// The notations of the web that name no colour: `rgb(0,128,255)`, and six hexadecimal digits without their `#`.
fn from_web(text: &str) -> Option<Color> {
    match text.strip_prefix("rgb(").and_then(|rest| rest.strip_suffix(')')) {
        Some(values) => from_model("RGB", values),
        None => Color::parse(text).or_else(|| from_model("HTML", text).filter(|_| text.len() == 6)),
    }
}

fn from_model(model: &str, values: &str) -> Option<Color> {
    // Of `rgb/cmyk` and its two sets of values, the first will do.
    let (model, values) = (model.split('/').next()?.rsplit(':').next()?, values.split('/').next()?);
    if model == "HTML" {
        return Color::parse(&format!("#{}", values.trim_start_matches('#')));
    }
    let numbers = values.split([',', ' ']).filter(|number| !number.is_empty());
    let numbers: Vec<f32> = numbers.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    Some(from_fractions(match (model, &numbers[..]) {
        ("rgb", &[red, green, blue]) => [red, green, blue],
        ("RGB", &[red, green, blue]) => [red, green, blue].map(|channel| channel / 255.0),
        ("gray", &[gray]) => [gray; 3],
        ("Gray", &[gray]) => [gray / 15.0; 3],
        ("hsb", &[hue, saturation, brightness]) => from_hue([hue, saturation, brightness]),
        ("Hsb", &[hue, saturation, brightness]) => from_hue([hue / 360.0, saturation, brightness]),
        ("HSB", &[hue, saturation, brightness]) => from_hue([hue, saturation, brightness].map(|part| part / 240.0)),
        ("cmy", &[cyan, magenta, yellow]) => [cyan, magenta, yellow].map(|ink| 1.0 - ink),
        ("cmyk", &[cyan, magenta, yellow, black]) => [cyan, magenta, yellow].map(|ink| 1.0 - ink - black),
        _ => return None,
    }))
}

/// The first colour that operators of PDF such as `1 0 0 rg` set. LaTeX's own packages keep colours so.
pub fn operator_color(text: &str) -> Option<Color> {
    let words: Vec<_> = text.split([' ', '{', '}']).filter(|word| !word.is_empty()).collect();
    let models = [("g", "gray", 1), ("rg", "rgb", 3), ("k", "cmyk", 4)];
    words.iter().enumerate().find_map(|(at, word)| {
        let &(_, model, count) = models.iter().find(|model| model.0 == *word)?;
        from_model(model, &words[at.checked_sub(count)?..at].join(" "))
    })
}

impl Engine {
    /// Reads `[model]{colour}`. An unknown colour is reported.
    pub fn color(&mut self, command: Token) -> Option<Color> {
        let model = self.optional_text(command).unwrap_or_default();
        let text = self.text_argument(command);
        self.resolve_color(command, &model, &text)
    }

    /// `\definecolor{name}{model}{values}`. The colour is kept as a macro, so that groups scope it.
    pub(super) fn define_color(&mut self, command: Token) {
        self.optional(command);
        let [name, model, text] = [(); 3].map(|()| self.text_argument(command));
        if let Some(color) = self.resolve_color(command, &model, &text) {
            let name = self.state.names.intern(&format!("color@{name}"));
            let body: Vec<_> = color.to_string().chars().map(Value::other).collect();
            self.define_macro(name, command.place, (&[], &body), super::Traits::empty(), Scope::Local);
        }
    }

    fn resolve_color(&mut self, command: Token, model: &str, text: &str) -> Option<Color> {
        let color = if matches!(model, "" | "named") { self.mixture(text) } else { from_model(model, text) };
        if color.is_none() {
            let fault = Fault::error(codes::BAD_ARGUMENT, command.place, format!("unknown colour {text}"));
            self.report(fault.with_hint("use a name such as red, a code such as #80c0ff, or \\definecolor"));
        }
        color
    }

    /// `red!30!blue` is 30% red and the rest blue. White fills up where no second colour is named.
    fn mixture(&self, text: &str) -> Option<Color> {
        if let Some((model, terms)) = text.split_once(':') {
            return self.weighted(model, terms);
        }
        let plain = text.trim_start_matches('-');
        let is_complement = (text.len() - plain.len()) % 2 == 1;
        let mut parts = plain.split('!').map(str::trim);
        let mut color = self.named_color(parts.next()?)?;
        while let Some(percentage) = parts.next() {
            let share = percentage.parse::<f32>().ok()? / 100.0;
            let other = self.named_color(parts.next().unwrap_or("white"))?;
            let mix = |at: usize| (f32::from(color.0[at]) * share + f32::from(other.0[at]) * (1.0 - share)) / 255.0;
            color = from_fractions(std::array::from_fn(mix));
        }
        Some(if is_complement { Color(color.0.map(|channel| !channel)) } else { color })
    }

    /// `rgb:red,1;blue,2`, in which a number after the model takes the place of the sum of the weights.
    fn weighted(&self, model: &str, terms: &str) -> Option<Color> {
        let (mut sum, mut total) = ([0.0; 3], 0.0);
        for term in terms.split(';') {
            let (color, weight) = term.rsplit_once(',').filter(|(color, _)| !color.contains(':'))?;
            let (color, weight) = (self.mixture(color.trim())?, weight.trim().parse::<f32>().ok()?);
            sum = std::array::from_fn(|at| sum[at] + f32::from(color.0[at]) / 255.0 * weight);
            total += weight;
        }
        let total = model.split_once(',').map_or(Some(total), |(_, divisor)| divisor.trim().parse().ok())?;
        Some(from_fractions(sum.map(|channel| channel / total)))
    }

    fn named_color(&self, name: &str) -> Option<Color> {
        if let Some(real) = self.state.has_real_kernel.then(|| self.macro_text(&format!("\\color@{name}"))).flatten() {
            return operator_color(&real);
        } else if let Some(own) = self.macro_text(&format!("color@{name}")) {
            return Color::parse(&own);
        }
        let rows = || NAMED.lines().filter_map(|row| row.split_once('\t'));
        // The last rows hold the names of CSS, which the web writes in lower case.
        let prefers_web = self.state.meaning(const { Name::built_in("xcolor@prefersweb") }) != Meaning::Undefined;
        let exact = if prefers_web { rows().rfind(|row| row.0 == name) } else { rows().find(|row| row.0 == name) };
        let row = exact.or_else(|| rows().rfind(|row| row.0.eq_ignore_ascii_case(name)));
        match row {
            Some((_, code)) => Color::parse(code),
            None if name == "." => Some(self.state.look.color.unwrap_or_default()),
            None => from_web(name),
        }
    }
}
