//! `\special`. Of all that it can say to a printer, PostScript, figures and the shapes of tpic are understood.

use std::sync::Arc;

use super::{NOT_DRAWN, Reader, frames::Kind};
use crate::{
    document::tree::{Framing, Special, Step},
    tex::{Fault, Token, Value},
};

/// How each kind of PostScript starts. The longer of two that start alike comes first.
const STARTS: [(&str, Framing); 6] = [
    ("\"", Framing::Apart),
    ("ps::[begin]", Framing::InPlace),
    ("ps::[end]", Framing::Bare),
    ("ps::[nobreak]", Framing::Bare),
    ("ps::", Framing::Bare),
    ("ps:", Framing::InPlace),
];

/// Code with one of these words may do more than define something, and so depends on its place.
const ACTIONS: [&str; 7] = ["stroke", "fill", "show", "clip", "image", "currentpoint", "NewNode"];

impl Reader<'_> {
    pub(super) fn special(&mut self, token: Token) {
        let text = self.engine.printed_text(token);
        let text = text.trim();
        let mut codes = STARTS.iter().filter_map(|&(start, framing)| Some((text.strip_prefix(start)?, framing)));
        let is_for_distiller = |code: &str| code.contains("pdfmark") || code.starts_with("SDict begin H.");
        if let Some((code, framing)) = codes.next() {
            if is_for_distiller(code) || code.trim_start().starts_with("plotfile") {
                return self.refuse_special(token);
            }
            self.postscript(code, framing, token);
        } else if let Some(code) = text.strip_prefix('!') {
            self.add_header(format!("TeXDict begin @defspecial\n{code}\n@fedspecial end").into_bytes());
        } else if let Some(name) = text.strip_prefix("header=") {
            self.header_file(name.trim(), token);
        } else if self.tpic(text, token).is_none() {
            self.figure_special(text, token);
        }
    }

    fn refuse_special(&mut self, token: Token) {
        self.engine.report(Fault::warning(NOT_DRAWN, token.place, "this code for a printer is not drawn"));
    }

    fn postscript(&mut self, code: &str, framing: Framing, token: Token) {
        self.engine.spend(code.len());
        let count =
            |wanted: &str| code.split(|next: char| !next.is_alphabetic()).filter(|word| *word == wanted).count();
        let acts = ACTIONS.iter().any(|word| count(word) > 0);
        let is_between = self.built().frames.iter().all(|frame| frame.kind != Kind::Line);
        let defines = (framing != Framing::Apart && is_between && !(acts && self.is_horizontal()))
            && (count("def") + count("put") > 0 && count("gsave") == count("grestore"));
        let pen = self.pen().0;
        let definitions = &mut self.work().document.postscript.definitions;
        let special = Special { code: code.to_owned(), framing, pen, definitions: definitions.len() };
        if defines {
            definitions.push(code.to_owned());
        }
        if defines && !acts {
            return;
        }
        self.add_steps(vec![Step::PostScript(Arc::new(special))], token);
    }

    fn add_header(&mut self, code: Vec<u8>) {
        let headers = &mut self.work().document.postscript.headers;
        if !headers.iter().any(|known| **known == code) {
            headers.push(code.into());
        }
    }

    fn header_file(&mut self, name: &str, token: Token) {
        let files = &mut self.work().files;
        match files.find(name, &[""]).ok().and_then(|path| files.bytes(&path).ok()) {
            Some(code) => self.add_header(code),
            None => {
                self.engine.report(Fault::warning(NOT_DRAWN, token.place, format!("cannot read the header {name}")))
            }
        }
    }

    fn figure_special(&mut self, text: &str, token: Token) {
        let setting = |key: &str| {
            text.split_whitespace()
                .find_map(|word| word.split_once('=').filter(|pair| pair.0.eq_ignore_ascii_case(key)))
        };
        let Some((_, name)) = setting("psfile") else {
            if ["em:graph", "isoscale", "picture "].iter().any(|start| text.starts_with(start)) {
                self.refuse_special(token);
            }
            return;
        };
        let scale = setting("hscale")
            .and_then(|(_, percent)| percent.parse::<f32>().ok())
            .map_or(1.0, |percent| percent / 100.0);
        let group = |text: String| {
            let inside: Vec<_> = text.chars().map(Value::other).collect();
            [&[Value::BEGIN_GROUP], &inside[..], &[Value::END_GROUP]].concat()
        };
        let arguments = [group(format!("scale={scale}")), group(name.to_owned())].concat();
        self.engine.insert(arguments.into_iter().map(|value| value.at(token.place)));
        self.graphic(token);
    }
}
