//! The lists of docs/support.md come from `grammar/`. With `UPDATE_CASES=1` they are rewritten.

use std::{collections::BTreeSet, fmt::Write, fs, path::PathBuf};

use mathpress::{Compiler, Input};

const MARK: &str = "<!-- All below comes from grammar/. Rewrite it with: UPDATE_CASES=1 cargo test support -->\n";
const DEFINERS: [&str; 5] = ["\\NewDocumentCommand\\", "\\def\\", "\\let\\", "\\newcommand\\", "\\@symbol\\"];
/// A table of more symbols than this is linked to, and not repeated.
const MOST_LISTED: usize = 1000;

fn path(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn read(file: &str) -> String {
    fs::read_to_string(path(file)).unwrap_or_default().replace("\r\n", "\n")
}

fn rows(file: &str) -> Vec<Vec<String>> {
    let text = read(&format!("grammar/{file}"));
    text.lines().filter(|row| !row.starts_with('#')).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}

/// The names of the macro files in a folder of `grammar/`.
fn macro_files(folder: &str) -> BTreeSet<String> {
    let files = fs::read_dir(path("grammar").join(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    files.filter_map(|file| Some(file.to_str()?.strip_suffix(".tex")?.to_owned())).collect()
}

/// What authors can type of the things that a macro file defines outside braces.
#[derive(Default)]
struct Names {
    commands: BTreeSet<String>,
    environments: BTreeSet<String>,
}

impl Names {
    fn add_table(&mut self, file: &str) {
        let names = rows(file).into_iter().filter_map(|row| Some(row[0].strip_prefix('\\')?.to_owned()));
        self.commands.extend(names.filter(|name| !name.contains('@')));
    }

    fn add_macros(&mut self, file: &str) {
        let text = read(&format!("grammar/{file}"));
        let mut depth = 0;
        for line in text.lines().filter(|line| !line.starts_with('%')) {
            let mut is_escaped = false;
            for (at, character) in line.char_indices() {
                match character {
                    _ if std::mem::take(&mut is_escaped) => {}
                    '{' => depth += 1,
                    '}' => depth -= 1,
                    '\\' => {
                        is_escaped = true;
                        self.add_definition(if depth == 0 { &line[at..] } else { "" });
                    }
                    _ => {}
                }
            }
        }
    }

    fn add_definition(&mut self, text: &str) {
        if let Some((name, _)) = text.strip_prefix("\\newenvironment{").and_then(|rest| rest.split_once('}')) {
            self.environments.insert(name.trim_end_matches("@env").to_owned());
        } else if let Some(rest) = DEFINERS.iter().find_map(|definer| text.strip_prefix(definer)) {
            let length = rest.find(|next: char| !next.is_ascii_alphabetic() && next != '@').unwrap_or(rest.len());
            let name = &rest[..length.max(1)];
            if name.starts_with("end") && self.commands.remove(&name[3..]) {
                self.environments.insert(name[3..].to_owned());
            } else if !name.contains('@') {
                self.commands.insert(name.to_owned());
            }
        }
    }

    fn of_package(name: &str) -> Self {
        let mut names = Self::default();
        names.add_macros(&format!("math-packages/{name}.tex"));
        names.add_table(&format!("math-packages/{name}.tsv"));
        names
    }

    fn write(&self, page: &mut String) {
        list(page, "", self.commands.iter().map(|name| code(&format!("\\{name}"))));
        list(page, "Environments:", self.environments.iter().map(|name| code(name)));
    }
}

fn code(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

/// A paragraph of items, if there are any.
fn list(page: &mut String, lead: &str, items: impl Iterator<Item = String>) {
    let mut lines = vec![lead.to_owned()];
    for item in items {
        match lines.last_mut().filter(|line| line.chars().count() + item.chars().count() < 120) {
            Some(line) => *line = format!("{line} {item}").trim_start().to_owned(),
            None => lines.push(item),
        }
    }
    if lines != [lead] {
        writeln!(page, "\n{}", lines.join("\n")).unwrap();
    }
}

fn unit_names() -> Vec<String> {
    let names = |row: Vec<String>| -> Vec<_> {
        row[1].split(' ').map(|entry| entry.split('=').next().unwrap().into()).collect()
    };
    rows("siunitx/units.tsv").into_iter().flat_map(names).collect()
}

fn write_package(page: &mut String, name: &str) {
    let source = read(&format!("grammar/math-packages/{name}.tex"));
    let summary: Vec<_> = source.lines().map_while(|line| line.strip_prefix("% ")).collect();
    writeln!(page, "\n### {name}\n\n{}", summary.join("\n")).unwrap();
    let aliases = rows("math-packages/aliases.tsv").into_iter().filter(|row| row[0] == name);
    list(page, "Also loaded as:", aliases.flat_map(|row| row[1].split(' ').map(code).collect::<Vec<_>>()));
    let (mut names, table) = (Names::of_package(name), format!("math-packages/{name}.tsv"));
    if let count @ MOST_LISTED.. = rows(&table).len() {
        writeln!(page, "\nThere are {count} [symbols](../grammar/{table}), and:").unwrap();
        names = Names::default();
        names.add_macros(&format!("math-packages/{name}.tex"));
    }
    names.write(page);
    if name == "siunitx" {
        let operators = ["per", "tothe", "raiseto", "of", "cancel", "highlight"].map(String::from);
        list(page, "Inside a unit:", operators.into_iter().chain(unit_names()).map(|name| code(&format!("\\{name}"))));
        let options = rows("siunitx/options.tsv").into_iter();
        list(page, "Options:", options.flat_map(|row| row[0].split(' ').map(code).collect::<Vec<_>>()));
    }
}

fn generated() -> String {
    let mut page = String::from("\n## Packages that are not supported\n\n| package | known by |\n| --- | --- |\n");
    for row in rows("unsupported.tsv") {
        writeln!(page, "| {} | {} |", row[0], row[1].split(' ').map(code).collect::<Vec<_>>().join(" ")).unwrap();
    }
    page += "\n## Always defined\n\n### Commands\n";
    let mut core = Names::default();
    ["commands.tsv", "primitives.tsv"].iter().for_each(|table| core.add_table(table));
    macro_files("kernel").iter().for_each(|file| core.add_macros(&format!("kernel/{file}.tex")));
    core.write(&mut page);
    page += "\n### Symbols\n";
    let symbols = rows("symbols.tsv").into_iter().filter(|row| row[0].starts_with('\\'));
    let shown =
        |row: Vec<String>| if row[1].is_ascii() { code(&row[0]) } else { format!("{} {}", code(&row[0]), row[1]) };
    list(&mut page, "", symbols.map(shown).map(|item| item.replace("\\u{338}", "\u{338}")));
    page += "\n## Packages\n";
    macro_files("math-packages").iter().for_each(|name| write_package(&mut page, name));
    page += "\n## Documents\n\nWhat the built-in classes and packages accept and do not follow. Any other option or key that one of them does not\nknow gets the warning `unsupported-option`. With a TeX tree, the real file is read in place of most warnings.\n";
    write_omissions(&mut page);
    page
}

fn write_omissions(page: &mut String) {
    *page += "\n| class or package | what | message | why |\n| --- | --- | --- | --- |\n";
    let mut omissions = rows("omissions.tsv");
    omissions.sort_by_key(|row| row[0].to_lowercase());
    for row in omissions {
        let names: Vec<_> = row[2].split(", ").filter_map(|item| item.split(':').next()).map(code).collect();
        let owner = if row[0] == "-" { "(whole packages)" } else { &row[0] };
        let message = if row[1] == "warned" { "a warning" } else { "none" };
        writeln!(page, "| {} | {} | {message} | {} |", owner, names.join(" "), row[3]).unwrap();
    }
}

/// Those of the commands that are undefined in a lone formula, or that use one which is.
pub fn undefined<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut compiler = Compiler::default();
    let is_undefined = |name: &&str| {
        let formula = compiler.compile(Input::tex(&format!("\\{name}{{1}}{{2}}{{3}}{{4}}")));
        formula.diagnostics.iter().any(|diagnostic| diagnostic.code == "undefined-command")
    };
    names.filter(is_undefined).collect()
}

#[test]
fn the_page_lists_what_the_tables_define() {
    let page = read("docs/support.md");
    let (head, lists) = page.split_once(MARK).expect("the page has its mark");
    if std::env::var_os("UPDATE_CASES").is_some() {
        return fs::write(path("docs/support.md"), [head, MARK, &generated()].concat()).unwrap();
    }
    assert!(lists == generated(), "docs/support.md has drifted; run UPDATE_CASES=1 cargo test support");
}

#[test]
fn every_package_loads_and_its_commands_work_without_it() {
    for package in macro_files("math-packages") {
        let loaded = Compiler::default().compile(Input::tex(&format!("\\usepackage{{{package}}}")));
        assert!(loaded.diagnostics.is_empty() && loaded.tree.first_child(loaded.tree.root()).is_none(), "{package}");
        let names = Names::of_package(&package);
        assert_eq!(undefined(names.commands.iter().map(String::as_str)), Vec::<&str>::new(), "in {package}");
    }
}

#[test]
fn every_unit_and_prefix_converts() {
    let mut compiler = Compiler::default();
    for name in unit_names() {
        let formula = compiler.compile(Input::tex(&format!("\\qty{{1}}{{\\metre\\{name}\\second}}")));
        assert!(formula.diagnostics.is_empty(), "{name}");
    }
}
