//! The lines that a style writes. BibTeX breaks long ones at a blank, which matters after a `%`.

use super::text::{is_blank, split_while};

const WIDTH: usize = 79;
const INDENT: &[u8] = b"  ";

#[derive(Default)]
pub struct Bbl {
    /// The lines that have been ended.
    pub text: Vec<u8>,
    pub line: Vec<u8>,
}

impl Bbl {
    pub fn write(&mut self, text: &[u8]) {
        self.line.extend(text);
        let mut start = 0;
        while let Some(end) = break_in(&self.line[start..]) {
            add_line(&mut self.text, &self.line[start..start + end]);
            start += end + 1 - INDENT.len();
            self.line[start..][..INDENT.len()].copy_from_slice(INDENT);
        }
        self.line.drain(..start);
    }

    pub fn end_line(&mut self) {
        add_line(&mut self.text, &self.line);
        self.line.clear();
    }
}

/// The last blank that fits, or else the end of the first run of blanks beyond.
fn break_in(line: &[u8]) -> Option<usize> {
    let fitting = line.get(..=WIDTH)?.iter().rposition(|&byte| is_blank(byte)).filter(|&at| at > INDENT.len());
    fitting.or_else(|| {
        let (word, rest) = split_while(&line[WIDTH + 1..], |byte| !is_blank(byte));
        (!rest.is_empty()).then(|| WIDTH + word.len() + split_while(rest, is_blank).0.len())
    })
}

/// An empty line is written, but not one of blanks.
fn add_line(text: &mut Vec<u8>, line: &[u8]) {
    let length = line.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1);
    if length > 0 || line.is_empty() {
        text.extend(&line[..length]);
        text.push(b'\n');
    }
}
