//! The `mathpress` command, as a user runs it.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, Command, Stdio},
    thread,
};

use serde_json::{Value, json};

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The command, which sees no TeX and no cache of the user's.
pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mathpress"));
    command.current_dir(folder).args(arguments).env_remove("CLICOLOR_FORCE").env_remove("TEXINPUTS");
    command.env("MATHPRESS_TEX_TREE", "none").env("MATHPRESS_CACHE", "none");
    command
}

pub fn start(folder: &Path, arguments: &[&str]) -> Child {
    command(folder, arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = start(folder, arguments);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A command that fails early reads nothing, so the write may fail too.
    thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run_in(Path::new("."), arguments, input)
}

fn replies(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

const X: &str = r#"<math xmlns="http://www.w3.org/1998/Math/MathML"><mi>x</mi></math>"#;

#[test]
fn success_is_silent() {
    let run = run(&[], "<math><mi>x</mi></math>");
    assert_eq!((run.status, run.stdout.trim_end(), run.stderr.as_str()), (0, X, ""));
}

#[test]
fn an_error_gives_status_1_a_report_and_marked_output() {
    let run = run(&[], "<math>\n  <mi>α</mi><mfarc/>\n</math>");
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("<merror>"));
    for part in ["unknown element", "<stdin>:2:13", "<mi>α</mi><mfarc/>", "did you mean `<mfrac>`?"] {
        assert!(run.stderr.contains(part), "{part} in {}", run.stderr);
    }
    assert!(!run.stderr.contains('\u{1B}'));
}

#[test]
fn messages_come_short_or_as_json() {
    let source = "<math>\n <mi mathsize='x'/></math>";
    let short = run(&["--message-format", "short"], source);
    assert_eq!(
        (short.status, short.stderr.as_str()),
        (
            0,
            "<stdin>:2:2: warning[bad-attribute]: `x` is not a value of `mathsize` (it takes a length, `small`, `normal`, `big`)\n"
        )
    );
    let json = run(&["--message-format", "json", "--deny-warnings"], source);
    let message: Value = serde_json::from_str(&json.stderr).unwrap();
    assert_eq!((json.status, &message["line"], &message["start"]), (1, &json!(2), &json!(8)));
}

#[test]
fn files_that_cannot_be_used_give_status_2_and_leave_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.mml"), X).unwrap();
    for arguments in
        [&["absent.mml"][..], &["a.mml", "-o", "absent/b.mml"], &["a.mml", "-o", "./a.mml"], &["batch", ".", "-o", "b"]]
    {
        let run = run_in(folder.path(), arguments, "");
        assert!(run.status == 2 && run.stderr.starts_with("mathpress: error: "), "{arguments:?}");
    }
    assert_eq!(run_in(folder.path(), &["a.mml", "-o", "b.mml"], "").status, 0);
    assert_eq!(fs::read_to_string(folder.path().join("b.mml")).unwrap().trim_end(), X);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn check_reports_each_fault_with_its_place_and_goes_on_after_a_missing_file() {
    let folder = tempfile::tempdir().unwrap();
    let source = "<math>\n<mrow><mi>a</mi><mo>+</mo><mi>b</mi><mo>=</mo><mi dir='up'>c</mi></mrow><mo>,</mo>\n\
                  <apply><sin/><logbase><cn>2</cn></logbase><ci>x</ci></apply><mo>,</mo><msqrt><mn>2</mn><mi>x</mi></msqrt></math>";
    fs::write(folder.path().join("a.mml"), source).unwrap();
    let run = run_in(folder.path(), &["check", "--message-format=short", "absent", "a.mml"], "");
    let starts = [
        "a.mml:2:17: warning[improper-grouping]: `+` and `=`",
        "a.mml:2:47: error[bad-attribute]",
        "a.mml:3:1: error[child-count]",
        "a.mml:3:14: error[misplaced-element]",
        "a.mml:3:78: warning[improper-grouping]",
        "mathpress: error: cannot read absent",
    ];
    assert_eq!((run.status, run.stdout.as_str(), run.stderr.lines().count()), (2, "", starts.len()), "{}", run.stderr);
    assert!(run.stderr.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{}", run.stderr);
}

#[test]
fn check_reads_a_document_with_its_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.tex"), r"\documentclass{article}\begin{document}\input{part}\end{document}")
        .unwrap();
    fs::write(folder.path().join("part.tex"), "Text, and\n$x \\nosuch$").unwrap();
    let run = run_in(folder.path(), &["check", "--message-format=short", "a.tex"], "");
    assert!(
        run.stderr.lines().count() == 1 && run.stderr.contains("part.tex:2:4: error[undefined-command]"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_report_shows_the_macros_of_a_preamble_that_led_to_the_error() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("macros.tex"), "\\def\\outside{\\inside}\n\\def\\inside{\\alhpa}").unwrap();
    let run = run_in(folder.path(), &["--preamble", "macros.tex", "--annotate", "-e", "-\\outside"], "");
    assert!(run.stdout.contains("<annotation encoding=\"application/x-tex\">-\\outside</annotation>"));
    for part in [
        "<expression>:1:2",
        "\\alpha",
        "in \\outside, defined at macros.tex:1:",
        "in \\inside, defined at macros.tex:2:",
    ] {
        assert!(run.stderr.contains(part), "{part} in {}", run.stderr);
    }
}

#[test]
fn batch_reads_untidy_lines_and_goes_on_after_bad_ones() {
    let lines = [
        "\u{FEFF}{\"id\": 12345678901234567890123, \"mathml\": \"<mi>x</mi>\"}\r",
        " \r",
        r#"{"mathml": "<mi>\u0078</mi>", "tex": null, "more": {"a": [1]}}"#,
        r#"{"id": "cut", "mathml": "<mi>"#,
        r#"{"tex": 1, "id": "typed"}"#,
        "[]",
        r#"{"id": "last", "mathml": "<mi>x</mi>", "display": true}"#,
    ];
    let run = run(&["batch"], lines.join("\n"));
    let replies = replies(&run);
    assert!(run.status == 1 && run.stdout.starts_with("{\"id\":12345678901234567890123,"));
    assert_eq!(replies[1], json!({"id": null, "mathml": X, "errors": [], "warnings": []}));
    for (reply, (id, line)) in replies[2..].iter().zip([(json!("cut"), 4), (json!("typed"), 5), (json!(null), 6)]) {
        assert_eq!((&reply["id"], &reply["errors"][0]["code"]), (&id, &json!("bad-record")));
        assert!(reply["errors"][0]["message"].as_str().unwrap().starts_with(&format!("line {line}: ")));
    }
    assert!(replies[5]["mathml"].as_str().unwrap().contains("display=\"block\""));
}

#[test]
fn batch_reads_other_encodings() {
    let utf16: Vec<u8> = "\u{FEFF}{\"mathml\": \"<mi>x</mi>\"}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(replies(&run(&["batch"], utf16))[0]["mathml"], X);
    let reply = &replies(&run(&["batch"], b"{\"mathml\": \"<mtext>th\xE9or\xE8me</mtext>\"}"))[0];
    assert!(reply["mathml"].as_str().unwrap().contains("théorème") && reply["warnings"][0]["code"] == "encoding");
}

#[test]
fn batch_gives_the_same_bytes_on_any_number_of_threads() {
    let record = |id: usize| json!({"id": id, "mathml": format!("<mn>{id}</mn>").repeat(id % 7)}).to_string() + "\n";
    let input: String = (0..5000).map(record).collect();
    let one = run(&["batch", "-j", "1"], &input);
    assert!(replies(&one).iter().map(|reply| &reply["id"]).eq(&(0..5000).map(Value::from).collect::<Vec<_>>()));
    assert!(run(&["batch", "-j", "5"], &input).stdout == one.stdout);
}

#[test]
fn batch_answers_while_its_input_is_open_and_ends_quietly_with_its_reader() {
    let mut child = start(Path::new("."), &["batch", "-j", "2"]);
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for id in 0..3 {
        writeln!(stdin, "{}", json!({"id": id, "mathml": X})).unwrap();
        let mut line = String::new();
        stdout.read_line(&mut line).unwrap();
        assert!(line.starts_with(&format!("{{\"id\":{id},")));
    }
    drop(stdout);
    while writeln!(stdin, "{}", json!({"mathml": X})).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_extension_chooses_a_printed_format() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.pdf", &b"%PDF"[..]), ("a.svg", b"<svg"), ("a.png", b"\x89PNG"), ("a.html", b"<!DOCTYPE")]
    {
        assert_eq!(run_in(folder.path(), &["-e", "x^2", "-o", name], "").status, 0);
        assert!(fs::read(folder.path().join(name)).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn a_batch_pdf_has_a_page_for_each_record_and_replies_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let records = [json!({"id": 1, "tex": "x"}), json!({"id": 2, "tex": "\\nonesuch"}), json!({"id": 3})];
    let run = run_in(folder.path(), &["batch", "-o", "all.pdf"], records.map(|record| format!("{record}\n")).concat());
    let errors: Vec<_> = replies(&run).iter().map(|reply| reply["errors"].as_array().unwrap().len()).collect();
    assert_eq!((run.status, errors), (1, vec![0, 1, 1]));
    assert_eq!(lopdf::Document::load(folder.path().join("all.pdf")).unwrap().get_pages().len(), 3);
}

#[test]
fn a_batch_gives_svg() {
    let run = run(&["batch", "--to", "svg"], r#"{"id": 1, "tex": "x"}"#);
    assert!(replies(&run)[0]["svg"].as_str().unwrap().starts_with("<svg"));
}

#[test]
fn an_unfit_font_or_an_oversize_picture_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.otf"), "no font").unwrap();
    for (option, value, says) in [("--math-font", "bad.otf", "damaged"), ("--dpi", "9000000", "beyond the limit")] {
        let run = run_in(folder.path(), &["-e", "x", "-o", "x.png", option, value], "");
        assert!(
            run.status == 2 && run.stderr.contains(says) && !folder.path().join("x.png").exists(),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn an_option_that_a_document_ignores_gets_a_warning_without_a_place() {
    let run = run(&["--width", "3cm", "--message-format", "json"], r"a \bye");
    let warning: Value = serde_json::from_str(&run.stderr).unwrap();
    assert_eq!((run.status, &warning["code"], &warning["file"]), (0, &json!("idle-option"), &Value::Null));
}

#[test]
fn jsonl_is_for_documents_and_has_their_hints() {
    assert_eq!(run(&["--to", "jsonl"], "<math><mi>x</mi></math>").status, 2);
    assert_eq!(run(&["batch", "--to", "jsonl"], "").status, 2);
    let error = &replies(&run(&["--to", "jsonl"], r"a $x+\alpah$ \bye"))[0]["errors"][0];
    assert_eq!((&error["start"], &error["hint"]), (&json!(3), &json!(r"did you mean \alpha?")));
}
