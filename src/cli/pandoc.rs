//! A JSON filter for pandoc, which replaces the math of a document with markup.

use std::{
    env,
    ffi::OsString,
    io::{self, Read},
    path::PathBuf,
};

use clap::CommandFactory;
use mathpress::{Compiler, Input, Printer, SourceFile};
use serde_json::{Value, json};

use super::{
    Failure, Outcome,
    arguments::{Arguments, Conversion, Format, Pandoc},
    report::Reporter,
};

/// The formats of pandoc, by the start of their names, that pass raw HTML through.
const HTML_FORMATS: [&str; 13] = [
    "html",
    "chunkedhtml",
    "epub",
    "revealjs",
    "slidy",
    "slideous",
    "s5",
    "dzslides",
    "markdown",
    "commonmark",
    "gfm",
    "json",
    "native",
];

/// `pandoc --filter mathpress` runs `mathpress FORMAT`, and can give no options. Its environment gives it away.
pub fn name_the_subcommand(mut words: Vec<OsString>) -> Vec<OsString> {
    if let [_, format] = &words[..]
        && env::var_os("PANDOC_READER_OPTIONS").is_some()
        && !format.to_string_lossy().contains(['.', '/', '-'])
        && Arguments::command().find_subcommand(format).is_none()
    {
        words.insert(1, "pandoc".into());
    }
    words
}

pub fn run(arguments: &Pandoc, reporter: &mut Reporter) -> Outcome {
    let mut text = String::new();
    io::stdin().read_to_string(&mut text).map_err(|error| Failure::reading("<stdin>", &error))?;
    let not_pandoc = |why: String| Failure::Stopped(format!("the input is not a document in pandoc's JSON: {why}"));
    let mut document: Value = serde_json::from_str(&text).map_err(|error| not_pandoc(error.to_string()))?;
    if document.get("pandoc-api-version").is_none() {
        return Err(not_pandoc("it names no version".to_owned()));
    }
    let conversion = configure(arguments.conversion.clone(), &document["meta"])?;
    if matches!(
        conversion.to,
        Some(Format::Pdf | Format::Png | Format::Html | Format::Jsonl | Format::Speech | Format::Braille)
    ) {
        return Err(Failure::Stopped("a pandoc filter can write formulas as MathML or as SVG".to_owned()));
    }
    let target = arguments.target.as_str();
    let raw_format = ["jats", "docbook"].into_iter().find(|xml| target.starts_with(xml));
    // Other formats, such as LaTeX and Word, have mathematics of their own.
    if let Some(raw_format) = raw_format.or(HTML_FORMATS.iter().any(|html| target.starts_with(html)).then_some("html"))
    {
        let compiler = conversion.compiler(reporter)?;
        let printer = (conversion.to == Some(Format::Svg)).then(|| conversion.printer()).transpose()?;
        Filter { compiler, printer, conversion: &conversion, raw_format, reporter, count: 0 }.visit(&mut document);
    }
    let mut output = conversion.open_output(None)?;
    output.write(document.to_string().as_bytes())?;
    output.finish()
}

/// Takes the options that the document's metadata gives.
fn configure(mut conversion: Conversion, metadata: &Value) -> Outcome<Conversion> {
    conversion.reading.preamble.extend(texts(&metadata["mathpress-preamble"]).into_iter().map(PathBuf::from));
    if let Some(format) = texts(&metadata["mathpress-to"]).pop() {
        let unknown = |_| Failure::Stopped(format!("`{format}` in the metadata `mathpress-to` is not a format"));
        conversion.to = Some(clap::ValueEnum::from_str(&format, true).map_err(unknown)?);
    }
    Ok(conversion)
}

/// The strings of a metadata field, which is one value or a list.
fn texts(field: &Value) -> Vec<String> {
    let items = field["c"].as_array().into_iter().flatten();
    match field["t"].as_str() {
        Some("MetaList") => items.flat_map(texts).collect(),
        Some("MetaInlines") => vec![items.map(|inline| inline["c"].as_str().unwrap_or(" ")).collect()],
        _ => field["c"].as_str().map(str::to_owned).into_iter().collect(),
    }
}

struct Filter<'a> {
    compiler: Compiler,
    /// Draws the formulas, if they are wanted as SVG.
    printer: Option<Printer>,
    conversion: &'a Conversion,
    raw_format: &'static str,
    reporter: &'a mut Reporter,
    count: usize,
}

impl Filter<'_> {
    fn visit(&mut self, value: &mut Value) {
        if let Some(tex) = value["c"][1].as_str().filter(|_| value["t"] == "Math") {
            let markup = self.convert(tex, value["c"][0]["t"] == "DisplayMath");
            *value = json!({"t": "RawInline", "c": [self.raw_format, markup]});
            return;
        }
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.visit(item)),
            Value::Object(fields) => fields.values_mut().for_each(|field| self.visit(field)),
            _ => {}
        }
    }

    fn convert(&mut self, tex: &str, is_display: bool) -> String {
        self.count += 1;
        let mut formula = self.compiler.compile(Input::tex(tex).with_display(is_display));
        let markup = match &self.printer {
            Some(printer) => printer.lay_out(&formula.tree, &mut formula.diagnostics).to_svg(),
            None => formula.tree.to_xml(&self.conversion.write_options()),
        };
        self.reporter
            .report_all(Some(&SourceFile::new(format!("<formula {}>", self.count), tex)), &formula.diagnostics);
        let element = match (self.raw_format, is_display) {
            ("jats", false) => "inline-formula",
            ("jats", true) => "disp-formula",
            ("docbook", false) => "inlineequation",
            ("docbook", true) => "informalequation",
            (_, true) if self.printer.is_some() => {
                return format!("<span style=\"display:block;margin:1em 0;text-align:center\">{markup}</span>");
            }
            _ => return markup,
        };
        format!("<{element}>{markup}</{element}>")
    }
}
