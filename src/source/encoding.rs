//! The one place where bytes become text.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Code, Diagnostic};

const ENCODING: Code = Code("encoding");

/// How far into a file a declaration of its encoding is looked for.
const HEAD: usize = 16 << 10;

/// What introduces the name of an encoding: in XML, and for editors.
const DECLARATIONS: [&str; 3] = ["encoding=", "encoding =", "coding:"];

/// Names that LaTeX's `inputenc` and TeX editors use, and the WHATWG's do not.
const TEX_LABELS: [(&str, &str); 6] = [
    ("ansinew", "windows-1252"),
    ("applemac", "macintosh"),
    ("isolatin", "latin1"),
    ("latin-1", "latin1"),
    ("latin9", "iso-8859-15"),
    ("maccyr", "x-mac-cyrillic"),
];

/// Text, from [`decode`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The characters, with no byte-order mark and with `\n` for every line end.
    pub text: String,
    /// A warning if the encoding had to be guessed, or an error if some bytes are not in it.
    pub diagnostic: Option<Diagnostic>,
}

/// Decodes a file of TeX or XML.
///
/// A byte-order mark decides. Without one, UTF-16 is known by its zero bytes, and valid UTF-8 is taken as such. Then
/// comes what the file declares (in XML's declaration, to `inputenc`, or to an editor), and last a guess.
///
/// ```
/// let decoded = mathpress::decode(b"<?xml version='1.0' encoding='ISO-8859-7'?>\r\n<mi>\xF0</mi>".to_vec());
/// assert!(decoded.text.ends_with("?>\n<mi>π</mi>"));
/// ```
pub fn decode(bytes: Vec<u8>) -> Decoded {
    if let Some(text) = decode_utf32(&bytes) {
        return finish(text, "UTF-32", Certainty::Known);
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    // ISO-2022-JP is made of ASCII's bytes, so only its escapes tell it from UTF-8.
    let shifted = || memchr::memchr(0x1B, &bytes).and_then(|_| declared(&bytes));
    let (bytes, encoding) = match marked.or_else(shifted) {
        Some(encoding) => (bytes, Some(encoding)),
        None => match String::from_utf8(bytes) {
            Ok(text) => return Decoded { text: unify_line_ends(text), diagnostic: None },
            Err(error) => {
                let encoding = declared(error.as_bytes()).or_else(|| is_mostly_utf8(error.as_bytes()).then_some(UTF_8));
                (error.into_bytes(), encoding)
            }
        },
    };
    let (encoding, certainty) =
        encoding.map_or_else(|| (guess(&bytes), Certainty::Guessed), |known| (known, Certainty::Known));
    match encoding.decode_with_bom_removal(&bytes) {
        // Any replacement character is then the author's own.
        (text, false) if matches!(certainty, Certainty::Known) => {
            Decoded { text: unify_line_ends(text.into_owned()), diagnostic: None }
        }
        (text, _) => finish(text.into_owned(), encoding.name(), certainty),
    }
}

/// Makes a stream UTF-8 if its byte-order mark says UTF-16, and drops the mark. Other bytes pass unchanged.
pub fn decode_stream(stream: impl Read) -> impl Read {
    encoding_rs_io::DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(stream)
}

enum Certainty {
    Known,
    Guessed,
}

fn finish(text: String, encoding: &str, certainty: Certainty) -> Decoded {
    let text = unify_line_ends(text);
    let first = |wanted: fn(char) -> bool| text.match_indices(wanted).next().map(|(at, found)| at..at + found.len());
    let diagnostic = match certainty {
        Certainty::Known => first(|character| character == char::REPLACEMENT_CHARACTER)
            .map(|span| Diagnostic::error(ENCODING, format!("these bytes are not valid {encoding}"), span)),
        Certainty::Guessed => first(|character| !character.is_ascii())
            .map(|span| Diagnostic::warning(ENCODING, format!("this is not UTF-8, and is read as {encoding}"), span)),
    };
    Decoded { diagnostic: diagnostic.map(|diagnostic| diagnostic.with_hint("save the file as UTF-8")), text }
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (units, rest) = bytes.as_chunks::<4>();
    let read = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| units.first().map(|&unit| read(unit)) == Some(0xFEFF))?;
    let codes = units[1..].iter().map(|&unit| read(unit)).chain((!rest.is_empty()).then_some(u32::MAX));
    Some(codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Markup is mostly ASCII, so in UTF-16 most units have a zero byte, and on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(256)].as_chunks::<2>();
    let is_zero =
        |side: usize| 2 * units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count() > units.len();
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find_map(|(side, encoding)| is_zero(side).then_some(encoding))
}

/// A few damaged bytes should not turn all the other characters into those of a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }
    sound > 2 * damaged
}

/// The legacy encoding that a file names. A claim of Unicode is passed over, as the bytes have already refuted it.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_ascii_lowercase();
    let mut labels = head.split(['\n', '\r']).filter_map(|line| {
        let code = line.split('%').next().unwrap_or_default();
        if let Some((options, _)) = code.split_once("]{inputenc}") {
            return options.rsplit(['[', ',']).next();
        }
        let (_, rest) = DECLARATIONS.iter().find_map(|start| line.split_once(start))?;
        rest.split([' ', '"', '\'', ';']).find(|word| !word.is_empty())
    });
    let encoding = labels.find_map(|label| {
        let label = TEX_LABELS.iter().find(|alias| alias.0 == label).map_or(label, |alias| alias.1);
        Encoding::for_label_no_replacement(label.as_bytes())
    });
    encoding.filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn marked_and_declared_encodings_are_read_without_remark() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for (bytes, end) in [
            (b"\xEF\xBB\xBFx\r\ny\rz".to_vec(), "x\ny\nz"),
            (utf16("\u{FEFF}α+𝑥", u16::to_le_bytes), "α+𝑥"),
            (utf16("\u{FEFF}\u{FFFD}", u16::to_le_bytes), "\u{FFFD}"),
            (utf16("<mi>α</mi>", u16::to_be_bytes), "<mi>α</mi>"),
            ("\u{FEFF}α".chars().flat_map(|code| u32::from(code).to_le_bytes()).collect(), "α"),
            (b"%\\usepackage[latin1]{inputenc}\n\\usepackage[koi8-r]{inputenc}\xC1".to_vec(), "а"),
            (b"% -*- coding: latin-1 -*-\n\xE9".to_vec(), "é"),
            ("\\usepackage[latin1]{inputenc}é".into(), "}é"),
        ] {
            let decoded = decode(bytes);
            assert!(decoded.text.ends_with(end) && !decoded.text.contains('\u{FEFF}'), "{decoded:?}");
            assert_eq!(decoded.diagnostic, None);
        }
    }

    #[test]
    fn a_guess_is_named_in_a_warning() {
        let decoded = decode(b"\\text{th\xE9or\xE8me de Fermat}".to_vec());
        assert_eq!(decoded.text, "\\text{théorème de Fermat}");
        let warning = decoded.diagnostic.unwrap();
        assert!(!warning.is_error() && warning.message.contains("windows-1252") && warning.span == (8..10));
    }

    #[test]
    fn a_damaged_byte_is_an_error_and_spares_the_rest() {
        let decoded = decode(["αβγ".as_bytes(), b"\xFF"].concat());
        assert_eq!(decoded.text, "αβγ\u{FFFD}");
        assert!(decoded.diagnostic.unwrap().is_error());
    }
}
