//! Speech and braille.

use std::process::Command;

use mathpress::{BrailleCode, Compiler, DocumentInput, Input, Printer, Speaker, SpeechOptions, mathml::Tree};

fn tree(tex: &str) -> Tree {
    Compiler::default().compile(Input::tex(tex)).tree
}

fn speaker(change: impl FnOnce(&mut SpeechOptions)) -> Speaker {
    let mut options = SpeechOptions::default();
    change(&mut options);
    Speaker::new(&options).unwrap()
}

#[test]
fn formulas_are_spoken_by_their_structure() {
    for (tex, words) in [
        (r"\binom nk", "n choose k"),
        (r"x\equiv y\pmod n", "x is identical to y modulo n"),
        (r"\mathscr F", "script cap f"),
        (r"y'^2", "y prime, squared"),
        (r"R_{jklm}x", "cap r sub j k l m end sub; x"),
        (r"x=1\quad(2)", "x is equal to 1, 2"),
    ] {
        assert_eq!(Speaker::default().speech(&tree(tex)).unwrap(), words);
    }
}

#[test]
fn braille_has_only_what_print_has() {
    assert_eq!(Speaker::default().braille(&tree("R_{jk}")).unwrap(), "⠠⠗⠰⠚⠅");
    assert_eq!(Speaker::default().braille(&tree(r"\int y\,dx")).unwrap(), "⠮⠽⠙⠭");
}

#[test]
fn speakers_of_one_thread_keep_their_own_options() {
    let (other, formula) =
        (speaker(|it| (it.language, it.braille_code) = ("de".into(), BrailleCode::Ueb)), tree("x=1"));
    assert_eq!(other.speech(&formula).unwrap(), "x ist gleich 1");
    assert_eq!(Speaker::default().speech(&formula).unwrap(), "x is equal to 1");
    assert_eq!([&other, &Speaker::default()].map(|it| it.braille(&formula).unwrap()), ["⠰⠭⠀⠐⠶⠀⠼⠁", "⠭⠀⠨⠅⠀⠼⠂"]);
}

#[test]
fn what_cannot_be_spoken_is_an_error() {
    let mut options = SpeechOptions::default();
    options.language = "xx".into();
    assert_eq!(Speaker::new(&options).unwrap_err().code, "not-spoken");
    for tex in ["x+".repeat(6000), format!("{}x{}", r"\sqrt{".repeat(110), "}".repeat(110))] {
        assert_eq!(Speaker::default().speech(&tree(&tex)).unwrap_err().code, "limit");
    }
}

#[test]
fn a_tagged_formula_can_have_its_speech() {
    let source = crate::documents::article("$x^2$");
    let mut document = Compiler::default().compile_document(&DocumentInput::new(&source));
    let alternatives = |document: &_| {
        let bytes = Printer::default().document_to_pdf(document, &mut Vec::new()).unwrap();
        let pdf = lopdf::Document::load_mem(&bytes).unwrap();
        let alternative =
            |object: &lopdf::Object| lopdf::decode_text_string(object.as_dict().ok()?.get(b"Alt").ok()?).ok();
        pdf.objects.values().filter_map(alternative).collect::<Vec<_>>()
    };
    assert_eq!(alternatives(&document), ["$x^2$"]);
    document.add_speech(&Speaker::default());
    assert_eq!(alternatives(&document), ["x squared"]);
}

#[test]
fn the_command_and_its_batches_speak() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.jsonl"), r#"{"id":1,"tex":"x^2"}"#).unwrap();
    let run = |arguments: &[&str]| {
        let done = Command::new(env!("CARGO_BIN_EXE_mathpress")).args(arguments).current_dir(&folder).output().unwrap();
        String::from_utf8(done.stdout).unwrap()
    };
    assert_eq!(run(&["-e", "x^2", "--to", "speech"]), "x squared\n");
    assert!(run(&["-e", "x^2", "--to", "svg", "--alt-text", "speech"]).contains(r#"aria-label="x squared""#));
    assert_eq!(
        run(&["batch", "in.jsonl", "--to", "braille"]),
        "{\"id\":1,\"braille\":\"⠭⠘⠆\",\"errors\":[],\"warnings\":[]}\n"
    );
}
