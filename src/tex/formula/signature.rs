//! The arguments of the parser's commands. `grammar/commands.tsv` explains the letters of a signature.

use super::{
    Item, Kind, Scanner,
    list::{Closer, Frame},
};
use crate::tex::{
    Alphabet, CommandId, Family, Scaled,
    builtin::SIGNATURES,
    engine::Mode,
    length::Measure,
    look::Switch,
    meaning::Meaning,
    quantity::Glue,
    token::{Category, Token, Value},
};

impl Scanner<'_> {
    pub(super) fn command(&mut self, token: Token, command: CommandId) {
        let signature = SIGNATURES[usize::from(command.0)].as_bytes();
        let scan = |scanner: &mut Self| {
            scanner.emit(Kind::Command(command), token.place);
            for &letter in signature {
                scanner.parameter(token, letter);
            }
        };
        if signature.first() == Some(&b'+') { scan(self) } else { self.in_math(token, scan) }
    }

    fn parameter(&mut self, command: Token, letter: u8) {
        let kind = match letter {
            b'+' => return,
            b'm' | b'a' => return self.argument(command, None, None, true),
            b'u' => return self.argument(command, None, Some(Switch::Alphabet(Alphabet::Roman)), true),
            b't' => return self.argument(command, Some(Mode::Text), None, true),
            b'f' => return self.field(command),
            b'l' => return self.delimiter(command),
            b'L' => return self.delimiter_argument(command),
            b'b' => return self.rule_specification(command),
            b'o' => match self.engine.optional(command) {
                Some(tokens) => {
                    self.engine.insert(tokens.into_iter().chain([Value::END_GROUP.at(command.place)]));
                    return self.braced(command, None, None, true);
                }
                None => Kind::Absent,
            },
            b's' if self.engine.eat_after_blanks('*') => Kind::Star,
            b's' => Kind::Absent,
            b'w' => {
                let word = self.engine.text_argument(command);
                self.word(word)
            }
            b'W' => self.engine.optional_text(command).map_or(Kind::Absent, |word| self.word(word)),
            b'v' => return self.verbatim(command),
            b'c' => self.engine.color(command).map_or(Kind::Absent, Kind::Color),
            b'k' => length(self.engine.length(command, false)),
            b'g' => length(self.engine.glue(command)),
            b'x' if self.engine.keyword("to") || self.engine.keyword("spread") => {
                Kind::Points(self.engine.dimension(command))
            }
            b'x' => Kind::Absent,
            b'd' => {
                let tokens = self.engine.argument(command);
                self.length_in(command, tokens)
            }
            b'D' => self.engine.optional(command).map_or(Kind::Absent, |tokens| self.length_in(command, tokens)),
            _ => unreachable!("grammar/commands.tsv uses only the letters that it explains"),
        };
        self.emit(kind, command.place);
    }

    fn word(&mut self, word: String) -> Kind {
        self.formula.words.push(word);
        Kind::Word(self.formula.words.len() as u32 - 1)
    }

    fn length_in(&mut self, command: Token, tokens: Vec<Token>) -> Kind {
        if tokens.is_empty() {
            return Kind::Absent;
        }
        length(self.engine.value_in(command, tokens, |engine| engine.glue(command)))
    }

    /// The `width`, `height` and `depth` of a rule, in any order.
    fn rule_specification(&mut self, command: Token) {
        let mut sizes = [Kind::Absent; 3];
        while let Some(which) = ["width", "height", "depth"].iter().position(|keyword| self.engine.keyword(keyword)) {
            sizes[which] = Kind::Points(self.engine.dimension(command));
        }
        sizes.into_iter().for_each(|size| self.emit(size, command.place));
    }

    /// The text between two equal characters, as it stands in the source.
    fn verbatim(&mut self, command: Token) {
        let text = self.engine.verbatim();
        self.grouped(command.place, None, Some(Switch::Family(Family::Mono)), true, |scanner| match text {
            Some(text) => text.chars().for_each(|character| scanner.emit(Kind::Text(character), command.place)),
            None => scanner.engine.missing_argument(command),
        });
    }

    /// One argument, taken unexpanded as a macro would take it.
    ///
    /// Unlike in TeX, a command that is given as the argument brings its own arguments along, so that
    /// `\hat\mathbf x` means what it does on MediaWiki.
    pub(super) fn argument(&mut self, command: Token, mode: Option<Mode>, switch: Option<Switch>, is_atom: bool) {
        let first = self.next_unexpanded();
        self.argument_from(first, command, mode, switch, is_atom);
    }

    #[inline(always)]
    fn next_unexpanded(&mut self) -> Option<(Token, Meaning)> {
        self.engine.next_nonblank().map(|token| (token, self.engine.active_meaning(token.value)))
    }

    #[inline(always)]
    fn argument_from(
        &mut self,
        first: Option<(Token, Meaning)>,
        command: Token,
        mode: Option<Mode>,
        switch: Option<Switch>,
        is_atom: bool,
    ) {
        match first {
            Some((open, Meaning::Character(value))) if value.is(Category::BeginGroup) => {
                self.braced(open, mode, switch, is_atom);
            }
            // One letter or digit can change nothing, so it needs no scope.
            Some((token, Meaning::Character(value)))
                if is_atom && mode.is_none() && switch.is_none() && self.is_plain(value) =>
            {
                let look = self.look_index();
                let [open, close] = [Kind::Open, Kind::Close].map(|kind| Item { kind, place: command.place, look });
                let character = Item { kind: Kind::Char(value.char().unwrap_or_default()), place: token.place, look };
                self.formula.items.extend([open, character, close]);
            }
            _ => self.grouped(command.place, mode, switch, is_atom, |scanner| scanner.single(command, first)),
        }
    }

    fn is_plain(&self, value: Value) -> bool {
        (value.is(Category::Letter) || value.is(Category::Other))
            && self.engine.mode.is_math()
            && !self.engine.state.has_math_codes
    }

    /// The operand of `^`, `_` or `\mathop`, for which TeX expands the author's macros first (§1151).
    pub(super) fn field(&mut self, command: Token) {
        let first = loop {
            match self.next_unexpanded() {
                next @ Some((_, Meaning::Macro(id))) if self.engine.state.macros.get(id).is_built_in() => {
                    break next;
                }
                Some((_, Meaning::Relax | Meaning::Unexpanded)) => {}
                Some((token, meaning)) if meaning.is_expandable() => self.engine.expand(token, meaning),
                next => break next,
            }
        };
        self.argument_from(first, command, None, None, true);
    }

    /// An argument without braces, which starts with `next`.
    fn single(&mut self, command: Token, mut next: Option<(Token, Meaning)>) {
        while let Some((token, meaning)) = next {
            match meaning {
                Meaning::Character(value) if value.is(Category::Superscript) || value.is(Category::Subscript) => break,
                _ if Closer::of(meaning).is_some() => break,
                Meaning::Macro(id) if !self.engine.only_looks_ahead(id) => {
                    self.engine.call(token, id, Some(Value::END_GROUP.at(token.place)));
                    self.list(Frame::Brace, token.place);
                    return;
                }
                _ if meaning.is_expandable() => self.engine.expand(token, meaning),
                Meaning::Assignment(_) | Meaning::Font(_) => self.step(token, meaning),
                _ => return self.step(token, meaning),
            }
            next = self.next_unexpanded();
        }
        self.engine.input.pending.extend(next.map(|(token, _)| token));
        self.engine.missing_argument(command);
    }
}

fn length((glue, measure): (Glue, Measure)) -> Kind {
    match measure {
        _ if glue.width == 0 && glue.stretch.order > 0 => Kind::Fill,
        Measure::Mu => Kind::Mu(Scaled(glue.width)),
        _ => Kind::Points(Scaled(glue.width)),
    }
}
