//! The rarer forms of the files of figures: their sizes, and what the output makes of them.

use lopdf::{Dictionary, Document, Object, Stream, dictionary};
use mathpress::{Compiler, Diagnostic, DocumentInput, Printer};

const SOURCE: &str = r"\documentclass{article}\usepackage{graphicx}\begin{document}\includegraphics{f}\end{document}";
const DAMAGED: [(&str, &str); 1] = [("damaged-figure", r"\includegraphics")];

struct Printed {
    pdf: Document,
    /// In big points.
    size: [f32; 2],
    /// The code of each diagnostic, and the source that it points at.
    faults: Vec<(&'static str, &'static str)>,
}

impl Printed {
    fn figure(&self) -> &Dictionary {
        let mut streams = self.pdf.objects.values().filter_map(|object| Some(&object.as_stream().ok()?.dict));
        streams.find(|entries| entries.has_type(b"XObject")).unwrap()
    }
}

fn compile(file: &[u8]) -> mathpress::Document {
    let (folder, mut input) = (tempfile::tempdir().unwrap(), DocumentInput::new(SOURCE));
    std::fs::write(folder.path().join("f"), file).unwrap();
    input.folders.push(folder.path().into());
    Compiler::default().compile_document(&input)
}

fn print(file: &[u8]) -> Printed {
    let document = compile(file);
    let mut diagnostics = document.diagnostics.clone();
    let pdf = Document::load_mem(&Printer::default().document_to_pdf(&document, &mut diagnostics).unwrap()).unwrap();
    let operations = pdf.get_and_decode_page_content(pdf.page_iter().next().unwrap()).unwrap().operations;
    let scale = operations.iter().find(|operation| operation.operator == "cm");
    let size = [0, 3].map(|at| scale.map_or(0.0, |scale| scale.operands[at].as_float().unwrap().round()));
    Printed { pdf, size, faults: places(&diagnostics) }
}

fn faults_of_page(file: &[u8]) -> Vec<(&'static str, &'static str)> {
    let mut diagnostics = Vec::new();
    assert!(Printer::default().document_to_html(&compile(file), &mut diagnostics).contains("src=\"data:image/"));
    places(&diagnostics)
}

fn places(diagnostics: &[Diagnostic]) -> Vec<(&'static str, &'static str)> {
    diagnostics.iter().map(|fault| (fault.code, &SOURCE[fault.span.clone()])).collect()
}

/// A JPEG of 120 by 60 pixels, without its scan, and with one segment before its frame.
fn jpeg(marker: &[u8], contents: &[u8], depth: u8, channels: u8) -> Vec<u8> {
    let frame = [0xFF, 0xC0, 0, 8, depth, 0, 60, 0, 120, channels];
    [b"\xFF\xD8\xFF", marker, &[0, contents.len() as u8 + 2], contents, &frame, b"\xFF\xD9"].concat()
}

/// The width, and the height and depth, of a figure of 120 by 60 big points, to the nearest point.
fn measured(setup: &str, command: &str) -> String {
    let show = r"\number\numexpr\wd0/65536\relax:\number\numexpr\ht0/65536\relax:\number\numexpr\dp0/65536\relax";
    let source = SOURCE.replace(r"\includegraphics{f}", &format!(r"{setup}\sbox0{{{command}{{f}}}}({show})"));
    let (folder, mut input) = (tempfile::tempdir().unwrap(), DocumentInput::new(&source));
    std::fs::write(folder.path().join("f"), jpeg(b"\xFE", b"", 8, 3)).unwrap();
    input.folders.push(folder.path().into());
    let document = Compiler::default().compile_document(&input);
    let page = Printer::default().document_to_html(&document, &mut Vec::new());
    let sizes = page.rsplit_once("<p").unwrap().1.split(['(', ')']).nth(1).unwrap();
    document.diagnostics.iter().fold(sizes.to_owned(), |all, fault| format!("{all} {}", fault.code))
}

#[test]
fn keys_act_in_their_order() {
    for (keys, expected) in [
        ("width=60pt,angle=90", "30:60:0"),
        ("angle=90,width=60pt", "60:120:0"),
        ("angle=90,angle=90", "120:0:60"),
        ("angle=-90,totalheight=60pt", "30:0:60"),
        ("scale=.5,width=100pt", "100:50:0"),
        ("width=100pt,height=10pt,keepaspectratio", "20:10:0"),
        ("trim=3em 0 0 0,clip", "90:60:0"),
        ("trim=-10 0 0 -10", "130:70:0"),
        ("bb=0 0 60 30", "60:30:0"),
        ("sepia", "120:60:0 unsupported"),
    ] {
        assert_eq!(measured("", &format!(r"\includegraphics[{keys}]")), expected, "{keys}");
    }
    assert!(measured("", r"\includegraphics[trim=1 2]").ends_with(" bad-argument"));
}

#[test]
fn a_default_size_may_depend_on_the_natural_one() {
    let setup = r"\setkeys{Gin}{width=.5\dimexpr\csname Gin@nat@width\endcsname\relax}";
    assert_eq!(measured(setup, r"\includegraphics"), "60:30:0");
    assert_eq!(measured(setup, r"\includegraphics*[0,0][60,60]"), "30:30:0");
}

#[test]
fn a_jpeg_has_the_resolution_that_it_states() {
    assert_eq!(print(&jpeg(b"\xFF\xFF\xFE", b"after fill bytes", 8, 3)).size, [120.0, 60.0]);
    assert_eq!(print(&jpeg(b"\xE0", b"JFIF\0\x01\x01\x01\0\x48\0\x90\0\0", 8, 3)).size, [120.0, 30.0]);
    let exif = b"Exif\0\0II*\0\x08\0\0\0\x02\0\x1A\x01\x05\0\x01\0\0\0\x22\0\0\0\x1B\x01\x05\0\x01\0\0\0\x22\0\0\0\
                 \x20\x01\0\0\x02\0\0\0";
    assert_eq!(print(&jpeg(b"\xE1", exif, 8, 3)).size, [60.0, 30.0]);
}

#[test]
fn only_adobes_cmyk_is_inverted_and_twelve_bits_are_refused() {
    assert!(print(&jpeg(b"\xEE", b"Adobe", 8, 4)).figure().has(b"Decode"));
    assert!(!print(&jpeg(b"\xFE", b"", 8, 4)).figure().has(b"Decode"));
    assert_eq!(print(&jpeg(b"\xFE", b"", 12, 1)).faults[0].0, "missing-figure");
}

#[test]
fn a_png_may_have_oblong_pixels_and_damage_is_reported_in_place() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 40, 40);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 2835, yppu: 5670, unit: png::Unit::Meter }));
    encoder.write_header().unwrap().write_image_data(&[7; 1600]).unwrap();
    assert_eq!(print(&file).size, [40.0, 20.0]);
    *file.iter_mut().nth_back(22).unwrap() ^= 0xFF;
    assert_eq!(print(&file).faults, DAMAGED);
    assert_eq!(faults_of_page(&file), DAMAGED);
}

#[test]
fn a_picture_that_is_cut_short_is_reported_in_both_outputs() {
    let mut png = Vec::new();
    png::Encoder::new(&mut png, 40, 40).write_header().unwrap().write_image_data(&[7; 1600]).unwrap();
    let with_thumbnail = jpeg(b"\xE1", b"\xFF\xD8\xFF\xD9", 8, 3);
    for (file, lost) in [(png, 24), (with_thumbnail, 2)] {
        assert_eq!((print(&file).faults, faults_of_page(&file)), (vec![], vec![]));
        let cut = &file[..file.len() - lost];
        assert_eq!((print(cut).faults, faults_of_page(cut)), (DAMAGED.into(), DAMAGED.into()));
    }
}

/// A PDF of 120 by 60 points with a hidden layer.
fn pdf(mut page: Dictionary, content: Stream) -> Vec<u8> {
    let (mut pdf, mut file) = (Document::with_version("1.7"), Vec::new());
    let (pages, layer) = (pdf.new_object_id(), pdf.add_object(dictionary! { "Type" => "OCG" }));
    page.extend(&dictionary! {
        "Type" => "Page", "Parent" => pages, "Contents" => pdf.add_object(content), "MediaBox" => area([0, 0, 120, 60]),
        "Resources" => dictionary! { "Properties" => dictionary! { "L" => layer } },
    });
    let page = pdf.add_object(page);
    pdf.set_object(pages, dictionary! { "Type" => "Pages", "Kids" => vec![page.into()], "Count" => 1 });
    let layers = dictionary! { "OCGs" => vec![layer.into()], "D" => dictionary! { "OFF" => vec![layer.into()] } };
    let catalog = pdf.add_object(dictionary! { "Type" => "Catalog", "Pages" => pages, "OCProperties" => layers });
    pdf.trailer.set("Root", catalog);
    pdf.save_to(&mut file).unwrap();
    file
}

fn area(corners: [i32; 4]) -> Vec<Object> {
    corners.map(Object::from).into()
}

fn square() -> Stream {
    Stream::new(Dictionary::new(), b"/OC /L BDC 0 0 9 9 re f EMC".into())
}

#[test]
fn a_pdf_is_cropped_to_its_medium_and_measured_in_its_own_unit() {
    assert_eq!(print(&pdf(dictionary! { "CropBox" => area([-60, 10, 240, 60]) }, square())).size, [120.0, 50.0]);
    assert_eq!(print(&pdf(dictionary! { "UserUnit" => 2, "Rotate" => -90 }, square())).size, [120.0, 240.0]);
}

#[test]
fn a_hidden_layer_stays_hidden() {
    let printed = print(&pdf(Dictionary::new(), square()));
    let follow = |top: &Dictionary, keys: [&str; 3]| {
        let top = Object::from(top.clone());
        keys.iter().fold(&top, |outer, key| outer.as_dict().unwrap().get(key.as_bytes()).unwrap()).clone()
    };
    let layer = follow(printed.figure(), ["Resources", "Properties", "L"]);
    assert_eq!(follow(printed.pdf.catalog().unwrap(), ["OCProperties", "D", "OFF"]), vec![layer].into());
}

#[test]
fn a_drawing_that_cannot_be_decoded_is_reported() {
    for filter in ["FlateDecode", "Unknown"] {
        let content = Stream::new(dictionary! { "Filter" => filter }, vec![0xFF; 20]);
        assert_eq!(print(&pdf(Dictionary::new(), content)).faults, [("damaged-figure", r"\includegraphics")]);
    }
}

#[cfg(feature = "pdf-figures")]
#[test]
fn what_a_web_page_leaves_out_of_a_pdf_is_reported() {
    let faults = |content| faults_of_page(&pdf(Dictionary::new(), content));
    assert_eq!(faults(square()), []);
    let image = b"9 0 0 9 0 0 cm BI /W 2 /H 2 /BPC 8 /CS /G /F /DCT ID no JPEG EI";
    assert_eq!(faults(Stream::new(Dictionary::new(), image.into())), [("not-drawn", r"\includegraphics")]);
}
