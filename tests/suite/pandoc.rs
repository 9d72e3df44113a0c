//! The pandoc filter. The tests that need pandoc itself run with `cargo test -- --ignored pandoc`.

use std::{fs, process::Command};

use crate::command_line::run;

fn filtered(target: &str, blocks: &str) -> String {
    let done = run(&["pandoc", target], format!(r#"{{"pandoc-api-version":[1,22],"meta":{{}},"blocks":[{blocks}]}}"#));
    assert_eq!((done.status, done.stderr.as_str()), (0, ""));
    done.stdout
}

fn paragraph(tex: &str) -> String {
    format!(r#"{{"t":"Para","c":[{{"t":"Math","c":[{{"t":"InlineMath"}},{tex:?}]}}]}}"#)
}

fn pandoc(markdown: &str, arguments: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.md"), markdown).unwrap();
    let output =
        Command::new("pandoc").current_dir(&folder).args(["in.md", "--wrap=none"]).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

const FILTER: &str = concat!("--filter=", env!("CARGO_BIN_EXE_mathpress"));

#[test]
fn markdown_gets_no_sign_that_it_would_read() {
    let text = filtered("gfm", &paragraph(r"|x| \text{*b* a\_c}"));
    assert!(text.contains(">&#124;</mo>") && text.contains("&#42;b&#42;") && !text.contains(['|', '*', '_']), "{text}");
}

#[test]
fn jats_and_docbook_get_the_prefix() {
    for (target, element) in [("jats_publishing", "inline-formula"), ("docbook5", "inlineequation")] {
        let math = r#"<mml:math xmlns:mml=\"http://www.w3.org/1998/Math/MathML\"><mml:mi>x</mml:mi></mml:math>"#;
        assert!(filtered(target, &paragraph("x")).contains(&format!("<{element}>{math}</{element}>")));
    }
}

#[test]
fn quotations_nest_to_any_depth() {
    let depth = 5000;
    let blocks = r#"{"t":"BlockQuote","c":["#.repeat(depth) + &paragraph("x") + &"]}".repeat(depth);
    let text = filtered("html", &blocks);
    assert!(text.contains("<mi>x</mi>") && text.matches("BlockQuote").count() == depth);
}

#[test]
#[ignore = "needs pandoc"]
fn a_title_and_a_description_keep_their_formulas() {
    let markdown = "---\ntitle: On $x^2<y$\n---\nSee ![a plot of $z_1$](a.png).";
    for options in [&[][..], &["-M", "mathpress-to=svg"]] {
        let page = pandoc(markdown, &[&[FILTER, "-s"], options].concat());
        assert!(page.contains("<title>On x^2&lt;y</title>") && page.contains("alt=\"a plot of z_1\""), "{page}");
        let heading = page.split_once("<h1 class=\"title\">").unwrap().1.split_once("</h1>").unwrap().0;
        roxmltree::Document::parse(&format!("<h1>{heading}</h1>")).unwrap();
        assert!(heading.contains(if options.is_empty() { "<msup>" } else { "<svg" }));
    }
}

#[test]
#[ignore = "needs pandoc"]
fn markdown_reads_back_with_the_same_formulas() {
    let formulas = [r"\lvert x\rvert", r"\text{*b* a\_c `d` [e](f) \$g\$ @h}", r"a\backslash b"];
    let markdown = format!("| one |\n|---|\n{}", formulas.map(|tex| format!("| ${tex}$ |\n")).concat());
    let cells = |html: String| -> Vec<String> {
        let table = roxmltree::Document::parse(&html).unwrap();
        let cells = table.descendants().filter(|node| node.has_tag_name("td"));
        cells
            .map(|cell| cell.descendants().map(|node| format!("{:?}{:?}", node.tag_name(), node.text())).collect())
            .collect()
    };
    let direct = cells(pandoc(&markdown, &[FILTER]));
    assert_eq!(direct.len(), formulas.len());
    for format in ["gfm", "markdown-simple_tables-multiline_tables-grid_tables"] {
        assert_eq!(cells(pandoc(&pandoc(&markdown, &[FILTER, "-t", format]), &["-f", format])), direct, "{format}");
    }
}
