//! The pages of `--to html` in headless Chromium, against our own layout.
//!
//! It needs `chromium` (or the program that `CHROMIUM` names), so it runs with `cargo test -- --ignored browser`. It
//! leaves the gallery and a screenshot of it in `target/tmp/browser`.

use std::{env, fs, path::Path, process::Command};

use mathpress::{
    Compiler, Input, Printer,
    mathml::{Attr, Tag},
};

/// The size of the text in the browser, in pixels, and that of our layout, in points.
const BROWSER_SIZE: f32 = 32.0;
const OUR_SIZE: f32 = 10.0;

/// Each page lies in a frame of its own. The script of the gallery measures them once their fonts are loaded.
const MEASURE: &str = r#"<script>
onload = async () => {
  const sizes = [];
  for (const { contentDocument: page } of document.querySelectorAll("iframe")) {
    const formula = page.querySelector("math");
    formula.style = "font-size: 32px; width: max-content";
    formula.getBoundingClientRect();
    await page.fonts.ready;
    const { width, height } = formula.getBoundingClientRect();
    sizes.push([width, height, [...page.fonts].some(font => font.status == "loaded")]);
  }
  document.title = JSON.stringify(sizes);
};
</script>"#;

#[test]
#[ignore = "needs Chromium"]
fn the_browser_gives_each_formula_the_size_that_we_do() {
    let gallery =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/layout/gallery.txt")).unwrap();
    let (mut compiler, printer) = (Compiler::default(), Printer::default());
    let mut page = format!(
        "<!DOCTYPE html><meta charset=utf-8><title></title>{MEASURE}<body style='font-size: {BROWSER_SIZE}px'>"
    );
    let mut expected = Vec::new();
    for tex in gallery.lines().filter(|line| !line.starts_with('#')) {
        let mut formula = compiler.compile(Input::tex(tex).with_display(true));
        let picture = printer.lay_out(&formula.tree, &mut formula.diagnostics);
        assert_eq!(formula.diagnostics, [], "{tex}");
        let [width, height] = [picture.width().0, picture.height().0 + picture.depth().0].map(|side| side / OUR_SIZE);
        let source = printer.to_html(&formula.tree).replace('&', "&amp;").replace('"', "&quot;");
        let [across, down] = [width, height].map(|side| (side * 1.1 + 1.2) * BROWSER_SIZE);
        page += &format!(
            r#"<div style="float: left; margin: 8px"><iframe width={across} height={down} style="vertical-align: middle" srcdoc="{source}"></iframe> {}</div>"#,
            picture.to_svg()
        );
        // Chromium gives an operator that has larger forms the width of the widest of them.
        let is_padded = |text: &str| text.chars().all(|character| "()[]{}⟨⟩∫∮∬".contains(character));
        let tree = &formula.tree;
        let operators = tree.descendants(tree.root()).filter(|&node| tree.tag(node) == Tag::Mo);
        let padded = operators
            .filter(|&node| is_padded(tree.text(node)) && tree.attribute(node, Attr::Stretchy) != Some("false"));
        expected.push((tex, [width + 0.2 * padded.count() as f32, height]));
    }

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("gallery.html"), page).unwrap();
    let profile = tempfile::tempdir().unwrap();
    let output = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"])
        .args(["--virtual-time-budget=20000", "--window-size=1900,1700"])
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(format!("--screenshot={}", folder.join("gallery.png").display()))
        .arg(folder.join("gallery.html"))
        .output()
        .expect("Chromium can be started");
    let dom = String::from_utf8_lossy(&output.stdout);
    let title =
        dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).expect("Chromium shows the page").0;
    let measured: Vec<(f32, f32, bool)> = serde_json::from_str(title).expect("the script measured the formulas");
    assert_eq!(measured.len(), expected.len());

    let mut misses = Vec::new();
    for ((tex, ours), (width, height, has_font)) in expected.into_iter().zip(measured) {
        let theirs = [width, height].map(|side| side / BROWSER_SIZE);
        // Core has no struts and no shortfall of fences, and takes other italic corrections.
        let is_near = |side: usize, share: f32| (ours[side] - theirs[side]).abs() <= 0.3 + ours[side] * share;
        if !(has_font && is_near(0, 0.06) && is_near(1, 0.12)) {
            misses.push(format!("{tex}: {theirs:?} em against our {ours:?}; font loaded: {has_font}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
