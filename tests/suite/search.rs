//! Where the command looks for a document's files: TEXINPUTS and the TeX tree.

use std::{fs, path::Path};

use tempfile::TempDir;

use crate::command_line::{command, run_in};

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The status of converting `paper.tex` with a variable set, and what is written to either stream.
fn convert_with(folder: &Path, variable: &str, value: &str, more: &[&str]) -> (i32, String) {
    let output = command(folder, &["paper.tex"]).args(more).env(variable, value).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn two_slashes_in_texinputs_are_any_run_of_folders() {
    let folder = folder_with(&[("paper.tex", r"\input part \bye"), ("styles/a/b/part.tex", "Found.")]);
    for (value, is_found) in [
        ("styles//", true),
        ("styles///", true),
        ("styles//b", true),
        (".//", true),
        ("styles", false),
        ("styles//a", false),
    ] {
        let (status, text) = convert_with(folder.path(), "TEXINPUTS", value, &[]);
        assert_eq!((status == 0, text.contains("Found.")), (is_found, is_found), "{value}");
    }
}

#[test]
fn a_folder_that_is_no_tree_is_refused() {
    let folder = folder_with(&[("paper.tex", r"Text.\bye"), ("papers/a.tex", r"Text.\bye")]);
    for start in [&["paper.tex"][..], &["check", "paper.tex"], &["corpus", "papers", "-o", "out"]] {
        let run = run_in(folder.path(), &[start, &["--tex-tree", "papers"]].concat(), "");
        assert!(run.status == 2 && run.stderr.contains("--tex-tree: papers is no TeX tree"), "{}", run.stderr);
    }
    let (status, text) = convert_with(folder.path(), "MATHPRESS_TEX_TREE", "absent", &[]);
    assert!(status == 2 && text.contains("MATHPRESS_TEX_TREE: absent is no TeX tree"), "{text}");
    assert_eq!(convert_with(folder.path(), "MATHPRESS_TEX_TREE", "absent", &["--tex-tree", "none"]).0, 0);
}

#[test]
fn the_depfile_lists_the_files_of_the_tree() {
    let folder = folder_with(&[("paper.tex", r"\input part \bye"), ("tree/tex/plain/a/part.tex", "Found.")]);
    let outcome = convert_with(folder.path(), "MATHPRESS_TEX_TREE", "tree", &["-o", "a.html", "--depfile", "a.d"]);
    assert_eq!(outcome, (0, String::new()));
    assert!(fs::read_to_string(folder.path().join("a.d")).unwrap().contains("part.tex:"));
}
