//! Finds the definitions at the top level of a macro file, so that they need not be made at run time.

use super::tokens::{self, BEGIN_GROUP, END_GROUP, Names, OPTIONAL, PARAMETER, SPACE};

pub const PROTECTED: u8 = 1;
pub const LONG: u8 = 2;

pub enum Statement {
    Macro {
        name: u32,
        pattern: Vec<u32>,
        body: Vec<u32>,
        /// The bits of `Traits` in `src/tex/macros.rs`.
        traits: u8,
    },
    Let {
        name: u32,
        source: u32,
    },
    /// `\@symbol\name{text}{class}{flags}`, which says what a row of `symbols.tsv` says.
    Symbol {
        name: u32,
        columns: [String; 3],
    },
    /// A row of a table in `document/`.
    Primitive {
        name: u32,
        meaning: String,
    },
    /// A token that is left for the expander to execute.
    Other(u32),
}

pub fn statements(file: &str, tokens: &[u32], names: &mut Names) -> Vec<Statement> {
    let mut reader = Reader { file, rest: tokens, names, statements: Vec::new() };
    while !reader.rest.is_empty() {
        reader.statement();
    }
    reader.statements
}

pub struct Reader<'a> {
    pub file: &'a str,
    pub rest: &'a [u32],
    pub names: &'a mut Names,
    pub statements: Vec<Statement>,
}

impl Reader<'_> {
    /// A reader of other tokens of the same file.
    pub fn part<'b>(&'b mut self, rest: &'b [u32]) -> Reader<'b> {
        Reader { file: self.file, rest, names: self.names, statements: Vec::new() }
    }

    fn statement(&mut self) {
        let is_prefixed = matches!(self.statements.last(), Some(&Statement::Other(last))
            if matches!(self.names.spelling(last), Some("expandafter" | "global" | "protected" | "doc@onrealkernel")));
        let token = self.next();
        let word = self.names.spelling(token).filter(|_| !is_prefixed).unwrap_or_default().to_owned();
        let def = self.names.token("def");
        match word.as_str() {
            "def" => self.def(0),
            "protected" if self.eat(def) => self.def(PROTECTED),
            "long" if self.eat(def) => self.def(LONG),
            "newcommand" => {
                let name = self.argument()[0];
                self.command(name);
            }
            "newenvironment" => {
                let spelling = self.text();
                let (begin, end) = (self.names.token(&spelling), self.names.token(&format!("end{spelling}")));
                self.command(begin);
                let body = self.body();
                self.statements.push(Statement::Macro { name: end, pattern: Vec::new(), body, traits: 0 });
            }
            "NewDocumentCommand" => self.document_command(),
            "NewDocumentEnvironment" => self.document_environment(),
            "DeclareKeys" => self.keys(),
            "let" => {
                let name = self.next();
                self.eat(tokens::other('='));
                let source = self.next();
                self.statements.push(Statement::Let { name, source });
            }
            "doc@ignored" => self.idle_macros(&[]),
            "doc@gobbling" => self.idle_macros(&[tokens::argument(0)]),
            "@symbol" => {
                let (name, columns) = (self.next(), [self.text(), self.text(), self.text()]);
                self.statements.push(Statement::Symbol { name, columns });
            }
            _ if token == BEGIN_GROUP => {
                let group = [vec![BEGIN_GROUP], self.until(END_GROUP), vec![END_GROUP]].concat();
                self.statements.extend(group.into_iter().map(Statement::Other));
            }
            _ => self.statements.push(Statement::Other(token)),
        }
    }

    fn def(&mut self, traits: u8) {
        let name = self.next();
        let length = self.rest.iter().position(|&token| token == BEGIN_GROUP).unwrap_or(self.rest.len());
        let pattern = self.with_arguments(&self.rest[..length]);
        self.rest = &self.rest[length..];
        let body = self.body();
        self.statements.push(Statement::Macro { name, pattern, body, traits });
    }

    fn idle_macros(&mut self, pattern: &[u32]) {
        let last = self.names.token("doc@last");
        let idle = |name| Statement::Macro { name, pattern: pattern.to_vec(), body: Vec::new(), traits: 0 };
        let names = self.until(last).into_iter().filter(|&name| name != SPACE);
        self.statements.extend(names.map(idle));
    }

    fn command(&mut self, name: u32) {
        let digit = |tokens: Vec<u32>| tokens::char_of(*tokens.first()?)?.to_digit(10);
        let count = self.optional().and_then(digit).unwrap_or(0);
        let mut pattern = self.optional().map(|default| [vec![OPTIONAL], default].concat()).unwrap_or_default();
        pattern.extend((0..count).map(tokens::argument));
        let body = self.body();
        self.statements.push(Statement::Macro { name, pattern, body, traits: 0 });
    }

    pub fn body(&mut self) -> Vec<u32> {
        let body = self.argument();
        self.with_arguments(&body)
    }

    /// Replaces `#1` by a reference to the argument, and `##` by `#`.
    pub fn with_arguments(&self, text: &[u32]) -> Vec<u32> {
        let mut text = text.iter().copied();
        let next = || match text.next()? {
            PARAMETER => match text.next() {
                Some(PARAMETER) => Some(PARAMETER),
                digit => match digit.and_then(tokens::char_of) {
                    Some(digit @ '1'..='9') => Some(tokens::argument(digit as u32 - '1' as u32)),
                    _ => panic!("grammar/{}: a # without a digit", self.file),
                },
            },
            token => Some(token),
        };
        std::iter::from_fn(next).collect()
    }

    pub fn text(&mut self) -> String {
        self.argument().into_iter().filter_map(tokens::char_of).collect()
    }

    pub fn optional(&mut self) -> Option<Vec<u32>> {
        self.eat(tokens::other('[')).then(|| self.until(tokens::other(']')))
    }

    pub fn argument(&mut self) -> Vec<u32> {
        self.eat(SPACE);
        if self.eat(BEGIN_GROUP) { self.until(END_GROUP) } else { vec![self.next()] }
    }

    pub fn until(&mut self, end: u32) -> Vec<u32> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        loop {
            let token = self.next();
            if depth == 0 && token == end {
                return tokens;
            }
            depth += i32::from(token == BEGIN_GROUP) - i32::from(token == END_GROUP);
            tokens.push(token);
        }
    }

    fn eat(&mut self, token: u32) -> bool {
        self.rest.first() == Some(&token) && self.next() == token
    }

    pub fn next(&mut self) -> u32 {
        *self.rest.split_off_first().unwrap_or_else(|| panic!("grammar/{}: a definition is unfinished", self.file))
    }
}
