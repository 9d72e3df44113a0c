//! The way from a MathML tree to words and braille.

use crate::{
    Diagnostic,
    mathml::Tree,
    source::LimitFactor,
    speech::{self, Medium, Preferences},
};

/// How a [`Speaker`] works. Start from `SpeechOptions::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpeechOptions {
    /// The language of speech, as a code such as `de`. It is `en` by default.
    pub language: String,
    /// The code of braille.
    pub braille_code: BrailleCode,
    /// What the limit on the length of a formula is multiplied by, from 1 to 16.
    pub limit_factor: u32,
}

impl Default for SpeechOptions {
    fn default() -> Self {
        Self { language: "en".to_owned(), braille_code: BrailleCode::default(), limit_factor: 1 }
    }
}

/// A braille code for mathematics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrailleCode {
    /// The Nemeth code.
    #[default]
    Nemeth,
    /// Unified English Braille.
    Ueb,
}

/// Puts formulas in words or in braille, by the rules of MathCAT. Each thread loads those when it first needs them.
///
/// ```
/// use mathpress::{Compiler, Input, Speaker};
///
/// let formula = Compiler::default().compile(Input::tex(r"\binom nk"));
/// assert_eq!(Speaker::default().speech(&formula.tree)?, "n choose k");
/// # Ok::<(), Box<mathpress::Diagnostic>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Speaker {
    preferences: Preferences,
    limit_factor: LimitFactor,
}

impl Default for Speaker {
    fn default() -> Self {
        Self::unchecked(&SpeechOptions::default())
    }
}

impl Speaker {
    /// Fails if there are no rules for the language.
    pub fn new(options: &SpeechOptions) -> Result<Self, Box<Diagnostic>> {
        if options.language != SpeechOptions::default().language {
            let known = speech::languages();
            if !known.contains(&options.language) {
                let error =
                    Diagnostic::new_error("not-spoken", format!("there is no speech in `{}`", options.language));
                return Err(error.with_hint(format!("the languages are {}", known.join(", "))).into());
            }
        }
        Ok(Self::unchecked(options))
    }

    fn unchecked(options: &SpeechOptions) -> Self {
        let braille_code = match options.braille_code {
            BrailleCode::Nemeth => "Nemeth",
            BrailleCode::Ueb => "UEB",
        };
        let preferences = Preferences { language: options.language.clone(), braille_code };
        Self { preferences, limit_factor: LimitFactor::new(options.limit_factor) }
    }

    /// A tree of presentation markup as one line of words, with commas and semicolons for pauses.
    pub fn speech(&self, tree: &Tree) -> Result<String, Box<Diagnostic>> {
        speech::render(tree, Medium::Speech, &self.preferences, self.limit_factor)
    }

    /// A tree of presentation markup in Unicode's braille patterns.
    pub fn braille(&self, tree: &Tree) -> Result<String, Box<Diagnostic>> {
        speech::render(tree, Medium::Braille, &self.preferences, self.limit_factor)
    }
}

#[cfg(feature = "print")]
impl crate::Document {
    /// Makes each formula's speech its `alttext`, which a tagged PDF then has in place of the TeX. One that cannot be
    /// spoken keeps its TeX, and adds a warning to the diagnostics.
    pub fn add_speech(&mut self, speaker: &Speaker) {
        let mut spoken = rustc_hash::FxHashMap::default();
        for index in 0..self.tree.formulas.len() {
            let formula = &mut self.tree.formulas[index];
            match spoken.entry(formula.tree.to_string()).or_insert_with(|| speaker.speech(&formula.tree)) {
                Ok(words) => formula.tree.set_attribute(formula.tree.root(), crate::mathml::Attr::Alttext, words),
                Err(error) => {
                    let origin = formula.origin;
                    let warning = Diagnostic { severity: crate::Severity::Warning, ..(**error).clone() };
                    self.diagnostics.push(self.tree.locate(warning, origin));
                }
            }
        }
    }
}
