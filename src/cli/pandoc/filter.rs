//! Replacing each formula of pandoc's tree.

use mathpress::{Compiler, Input, Printer, SourceFile, mathml::WriteOptions};
use serde_json::{Value, json};

use super::markup::Target;
use crate::cli::report::Reporter;

pub struct Filter<'a> {
    pub compiler: Compiler,
    /// Draws the formulas, if they are wanted as SVG.
    pub printer: Option<Printer>,
    pub options: WriteOptions,
    pub target: Target,
    pub reporter: &'a mut Reporter,
    pub count: usize,
}

impl Filter<'_> {
    pub fn document(&mut self, document: &mut Value) {
        // A line end would end a cell or a heading.
        self.options.indent &= self.target != Target::Markdown;
        for (name, part) in document.as_object_mut().into_iter().flatten() {
            self.visit(part, name == "meta");
        }
    }

    /// `needs_text` says that pandoc also makes plain text of this part, for `title`, `alt` or a book's contents.
    fn visit(&mut self, value: &mut Value, needs_text: bool) {
        match value {
            Value::Array(items) => {
                for mut item in std::mem::take(items) {
                    match item["c"][1].as_str().filter(|_| item["t"] == "Math") {
                        Some(tex) => items.extend(self.convert(tex, item["c"][0]["t"] == "DisplayMath", needs_text)),
                        None => {
                            self.visit(&mut item, needs_text);
                            items.push(item);
                        }
                    }
                }
            }
            // There the words of an image are never markup, unless they are its caption too.
            _ if self.target == Target::Markdown && value["t"] == "Image" && !is_figure(value) => {}
            Value::Object(fields) => {
                let needs_text = needs_text || fields.get("t").is_some_and(|kind| kind == "Image" || kind == "Header");
                fields.values_mut().for_each(|field| self.visit(field, needs_text));
            }
            _ => {}
        }
    }

    fn convert(&mut self, tex: &str, is_display: bool, needs_text: bool) -> Vec<Value> {
        self.count += 1;
        let mut formula = self.compiler.compile(Input::tex(tex).with_display(is_display));
        let markup = match &self.printer {
            Some(printer) => printer.lay_out(&formula.tree, &mut formula.diagnostics).to_svg(),
            None => formula.tree.to_xml(&self.options),
        };
        let source = SourceFile::new(format!("<formula {}>", self.count), tex);
        self.reporter.report_all(Some(&source), &formula.diagnostics);
        let markup = self.target.adapt(markup, is_display);
        let raw = |markup: &str| json!({"t": "RawInline", "c": [self.target.raw_format(), markup]});
        match (needs_text && self.target == Target::Html).then(|| round_text(&markup)).flatten() {
            Some([before, after]) => vec![raw(&before), json!({"t": "Str", "c": tex.replace('\n', " ")}), raw(&after)],
            None => vec![raw(&markup)],
        }
    }
}

fn is_figure(image: &Value) -> bool {
    image["c"][2][1].as_str().is_some_and(|title| title.starts_with("fig:"))
}

/// Pandoc's plain text leaves raw markup out. So the markup is cut in two at a place where text does not show, and
/// the TeX goes between as an element of pandoc's own.
fn round_text(markup: &str) -> Option<[String; 2]> {
    const ANNOTATION: &str = "<annotation encoding=\"application/x-tex\">";
    if let Some((start, end)) = markup.rsplit_once("</svg>") {
        return Some([format!("{start}<desc>"), format!("</desc></svg>{end}")]);
    }
    let before = match markup.rsplit_once(ANNOTATION) {
        Some((start, _)) => start.to_owned(),
        None => {
            let (start, inside) = markup.strip_suffix("</math>")?.split_once('>')?;
            format!("{start}><semantics><mrow>{inside}</mrow>")
        }
    };
    Some([before + ANNOTATION, "</annotation></semantics></math>".to_owned()])
}
