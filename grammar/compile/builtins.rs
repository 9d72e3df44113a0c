//! The built-in state of the expander: every name, its meaning, and the modules that can be loaded on top.
//!
//! `kernel/*.tex` is always defined. A `.tex` file in any other folder is a module, whose definitions are compiled
//! here and bound when it is loaded. Those of `math-packages/` also stand in for names that are otherwise undefined.

use std::{
    collections::BTreeMap,
    fmt::Write,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::Path,
};

use super::{
    definitions::{self, Statement},
    document, name_hash,
    symbols::Symbols,
    table,
    tokens::{self, CONTROL, Names, SPACE},
};

/// The first character code of the operand of `\@bind`, which is an index into `BINDINGS`.
const FIRST_BINDING: u32 = 0x1_0000;

struct Builder {
    names: Names,
    symbols: Symbols,
    /// Rust expressions of type `Meaning`, by the token of their name.
    meanings: BTreeMap<u32, String>,
    /// The first module that defines a name, and its meaning there.
    providers: BTreeMap<u32, (usize, String)>,
    pool: Vec<u32>,
    macros: Vec<String>,
    bindings: Vec<String>,
    modules: Vec<String>,
    /// What the names mean in a document before a format has been read, where that is not what they mean in a formula.
    in_documents: BTreeMap<u32, String>,
}

/// The expander's tables, the symbols, and the parser's handlers.
pub fn generate() -> [String; 3] {
    let mut builder = Builder {
        names: Names::new(),
        symbols: Symbols::default(),
        meanings: BTreeMap::new(),
        providers: BTreeMap::new(),
        pool: Vec::new(),
        macros: Vec::new(),
        bindings: Vec::new(),
        modules: Vec::new(),
        in_documents: BTreeMap::new(),
    };
    let mut code = String::new();
    for [name, meaning] in table::rows("primitives.tsv") {
        builder.define(&name, meaning);
    }
    code += &builder.registers();
    let (signatures, handlers) = builder.commands();
    for [name, columns @ ..] in table::rows::<4>("symbols.tsv") {
        let meaning = builder.symbols.add(&name, &columns);
        if name.starts_with('\\') {
            builder.define(&name, meaning);
        }
    }
    let (kernel, mut modules): (Vec<_>, Vec<_>) =
        table::files("", ".tex").into_iter().partition(|f| f.starts_with("kernel/"));
    for file in kernel {
        builder.kernel(&file);
    }
    modules.retain(|file| has_documents() || file.starts_with("math-packages/") || file.starts_with("formats/parts/"));
    modules.sort_by_key(|file| {
        ["math-packages/", "formats/parts/", "classes/article", "packages/"].map(|start| !file.starts_with(start))
    });
    for file in modules {
        builder.module(&file);
    }
    code += &builder.primitives();
    code += &codes();
    code = code + &signatures + &builder.tables();
    let symbols = builder.symbols.generate();
    // A snapshot refers to these tables by number, and so only suits the very same ones.
    let fingerprint =
        BuildHasherDefault::<DefaultHasher>::default().hash_one((&code, &symbols, table::read("fonts.tsv")));
    [format!("{code}pub const FINGERPRINT: u64 = {fingerprint};\n"), symbols, handlers]
}

/// A build for formulas alone leaves out what only documents load, which is a third of its size.
fn has_documents() -> bool {
    std::env::var_os("CARGO_FEATURE_PRINT").is_some()
}

fn codes() -> String {
    let mut rows = String::new();
    for [bank, pairs] in table::rows("codes.tsv") {
        for (character, code) in pairs.split(' ').map(|pair| pair.split_at(1)) {
            write!(rows, "(Bank::{bank}, {:?}, 0x{code}),", character.chars().next().expect("it is split off"))
                .unwrap();
        }
    }
    format!("pub static CODES: &[(Bank, char, i32)] = &[{rows}];\n")
}

impl Builder {
    fn primitives(&mut self) -> String {
        let mut rows = String::new();
        let list = table::read("pdftex.txt");
        for spelling in list.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split(' ')) {
            let name = self.names.token(&table::unescape(spelling));
            if let Some(meaning) = self.in_documents.get(&name).or(self.meanings.get(&name)) {
                writeln!(rows, "(Name({}), {meaning}),", name & !CONTROL).unwrap();
            }
        }
        format!("pub static PRIMITIVES: &[(Name, Meaning)] = &[{rows}];\n")
    }

    fn define(&mut self, name: &str, meaning: String) {
        let token = self.names.token(name.strip_prefix('\\').unwrap_or_else(|| panic!("{name} lacks a backslash")));
        assert!(self.meanings.insert(token, meaning).is_none(), "{name} is in two rows");
    }

    fn registers(&mut self) -> String {
        let mut defaults = Vec::new();
        for [kind, value, names] in table::rows("registers.tsv") {
            let value: f64 = value.parse().unwrap_or_else(|_| panic!("registers.tsv: {value} is no number"));
            for name in names.split(' ') {
                self.define(name, format!("Meaning::Register(Slot::named(Bank::{kind}, {}))", defaults.len()));
                defaults.push(if kind == "Count" { value } else { value * 65536.0 }.round() as i32);
            }
        }
        format!("pub static REGISTER_DEFAULTS: &[i32] = &{defaults:?};\n")
    }

    fn commands(&mut self) -> (String, String) {
        let (mut signatures, mut handlers) = (String::new(), String::new());
        for (index, [name, signature, handler]) in table::rows("commands.tsv").into_iter().enumerate() {
            self.define(&name, format!("Meaning::Command(CommandId({index}))"));
            writeln!(signatures, "{:?},", signature.trim_matches('-')).unwrap();
            let (function, data) = table::call(&handler);
            writeln!(handlers, "|parser| {function}(parser, {data}),").unwrap();
        }
        (
            format!("pub static SIGNATURES: &[&str] = &[{signatures}];\n"),
            format!("pub static HANDLERS: &[Handler] = &[{handlers}];\n"),
        )
    }

    fn statements(&mut self, file: &str) -> Vec<Statement> {
        let tokens = self.names.tokenize(&(super::signatures::omissions(file) + &table::read(file)));
        let mut statements = Vec::new();
        let symbols = file.replace(".tex", ".tsv");
        if Path::new("grammar").join(&symbols).exists() {
            for [name, columns @ ..] in table::rows::<4>(&symbols) {
                statements.push(Statement::Symbol { name: self.names.token(&name[1..]), columns });
            }
        }
        if file == "formats/parts/primitives.tex" {
            for (name, meaning) in document::meanings() {
                statements.push(Statement::Primitive { name: self.names.token(&name[1..]), meaning });
            }
        }
        statements.extend(definitions::statements(file, &tokens, &mut self.names));
        statements
    }

    /// The name that a statement defines and its meaning, where that is known before run time.
    fn evaluate(&mut self, statement: &Statement, local: &BTreeMap<u32, String>) -> Option<(u32, String)> {
        match statement {
            Statement::Macro { name, pattern, body, traits } => {
                let [start, middle] = [self.pool.len(), self.pool.len() + pattern.len()];
                self.pool.extend(pattern.iter().chain(body));
                self.macros.push(format!("Macro::built_in({start}, {middle}, {}, {traits})", self.pool.len()));
                Some((*name, format!("Meaning::Macro(MacroId({}))", self.macros.len() - 1)))
            }
            Statement::Symbol { name, columns } => Some((*name, self.symbols.add("\\", columns))),
            Statement::Let { name, source } if source & CONTROL == 0 => {
                Some((*name, format!("Meaning::Character(Value({source}))")))
            }
            Statement::Let { name, source } => Some((*name, local.get(source).or(self.meanings.get(source))?.clone())),
            Statement::Primitive { name, meaning } => Some((*name, meaning.clone())),
            Statement::Other(_) => None,
        }
    }

    fn kernel(&mut self, file: &str) {
        for statement in self.statements(file) {
            match (self.evaluate(&statement, &BTreeMap::new()), statement) {
                (Some((name, meaning)), _) => _ = self.meanings.insert(name, meaning),
                (None, Statement::Other(SPACE)) => {}
                (None, Statement::Other(token) | Statement::Let { source: token, .. }) => {
                    panic!("grammar/{file}: cannot use {:?} {:?}", self.names.spelling(token), tokens::char_of(token))
                }
                (None, _) => unreachable!("every other statement defines a name"),
            }
        }
    }

    fn module(&mut self, file: &str) {
        let (bind, assign) = (self.names.token("@bind"), self.names.token("let"));
        let (mut program, mut local, mut copies) = (Vec::new(), BTreeMap::new(), Vec::new());
        let sizes = [self.pool.len(), self.macros.len(), self.bindings.len()];
        for statement in self.statements(file) {
            let binding = self.evaluate(&statement, &local);
            match (statement, &binding) {
                (Statement::Other(token), _) => program.push(token),
                // The source of a \let may have been redefined by the time that the module is loaded.
                (Statement::Let { name, source }, _) => {
                    program.extend([assign, name, tokens::other('='), SPACE, source]);
                    // A style is loaded to provide a name, so its meaning need not be known.
                    if file.starts_with("packages/") && binding.is_none() {
                        copies.push((name, "Meaning::Undefined".to_owned()));
                    }
                }
                (_, Some((name, meaning))) => {
                    let operand = char::from_u32(FIRST_BINDING + self.bindings.len() as u32).expect("few bindings");
                    program.extend([bind, tokens::other(operand)]);
                    self.bindings.push(format!("(Name({}), {meaning})", name & !CONTROL));
                }
                (_, None) => unreachable!("every other statement defines a name"),
            }
            local.extend(binding);
        }
        // Nothing can load it then. Its names are kept, since the engine uses some and hints use others.
        if !file.starts_with("math-packages/") && !has_documents() {
            self.pool.truncate(sizes[0]);
            self.macros.truncate(sizes[1]);
            self.bindings.truncate(sizes[2]);
            program.clear();
            copies.extend(std::mem::take(&mut local).into_keys().map(|name| (name, "Meaning::Undefined".to_owned())));
            copies.retain(|(name, _)| self.names.spelling(*name).is_some_and(|name| !name.contains('@')));
        }
        if file == "formats/parts/primitives.tex" {
            self.in_documents.clone_from(&local);
        }
        for (name, meaning) in local.into_iter().chain(copies) {
            self.providers.entry(name).or_insert((self.modules.len(), meaning));
        }
        let (folder, name) = file.trim_end_matches(".tex").rsplit_once('/').expect("modules lie in folders");
        let start = self.pool.len();
        self.pool.extend(program);
        self.modules
            .push(format!("Module {{ folder: {folder:?}, name: {name:?}, program: {start}..{} }}", self.pool.len()));
    }

    fn tables(&self) -> String {
        let spellings = &self.names.spellings;
        assert!(2 * spellings.len() < name_hash::SLOTS, "the table of names is too full");
        let mut index = vec![u16::MAX; name_hash::SLOTS];
        let (mut meanings, mut ends, mut length) = (String::new(), Vec::new(), 0);
        for (id, spelling) in spellings.iter().enumerate() {
            let mut slots = (name_hash::first_slot(spelling)..).map(|slot| slot % name_hash::SLOTS);
            let slot = slots.find(|&slot| index[slot] == u16::MAX);
            index[slot.expect("the search has no end")] = id as u16;
            meanings += self.meanings.get(&(CONTROL | id as u32)).map_or("Meaning::Undefined", String::as_str);
            meanings += ",\n";
            length += spelling.len();
            ends.push(length);
        }
        let providers: String = self
            .providers
            .iter()
            .map(|(name, (module, meaning))| format!("(Name({}), {module}, {meaning}),\n", name & !CONTROL))
            .collect();
        format!(
            "pub const FIRST_BINDING: u32 = {FIRST_BINDING};\n\
             pub static SPELLINGS: &str = {:?};\npub static SPELLING_ENDS: &[u32] = &{ends:?};\n\
             pub static NAME_INDEX: &[u16] = &{index:?};\npub static MEANINGS: &[Meaning] = &[{meanings}];\n\
             pub static PROVIDERS: &[(Name, u16, Meaning)] = &[{providers}];\npub static POOL: &[u32] = &{:?};\n\
             pub static MACROS: &[Macro] = &[{}];\npub static BINDINGS: &[(Name, Meaning)] = &[{}];\n\
             pub static MODULES: &[Module] = &[{}];\n",
            spellings.concat(),
            self.pool,
            self.macros.join(",\n"),
            self.bindings.join(",\n"),
            self.modules.join(",\n"),
        )
    }
}
