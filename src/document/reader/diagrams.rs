//! Commutative diagrams on a grid: `\xymatrix` and `tikzcd`.

use super::{Reader, graphics::NOT_DRAWN};
use crate::{
    document::tree::{Arrow, Diagram, Inline, Shaft, Side, Tip},
    tex::{Category, Engine, Fault, Meaning, Token, Value, codes, formula::Structure, split_options},
};

/// The most rows, and the most columns.
const MAX_SIDE: usize = 200;

/// A diagram that is being read.
#[derive(Clone, Default)]
pub struct Progress {
    cell: [usize; 2],
    arrows: Vec<Draft>,
}

#[derive(Clone)]
struct Draft {
    arrow: Arrow,
    /// Rows down and columns to the right.
    from: [isize; 2],
    to: [isize; 2],
    labels: Vec<(Side, Vec<Token>)>,
    command: Token,
}

/// Follows letters such as `rrd`. `None` if the text is anything else.
fn walk(from: [isize; 2], directions: &str) -> Option<[isize; 2]> {
    directions.chars().filter(|letter| *letter != ' ').try_fold(from, |[row, column], letter| match letter {
        'r' => Some([row, column + 1]),
        'l' => Some([row, column - 1]),
        'd' => Some([row + 1, column]),
        'u' => Some([row - 1, column]),
        _ => None,
    })
}

fn pair(text: &str, separator: char) -> Option<[isize; 2]> {
    let (row, column) = text.split_once(separator)?;
    Some([row.trim().parse::<i16>().ok()?.into(), column.trim().parse::<i16>().ok()?.into()])
}

/// Xy-pic's picture of an arrow, such as `^{(}->` or `-->>`.
fn xy_style(style: &str, arrow: &mut Arrow) {
    let style = style.replace(['{', '}', ' ', '^', '_'], "");
    let is_shaft = |character| matches!(character, '-' | '=' | '.' | '~' | ':');
    let (start, end) = (style.find(is_shaft).unwrap_or(0), style.rfind(is_shaft).map_or(0, |last| last + 1));
    arrow.shaft = match &style[start..end] {
        "" => Shaft::None,
        "=" | "==" => Shaft::Double,
        "--" | "~~" => Shaft::Dashed,
        "." | ".." | ":" => Shaft::Dotted,
        _ => Shaft::Solid,
    };
    [arrow.tail, arrow.head] = [&style[..start], &style[end..]].map(|tip| match tip {
        "" => Tip::None,
        ">>" => Tip::TwoForward,
        "(" | ")" => Tip::Hook,
        "|" => Tip::Bar,
        _ if tip.starts_with('<') => Tip::Backward,
        _ => Tip::Forward,
    });
}

/// Says whether the key is known.
fn tikz_style(key: &str, arrow: &mut Arrow) -> bool {
    match key.trim_end_matches('\'') {
        "hook" | "hookrightarrow" => arrow.tail = Tip::Hook,
        "tail" | "rightarrowtail" | ">->" => arrow.tail = Tip::Forward,
        "mapsto" | "maps to" | "|->" => arrow.tail = Tip::Bar,
        "two heads" | "twoheadrightarrow" | "->>" => arrow.head = Tip::TwoForward,
        "dashed" | "dashrightarrow" => arrow.shaft = Shaft::Dashed,
        "dotted" => arrow.shaft = Shaft::Dotted,
        "Rightarrow" | "double" => arrow.shaft = Shaft::Double,
        "equal" | "equals" => (arrow.shaft, arrow.head) = (Shaft::Double, Tip::None),
        "dash" | "no head" | "-" => arrow.head = Tip::None,
        "phantom" => (arrow.shaft, arrow.head) = (Shaft::None, Tip::None),
        "leftarrow" | "<-" | "hookleftarrow" => (arrow.tail, arrow.head) = (Tip::Backward, Tip::None),
        "Leftarrow" => (arrow.tail, arrow.shaft, arrow.head) = (Tip::Backward, Shaft::Double, Tip::None),
        "leftrightarrow" | "<->" | "tail reversed" => arrow.tail = Tip::Backward,
        "Leftrightarrow" => (arrow.tail, arrow.shaft) = (Tip::Backward, Shaft::Double),
        "rightarrow" | "to head" | "->" => {}
        _ => return false,
    }
    true
}

fn opposite(side: Side) -> Side {
    match side {
        Side::Left => Side::Right,
        Side::Right => Side::Left,
        Side::Over => Side::Over,
    }
}

impl Reader<'_> {
    /// `{row gap}{column gap}{entries}`.
    pub(super) fn diagram(&mut self, token: Token) {
        let [row_gap, column_gap] = [(); 2].map(|()| self.length_argument(token).max(0.0));
        let entries = self.engine.argument(token);
        self.begin_paragraph(token.place, true);
        let style = self.style();
        let mut diagram =
            Diagram { row_gap, column_gap, font_size: style.size, color: style.color, ..Diagram::default() };
        self.work().diagrams.push(Progress::default());
        for (row, entries) in self.grid(entries).into_iter().enumerate() {
            let object = |(column, tokens): (usize, Vec<Token>)| {
                self.work().diagrams.last_mut()?.cell = [row, column];
                let at = tokens.first().copied().unwrap_or(token);
                self.formula_of(tokens, at)
            };
            diagram.objects.push(entries.into_iter().enumerate().map(object).collect());
        }
        for draft in self.work().diagrams.pop().unwrap_or_default().arrows {
            self.add_arrow(draft, &mut diagram);
        }
        self.add_inline(Inline::Diagram(Box::new(diagram)), token.place);
    }

    fn grid(&mut self, tokens: Vec<Token>) -> Vec<Vec<Vec<Token>>> {
        let (mut rows, mut row, mut entry, mut depth) = (Vec::new(), Vec::new(), Vec::<Token>::new(), 0);
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let (meaning, name) = (self.engine.meaning_of(token.value), self.engine.describe(token.value));
            depth += token.value.nesting() + self.engine.environment_nesting(token.value);
            let ends_row = name == "\\\\" || matches!(meaning, Meaning::Structure(Structure::NewRow { .. }));
            if depth == 0 && (ends_row || token.value.is(Category::Tab) || name == "\\&") {
                row.push(std::mem::take(&mut entry));
                rows.extend(ends_row.then(|| std::mem::take(&mut row)));
                // A change of the gap.
                if tokens.next_if(|next| next.value == Value::other('[')).is_some() {
                    tokens.find(|next| next.value == Value::other(']'));
                }
            } else if entry.is_empty()
                && token.value == Value::other('*')
                && tokens.peek().is_some_and(|next| next.value.char().is_some_and(|c| "+[!<{=".contains(c)))
            {
                // Xy-pic's ways to pad and frame an object.
                while tokens.next_if(|next| next.value.nesting() == 0 && next.value.name().is_none()).is_some() {}
            } else if meaning != Meaning::Structure(Structure::Paragraph)
                && (token.value != Value::SPACE || !entry.is_empty())
            {
                entry.push(token);
            }
        }
        if !entry.is_empty() || !row.is_empty() {
            row.push(entry);
            rows.push(row);
        }
        rows
    }

    fn add_arrow(&mut self, Draft { mut arrow, from, to, labels, command }: Draft, diagram: &mut Diagram) {
        let inside = |[row, column]: [isize; 2]| {
            Some([row, column].map(|at| usize::try_from(at).ok().filter(|&at| at < MAX_SIDE)))
                .and_then(|[a, b]| Some([a?, b?]))
        };
        let Some(ends) = inside(from).zip(inside(to)) else {
            return self.engine.error(codes::BAD_ARGUMENT, command.place, "this arrow leads out of its diagram");
        };
        (arrow.from, arrow.to) = ends;
        for [row, column] in [arrow.from, arrow.to] {
            let objects = &mut diagram.objects;
            objects.resize(objects.len().max(row + 1), Vec::new());
            let length = objects[row].len().max(column + 1);
            objects[row].resize(length, None);
        }
        for (side, tokens) in labels {
            let tokens = [vec![Engine::built_in("scriptstyle", command)], tokens].concat();
            arrow.labels.extend(self.formula_of(tokens, command).map(|label| (side, label)));
        }
        diagram.arrows.push(arrow);
    }

    fn draft(&mut self, command: Token) -> Draft {
        let from = self.work().diagrams.last().map_or([0; 2], |diagram| diagram.cell.map(|at| at as isize));
        Draft { arrow: Arrow { head: Tip::Forward, ..Arrow::default() }, from, to: from, labels: Vec::new(), command }
    }

    fn keep(&mut self, draft: Draft) {
        match self.work().diagrams.last_mut() {
            Some(diagram) => diagram.arrows.push(draft),
            None => self.engine.misplaced(draft.command),
        }
    }

    fn not_followed(&mut self, command: Token, what: &str) {
        self.engine.report(Fault::warning(NOT_DRAWN, command.place, format!("{what} is not followed in this arrow")));
    }

    /// The tokens up to a character.
    fn tokens_until(&mut self, end: char) -> Vec<Token> {
        let mut depth = 0;
        let mut tokens = Vec::new();
        while let Some(token) = self.engine.next_token() {
            depth += token.value.nesting();
            if depth < 0 || self.engine.describe(token.value) == "\\doc@endmath" {
                self.engine.put_back(token);
                break;
            } else if depth == 0 && token.value.char() == Some(end) {
                break;
            }
            tokens.push(token);
        }
        tokens
    }

    fn text_until(&mut self, end: char) -> String {
        let tokens = self.tokens_until(end);
        self.engine.text_of(tokens)
    }

    /// Consumes the next token if it is one of these characters, in any category.
    fn next_of(&mut self, characters: &str) -> Option<char> {
        let token = self.engine.next_nonblank()?;
        let found = token.value.char().filter(|&character| characters.contains(character));
        if found.is_none() {
            self.engine.put_back(token);
        }
        found
    }

    /// Xy-pic's `\ar`.
    pub(super) fn xy_arrow(&mut self, command: Token) {
        let mut draft = self.draft(command);
        while let Some(next) = self.next_of("@[^_|'`\";") {
            match next {
                '@' => self.xy_form(&mut draft),
                '[' => {
                    let hop = self.text_until(']');
                    let offset = pair(&hop, ',').map(|[down, across]| [draft.from[0] + down, draft.from[1] + across]);
                    draft.to = walk(draft.from, &hop).or(offset).unwrap_or(draft.to);
                    self.xy_offset();
                }
                '"' => {
                    let name = self.text_until('"');
                    match pair(&name, ',') {
                        Some(place) => draft.to = place.map(|at| at - 1),
                        None => self.not_followed(command, "a named position"),
                    }
                    self.xy_offset();
                }
                ';' => draft.from = std::mem::replace(&mut draft.to, draft.from),
                '`' => while self.next_of("udlr^_").is_some() {},
                '\'' => {}
                _ => self.xy_label(next, &mut draft),
            }
        }
        self.keep(draft);
    }

    /// Skips a small change to a position, such as `+<1ex,0ex>`.
    fn xy_offset(&mut self) {
        while let Some(sign) = self.engine.next_token() {
            let is_sign = sign.value.char().is_some_and(|sign| "+-!".contains(sign));
            match if is_sign { self.next_of("<UDLRC/") } else { None } {
                Some('<') => _ = self.tokens_until('>'),
                Some('/') => _ = self.tokens_until('/'),
                Some(_) => _ = self.next_of("LR"),
                None => return self.engine.put_back(sign),
            }
        }
    }

    fn xy_form(&mut self, draft: &mut Draft) {
        let em = self.style().size;
        match self.next_of("/<(^_23=!?*") {
            Some('/') => {
                let sign = if self.next_of("^_") == Some('_') { -1.0 } else { 1.0 };
                let amount = self.tokens_until('/');
                let amount = if amount.iter().all(|token| token.value == Value::SPACE) {
                    0.6 * em
                } else {
                    self.length_in(draft.command, amount)
                };
                draft.arrow.bend = sign * amount;
            }
            Some('<') => {
                let amount = self.tokens_until('>');
                draft.arrow.shift = self.length_in(draft.command, amount);
            }
            Some('(') => {
                self.tokens_until(')');
                draft.arrow.bend = em;
            }
            Some('!' | '?') => {}
            Some('*') => _ = self.engine.argument(draft.command),
            Some('=') => xy_style("=", &mut draft.arrow),
            variant => {
                let style = self.engine.argument(draft.command);
                xy_style(&self.engine.show(style.iter().map(|token| token.value)), &mut draft.arrow);
                if matches!(variant, Some('2' | '3')) {
                    draft.arrow.shaft = Shaft::Double;
                }
            }
        }
    }

    fn xy_label(&mut self, mark: char, draft: &mut Draft) {
        while let Some(place) = self.next_of("-<>(!*+") {
            match place {
                '(' => _ = self.tokens_until(')'),
                '!' => _ = self.engine.argument(draft.command),
                _ => {}
            }
        }
        let mut label = self.engine.argument(draft.command);
        // A command that is the whole label brings its argument along.
        if matches!(label[..], [only] if only.value.name().is_some())
            && let Some(next) = self.engine.next_token()
        {
            self.engine.put_back(next);
            if next.value.is(Category::BeginGroup) {
                label.push(next);
                self.engine.read_argument(draft.command, &mut label);
                label.push(Value::END_GROUP.at(next.place));
            }
        }
        let side = match mark {
            '^' => Side::Left,
            '_' => Side::Right,
            _ => Side::Over,
        };
        draft.labels.push((side, label));
    }

    /// tikz-cd's `\arrow[options]`, and its older form `\arrow[options]{direction}[options]{label}`.
    pub(super) fn tikz_arrow(&mut self, command: Token) {
        let mut draft = self.draft(command);
        let (mut is_swapped, mut has_direction) = (false, false);
        loop {
            let options = self.engine.optional(command);
            for (key, value) in split_options(options.as_deref().unwrap_or_default()) {
                is_swapped ^= self.tikz_option(key, value, &mut draft);
            }
            let Some(next) = self.engine.next_token() else { break };
            self.engine.put_back(next);
            if !next.value.is(Category::BeginGroup) {
                break;
            }
            let group = self.engine.argument(command);
            if std::mem::replace(&mut has_direction, true) || draft.to != draft.from {
                draft.labels.push((Side::Left, group));
            } else {
                draft.to = walk(draft.to, &self.engine.text_of(group)).unwrap_or(draft.to);
            }
        }
        draft.labels.iter_mut().filter(|_| is_swapped).for_each(|label| label.0 = opposite(label.0));
        self.keep(draft);
    }

    /// Follows one option, and says whether it swaps the labels.
    fn tikz_option(&mut self, key: Vec<Token>, value: Vec<Token>, draft: &mut Draft) -> bool {
        let is_quote = |token: &Token| token.value.char() == Some('"');
        if key.first().is_some_and(is_quote) {
            let end = key[1..].iter().rposition(is_quote).map_or(key.len(), |end| end + 1);
            let options = self.engine.show(key[end..].iter().map(|token| token.value));
            let is_swapped = ["'", "swap", "below"].iter().any(|word| options.contains(word));
            let side = if is_swapped { Side::Right } else { Side::Left };
            let is_over = options.contains("description") || draft.arrow.shaft == Shaft::None;
            draft.labels.push((if is_over { Side::Over } else { side }, key[1..end].to_vec()));
            return false;
        }
        let [key, value] = [key, value].map(|tokens| self.engine.text_of(tokens));
        let (em, number) = (self.style().size, value.parse::<f32>().ok().filter(|number| number.abs() <= 360.0));
        let sign = if key.ends_with("right") { -1.0 } else { 1.0 };
        let cell = self.draft(draft.command).from;
        match key.as_str() {
            "swap" | "'" => return true,
            "bend left" | "bend right" => draft.arrow.bend = sign * number.unwrap_or(30.0) / 30.0 * em,
            "shift left" | "shift right" => draft.arrow.shift = sign * number.unwrap_or(1.0) * 0.25 * em,
            "from" | "to" => match walk(cell, &value).or_else(|| pair(&value, '-').map(|place| place.map(|at| at - 1)))
            {
                Some(place) => *if key == "from" { &mut draft.from } else { &mut draft.to } = place,
                None => self.not_followed(draft.command, "a named position"),
            },
            _ => match walk(draft.to, &key) {
                Some(to) => draft.to = to,
                None if tikz_style(&key, &mut draft.arrow) => {}
                None => self.not_followed(draft.command, &format!("the option {key}")),
            },
        }
        false
    }
}
