//! The report of a run, as JSON Lines and as a page. Both are written from the stored records, one at a time.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    fmt::Write,
};

use quick_xml::escape::escape;
use serde_json::json;

use super::{
    discover::Paper,
    record::{Message, Record, Skipped, Status, VERSION},
    store::Store,
};
use crate::cli::{Outcome, files::Output};

pub const LINES: &str = "report.jsonl";
pub const PAGE: &str = "report.html";

/// How much the page shows. The JSON has everything.
const MAX_SHOWN_MESSAGES: usize = 20;
const MAX_SHOWN_NAMES: usize = 200;

const HEAD: &str = "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>mathpress report</title>\n<style>\
    :root{color-scheme:light dark}body{font:15px/1.4 system-ui,sans-serif;max-width:70em;margin:2em auto;padding:0 1em}\
    table{border-collapse:collapse}th,td{text-align:left;vertical-align:top;padding:.25em .8em;border-bottom:1px solid #8884}\
    .number{text-align:right;font-variant-numeric:tabular-nums}.status{color:#d33;white-space:nowrap}\
    .ok{color:#292}.warnings{color:#b70}li{overflow-wrap:anywhere}ul{margin:.3em 0}summary{cursor:pointer}</style>\n";

/// What one unknown name costs.
#[derive(Default)]
struct Cost {
    papers: usize,
    /// The papers in which nothing else is wrong.
    papers_alone: usize,
    uses: usize,
}

#[derive(Default)]
pub struct Totals {
    statuses: BTreeMap<Status, usize>,
    seconds: f64,
    /// By kind and name.
    unknown: BTreeMap<(&'static str, String), Cost>,
}

/// The kind and name of the command, environment, package or class that a message says is unknown.
fn unknown_name(message: &Message) -> Option<(&'static str, String)> {
    let kind = ["command", "environment", "package", "class"]
        .into_iter()
        .find(|kind| message.code.strip_suffix(kind).is_some_and(|start| matches!(start, "undefined-" | "unknown-")))?;
    Some((kind, message.message.split(' ').skip_while(|&word| word != kind).nth(1)?.to_owned()))
}

impl Totals {
    pub fn count(&self, is_counted: impl Fn(Status) -> bool) -> usize {
        self.statuses.iter().filter(|(status, _)| is_counted(**status)).map(|(_, count)| count).sum()
    }

    fn add(&mut self, record: &Record) {
        *self.statuses.entry(record.status).or_default() += 1;
        self.seconds += record.seconds;
        let causes: BTreeSet<_> =
            record.diagnostics.iter().filter(|message| message.is_error()).map(unknown_name).collect();
        let mut seen = BTreeSet::new();
        for name in record.diagnostics.iter().filter_map(unknown_name) {
            let is_only_cause = causes.len() == 1 && causes.contains(&Some(name.clone()));
            let cost = self.unknown.entry(name.clone()).or_default();
            cost.uses += 1;
            if seen.insert(name) {
                cost.papers += 1;
                cost.papers_alone += usize::from(is_only_cause);
            }
        }
    }

    fn ranked(&self) -> Vec<(&(&'static str, String), &Cost)> {
        let mut ranked: Vec<_> = self.unknown.iter().collect();
        ranked.sort_by_key(|(_, cost)| Reverse((cost.papers, cost.papers_alone, cost.uses)));
        ranked
    }
}

pub fn write(store: &Store, papers: &[Paper], mut skipped: Vec<Skipped>) -> Outcome<Totals> {
    let records = || papers.iter().filter_map(|paper| store.record(&paper.id).transpose());
    let mut totals = Totals::default();
    let mut lines = Output::create(Some(&store.root.join(LINES)))?;
    for record in records() {
        let record = record?;
        totals.add(&record);
        let inside = record.skipped.iter().cloned();
        skipped.extend(
            inside.map(|Skipped { name, reason }| Skipped { name: format!("{}/{name}", record.paper), reason }),
        );
        let Record { paper, status, main, seconds, outputs, diagnostics, .. } = record;
        let line = json!({
            "version": VERSION, "kind": "paper", "name": paper, "status": status, "main": main, "seconds": seconds,
            "outputs": outputs, "diagnostics": diagnostics,
        });
        lines.write(format!("{line}\n").as_bytes())?;
    }
    for ((kind, name), Cost { papers, papers_alone, uses }) in totals.ranked() {
        let line = json!({"version": VERSION, "kind": kind, "name": name, "papers": papers, "papers_alone": papers_alone, "uses": uses});
        lines.write(format!("{line}\n").as_bytes())?;
    }
    for Skipped { name, reason } in &skipped {
        let line = json!({"version": VERSION, "kind": "skipped", "name": name, "reason": reason});
        lines.write(format!("{line}\n").as_bytes())?;
    }
    lines.finish()?;

    let mut page = Output::create(Some(&store.root.join(PAGE)))?;
    page.write(summary(&totals, &skipped).as_bytes())?;
    for record in records() {
        page.write(row(&record?).as_bytes())?;
    }
    page.write(b"</table></html>\n")?;
    page.finish().map(|()| totals)
}

fn summary(totals: &Totals, skipped: &[Skipped]) -> String {
    let counts: Vec<_> =
        totals.statuses.iter().map(|(status, count)| format!("{count} {}", status_label(*status))).collect();
    let (papers, seconds) = (totals.count(|_| true), totals.seconds);
    let mut html =
        format!("{HEAD}<h1>{papers} papers</h1>\n<p>{}. Converting took {seconds:.1} s in all.\n", counts.join(", "));
    if !totals.unknown.is_empty() {
        html += "<h2>Unknown names</h2>\n<p>Define the first of these in a file, and give it as <code>--preamble</code>.\n\
                 <table><tr><th>Name<th>Kind<th>Papers<th>Papers with no other error<th>Uses\n";
        for ((kind, name), cost) in totals.ranked().into_iter().take(MAX_SHOWN_NAMES) {
            let numbers =
                [cost.papers, cost.papers_alone, cost.uses].map(|number| format!("<td class=\"number\">{number}"));
            html += &format!("<tr><td><code>{}</code><td>{kind}{}\n", escape(name), numbers.concat());
        }
        html += "</table>\n";
    }
    if !skipped.is_empty() {
        html += &format!("<h2>Passed over: {}</h2>\n<table><tr><th>File or folder<th>Why\n", skipped.len());
        for Skipped { name, reason } in skipped.iter().take(MAX_SHOWN_NAMES) {
            html += &format!("<tr><td>{}<td>{}\n", escape(name), escape(reason));
        }
        html += "</table>\n";
        if skipped.len() > MAX_SHOWN_NAMES {
            html += &format!("<p>The rest are in {LINES}.\n");
        }
    }
    html + "<h2>Papers</h2>\n<table><tr><th>Paper<th>Status<th>Seconds<th>Output<th>Diagnostics\n"
}

fn status_label(status: Status) -> String {
    format!("<span class=\"status {0}\">{0}</span>", status.name())
}

/// A path as a relative address. With its colons encoded it can never be read as a scheme.
fn address(path: &str) -> String {
    path.bytes().fold(String::new(), |mut address, byte| {
        match byte {
            b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => address.push(byte.into()),
            _ => write!(address, "%{byte:02X}").expect("a String takes any text"),
        }
        address
    })
}

fn row(record: &Record) -> String {
    let mut html = format!(
        "<tr><td>{}<td>{}<td class=\"number\">{:.2}<td>",
        escape(&record.paper),
        status_label(record.status),
        record.seconds
    );
    for output in &record.outputs {
        let format = output.rsplit('.').next().unwrap_or_default();
        html += &format!("<a href=\"{}\">{}</a> ", address(&format!("{}/{output}", record.paper)), escape(format));
    }
    html += "<td>";
    let (errors, warnings): (Vec<_>, Vec<_>) = record.diagnostics.iter().partition(|message| message.is_error());
    if !record.diagnostics.is_empty() {
        html += &format!("<details><summary>errors: {}, warnings: {}</summary><ul>", errors.len(), warnings.len());
        for message in errors.into_iter().chain(warnings).take(MAX_SHOWN_MESSAGES) {
            let place = message
                .file
                .as_ref()
                .zip(message.line)
                .map(|(file, line)| format!("<code>{}:{line}</code> ", escape(file)));
            html += &format!(
                "<li>{}{}: {}",
                place.unwrap_or_default(),
                escape(&message.severity),
                escape(&message.message)
            );
        }
        if record.diagnostics.len() > MAX_SHOWN_MESSAGES {
            html += &format!("<li>The rest are in {LINES}.");
        }
        html += "</ul></details>";
    }
    html + "\n"
}
