//! One line of input.
//!
//! serde_json allocates for each string that has an escape, which is nearly all TeX, and it cannot hand an id back
//! exactly as it was written. So the outer object and its strings are read here, and the other values by serde_json.

use mathpress::Language;
use serde::de::IgnoredAny;

pub struct Record<'a> {
    /// The id as JSON, exactly as it came.
    pub id: &'a str,
    /// The language of the source, or what is wrong with the record.
    pub language: Result<Language, String>,
    pub display: Option<bool>,
}

enum Fault {
    Syntax,
    Shape(&'static str),
}

impl<'a> Record<'a> {
    pub fn too_long() -> Self {
        Self {
            id: "null",
            language: Err("the record is too long; raise the limit with --limit-factor".to_owned()),
            display: None,
        }
    }

    /// Reads a record, and puts its formula in `source`.
    pub fn parse(line: &'a str, source: &mut String) -> Self {
        let mut record = Self { id: "null", language: Ok(Language::Tex), display: None };
        // Files that were joined end to end have a byte-order mark at each seam.
        let line = line.trim_start_matches('\u{FEFF}');
        record.language = record.read(&mut Cursor(line), source).map_err(|fault| match fault {
            Fault::Shape(message) => message.to_owned(),
            Fault::Syntax => match serde_json::from_str::<serde_json::Value>(line) {
                Ok(_) => "a record must be a JSON object".to_owned(),
                Err(error) => format!("not JSON: {}", error.to_string().replace(" line 1 column", " column")),
            },
        });
        record
    }

    fn read(&mut self, cursor: &mut Cursor<'a>, source: &mut String) -> Result<Language, Fault> {
        let (mut language, mut fault) = (None, None);
        cursor.expect("{")?;
        let mut is_open = !cursor.eat("}");
        while is_open {
            let key = match ["\"id\"", "\"tex\"", "\"display\""].into_iter().find(|usual| cursor.eat(usual)) {
                Some(usual) => usual,
                None => cursor.value()?,
            };
            cursor.expect(":")?;
            match key {
                _ if !key.starts_with('"') => return Err(Fault::Syntax),
                "\"id\"" => self.id = cursor.value()?,
                // A table with both columns has null in the one that a row does not use.
                _ if cursor.eat("null") => {}
                "\"tex\"" | "\"mathml\"" if cursor.eat("\"") => {
                    cursor.string(source)?;
                    if language.replace(if key == "\"tex\"" { Language::Tex } else { Language::Mathml }).is_some() {
                        fault = Some("a record has \"tex\" or \"mathml\", not both");
                    }
                }
                _ => match (key, cursor.value()?) {
                    ("\"tex\"" | "\"mathml\"", _) => fault = Some("\"tex\" and \"mathml\" must be strings"),
                    ("\"display\"", value @ ("true" | "false")) => self.display = Some(value == "true"),
                    ("\"display\"", _) => fault = Some("\"display\" must be true or false"),
                    _ => {}
                },
            }
            is_open = !cursor.eat("}");
            if is_open {
                cursor.expect(",")?;
            }
        }
        if !cursor.0.trim_ascii().is_empty() {
            return Err(Fault::Syntax);
        }
        language
            .filter(|_| fault.is_none())
            .ok_or(Fault::Shape(fault.unwrap_or("a record needs \"tex\" or \"mathml\"")))
    }
}

/// The rest of the line.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_ascii_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(Fault::Syntax) }
    }

    fn take(&mut self, length: usize) -> Result<&'a str, Fault> {
        let taken;
        (taken, self.0) = self.0.split_at_checked(length).ok_or(Fault::Syntax)?;
        Ok(taken)
    }

    /// Any JSON value, as it is written.
    fn value(&mut self) -> Result<&'a str, Fault> {
        self.0 = self.0.trim_ascii_start();
        if let Some(inside) = self.0.as_bytes().strip_prefix(b"\"")
            && let Some(length) = plain_length(inside).filter(|&at| inside[at] == b'"')
        {
            return self.take(length + 2);
        }
        if let Some(flag) = ["true", "false"].into_iter().find(|flag| self.0.starts_with(flag)) {
            return self.take(flag.len());
        }
        let mut values = serde_json::Deserializer::from_str(self.0).into_iter::<IgnoredAny>();
        values.next().and_then(Result::ok).ok_or(Fault::Syntax)?;
        self.take(values.byte_offset())
    }

    /// The characters of a string whose opening quote has been read.
    fn string(&mut self, text: &mut String) -> Result<(), Fault> {
        text.clear();
        loop {
            let plain = plain_length(self.0.as_bytes()).ok_or(Fault::Syntax)?;
            if self.0.as_bytes()[plain..].starts_with(br"\\") {
                text.push_str(&self.take(plain + 2)?[..=plain]);
                continue;
            }
            text.push_str(self.take(plain)?);
            match self.take(1)? {
                "\"" => return Ok(()),
                "\\" => text.push(self.escaped()?),
                _ => return Err(Fault::Syntax),
            }
        }
    }

    fn escaped(&mut self) -> Result<char, Fault> {
        Ok(match self.take(1)?.as_bytes()[0] {
            same @ (b'\\' | b'"' | b'/') => same.into(),
            b'n' => '\n',
            b't' => '\t',
            b'r' => '\r',
            b'b' => '\u{8}',
            b'f' => '\u{C}',
            b'u' => {
                let first = self.code_unit()?;
                let is_pair = (0xD800..0xDC00).contains(&first) && self.take(2)? == "\\u";
                let second = if is_pair { Some(self.code_unit()?) } else { None };
                char::decode_utf16([first].into_iter().chain(second))
                    .next()
                    .and_then(Result::ok)
                    .ok_or(Fault::Syntax)?
            }
            _ => return Err(Fault::Syntax),
        })
    }

    fn code_unit(&mut self) -> Result<u16, Fault> {
        let digits = self.take(4)?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+')).ok_or(Fault::Syntax)
    }
}

/// How many bytes come before the first quote, backslash or control character. It looks at eight at a time.
fn plain_length(bytes: &[u8]) -> Option<usize> {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let below = |word: u64, limit: u8| word.wrapping_sub(each(limit)) & !word & each(0x80);
    let (words, tail) = bytes.as_chunks();
    for (index, word) in words.iter().copied().map(u64::from_le_bytes).enumerate() {
        let found = below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1) | below(word, 0x20);
        if found != 0 {
            return Some(8 * index + found.trailing_zeros() as usize / 8);
        }
    }
    Some(8 * words.len() + tail.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..0x20))?)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use serde_json::{Value, json};

    use super::Record;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_reads_what_serde_json_writes(id in any::<String>(), tex in any::<Vec<char>>()) {
            let tex = String::from_iter(tex);
            let line = json!({"id": id, "other": [{"tex": 1}], "tex": tex}).to_string();
            let mut source = String::new();
            let record = Record::parse(&line, &mut source);
            prop_assert!(record.language.is_ok());
            prop_assert_eq!((serde_json::from_str::<String>(record.id).unwrap(), source), (id, tex));
        }

        #[test]
        fn it_agrees_with_serde_json_on_escapes(text in r#"(\\u(d83d|dc00|00e9|\+123|0)|\\[bfnrtx/"\\]|["aé\t]){0,4}"#) {
            let line = format!(r#"{{"tex": "{text}"}}"#);
            let mut source = String::new();
            let ours = Record::parse(&line, &mut source).language.ok().map(|_| json!({"tex": source}));
            prop_assert_eq!(ours, serde_json::from_str::<Value>(&line).ok());
        }
    }
}
