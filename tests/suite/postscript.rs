//! PostScript figures and specials, with no Ghostscript to fall back on.

use std::{fs, process::Command};

use tempfile::TempDir;

use crate::documents::article;

const HEAD: &str = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 10 10 110 60\n";
const FIGURE: &str = "\\usepackage{graphicx,psfrag}%%\n\\includegraphics{f}";

struct Converted {
    folder: TempDir,
    messages: String,
}

impl Converted {
    fn of(source: &str, figure: &str, output: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("a.tex", &*article(source)), ("f.eps", &format!("{HEAD}{figure}")), ("own.ps", "")] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let done = Command::new(env!("CARGO_BIN_EXE_mathpress"))
            .args(["a.tex", "-o", output, "--tex-tree", "none", "--message-format", "short"])
            .env("PATH", "")
            .current_dir(&folder)
            .output();
        Self { folder, messages: String::from_utf8(done.unwrap().stderr).unwrap() }
    }

    fn pdf(&self) -> lopdf::Document {
        lopdf::Document::load(self.folder.path().join("a.pdf")).unwrap()
    }
}

#[test]
fn a_figure_needs_no_other_program_and_has_its_fonts() {
    let converted = Converted::of(FIGURE, "/Times-Roman 9 selectfont 20 20 moveto (Word) show showpage", "a.pdf");
    assert_eq!(converted.messages, "");
    let pdf = converted.pdf();
    let has_program = |object: &lopdf::Object| object.as_dict().is_ok_and(|entries| entries.has(b"FontFile"));
    assert_eq!(pdf.objects.values().filter(|object| has_program(object)).count(), 1);
}

#[test]
fn a_font_that_is_missing_is_named() {
    let messages = Converted::of(FIGURE, "/Garamond findfont pop /ArialMT findfont pop", "a.pdf").messages;
    assert!(messages.contains("[inexact-figure]") && messages.contains("Garamond") && !messages.contains("Arial"));
}

#[test]
fn a_figure_reaches_no_file() {
    for code in [
        "(own.ps) run",
        "(own.ps) (r) file",
        "(new.ps) (w) file",
        "(own.ps) deletefile",
        "(own.ps) (new.ps) renamefile",
    ] {
        let converted = Converted::of(FIGURE, code, "a.pdf");
        assert!(converted.messages.contains("`invalidfileaccess`"), "{code}: {}", converted.messages);
        assert_eq!(["own.ps", "new.ps"].map(|name| converted.folder.path().join(name).exists()), [true, false]);
    }
    assert_eq!(Converted::of(FIGURE, "(own.ps) status { seen } if", "a.pdf").messages, "");
}

#[test]
fn a_figure_that_paints_without_end_is_stopped() {
    let messages = Converted::of(FIGURE, "0 0 moveto { { 1 0 rlineto } stopped pop } loop", "a.pdf").messages;
    assert!(messages.contains("[missing-figure]") && messages.contains("too much space"), "{messages}");
}

#[test]
fn psfrag_puts_labels_in_the_places_of_tags_until_its_group_ends() {
    let source = "\\usepackage{psfrag}%%\n{\\psfrag{t}{$x^2$}\\includegraphics[scale=2]{f}}\\includegraphics{f}";
    let converted = Converted::of(source, "/Helvetica 9 selectfont 20 30 moveto (t) show", "a.html");
    let page = fs::read_to_string(converted.folder.path().join("a.html")).unwrap();
    assert_eq!(converted.messages, "");
    assert_eq!(["<msup>", "<svg class=\"drawing\"", "<img"].map(|part| page.matches(part).count()), [1, 1, 2]);
}
