//! pdfTeX's expandable utilities for strings, dates and random numbers. Those that read files are the document's.

use std::fmt::Write;

use super::{Engine, Scaled, codes, state::Scope, token::Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Utility {
    Compare,
    EscapeHex,
    UnescapeHex,
    EscapeString,
    EscapeName,
    Match,
    LastMatch,
    CreationDate,
    UniformDeviate,
    NormalDeviate,
    FontName,
    FontSize,
    ETexRevision,
    Revision,
    Banner,
}

/// What one utility leaves for the next.
#[derive(Clone, Default)]
pub struct Memory {
    random: Option<Box<Random>>,
    /// For each group of the last `\pdfmatch`, its offset and its text.
    matches: Vec<Option<(usize, String)>>,
}

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

impl Engine {
    pub(super) fn utility(&mut self, command: Token, utility: Utility) {
        let text = match utility {
            Utility::Compare => (self.printed_text(command).cmp(&self.printed_text(command)) as i8).to_string(),
            Utility::EscapeHex => hexadecimal(self.printed_text(command).as_bytes()),
            Utility::UnescapeHex => from_hexadecimal(&self.printed_text(command)),
            Utility::EscapeString => escaped(&self.printed_text(command), |text, byte| match byte {
                b'(' | b')' | b'\\' => write!(text, "\\{}", char::from(byte)),
                b'!'..=b'~' => text.write_char(byte.into()),
                _ => write!(text, "\\{byte:03o}"),
            }),
            Utility::EscapeName => escaped(&self.printed_text(command), |text, byte| match byte {
                0 => Ok(()),
                b'!'..=b'~' if !b"#%()/<>[]{}".contains(&byte) => text.write_char(byte.into()),
                _ => write!(text, "#{byte:02X}"),
            }),
            Utility::Match => self.match_pattern_in_text(command).to_string(),
            Utility::LastMatch => {
                let group = self.integer_up_to(command, i32::MAX as u32) as usize;
                let found = self.utilities.matches.get(group).and_then(Option::as_ref);
                found.map_or_else(|| "-1->".to_owned(), |(at, text)| format!("{at}->{text}"))
            }
            Utility::CreationDate => {
                let [year, month, day, time] = ["year", "month", "day", "time"].map(|part| self.state.parameter(part));
                format!("D:{year:04}{month:02}{day:02}{:02}{:02}00Z", time / 60, time % 60)
            }
            Utility::UniformDeviate => {
                let bound = self.integer(command);
                self.random().below(bound).to_string()
            }
            Utility::NormalDeviate => self.random().normal().to_string(),
            Utility::FontName => {
                let font = self.font(command);
                self.font_name(font)
            }
            Utility::FontSize => {
                let font = self.font(command);
                format!("{}pt", self.state.fonts.get(font).size)
            }
            Utility::ETexRevision => ".6".to_owned(),
            Utility::Revision => "24".to_owned(),
            Utility::Banner => {
                concat!("This is mathpress ", env!("CARGO_PKG_VERSION"), ", as pdfTeX 1.40.24").to_owned()
            }
        };
        self.insert_text(&text, command.place);
    }

    /// `\pdfmatch`: 1 for a match, 0 for none, and −1 for a pattern that is no regular expression.
    fn match_pattern_in_text(&mut self, command: Token) -> i32 {
        let ignores_case = self.keyword("icase");
        let groups = if self.keyword("subcount") { self.integer(command).max(0) as usize } else { 10 };
        let (pattern, text) = (self.printed_text(command), self.printed_text(command));
        self.utilities.matches.clear();
        let builder =
            regex_lite::RegexBuilder::new(&pattern).case_insensitive(ignores_case).size_limit(1 << 20).build();
        let Ok(expression) = builder else {
            let message = format!("{pattern} is no regular expression");
            self.report(super::Fault::warning(codes::BAD_ARGUMENT, command.place, message));
            return -1;
        };
        self.spend(pattern.len().saturating_mul(text.len()));
        let Some(captures) = expression.captures(&text).filter(|_| self.halted.is_none()) else { return 0 };
        let groups = captures.iter().take(groups);
        self.utilities.matches =
            groups.map(|group| group.map(|group| (group.start(), group.as_str().to_owned()))).collect();
        1
    }

    /// `\pdfsetrandomseed`.
    pub(super) fn seed_random_numbers(&mut self, command: Token) {
        let seed = self.integer(command).saturating_abs();
        self.state.set_parameter("pdfrandomseed", seed, Scope::Global);
        self.utilities.random = None;
    }

    fn random(&mut self) -> &mut Random {
        self.utilities.random.get_or_insert_with(|| Box::new(Random::new(self.state.parameter("pdfrandomseed"))))
    }
}

fn escaped(text: &str, escape: impl Fn(&mut String, u8) -> std::fmt::Result) -> String {
    let mut out = String::new();
    text.bytes().try_for_each(|byte| escape(&mut out, byte)).expect("a string takes all that is written");
    out
}

/// Bytes that are UTF-8 become their characters, so that this undoes `\pdfescapehex`.
fn from_hexadecimal(text: &str) -> String {
    let digits: Vec<_> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
    let bytes = digits.chunks(2).map(|pair| (16 * pair[0] + pair.get(1).unwrap_or(&0)) as u8).collect();
    String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
}

/// The subtractive generator of *Seminumerical Algorithms*, section 3.6, so that a seed gives pdfTeX's numbers.
#[derive(Clone)]
struct Random {
    numbers: [i32; 55],
    left: usize,
}

impl Random {
    const MODULUS: i32 = 1 << 28;

    fn new(mut seed: i32) -> Self {
        while seed >= Self::MODULUS {
            seed /= 2;
        }
        let (mut random, mut next) = (Self { numbers: [0; 55], left: 0 }, 1);
        for at in 0..55 {
            (seed, next) = (next, (seed - next).rem_euclid(Self::MODULUS));
            random.numbers[at * 21 % 55] = seed;
        }
        (0..3).for_each(|_| random.refill());
        random
    }

    fn refill(&mut self) {
        for at in 0..55 {
            self.numbers[at] = (self.numbers[at] - self.numbers[(at + 31) % 55]).rem_euclid(Self::MODULUS);
        }
        self.left = 54;
    }

    fn next(&mut self) -> i32 {
        if self.left == 0 {
            self.refill()
        } else {
            self.left -= 1
        }
        self.numbers[self.left]
    }

    fn below(&mut self, bound: i32) -> i64 {
        let size = i64::from(bound).abs();
        let number = (size * i64::from(self.next()) + i64::from(Self::MODULUS / 2)) >> 28;
        if number == size { 0 } else { number * i64::from(bound.signum()) }
    }

    /// With a mean of 0 and a deviation of 2¹⁶, by the ratio method.
    fn normal(&mut self) -> i32 {
        loop {
            let [v, u] = [(); 2].map(|()| f64::from(self.next()) / f64::from(Self::MODULUS));
            let x = (8.0 / std::f64::consts::E).sqrt() * (v - 0.5) / u;
            if x * x <= -4.0 * u.ln() {
                return Scaled::from_points(x as f32).0;
            }
        }
    }
}
