//! Answers the records of `mathpress batch` with math-core.

use std::{borrow::Cow, error::Error, io};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

#[derive(serde::Deserialize)]
struct Record<'a> {
    #[serde(borrow)]
    id: Cow<'a, str>,
    #[serde(borrow)]
    tex: Cow<'a, str>,
    display: Option<bool>,
}

#[derive(serde::Serialize)]
struct Answer<'a> {
    id: &'a str,
    mathml: Option<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut settings = MathCoreConfig::default();
    (settings.xml_namespace, settings.allow_unreliable_rendering) = (true, true);
    let peer = LatexToMathML::new(settings, Vec::new()).or(Err("math-core refuses its settings"))?;
    let mut answers = io::BufWriter::new(io::stdout().lock());
    for line in io::read_to_string(io::stdin())?.lines() {
        let record: Record = serde_json::from_str(line)?;
        let style = if record.display == Some(true) { MathDisplay::Block } else { MathDisplay::Inline };
        let mathml = peer.convert_with_local_state(&record.tex, style).ok().map(|converted| converted.mathml);
        serde_json::to_writer(&mut answers, &Answer { id: &record.id, mathml })?;
        io::Write::write_all(&mut answers, b"\n")?;
    }
    Ok(io::Write::flush(&mut answers)?)
}
