//! The values of `mathvariant`, and Unicode's mathematical alphanumerics, which stand for them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Variant {
    #[default]
    Normal,
    Bold,
    Italic,
    BoldItalic,
    Script,
    BoldScript,
    Fraktur,
    DoubleStruck,
    BoldFraktur,
    SansSerif,
    BoldSansSerif,
    SansSerifItalic,
    SansSerifBoldItalic,
    Monospace,
}

/// Each variant's name, and where its Latin letters, Greek letters and digits start. 0 where Unicode has none.
const ALPHABETS: [(Variant, &str, [u32; 3]); 14] = [
    (Variant::Normal, "normal", [0, 0, 0]),
    (Variant::Bold, "bold", [0x1D400, 0x1D6A8, 0x1D7CE]),
    (Variant::Italic, "italic", [0x1D434, 0x1D6E2, 0]),
    (Variant::BoldItalic, "bold-italic", [0x1D468, 0x1D71C, 0]),
    (Variant::Script, "script", [0x1D49C, 0, 0]),
    (Variant::BoldScript, "bold-script", [0x1D4D0, 0, 0]),
    (Variant::Fraktur, "fraktur", [0x1D504, 0, 0]),
    (Variant::DoubleStruck, "double-struck", [0x1D538, 0, 0x1D7D8]),
    (Variant::BoldFraktur, "bold-fraktur", [0x1D56C, 0, 0]),
    (Variant::SansSerif, "sans-serif", [0x1D5A0, 0, 0x1D7E2]),
    (Variant::BoldSansSerif, "bold-sans-serif", [0x1D5D4, 0x1D756, 0x1D7EC]),
    (Variant::SansSerifItalic, "sans-serif-italic", [0x1D608, 0, 0]),
    (Variant::SansSerifBoldItalic, "sans-serif-bold-italic", [0x1D63C, 0x1D790, 0]),
    (Variant::Monospace, "monospace", [0x1D670, 0, 0x1D7F6]),
];

/// The characters of each styled alphabet, in Unicode's order.
const REPERTOIRES: [&str; 3] = [
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ",
    "0123456789",
];

/// Styled letters that lie outside their alphabet's run: the plain letters, and the styled ones in the same order.
fn strays(variant: Variant) -> (&'static str, &'static str) {
    match variant {
        Variant::Italic => ("hıȷ", "ℎ𝚤𝚥"),
        Variant::Bold => ("Ϝϝ", "𝟊𝟋"),
        Variant::Script => ("BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ"),
        Variant::Fraktur => ("CHIRZ", "ℭℌℑℜℨ"),
        Variant::DoubleStruck => ("CHNPQRZπγΓΠ", "ℂℍℕℙℚℝℤℼℽℾℿ"),
        _ => ("", ""),
    }
}

fn translate(character: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find_map(|(from, to)| (from == character).then_some(to))
}

impl Variant {
    pub fn name(self) -> &'static str {
        ALPHABETS[self as usize].1
    }

    pub fn from_name(name: &str) -> Option<Self> {
        ALPHABETS.iter().find(|alphabet| alphabet.1 == name).map(|alphabet| alphabet.0)
    }

    /// The character in this variant, if Unicode has one.
    pub fn style(self, character: char) -> Option<char> {
        let (plain, styled) = strays(self);
        translate(character, plain, styled).or_else(|| {
            let (script, offset) = match character {
                'A'..='Z' => (0, character as u32 - 'A' as u32),
                'a'..='z' => (0, character as u32 - 'a' as u32 + 26),
                '0'..='9' => (2, character as u32 - '0' as u32),
                'Α'..='ϵ' | '∂' | '∇' => (1, REPERTOIRES[1].chars().position(|greek| greek == character)? as u32),
                _ => return None,
            };
            let start = ALPHABETS[self as usize].2[script];
            char::from_u32(start + offset).filter(|_| start != 0)
        })
    }

    /// The variant and the plain character that a mathematical alphanumeric stands for.
    pub fn unstyle(character: char) -> Option<(Self, char)> {
        if !matches!(character, '\u{2102}'..='\u{213F}' | '\u{1D400}'..='\u{1D7FF}') {
            return None;
        }
        ALPHABETS.iter().find_map(|&(variant, _, starts)| {
            let (plain, styled) = strays(variant);
            let in_run = |(start, repertoire): (u32, &str)| {
                repertoire.chars().nth((character as u32).checked_sub(start).filter(|_| start != 0)? as usize)
            };
            let plain = translate(character, styled, plain);
            Some((variant, plain.or_else(|| starts.into_iter().zip(REPERTOIRES).find_map(in_run))?))
        })
    }

    /// The nearest variant that is bold.
    pub fn bold(self) -> Self {
        match self {
            Self::Normal => Self::Bold,
            Self::Italic => Self::BoldItalic,
            Self::Script => Self::BoldScript,
            Self::Fraktur => Self::BoldFraktur,
            Self::SansSerif => Self::BoldSansSerif,
            Self::SansSerifItalic => Self::SansSerifBoldItalic,
            other => other,
        }
    }
}

#[cfg(test)]
mod tests {
    use unicode_normalization::UnicodeNormalization;

    use super::{ALPHABETS, REPERTOIRES, Variant};

    #[test]
    fn styling_agrees_with_unicode_and_is_undone() {
        for (variant, ..) in ALPHABETS {
            for plain in REPERTOIRES.concat().chars() {
                let Some(styled) = variant.style(plain) else { continue };
                assert!(styled.nfkc().eq(plain.nfkc()), "{variant:?} {plain}");
                assert_eq!(Variant::unstyle(styled), Some((variant, plain)));
            }
        }
    }
}
