//! A JSON filter for pandoc, which replaces the math of a document with markup.

mod filter;
mod markup;

use std::{
    env,
    ffi::OsString,
    io::{self, Read},
    path::PathBuf,
    thread,
};

use clap::CommandFactory;
use filter::Filter;
use markup::Target;
use serde::Deserialize;
use serde_json::Value;

use super::{
    Failure, Outcome,
    arguments::{Arguments, Conversion, Format, Pandoc},
    report::Reporter,
};

/// Reading, changing and writing a document take this much stack for each level of its JSON, at most.
const STACK_PER_LEVEL: usize = 4 << 10;
const LEAST_STACK: usize = 8 << 20;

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
    let stack = LEAST_STACK.saturating_add(depth(&text).saturating_mul(STACK_PER_LEVEL));
    thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(stack).spawn_scoped(scope, || filter(&text, arguments, reporter));
        let thread = thread.map_err(|error| Failure::Stopped(format!("the document nests too deeply: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// How deeply JSON nests.
fn depth(json: &str) -> usize {
    let (mut bytes, mut is_in_string, mut depth, mut deepest) = (json.bytes(), false, 0usize, 0);
    while let Some(byte) = bytes.next() {
        match (byte, is_in_string) {
            (b'"', _) => is_in_string = !is_in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => (depth, deepest) = (depth + 1, deepest.max(depth + 1)),
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    deepest
}

fn parse(json: &str) -> serde_json::Result<Value> {
    let mut reader = serde_json::Deserializer::from_str(json);
    reader.disable_recursion_limit();
    let value = Value::deserialize(&mut reader)?;
    reader.end().map(|()| value)
}

fn filter(text: &str, arguments: &Pandoc, reporter: &mut Reporter) -> Outcome {
    let not_pandoc = |why: String| Failure::Stopped(format!("the input is not a document in pandoc's JSON: {why}"));
    let mut document = parse(text).map_err(|error| not_pandoc(error.to_string()))?;
    if document.get("pandoc-api-version").is_none() {
        return Err(not_pandoc("it names no version".to_owned()));
    }
    let conversion = configure(arguments.conversion.clone(), &document["meta"])?;
    if !matches!(
        conversion.to,
        None | Some(Format::Mathml | Format::Content | Format::Strict | Format::Parallel | Format::Svg)
    ) {
        return Err(Failure::Stopped("a pandoc filter can write formulas as MathML or as SVG".to_owned()));
    }
    // Other formats, such as LaTeX and Word, have mathematics of their own.
    if let Some(target) = Target::named(&arguments.target) {
        let compiler = conversion.compiler(reporter)?;
        let printer = (conversion.to == Some(Format::Svg)).then(|| conversion.printer()).transpose()?;
        Filter { compiler, printer, options: conversion.write_options(), target, reporter, count: 0 }
            .document(&mut document);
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
