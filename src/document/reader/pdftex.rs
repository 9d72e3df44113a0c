//! pdfTeX's primitives for the PDF file itself. Colours, links and images become ours. `grammar/document/pdftex.tsv`
//! says what each of the others reads, and why it does nothing.

use rustc_hash::FxHashSet;

use super::{Reader, graphics::NOT_DRAWN, marks::Mark};
use crate::{
    document::tree::SpanKind,
    mathml::{color::Color, inert::is_safe_link},
    tex::{Bank, Engine, Fault, Glue, Token, Value, codes, operator_color},
};

/// One drawing has hundreds of such commands, and a document may have hundreds of drawings.
const MAX_WARNINGS: usize = 50;

const RULE: &str = "width:d height:d depth:d";

#[derive(Clone, Default)]
pub struct Objects {
    /// The places in the source that have been warned of.
    warned: FxHashSet<u32>,
    /// The options and the file of each `\pdfximage`.
    images: Vec<(String, String)>,
    others: usize,
}

/// What an integer of pdfTeX's counts.
#[derive(Clone, Copy)]
pub enum Last {
    Image,
    Form,
    Object,
    Constant(i32),
}

/// Each keyword that was given with its argument, and the other arguments under an empty keyword.
pub struct Arguments(Vec<(&'static str, String)>);

impl Arguments {
    pub fn get(&self, keyword: &str) -> Option<&str> {
        self.0.iter().rfind(|argument| argument.0 == keyword).map(|argument| argument.1.as_str())
    }
}

impl Reader<'_> {
    pub(super) fn pdf_arguments(&mut self, token: Token, syntax: &'static str) -> Arguments {
        let items = syntax.split(' ').flat_map(|item| if item == "rule" { RULE } else { item }.split(' '));
        let items: Vec<_> = items.map(|item| item.split_once(':').unwrap_or(("", item))).collect();
        let mut given = Vec::new();
        for run in items.chunk_by(|one, two| !one.0.is_empty() && !two.0.is_empty()) {
            while let Some(&(keyword, letters)) =
                run.iter().find(|item| item.0.is_empty() || self.engine.keyword(item.0))
            {
                let texts: Vec<_> = letters.chars().map(|letter| self.pdf_argument(token, letter)).collect();
                given.push((keyword, texts.concat()));
                if letters.ends_with('!') {
                    return Arguments(given);
                } else if keyword.is_empty() {
                    break;
                }
            }
        }
        Arguments(given)
    }

    fn pdf_argument(&mut self, token: Token, letter: char) -> String {
        match letter {
            'n' => self.engine.integer(token).to_string(),
            'd' => format!("{}pt", self.engine.dimension(token)),
            'g' => self.engine.glue(token).0.show("pt"),
            't' => self.engine.printed_text(token),
            'u' => {
                self.engine.general_text(token);
                String::new()
            }
            'f' => {
                self.engine.font(token);
                String::new()
            }
            _ => String::new(),
        }
    }

    /// Reads a primitive that has no bearing on what a reader sees.
    pub(super) fn ignore(&mut self, token: Token, syntax: &'static str) {
        self.new_object(token, syntax);
    }

    pub(super) fn new_object(&mut self, token: Token, syntax: &'static str) -> Arguments {
        self.engine.is_immediate = false;
        self.work().objects.others += 1;
        self.pdf_arguments(token, syntax)
    }

    /// Reads a primitive that TeX's PDF would show the effect of.
    pub(super) fn refuse(&mut self, token: Token, syntax: &'static str, message: &str) {
        self.ignore(token, syntax);
        let origin = self.engine.places.written_at(token.place);
        let warned = &mut self.work().objects.warned;
        if warned.len() < MAX_WARNINGS && warned.insert(origin.0) {
            let more =
                if warned.len() == MAX_WARNINGS { ", and further places of this kind are not reported" } else { "" };
            let code = if message.contains("drawn") { NOT_DRAWN } else { codes::UNSUPPORTED };
            self.engine.report(Fault::warning(code, token.place, format!("{message}{more}")));
        }
    }

    /// An expandable primitive that names an object of the PDF, or a place in it.
    pub(super) fn answer(&mut self, token: Token, syntax: &'static str, answer: &str) {
        self.pdf_arguments(token, syntax);
        self.engine.insert_text(answer, token.place);
    }

    pub(super) fn last(&mut self, _: Token, last: Last) -> (Bank, Glue) {
        let super::Work { objects, drawings, .. } = self.built();
        let number = match last {
            Last::Image => objects.images.len() as i32,
            Last::Form => drawings.forms.len() as i32,
            Last::Object => objects.others as i32,
            Last::Constant(number) => number,
        };
        (Bank::Count, Glue::fixed(number))
    }

    /// `\pdfcolorstack`. LaTeX pops a colour at the end of its group, where ours ends anyway.
    pub(super) fn color_stack(&mut self, token: Token) {
        let arguments = self.pdf_arguments(token, "n push:t! set:t! pop:! current:!");
        if let Some(color) = arguments.get("push").or(arguments.get("set")).and_then(operator_color) {
            let current = &mut self.engine.state.look.color;
            *current = Some(color).filter(|&color| color != Color::default() || current.is_some());
            self.choose_pen(color);
        }
    }

    /// `\pdfdest`.
    pub(super) fn destination(&mut self, token: Token) {
        let arguments = self
            .pdf_arguments(token, "struct:n num:n name:t xyz: zoom:n fitbh: fitbv: fitb: fith: fitv: fitr: fit: rule");
        if let Some(name) = arguments.get("name").or(arguments.get("num")) {
            let anchor = self.anchor_id(format!("dest:{name}"));
            self.place_anchor(anchor, token.place);
        }
    }

    /// `\pdfstartlink`.
    pub(super) fn start_link(&mut self, token: Token) {
        let syntax = "rule attr:t user:t! goto: thread: file:t struct:n page:nt name:t num:n newwindow: nonewwindow:";
        let arguments = self.pdf_arguments(token, syntax);
        let address = arguments.get("user").and_then(|action| Some(unescaped(action.split_once("/URI(")?.1)));
        let kind = match (address, arguments.get("name").or(arguments.get("num"))) {
            (Some(address), _) => {
                Some(address).filter(|address| is_safe_link(address) && !address.starts_with('#')).map(SpanKind::Url)
            }
            (_, Some(name)) if arguments.get("file").is_none() => {
                Some(SpanKind::Link(self.anchor_id(format!("dest:{name}"))))
            }
            _ => None,
        };
        self.start_mark(token, Mark::Link(kind));
    }

    /// `\pdfximage`.
    pub(super) fn note_image(&mut self, token: Token) {
        self.engine.is_immediate = false;
        let arguments = self.pdf_arguments(
            token,
            "rule attr:t named:t page:n colorspace:n mediabox: cropbox: bleedbox: trimbox: artbox: t",
        );
        let option = |key| Some(format!("{key}={},", arguments.get(key)?));
        let options = ["width", "height", "page"].into_iter().filter_map(option).collect();
        self.work().objects.images.push((options, arguments.get("").unwrap_or_default().to_owned()));
    }

    /// `\pdfrefximage`.
    pub(super) fn show_image(&mut self, token: Token) {
        let number = self.engine.integer(token) as usize;
        let Some((options, file)) = self.work().objects.images.get(number.wrapping_sub(1)).cloned() else {
            return self.engine.error(codes::BAD_ARGUMENT, token.place, "no \\pdfximage has this number");
        };
        self.call("doc@graphic", &[&options, &file], token);
    }

    /// Puts a built-in command into the input, with texts as its arguments.
    pub(super) fn call(&mut self, command: &str, arguments: &[&str], token: Token) {
        let braced = |text: &&str| {
            [Value::BEGIN_GROUP]
                .into_iter()
                .chain(text.chars().map(Value::printed))
                .chain([Value::END_GROUP])
                .collect::<Vec<_>>()
        };
        let arguments: Vec<_> = arguments.iter().flat_map(braced).map(|value| value.at(token.place)).collect();
        self.engine.insert([Engine::built_in(command, token)].into_iter().chain(arguments));
    }
}

/// A string of PDF, from after its `(` to its `)`.
fn unescaped(text: &str) -> String {
    let (mut bytes, mut rest, mut depth) = (Vec::new(), text.as_bytes(), 0);
    loop {
        let (byte, length) = match *rest {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', byte, ..] => (byte, 2),
            [byte, ..] if byte != b')' || depth > 0 => {
                depth += i32::from(byte == b'(') - i32::from(byte == b')');
                (byte, 1)
            }
            _ => return String::from_utf8_lossy(&bytes).into_owned(),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
