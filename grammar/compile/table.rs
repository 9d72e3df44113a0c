//! Reading tab-separated tables and writing generated code.

use std::{env, fs, path::Path};

/// The rows of `grammar/<name>`, without blank lines and `#` comments. Short rows are padded to `N` columns.
pub fn rows<const N: usize>(name: &str) -> Vec<[String; N]> {
    let is_row = |line: &&str| !line.is_empty() && !line.starts_with("# ") && *line != "#";
    let split = |line: &str| {
        assert!(line.split('\t').count() <= N, "grammar/{name}: more than {N} columns in {line:?}");
        let mut fields = line.split('\t');
        std::array::from_fn(|_| unescape(fields.next().unwrap_or_default()))
    };
    read(name).lines().filter(is_row).map(split).collect()
}

/// The name and the arguments of a field such as `warn(CODE)`, which may be a name alone.
pub fn call(field: &str) -> (&str, &str) {
    field.strip_suffix(')').and_then(|call| call.split_once('(')).unwrap_or((field, ""))
}

/// The files with an ending in a folder of `grammar/` and in those below it, sorted.
pub fn files(folder: &str, ending: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new("grammar").join(folder)).expect("grammar/ is readable");
    let mut paths = Vec::new();
    for entry in entries.flatten() {
        let path = format!("{folder}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            paths.extend(files(&format!("{path}/"), ending));
        } else if path.ends_with(ending) {
            paths.push(path);
        }
    }
    paths.sort();
    paths
}

pub fn read(name: &str) -> String {
    fs::read_to_string(Path::new("grammar").join(name)).unwrap_or_else(|error| panic!("grammar/{name}: {error}"))
}

/// Replaces each `\u{HEX}`, which tables use for characters that are invisible or combine.
pub fn unescape(field: &str) -> String {
    let mut pieces = field.split("\\u{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decoded = piece
            .split_once('}')
            .and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest)));
        let (character, rest) = decoded.unwrap_or_else(|| panic!("bad escape in {field:?}"));
        text.push(character);
        text.push_str(rest);
    }
    text
}

pub fn emit(name: &str, code: &str) {
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join(name), code).expect("OUT_DIR is writable");
}
