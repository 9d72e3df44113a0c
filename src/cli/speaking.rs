//! The options of speech and braille, and writing one formula in them.

use clap::{Args, ValueEnum};
use mathpress::{Document, Formula};

use super::{Outcome, arguments::Format};

#[derive(Args, Clone)]
#[command(next_help_heading = "Speech and braille")]
pub struct Speaking {
    /// What stands for a formula where it cannot be seen, as in a tagged PDF [default: tex]
    #[arg(long, value_name = "KIND")]
    alt_text: Option<AltText>,
    /// The language of speech, such as de [default: en]
    #[arg(long, value_name = "CODE")]
    speech_language: Option<String>,
    /// The code of braille [default: nemeth]
    #[arg(long, value_name = "CODE")]
    braille_code: Option<BrailleCode>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AltText {
    Tex,
    Speech,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum BrailleCode {
    Nemeth,
    Ueb,
}

impl Speaking {
    /// The voice, if the format or the options call for one.
    pub fn voice(&self, format: Option<Format>, limit_factor: u32) -> Outcome<Option<Voice>> {
        let is_wanted =
            matches!(format, Some(Format::Speech | Format::Braille)) || self.alt_text == Some(AltText::Speech);
        is_wanted.then(|| Voice::new(self, limit_factor)).transpose()
    }
}

#[cfg(feature = "speech")]
#[derive(Clone)]
pub struct Voice(mathpress::Speaker);

#[cfg(feature = "speech")]
impl Voice {
    fn new(speaking: &Speaking, limit_factor: u32) -> Outcome<Self> {
        let mut options = mathpress::SpeechOptions::default();
        options.language = speaking.speech_language.clone().unwrap_or(options.language);
        options.limit_factor = limit_factor;
        if speaking.braille_code == Some(BrailleCode::Ueb) {
            options.braille_code = mathpress::BrailleCode::Ueb;
        }
        Ok(Self(mathpress::Speaker::new(&options)?))
    }

    /// A formula as speech or braille. For any other format there is no text, and the speech becomes its `alttext`.
    pub fn render(&self, formula: &mut Formula, format: Format) -> Option<String> {
        let Formula { tree, diagnostics, .. } = formula;
        let text = if format == Format::Braille { self.0.braille(tree) } else { self.0.speech(tree) };
        let text = text.map_err(|error| diagnostics.push(*error)).ok();
        if matches!(format, Format::Speech | Format::Braille) {
            return Some(text.unwrap_or_default());
        }
        tree.set_attribute(tree.root(), mathpress::mathml::Attr::Alttext, &text?);
        None
    }

    pub fn describe(&self, document: &mut Document) {
        document.add_speech(&self.0);
    }
}

#[cfg(not(feature = "speech"))]
#[derive(Clone)]
pub enum Voice {}

#[cfg(not(feature = "speech"))]
impl Voice {
    fn new(_: &Speaking, _: u32) -> Outcome<Self> {
        Err(super::Failure::Stopped("this mathpress was built without the feature `speech`".to_owned()))
    }

    pub fn render(&self, _: &mut Formula, _: Format) -> Option<String> {
        match *self {}
    }

    pub fn describe(&self, _: &mut Document) {
        match *self {}
    }
}
