//! PDF, SVG, PNG and the web page, and the fonts that a user names.

use std::{fs, path::Path};

use mathpress::{FontError, Pdf, Points, PrintOptions, Printer};

use crate::{
    layout::{lay_out, pixels},
    markup::compile,
};

const FORMULA: &str = "<math display='block'><mrow><mo>(</mo><mspace height='4em'/><mfrac><mi>x</mi><msqrt><mn>27</mn>\
                       </msqrt></mfrac><mo>)</mo></mrow><mtext mathcolor='red'>office &lt;b></mtext></math>";

fn font_file(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fonts").join(name).display().to_string()
}

fn with_math_font(name: &str) -> Result<Printer, FontError> {
    let mut options = PrintOptions::default();
    options.math_font = Some(name.to_owned());
    Printer::new(&options)
}

#[test]
fn a_pdf_is_small_and_always_the_same() {
    let [one, other] = [(); 2].map(|()| lay_out(FORMULA, None).0.to_pdf().unwrap());
    assert!(one == other && one.len() < 15_000, "{} bytes", one.len());
}

#[test]
fn the_fonts_of_a_pdf_map_their_glyphs_back_to_text() {
    let document = lopdf::Document::load_mem(&lay_out(FORMULA, None).0.to_pdf().unwrap()).unwrap();
    let streams = document.objects.values().filter_map(|object| object.as_stream().ok()?.get_plain_content().ok());
    let text: String = streams.map(|stream| String::from_utf8_lossy(&stream).into_owned()).collect();
    // The plain letter x, the ligature ffi, and one parenthesis for all the parts of a tall one.
    for expected in ["> <0078>", "> <006600660069>", "/ActualText<FEFF0028>"] {
        assert!(text.contains(expected), "{expected}");
    }
}

#[test]
fn pages_share_their_fonts() {
    let (picture, _) = lay_out(FORMULA, None);
    let mut pdf = Pdf::default();
    (0..20).for_each(|_| pdf.add_page(&picture));
    let bytes = pdf.finish().unwrap();
    assert_eq!(lopdf::Document::load_mem(&bytes).unwrap().get_pages().len(), 20);
    assert!(bytes.len() < 5 * picture.to_pdf().unwrap().len());
}

#[test]
fn an_svg_states_its_size_and_baseline_in_em() {
    let tree = compile("<math><mspace width='2em' height='1em' depth='0.25em'/></math>").tree;
    let svg = Printer::default().lay_out(&tree, &mut Vec::new()).to_svg();
    assert!(svg.contains(r#"width="2em" height="1.25em" viewBox="0 -1000 2000 1250" style="vertical-align:-0.25em""#));
    assert!(svg.contains(r#"fill="currentColor""#));
}

#[test]
fn text_stays_text_in_svg_and_html() {
    let html = Printer::default().to_html(&compile(FORMULA).tree);
    for output in [&lay_out(FORMULA, None).0.to_svg(), &html] {
        assert!(output.contains("&lt;b&gt;") && !output.contains("<b>") && !output.contains("<script"));
    }
    assert!(html.contains("url(data:font/otf") && html.matches("url(").count() == 1);
}

#[test]
fn a_png_follows_its_resolution_and_is_transparent_by_default() {
    let tree = compile("<math><mspace width='1in' height='1in' mathbackground='red'/></math>").tree;
    let picture = Printer::default().lay_out(&tree, &mut Vec::new());
    let (size, data) = pixels(&picture.to_png(100.0).unwrap());
    assert_eq!((size.width, size.height), (106, 106));
    assert_eq!((data[3], &data[50 * size.line_size + 200..][..4]), (0, &[255, 0, 0, 255][..]));
    assert_eq!(picture.to_png(1e6).unwrap_err().code, "limit");
}

#[test]
fn a_math_font_is_taken_from_a_file() {
    let tree = compile(FORMULA).tree;
    let bold = with_math_font(&font_file("new-computer-modern/NewCMMath-Bold.otf")).unwrap();
    let pdf = bold.lay_out(&tree, &mut Vec::new()).to_pdf().unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("+NewCMMath-Bold"));
}

#[test]
fn an_unfit_font_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let whole = fs::read(font_file("new-computer-modern/NewCMMath-Regular.otf")).unwrap();
    for (name, bytes) in
        [("empty.otf", &[][..]), ("text.otf", b"no font at all"), ("cut.otf", &whole[..whole.len() / 2])]
    {
        let path = folder.path().join(name);
        fs::write(&path, bytes).unwrap();
        assert!(matches!(with_math_font(path.to_str().unwrap()), Err(FontError::Damaged { .. })), "{name}");
    }
    assert!(matches!(
        with_math_font(&font_file("latin-modern/lmroman10-regular.otf")),
        Err(FontError::NoMathTable { .. })
    ));
    assert!(matches!(with_math_font("No Such Family"), Err(FontError::NotFound { .. })));
}

#[test]
fn lengths_are_read_in_print_units() {
    for (text, points) in [("12pt", 12.0), ("12", 12.0), ("1in", 72.27), ("72bp", 72.27), ("25.4mm", 72.27)] {
        assert!((text.parse::<Points>().unwrap().0 - points).abs() < 0.001, "{text}");
    }
    for text in ["", "0pt", "-1pt", "2em", "50%", "99999in", "NaNbp"] {
        assert!(text.parse::<Points>().is_err(), "{text}");
    }
}
