//! What builds rely on: dependency files, watching, completions and the manual page.

use std::{
    fs,
    io::{BufRead, BufReader},
    iter,
    path::Path,
    process::Command,
    sync::mpsc,
    thread,
    time::{Duration, SystemTime},
};

use crate::command_line::{run, run_in, start};

#[test]
fn the_depfile_lists_every_file_read() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a $.mml"), "<mi>x</mi>").unwrap();
    fs::write(folder.path().join("#.tsv"), "").unwrap();
    assert_eq!(
        run_in(folder.path(), &["a $.mml", "--notations", "#.tsv", "-o", "b.mml", "--depfile", "b.d"], "").status,
        0
    );
    let expected = "b.mml: a\\ $$.mml \\#.tsv\na\\ $$.mml:\n\\#.tsv:\n";
    assert_eq!(fs::read_to_string(folder.path().join("b.d")).unwrap(), expected);
}

#[cfg(unix)]
#[test]
fn no_name_changes_the_meaning_of_a_depfile() {
    let folder = tempfile::tempdir().unwrap();
    let rule = |name: &str| {
        fs::write(folder.path().join(name), "").unwrap();
        let run = run_in(folder.path(), &["-e", "x", "--preamble", name, "-o", "b.mml", "--depfile", "b.d"], "");
        (run.status == 0).then(|| fs::read_to_string(folder.path().join("b.d")).unwrap())
    };
    assert_eq!(rule(r"a\ b").unwrap(), "b.mml: a\\\\\\ b\na\\\\\\ b:\n");
    for name in ["CC=a", "a;b", "a|b", "a'b", "a&b", "a?b", "a*b", "a\nb"] {
        let text = rule(name).unwrap();
        let link = text.lines().next().unwrap().strip_prefix("b.mml: ").unwrap();
        assert!(fs::read_link(folder.path().join(link)).unwrap().ends_with(name), "{text}");
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs Make and Ninja"]
fn make_and_ninja_convert_again_only_after_a_change() {
    let recipe = format!(
        "'{}' -e x --preamble \"$$NAME\" -o b.mml --depfile b.d && echo >> runs",
        env!("CARGO_BIN_EXE_mathpress")
    );
    let scripts = [
        ("make", "Makefile", format!("b.mml:\n\t{recipe}\n-include b.d\n")),
        ("ninja", "build.ninja", format!("rule convert\n command = {recipe}\n depfile = b.d\nbuild b.mml: convert\n")),
    ];
    for (tool, file, script) in scripts {
        for name in ["it's", "a&b", "why?", "a;b|c*", "a b#$:c", "a:", "a\\", "a=%", "a(b)", "a (1) {2}.tex", "<\"é\">"]
        {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join(file), &script).unwrap();
            let source = fs::File::create(folder.path().join(name)).unwrap();
            let runs = || {
                assert!(Command::new(tool).current_dir(&folder).env("NAME", name).output().unwrap().status.success());
                fs::read(folder.path().join("runs")).unwrap().len()
            };
            assert_eq!((runs(), runs()), (1, 1), "{tool} {name}");
            source.set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
            assert_eq!(runs(), 2, "{tool} {name}");
        }
    }
}

#[test]
fn watching_converts_again_after_a_change() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str| fs::write(folder.path().join("a.mml"), format!("<mi>{name}</mi>")).unwrap();
    write("first");
    let mut child = start(folder.path(), &["a.mml", "--watch"]);
    let (stdout, (sender, receiver)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
    thread::spawn(move || stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let mut lines = iter::from_fn(|| receiver.recv_timeout(Duration::from_secs(60)).ok());
    let first = lines.next();
    write("second");
    let second = lines.find(|line| line.contains("second"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.unwrap().contains("first") && second.is_some());
}

#[test]
fn completions_and_the_manual_know_every_command() {
    for arguments in [&["completions", "bash"][..], &["completions", "fish"], &["man"]] {
        let text = run(arguments, "").stdout.replace("\\-", "-");
        assert!(["depfile", "time-limit", "jobs"].iter().all(|option| text.contains(option)), "{arguments:?}");
    }
}

#[test]
fn the_manual_of_the_command_line_names_every_option() {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/command-line.md")).unwrap();
    let help = ["--help", "batch --help", "corpus --help"]
        .map(|words| run(&words.split(' ').collect::<Vec<_>>(), "").stdout)
        .concat();
    for option in help.split_whitespace().filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic)) {
        assert!(manual.contains(option), "{option}");
    }
}

#[test]
fn a_depfile_overwrites_neither_input_nor_output() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.tex"), "x").unwrap();
    for depfile in ["f.tex", "./f.mml"] {
        assert_eq!(run_in(folder.path(), &["f.tex", "-o", "f.mml", "--depfile", depfile], "").status, 2);
    }
    assert_eq!(fs::read_to_string(folder.path().join("f.tex")).unwrap(), "x");
    assert!(fs::read_to_string(folder.path().join("f.mml")).unwrap().starts_with("<math"));
}

#[test]
fn the_help_of_each_subcommand_says_what_it_does() {
    for (command, start) in
        [("batch", "Convert a stream"), ("check", "Report"), ("corpus", "Convert a folder"), ("pandoc", "Work")]
    {
        assert!(run(&[command, "--help"], "").stdout.starts_with(start), "{command}");
    }
}
