//! Numbers as siunitx reads, rounds and prints them. They stay strings of digits, so nothing is lost to binary.

use super::options::Options;
use crate::tex::{readers::tokens::Output, token::Token};

/// The most places that the decimal point is moved by.
pub const MAX_SHIFT: i32 = 500;

/// `digits` × 10^−`places`.
#[derive(Clone, Default)]
struct Decimal {
    digits: String,
    places: i32,
}

impl Decimal {
    /// Reads one from the start of `text`. It has no digits if there is none.
    fn read(text: &mut &str) -> Self {
        let whole = digits(text);
        let decimals = if eat(text, ".,").is_some() { digits(text) } else { "" };
        Self { digits: [whole, decimals].concat(), places: decimals.len() as i32 }
    }

    fn significant(&self) -> i32 {
        self.digits.trim_start_matches('0').len() as i32
    }

    /// Rounds, with a half going away from zero, or pads with zeros.
    fn set_places(&mut self, places: i32) {
        let surplus = std::mem::replace(&mut self.places, places) - places;
        let Ok(cut @ 1..) = usize::try_from(surplus) else {
            return self.digits.push_str(&"0".repeat(surplus.unsigned_abs() as usize));
        };
        self.digits.insert_str(0, &"0".repeat((cut + 1).saturating_sub(self.digits.len())));
        if self.digits.split_off(self.digits.len() - cut).as_str() >= "5" {
            let nines = self.digits.len() - self.digits.trim_end_matches('9').len();
            self.digits.truncate(self.digits.len() - nines);
            let next = self.digits.pop().map_or('1', |digit| char::from(digit as u8 + 1));
            self.digits.extend([next].into_iter().chain(std::iter::repeat_n('0', nines)));
        }
    }

    fn round_to_figures(&mut self, figures: i32) {
        if self.significant() > 0 && figures > 0 {
            // The second turn takes off the digit that a carry adds.
            (0..2).for_each(|_| self.set_places(self.places - self.significant() + figures));
        }
    }

    /// The digits before and after the point.
    fn parts(&self) -> (String, String) {
        let mut shown = self.clone();
        shown.set_places(self.places.max(0));
        let places = shown.places as usize;
        let mut whole = "0".repeat(places.saturating_sub(shown.digits.len())) + &shown.digits;
        let decimals = whole.split_off(whole.len() - places);
        (Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0").to_owned(), decimals)
    }

    fn write(&self, options: &Options, out: &mut Output) {
        let (whole, decimals) = self.parts();
        let (mode, least) = (options.word("group-digits"), options.count("group-minimum-digits") as usize);
        let mut write = |digits: &str, part: &str, offset: usize| {
            let is_grouped = digits.len() >= least && (mode == "all" || mode == "true" || mode == part);
            for (at, digit) in digits.char_indices() {
                if is_grouped && at > 0 && (at + offset).is_multiple_of(3) {
                    out.copy(&options.tokens("group-separator"));
                }
                out.literal(digit.encode_utf8(&mut [0; 4]));
            }
            if part == "integer" && !decimals.is_empty() {
                match options.given("output-decimal-marker") {
                    Some(marker) => out.copy(&marker),
                    None => out.tex(if matches!(&*options.word("locale"), "UK" | "US") { "." } else { "," }),
                };
            }
        };
        let has_zero = whole != "0" || decimals.is_empty() || options.is_on("print-zero-integer");
        write(if has_zero { &whole } else { "" }, "integer", 3 - whole.len() % 3);
        write(&decimals, "decimal", 0);
    }
}

fn digits<'a>(text: &mut &'a str) -> &'a str {
    let digits;
    (digits, *text) = text.split_at(text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len()));
    digits
}

fn eat(text: &mut &str, characters: &str) -> Option<char> {
    let first = text.chars().next().filter(|&first| characters.contains(first))?;
    *text = &text[first.len_utf8()..];
    Some(first)
}

#[derive(Clone, Default)]
pub struct Number {
    comparator: Option<char>,
    pub sign: Option<char>,
    mantissa: Decimal,
    uncertainties: Vec<Decimal>,
    pub exponent: Option<i32>,
}

impl Number {
    /// Reads text without blanks, in which `±` stands for `+-`.
    pub fn parse(mut text: &str) -> Option<Self> {
        let text = &mut text;
        let (comparator, sign) = (eat(text, "<=>≈≤≥≪≫∼"), eat(text, "+-±∓"));
        let mut number = Self { comparator, sign, mantissa: Decimal::read(text), ..Self::default() };
        while let Some(mark) = eat(text, "(±") {
            let mut uncertainty = Decimal::read(text);
            if mark == '(' {
                eat(text, ")")?;
                // Without a point of its own, it is that of the last digits.
                uncertainty.places = if uncertainty.places == 0 { number.mantissa.places } else { uncertainty.places };
            }
            number.uncertainties.push(Some(uncertainty).filter(|given| !given.digits.is_empty())?);
        }
        if eat(text, "eEdD").is_some() {
            number.exponent =
                Some(std::mem::take(text).parse().ok().filter(|power: &i32| power.unsigned_abs() < 1 << 30)?);
        }
        let has_digits = !number.mantissa.digits.is_empty() || number.exponent.is_some();
        (text.is_empty() && has_digits).then_some(number)
    }

    fn move_exponent(&mut self, options: &Options) {
        let exponent = self.exponent.unwrap_or(0);
        let magnitude = exponent + self.mantissa.significant() - self.mantissa.places - 1;
        let wanted = match &*options.word("exponent-mode") {
            _ if self.mantissa.significant() == 0 => return,
            "scientific" | "true" => magnitude,
            "engineering" => magnitude - magnitude.rem_euclid(3),
            "fixed" => options.count("fixed-exponent"),
            _ => return,
        };
        if (wanted - exponent).abs() <= MAX_SHIFT {
            self.uncertainties.iter_mut().chain([&mut self.mantissa]).for_each(|part| part.places += wanted - exponent);
            self.exponent = Some(wanted);
        }
    }

    fn round(&mut self, options: &Options) {
        let (precision, places) = (options.count("round-precision"), self.mantissa.places);
        match (&*options.word("round-mode"), &mut self.uncertainties[..]) {
            ("places", []) => self.mantissa.set_places(precision),
            ("figures", []) => self.mantissa.round_to_figures(precision),
            ("uncertainty", [uncertainty]) => {
                uncertainty.round_to_figures(precision);
                self.mantissa.set_places(uncertainty.places);
            }
            _ => return,
        }
        if self.mantissa.places > places && !options.is_on("round-pad") {
            self.mantissa.set_places(places);
        }
    }

    /// Applies the options that change its digits.
    pub fn adjust(&mut self, options: &Options) {
        if options.is_on("drop-uncertainty") {
            self.uncertainties.clear();
        }
        if self.mantissa.digits.is_empty() {
            return;
        }
        self.move_exponent(options);
        self.round(options);
        if options.is_on("drop-zero-decimal") && self.mantissa.parts().1.bytes().all(|digit| digit == b'0') {
            self.mantissa.set_places(self.mantissa.places.min(0));
        }
        let least = options.count("minimum-decimal-digits").max(self.mantissa.places);
        let places = self.uncertainties.iter().map(|part| part.places).fold(least, i32::max);
        self.uncertainties.iter_mut().chain([&mut self.mantissa]).for_each(|part| part.set_places(places));
        let is_zero = self.mantissa.significant() == 0 && !options.is_on("retain-negative-zero");
        self.sign.take_if(|sign| *sign == '+' && !options.is_on("retain-explicit-plus") || *sign == '-' && is_zero);
        self.exponent
            .take_if(|power| options.is_on("drop-exponent") || *power == 0 && !options.is_on("print-zero-exponent"));
    }

    pub fn is_one(&self) -> bool {
        self.uncertainties.is_empty() && self.mantissa.parts() == ("1".to_owned(), String::new())
    }

    /// `unit` is what the caller writes next. It applies to the uncertainty too.
    pub fn write(&self, options: &Options, unit: &[Token], out: &mut Output) {
        let sharing = if unit.is_empty() { String::new() } else { options.word("separate-uncertainty-units") };
        let mode = options.word("uncertainty-mode");
        let is_separate = matches!(&*mode, "separate" | "true") && !self.uncertainties.is_empty();
        let has_brackets = is_separate && (self.exponent.is_some() || sharing.starts_with("bracket"));
        let repeated = if sharing == "repeat" && !has_brackets { unit } else { &[] };
        let has_mantissa = !self.mantissa.digits.is_empty()
            && (self.exponent.is_none() || !self.is_one() || options.is_on("print-unity-mantissa"));
        out.literal(&self.comparator.map(String::from).unwrap_or_default()).tex(if has_brackets { "(" } else { "" });
        out.literal(&self.sign.map(String::from).unwrap_or_default());
        if has_mantissa {
            self.mantissa.write(options, out.tex("\\@noun{"));
            for uncertainty in &self.uncertainties {
                let has_point =
                    mode == "full" || mode == "compact-marker" && uncertainty.significant() > uncertainty.places;
                let compact = Decimal { places: 0, ..uncertainty.clone() };
                if is_separate {
                    out.tex("}").copy(repeated).tex("\\pm\\@noun{")
                } else {
                    out.tex("(")
                };
                if is_separate || has_point { uncertainty } else { &compact }.write(options, out);
                out.tex(if is_separate { "" } else { ")" });
            }
            out.tex("}");
        }
        out.tex(if has_brackets { ")" } else { "" });
        if let Some(exponent) = self.exponent {
            write_exponent(exponent, has_mantissa, options, out);
        }
    }
}

pub fn write_exponent(exponent: i32, has_mantissa: bool, options: &Options, out: &mut Output) {
    if let Some(marker) = options.given("output-exponent-marker").filter(|marker| !marker.is_empty()) {
        out.tex("\\mathrm").braced(&marker).tex("{").literal(&exponent.to_string()).tex("}");
        return;
    }
    if has_mantissa {
        let is_german = options.given("exponent-product").is_none() && options.word("locale") == "DE";
        let product = if is_german { out.another().tex("\\cdot").take() } else { options.tokens("exponent-product") };
        if options.is_on("tight-spacing") {
            out.braced(&product)
        } else {
            out.copy(&product)
        };
    }
    out.copy(&options.tokens("exponent-base")).tex("^{").literal(&exponent.to_string()).tex("}");
}
