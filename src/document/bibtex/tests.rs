use std::{fs, path::Path, process::Command};

use super::*;
use crate::document::tex_tree::TexTree;

fn file(name: &str, text: &str) -> Arc<SourceFile> {
    Arc::new(SourceFile::new(name, text))
}

fn request<'a>(databases: &'a [Arc<SourceFile>], keys: &'a [&'a str]) -> Request<'a> {
    Request { databases, keys, limit_factor: LimitFactor::default() }
}

/// The lines that a style writes, and each fault with the text that it points at.
fn outcome(style: &str, database: &str, keys: &str) -> (Option<String>, Vec<String>) {
    let (databases, keys) = ([file("a.bib", database)], keys.split(',').collect::<Vec<_>>());
    let mut faults = Vec::new();
    let text = run_within(3_000_000, &file("a.bst", style), &request(&databases, &keys), &mut faults);
    let show = |fault: &Diagnostic| format!("{}: {fault}", &fault.file.as_ref().unwrap().text[fault.span.clone()]);
    (text, faults.iter().map(show).collect())
}

fn executing(code: &str) -> String {
    format!("ENTRY {{}} {{}} {{}} INTEGERS {{i}} STRINGS {{s}} FUNCTION {{main}} {{ {code} }} READ EXECUTE {{main}}")
}

/// Checks the string that each piece of code leaves.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        let found = outcome(&executing(&format!("{code} write$ newline$")), "", "");
        assert_eq!(found, (Some(format!("{expected}\n")), Vec::new()), "{code}");
    }
}

/// Each entry as `key:title:crossref`.
fn listed(database: &str, keys: &str) -> (String, Vec<String>) {
    let style = r#"ENTRY {title} {} {} MACRO {jan} {"January"}
        FUNCTION {show} { duplicate$ missing$ { pop$ "-" } 'skip$ if$ ":" swap$ * * }
        FUNCTION {misc} { cite$ title show crossref show write$ newline$ }
        FUNCTION {begin} { preamble$ write$ } READ EXECUTE {begin} ITERATE {call.type$}"#;
    let (text, faults) = outcome(style, database, keys);
    (text.unwrap().lines().collect::<Vec<_>>().join("|"), faults)
}

#[test]
fn numbers_and_control() {
    check(&[
        ("#7 #-2 - #1 + int.to.str$", "10"),
        (r#"#2 #1 > #2 #1 < "a" "a" = #1 #2 = + + + int.to.str$"#, "2"),
        (r#""a" chr.to.int$ #1 + int.to.chr$ quote$ *"#, "b\""),
        (r#"#-1 { "yes" } { "no" } if$"#, "no"),
        (r#"#3 'I := { i } { s "x" * 's := i #1 - 'i := } WHILE$ s"#, "xxx"),
        (r#""a" "b" swap$ duplicate$ * * "c" pop$ "d" top$"#, "baa"),
        (r#""  " empty$ "." empty$ - int.to.str$"#, "1"),
    ]);
}

#[test]
fn special_characters_count_as_one() {
    check(&[
        (r#""{\'E}c{ol}e" text.length$ int.to.str$"#, "5"),
        (r#""{\'E}c{ol}e" #3 text.prefix$"#, r"{\'E}c{o}"),
        (r#""{\ss}-{\AA x}~{\rm B}\o, 2" purify$"#, "ss Ax Bo 2"),
        (r#""a{\ae}{\'e}{b}" width$ int.to.str$"#, "3222"),
        (r#""abcdef" #2 #3 substring$ "abcdef" #-2 #3 substring$ * "a" #2 #1 substring$ *"#, "bcdcde"),
        (r#""{a?}" add.period$ "{b}" add.period$ * "" add.period$ *"#, "{a?}{b}."),
        (r#""On {B}ig: The {\AE}r {\bf X}: {\O}N" "t" change.case$"#, r"On {B}ig: The {\ae}r {\bf x}: {\O}n"),
        (r#""a{\ss x}{\'e}{b}{\oe}" "u" change.case$"#, r"A{SSX}{\'E}{b}{\OE}"),
    ]);
}

#[test]
fn names_fall_into_four_parts() {
    for (name, parts) in [
        ("Jean de la Fontaine", "Jean/de~la/Fontaine/"),
        ("van der Berg Smit, Jr, Ann", "Ann/van~der/Berg~Smit/Jr"),
        ("A.~Zorn", "A.//Zorn/"),
        ("Ann Lloyd-Jones", "Ann//Lloyd-Jones/"),
        ("{Barnes and Noble}", "//{Barnes and Noble}/"),
        (r"{\'E}mile {\'a} {von} Zola", r"{\'E}mile/{\'a}/{von}~Zola/"),
    ] {
        check(&[(&format!(r#""X AND {name}" #2 "{{ff}}/{{vv}}/{{ll}}/{{jj}}" format.name$"#), parts)]);
    }
    check(&[
        (r#""A and {B and C} and Band" num.names$ int.to.str$"#, "3"),
        (r#""Jean-Paul Ab Cd Ef Sartre" #1 "{f.~}{ll}{, jj}" format.name$"#, "J.-P. A. C.~E. Sartre"),
        (r#""Al de Lee" #1 "{ff~}{vv~~}{l{}}" format.name$"#, "Al~de~L"),
    ]);
}

#[test]
fn letters_of_unicode_stay_whole() {
    check(&[(r#""Zola, Émile" #1 "{f.}" format.name$"#, "É."), (r#""Čech" #1 text.prefix$"#, "Č")]);
    let (text, faults) = outcome(&executing(r#""aé" #1 #2 substring$ write$ newline$"#), "", "");
    assert_eq!((text.unwrap().as_str(), faults.len()), ("a\u{FFFD}\n", 1));
}

#[test]
fn long_lines_are_broken_at_blanks() {
    let (short, long) = ("x".repeat(77), "x".repeat(90));
    check(&[
        (&format!(r#""{short} a b""#), &format!("{short} a\n  b")),
        (&format!(r#""a {long}   b""#), &format!("a {long}\n  b")),
        (r#""  " write$ newline$ newline$ "a ""#, "\na"),
    ]);
}

#[test]
fn values_are_joined_and_their_blanks_folded() {
    let database = r#"@String{A = "x "} @preamble{"p " # a} @comment{ text }
        @MISC(k(1), Title = a # " {"}  y
          " # 12 # jan # {z }, other = nosuch,) @misc{x=1}"#;
    assert_eq!(listed(database, "K(1),x=1"), ("p x K(1):x {\"} y 12Januaryz:-|x=1:-:-".into(), Vec::new()));
}

#[test]
fn entries_come_in_the_order_of_citation_and_then_of_the_database() {
    assert_eq!(listed("@misc{a} @misc{b} @misc{c}", "c,none,*,B,a").0, "c:-:-|a:-:-|B:-:-");
}

#[test]
fn a_parent_is_listed_if_two_refer_to_it() {
    let database = "@misc{a, crossref={P}} @misc{b, title={B}, crossref={p}} @misc{p, title={T}}";
    assert_eq!(listed(database, "a").0, "a:T:-");
    assert_eq!(listed(database, "a,b").0, "a:T:p|b:B:p|p:T:-");
    assert_eq!(listed(database, "P,a").0, "P:T:-|a:T:P");
}

#[test]
fn a_fault_of_the_database_has_its_place_and_costs_little() {
    for (database, entries, fault) in [
        ("@misc{a, title={T} year=1} @misc{b}", "a:T:-|b:-:-", "y: expected a comma"),
        ("@misc{a, title={T}, title={U}}", "a:T:-", "title: a has a second title"),
        ("@misc{a, title=nosuch}", "a::-", "nosuch: the abbreviation"),
        ("@misc{a} @misc{A, title={T}}", "a:-:-", "A: there is already"),
        ("@misc{a, crossref={z}}", "a:-:-", "a: a refers to z"),
        ("@misc{a, title={T", "a:-:-", "@: this entry never ends"),
        ("@odd{a}", "", "a: the style knows no"),
    ] {
        let (found, faults) = listed(database, "*");
        assert!(found == entries && faults.len() == 1 && faults[0].starts_with(fault), "{found} {faults:?}");
    }
}

#[test]
fn equal_sort_keys_keep_the_order_of_citation() {
    let style = "ENTRY {x y} {} {} FUNCTION {misc} { cite$ write$ } FUNCTION {by.x} { x 'sort.key$ := }
        FUNCTION {by.y} { y 'sort.key$ := } READ ITERATE {by.x} SORT ITERATE {misc} ITERATE {by.y} SORT REVERSE {misc}
        EXECUTE {newline$}";
    assert_eq!(outcome(style, "@misc{a,x=2,y=1} @misc{b,x=1,y=1} @misc{c,x=3,y=0}", "*").0.unwrap(), "bacbac\n");
}

#[test]
fn a_fault_of_the_style_has_its_place_and_the_run_goes_on() {
    for (code, fault) in [
        ("nosuch", "nosuch: nosuch is not defined"),
        ("main", "main: main is not defined"),
        ("pop$", "pop$: the stack is empty"),
        (r#"#1 "a" + pop$"#, "+: this needs an integer, and is given a string"),
        ("cite$", "cite$: this needs an entry, and EXECUTE gives it none"),
        ("#1", "main: this leaves values on the stack"),
        (r#""odd" warning$"#, "warning$: odd"),
    ] {
        let (text, faults) = outcome(&executing(&format!(r#"{code} "x" write$ newline$"#)), "", "");
        assert_eq!((text.unwrap().as_str(), &faults[..]), ("x\n", &[fault.to_owned()][..]));
    }
    let (text, faults) = outcome(&format!("FUNCTON {{a}}\n{{}}\n\n{}", executing("newline$")), "", "");
    assert_eq!((text.unwrap().as_str(), faults.len()), ("\n", 1));
}

#[test]
fn no_style_runs_for_ever() {
    for (code, excess) in [
        ("{ #1 } 'skip$ while$", "too many steps"),
        ("{ #1 } 'pop$ while$", "too many steps"),
        (r#""x" { #1 } { duplicate$ * } while$"#, "too m"),
        (r#"{ #1 } { "x" write$ } while$"#, "too m"),
        ("{ duplicate$ #1 swap$ 'skip$ if$ } duplicate$ #1 swap$ 'skip$ if$", "too deeply"),
        (&"{".repeat(100_000), "no READ"),
    ] {
        let (text, faults) = outcome(&executing(code), "", "");
        assert!(text.is_none() && faults.last().unwrap().contains(excess), "{faults:?}");
    }
    let doubling = "@string{a = a # a}".repeat(60);
    assert!(listed(&format!("@string{{a = {{x}}}} {doubling} @misc{{k, title = a}}"), "k").0.starts_with("k:"));
    let doubling = "@string{b = a # a} @string{a = b # b}".repeat(60);
    assert!(listed(&format!("@string{{a = {{x}}}} {doubling}"), "").1[0].contains("too much text"));
}

const SAMPLE: &str = include_str!("../../../tests/cases/sample.bib");

/// The words of a bibliography, without the markup that the standard styles differ in.
fn words(bbl: &str) -> Vec<String> {
    let plain =
        bbl.replace("\\newblock", "").replace("\\/", "").replace("\\etalchar{+}", "$^+$").replace(['{', '}'], "");
    let entries = plain.split("\\bibitem").skip(1);
    entries.map(|entry| entry.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_built_in_styles_sort_label_and_refer_as_the_standard_ones() {
    let databases = [file("sample.bib", SAMPLE)];
    let entries =
        words(&run_built_in("alpha", &request(&databases, &["talk", "poster", "crowd"]), &mut Vec::new()).unwrap());
    let expected = [
        r"[A\'EC$^+$01]crowd A.~Abel, Zo\'e \'Eluard, Jean-Paul Carr, Di~Dunn, and Ed~Eck. Many hands. \em Notes, 4(2):47--72, May 2001.",
        r"[dlF99a]talk Jean de~la Fontaine. A fable. In Lloyd-Jones \citemeeting, page~7.",
        r"[dlF99b]poster Jean de~la Fontaine. The grasshopper. In Lloyd-Jones \citemeeting.",
        r"[LJ99]meeting Ann Lloyd-Jones, editor. \em Fables, number~3 in Tales, Oslo, 1999. Norse Press. \endthebibliography",
    ];
    assert_eq!(entries, expected);
}

fn real_bibtex(folder: &Path, style: &str, keys: &[&str]) -> String {
    fs::write(folder.join("sample.bib"), SAMPLE).unwrap();
    let aux = format!("\\citation{{{}}}\n\\bibstyle{{{style}}}\n\\bibdata{{sample}}\n", keys.join(","));
    fs::write(folder.join("job.aux"), aux).unwrap();
    Command::new("bibtex").arg("job").current_dir(folder).output().unwrap();
    fs::read_to_string(folder.join("job.bbl")).unwrap()
}

#[test]
#[ignore = "needs TeX Live"]
fn the_result_is_that_of_real_bibtex() {
    let (folder, tree) = (tempfile::tempdir().unwrap(), TexTree::installed().unwrap().with_cache(None));
    let databases = [file("sample.bib", SAMPLE)];
    for style in ["plain", "unsrt", "abbrv", "alpha", "acm", "apalike", "ieeetr", "siam", "amsalpha", "plainnat"] {
        let program = file(style, &fs::read_to_string(tree.locate(&format!("{style}.bst")).unwrap()).unwrap());
        for keys in [&["*"][..], &["talk", "crowd"], &["poster", "talk"]] {
            let (expected, request) = (real_bibtex(folder.path(), style, keys), request(&databases, keys));
            assert_eq!(run(&program, &request, &mut Vec::new()).unwrap(), expected, "{style}");
            if nearest_style(style) == style {
                assert_eq!(
                    words(&run_built_in(style, &request, &mut Vec::new()).unwrap()),
                    words(&expected),
                    "{style}"
                );
            }
        }
    }
}
