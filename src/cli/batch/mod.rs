//! `mathpress batch`: JSON Lines in, and a reply to each in their order.

mod pipeline;
mod record;

use std::{num::NonZeroUsize, thread};

use mathpress::{Compiler, Diagnostic, Formula, Input, Pdf, Picture, Printer, mathml::WriteOptions};
use record::Record;

use super::{
    Failure, Outcome,
    arguments::{Batch, Format},
    files, reply,
    report::Reporter,
    speaking::Voice,
};

pub fn run(arguments: &Batch, reporter: &mut Reporter) -> Outcome {
    let conversion = &arguments.conversion;
    let path = arguments.input.as_deref();
    let format = conversion.format().unwrap_or(Format::Mathml);
    match format {
        Format::Png => return Err(Failure::Stopped("batch writes no PNG; use --to svg, or -o with a PDF".to_owned())),
        Format::Epub => return Err(Failure::Stopped("epub is for documents, and batch converts formulas".to_owned())),
        Format::Jsonl if conversion.to.is_some() => {
            return Err(Failure::Stopped("batch always writes JSON Lines; --to names the markup in them".to_owned()));
        }
        _ => {}
    }
    let stream = mathpress::decode_stream(files::open(path, reporter)?);
    let lines = pipeline::Lines::new(files::input_name(path), stream, conversion.reading.limit_factor);
    let worker = Worker {
        compiler: conversion.compiler(reporter)?,
        display: conversion.reading.display(),
        write_options: conversion.write_options(),
        format,
        printer: conversion.printer()?,
        voice: conversion.voice()?,
        source: String::new(),
        formula: Formula::default(),
    };
    let mut output = conversion.open_output(path)?;
    // Beside a PDF the replies go to standard output, unless the PDF does.
    let mut pdf = (format == Format::Pdf).then(Pdf::default);
    let mut beside = if output.is_standard() { files::Output::standard_error() } else { files::Output::create(None)? };
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let jobs = arguments.jobs.map_or_else(|| default_jobs(format, cores()), NonZeroUsize::get);
    pipeline::run(lines, jobs, worker, Worker::answer, |replies: Replies| {
        reporter.count(replies.has_errors, replies.has_warnings);
        let Some(pdf) = &mut pdf else { return output.write(&replies.text) };
        replies.pages.iter().for_each(|page| pdf.add_page(page));
        match beside.write(&replies.text) {
            // The PDF is still wanted when the replies are not.
            Err(Failure::ClosedPipe) => Ok(()),
            written => written,
        }
    })?;
    if let Some(pdf) = pdf {
        output.write(&pdf.finish()?)?;
    }
    output.finish()
}

/// Markup is cheap, so that a few threads make a gigabyte of it in a second. Each further one would take 7 MB more.
fn default_jobs(format: Format, cores: usize) -> usize {
    const MOST_FOR_MARKUP: usize = 8;
    if matches!(format, Format::Pdf | Format::Svg | Format::Html) { cores } else { cores.min(MOST_FOR_MARKUP) }
}

/// What one thread keeps from record to record.
#[derive(Clone)]
struct Worker {
    compiler: Compiler,
    display: Option<bool>,
    write_options: WriteOptions,
    format: Format,
    printer: Printer,
    voice: Option<Voice>,
    source: String,
    formula: Formula,
}

/// The replies to a chunk of records.
#[derive(Default)]
struct Replies {
    text: Vec<u8>,
    pages: Vec<Picture>,
    has_errors: bool,
    has_warnings: bool,
}

impl Worker {
    fn answer(&mut self, chunk: &pipeline::Chunk) -> Replies {
        // MathML takes about six times the bytes of its TeX.
        let mut replies = Replies { text: Vec::with_capacity(8 * chunk.size()), ..Replies::default() };
        for (number, line) in chunk.lines() {
            match line.map(str::from_utf8) {
                Some(Ok(line)) => {
                    let record = Record::parse(line, &mut self.source);
                    self.answer_record(record, number, None, &mut replies);
                }
                Some(Err(_)) => {
                    let decoded = mathpress::decode(line.unwrap_or_default().to_vec());
                    let record = Record::parse(&decoded.text, &mut self.source);
                    self.answer_record(record, number, decoded.diagnostic, &mut replies);
                }
                None => self.answer_record(Record::too_long(), number, None, &mut replies),
            }
        }
        replies
    }

    fn answer_record(&mut self, record: Record, line: usize, encoding: Option<Diagnostic>, replies: &mut Replies) {
        let (input, fault) = match record.language {
            Ok(language) => (Input::new(&self.source, language), None),
            Err(fault) => (Input::mathml("<merror><mtext>?</mtext></merror>"), Some(format!("line {line}: {fault}"))),
        };
        self.compiler.compile_into(input.with_display(record.display.or(self.display)), &mut self.formula);
        let spoken = self.voice.as_ref().and_then(|voice| voice.render(&mut self.formula, self.format));
        let diagnostics = &mut self.formula.diagnostics;
        diagnostics.extend(fault.map(|message| Diagnostic::new_error("bad-record", message)));
        diagnostics.extend(encoding.map(|mut diagnostic| {
            // Its span lies in the line, not in the record's source.
            diagnostic.span = 0..0;
            diagnostic
        }));

        let out = &mut replies.text;
        out.extend(b"{\"id\":");
        out.extend(record.id.as_bytes());
        let tree = &self.formula.tree;
        match self.format {
            Format::Speech => reply::text_field(out, "speech", &spoken.unwrap_or_default()),
            Format::Braille => reply::text_field(out, "braille", &spoken.unwrap_or_default()),
            Format::Pdf => replies.pages.push(self.printer.lay_out(tree, diagnostics)),
            Format::Svg => reply::text_field(out, "svg", &self.printer.lay_out(tree, diagnostics).to_svg()),
            Format::Html => reply::text_field(out, "html", &self.printer.to_html(tree)),
            _ => {
                out.extend(b",\"mathml\":");
                tree.write_json_string(out, &self.write_options);
            }
        }
        reply::finish(out, diagnostics);
        replies.has_errors |= diagnostics.iter().any(Diagnostic::is_error);
        replies.has_warnings |= diagnostics.iter().any(|diagnostic| !diagnostic.is_error());
    }
}

#[cfg(test)]
mod tests {
    use super::{Format, default_jobs};

    #[test]
    fn markup_takes_no_more_memory_on_a_large_machine() {
        assert_eq!([2, 64].map(|cores| default_jobs(Format::Mathml, cores)), [2, 8]);
        assert_eq!(default_jobs(Format::Svg, 64), 64);
    }
}
