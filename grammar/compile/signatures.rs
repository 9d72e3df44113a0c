//! Commands that are declared with a signature, keys, and the rows of `omissions.tsv`.

use super::{
    definitions::{LONG, PROTECTED, Reader, Statement},
    table,
    tokens::{self, BEGIN_GROUP, END_GROUP, SPACE},
};

/// The definitions that `omissions.tsv` asks of a module, as TeX.
pub fn omissions(file: &str) -> String {
    let module =
        file.trim_end_matches(".tex").split_once('/').filter(|(folder, _)| matches!(*folder, "classes" | "packages"));
    let mut text = String::new();
    for [owner, treatment, names, reason] in table::rows("omissions.tsv") {
        for item in names.split(", ").filter(|_| module.is_some_and(|(_, name)| name == owner)) {
            let (name, signature) = item.split_once(':').unwrap_or((item, ""));
            let body = match treatment.as_str() {
                "ignored" => String::new(),
                "warned" => format!("\\doc@omitted{{{}}}{{{reason}}}", name.trim_matches(['{', '}'])),
                _ => panic!("omissions.tsv: {treatment} is no treatment"),
            };
            if name.starts_with('\\') {
                text += &format!("\\NewDocumentCommand{name}{{{signature}}}{{{body}}}\n");
            } else if name.starts_with('{') {
                text += &format!("\\NewDocumentEnvironment{name}{{{signature}}}{{{body}}}{{}}\n");
            }
        }
    }
    text
}

impl Reader<'_> {
    /// `\NewDocumentCommand\name{signature}{body}`.
    pub(super) fn document_command(&mut self) {
        let name = self.argument()[0];
        self.with_signature(name, PROTECTED);
    }

    /// `\NewDocumentEnvironment{name}{signature}{begin}{end}`. The end cannot use the arguments.
    pub(super) fn document_environment(&mut self) {
        let spelling = self.text();
        let (begin, end) = (self.names.token(&spelling), self.names.token(&format!("end{spelling}")));
        self.with_signature(begin, 0);
        let body = self.body();
        self.statements.push(Statement::Macro { name: end, pattern: Vec::new(), body, traits: 0 });
    }

    fn with_signature(&mut self, name: u32, traits: u8) {
        let (signature, body) = (self.argument(), self.body());
        let types = self.part(&signature).argument_types();
        let pattern = (0..types.len() as u32).map(tokens::argument).collect();
        if types.iter().all(|&letter| letter == 'm') {
            return self.statements.push(Statement::Macro { name, pattern, body, traits: traits | LONG });
        }
        let code = format!("{}@code@{}", self.names.spelling(name).expect("it is a command"), self.file);
        let code = self.names.token(&code);
        let call = [vec![self.names.token("@arguments"), BEGIN_GROUP], signature, vec![END_GROUP, code]].concat();
        self.statements.push(Statement::Macro { name: code, pattern, body, traits: LONG });
        self.statements.push(Statement::Macro { name, pattern: Vec::new(), body: call, traits });
    }

    /// The letter of each argument of the signature that is being read.
    fn argument_types(&mut self) -> Vec<char> {
        let mut types = Vec::new();
        while !self.rest.is_empty() {
            let letter = tokens::char_of(self.next()).unwrap_or('\\');
            let details = match letter {
                ' ' | '!' | '+' => continue,
                'm' | 's' | 'o' | 'g' | 'v' | 'b' => 0,
                't' | 'O' | 'G' => 1,
                'd' | 'r' => 2,
                'D' | 'R' => 3,
                _ => panic!("grammar/{}: {letter} is no type of argument", self.file),
            };
            (0..details).for_each(|_| drop(self.argument()));
            types.push(letter);
        }
        types
    }

    /// `\DeclareKeys[family]{key|synonym .property = value, …}`. `grammar/README.md` lists the properties.
    pub(super) fn keys(&mut self) {
        let family: String = self.optional().unwrap_or_default().into_iter().filter_map(tokens::char_of).collect();
        let list = self.argument();
        let mut list = self.part(&list);
        let mut statements = Vec::new();
        while list.rest.iter().any(|&token| token != SPACE) {
            let head: String = list.until(tokens::other('=')).into_iter().filter_map(tokens::char_of).collect();
            let Some((keys, property)) = head.trim().rsplit_once(" .") else {
                panic!("grammar/{}: {head} has no property", list.file)
            };
            let value = list.until(tokens::other(','));
            let body = list.key_body(&family, property, &value);
            for key in keys.trim().split('|') {
                let pattern = (0..if key == "*" { 2 } else { 1 }).map(tokens::argument).collect();
                let name = list.names.token(&format!("KV@{family}@{key}"));
                statements.push(Statement::Macro { name, pattern, body: body.clone(), traits: LONG });
            }
        }
        self.statements.extend(statements);
    }

    fn key_body(&mut self, family: &str, property: &str, value: &[u32]) -> Vec<u32> {
        let (before, after) = match property {
            "code" => (String::new(), ""),
            "store" => ("\\edef".to_owned(), "{\\unexpanded{#1}}"),
            "length" => ("\\setlength".to_owned(), "{#1}"),
            "if" => ("\\doc@setswitch{".to_owned(), "}{#1}"),
            "meta" => (format!("\\doc@keys{{{family}}}{{"), "}"),
            _ => panic!("grammar/{}: .{property} is no property of keys", self.file),
        };
        let value = self.part(value).argument();
        let body = [self.names.tokenize(&before), value, self.names.tokenize(after)].concat();
        self.with_arguments(&body)
    }
}
