//! Tokens: letters in their alphabets, numbers, and symbols (rule 11 of docs/grouping.md).

use unicode_normalization::char::compose;

use super::{
    context::make_operator,
    lower::{Context, Lowering, Progress},
    piece::{Piece, Role, Traits},
    words,
};
use crate::{
    mathml::{Attr, NodeId, Tag, operator::Operator, variant::Variant},
    parse::{Atom, Class, Limits, List, Nucleus, Width},
    tex::{Alphabet, Look, Sort},
};

const THIN_SPACE: char = '\u{2006}';
const SLASH: char = '\u{338}';
/// After a script capital, asks for the round hand of `\mathscr` rather than the chancery hand of `\mathcal`.
const ROUND_HAND: char = '\u{FE01}';

/// What is known of the `<`, `>`, `||` and `:` that are typed for fences.
#[derive(Default)]
pub struct Angles {
    open: usize,
    bars: usize,
    /// Whether a `>` is still to come, once that was looked into.
    has_closer: Option<bool>,
    /// Whether a `\mid` has opened something, as that of a ket does.
    has_ket: bool,
    /// Whether a norm in doubled bars is open, and a normal product in colons.
    is_in_norm: bool,
    is_in_colons: bool,
}

/// The variant of a letter or digit. As in TeX, alphabets leave lower-case Greek and symbols like `ℓ` alone.
fn variant(character: char, is_upright: bool, look: &Look) -> Variant {
    let is_changeable = character.is_ascii()
        || is_upright
        || matches!(character, 'ı' | 'ȷ')
        || look.rarities.styles_greek() && matches!(character, 'α'..='ϵ');
    let own = if is_upright { Variant::Normal } else { Variant::Italic };
    let chosen = match look.alphabet {
        _ if !is_changeable => own,
        Alphabet::Default => own,
        Alphabet::MathItalic | Alphabet::Italic => Variant::Italic,
        Alphabet::Roman => Variant::Normal,
        Alphabet::Bold => Variant::Bold,
        Alphabet::BoldItalic => Variant::BoldItalic,
        Alphabet::Sans => Variant::SansSerif,
        Alphabet::SansItalic => Variant::SansSerifItalic,
        Alphabet::Mono => Variant::Monospace,
        Alphabet::Calligraphic | Alphabet::Script => Variant::Script,
        Alphabet::Fraktur => Variant::Fraktur,
        Alphabet::Blackboard => Variant::DoubleStruck,
    };
    if look.bold_math || look.alphabet == Alphabet::BoldItalic { chosen.bold() } else { chosen }
}

/// The character in its variant, or in the nearest one that Unicode has.
fn styled(character: char, variant: Variant) -> char {
    if variant == Variant::Normal {
        return character;
    }
    let nearest =
        if variant.bold() == variant && variant.name().contains("bold") { Variant::Bold } else { Variant::Normal };
    variant.style(character).or_else(|| nearest.style(character)).unwrap_or(character)
}

/// Whether the colon that starts `atoms` has a partner which ends a factor, as in `:ab:`.
fn opens_normal_product(atoms: &[Atom]) -> bool {
    let is_operand =
        |atom: &Atom| matches!(atom.class, Class::Ord | Class::Op | Class::Open | Class::Inner | Class::None);
    let end = atoms.iter().take(64).skip(1).position(|atom| matches!(atom.class, Class::Rel));
    end.is_some_and(|at| at > 0 && atoms[at + 1].symbol() == Some(':') && is_operand(&atoms[1]))
}

impl<'a> Lowering<'a> {
    /// The token that starts `atoms`, and how many of them it takes.
    pub fn token(&mut self, atoms: &[Atom], progress: &mut Progress) -> (Piece, usize) {
        let atom = &atoms[0];
        match atom.nucleus {
            Nucleus::Letter { letter, is_upright } => match self.bare_word(atoms, progress) {
                Some((length, kind)) => (self.word(&atoms[..length], kind), length),
                None => self.letters(atoms, letter, is_upright),
            },
            Nucleus::Digit(_) => self.number(atoms),
            Nucleus::Primes(count) => {
                let text = ["′", "″", "‴", "⁗"]
                    .get(usize::from(count) - 1)
                    .map_or_else(|| "′".repeat(count.into()), |&text| text.into());
                (self.symbol(&text, '′', atom), 1)
            }
            Nucleus::Symbol(symbol) => match (symbol.get().first, symbol.get().sort) {
                (_, Sort::Function | Sort::Extremum | Sort::Limit) => {
                    (self.function(symbol.get().text(), symbol.get().sort, atom), 1)
                }
                ('.', Sort::Ord) => self.dots(atoms, progress),
                (first @ ('′' | '!' | '∃'), _) => {
                    self.compound(atoms, |next| next.symbol() == Some(if first == '∃' { '!' } else { first }))
                }
                ('|', _) if let Some(norm) = self.double_bar(atoms, progress) => (norm, 2),
                (_, Sort::Rel) if atom.class == Class::Rel => self.relations(atoms, progress),
                (first, _) => {
                    progress.angles.bars += usize::from(first == '|');
                    (
                        self.symbol(
                            symbol.get().text(),
                            if symbol.get().is_one_character() { first } else { '\0' },
                            atom,
                        ),
                        1,
                    )
                }
            },
            Nucleus::Other(other) => (self.symbol(other.encode_utf8(&mut [0; 4]), other, atom), 1),
            _ => (self.empty(), 1),
        }
    }

    /// How many atoms from the first on make one token, if each further one passes `joins`.
    fn run(atoms: &[Atom], mut joins: impl FnMut(&Atom) -> bool) -> usize {
        let continues =
            |pair: &[Atom]| pair[0].is_bare() && !pair[1].is_negated && pair[1].look == pair[0].look && joins(&pair[1]);
        1 + atoms.windows(2).map(continues).take_while(|&joins| joins).count()
    }

    fn letters(&mut self, atoms: &[Atom], letter: char, is_upright: bool) -> (Piece, usize) {
        let look = self.look(&atoms[0]);
        let is_in_word =
            |letter: char| letter.is_ascii() || !matches!(letter, 'Α'..='Ͽ' | '\u{2100}'..='\u{2FFF}' | '\u{1D400}'..);
        let makes_words = matches!(
            look.alphabet,
            Alphabet::Roman | Alphabet::Bold | Alphabet::Italic | Alphabet::Sans | Alphabet::Mono
        ) || look.alphabet == Alphabet::Fraktur
            && words::listed(self.run_of_letters(atoms, Alphabet::Fraktur).letters()) == Some(words::Kind::Algebra);
        let node = self.tree.element(Tag::Mi);
        let joins = |atom: &Atom| matches!(atom.nucleus, Nucleus::Letter { letter, .. } if is_in_word(letter) && (makes_words || !letter.is_ascii()));
        let mut length = if joins(&atoms[0]) { Self::run(atoms, joins) } else { 1 };
        // An abbreviation such as `h.c.` is one word.
        if let [_, dot, next, ..] = atoms
            && (look.alphabet == Alphabet::Roman && dot.symbol() == Some('.') && joins(next))
            && atoms.get(3).is_none_or(|last| last.symbol() == Some('.'))
        {
            length = length.max(Self::run(atoms, |atom| joins(atom) || atom.symbol() == Some('.')));
        }
        let mut piece = Piece::new(node, Role::Operand);
        if length > 1 {
            self.spell(node, &atoms[..length]);
            piece.traits |= if look.alphabet == Alphabet::Italic { Traits::ALWAYS_APPLIED } else { Traits::WORD };
            if look.alphabet == Alphabet::Roman {
                words::describe_upright(&mut piece, self.tree.text(node));
            }
        } else {
            let variant = variant(letter, is_upright, look);
            self.single_letter(node, letter, variant, look);
            let typed = if letter.is_ascii() { None } else { Variant::unstyle(letter) };
            let (variant, plain) = typed.unwrap_or((variant, letter));
            piece.set_letter(plain);
            piece.traits |= Traits::of_variant(variant, plain);
        }
        if !self.formula.functions.is_empty() {
            let letter = |atom: &Atom| if let Nucleus::Letter { letter, .. } = atom.nucleus { letter } else { ' ' };
            let name: String = atoms[..length].iter().map(letter).collect();
            if let Some(&(_, is_function)) = self.formula.functions.iter().find(|declared| declared.0 == name) {
                piece.traits |=
                    if is_function { Traits::ALWAYS_APPLIED | Traits::DECLARED } else { Traits::NEVER_APPLIED };
            }
        }
        (piece, length)
    }

    fn single_letter(&mut self, node: NodeId, letter: char, variant: Variant, look: &Look) {
        // A lone letter in an `mi` is italic by default.
        let shown = if variant == Variant::Italic { letter } else { styled(letter, variant) };
        self.tree.push_char(node, shown);
        if shown == letter && variant != Variant::Italic && Variant::unstyle(letter).is_none() {
            let is_bold = variant.name().starts_with("bold");
            self.tree.set_attribute(node, Attr::Mathvariant, if is_bold { "bold" } else { "normal" });
        } else if look.alphabet == Alphabet::Script && letter.is_ascii_uppercase() {
            self.tree.push_char(node, ROUND_HAND);
        }
    }

    /// Adds the characters of letters, digits and symbols to a token of several.
    pub fn spell(&mut self, node: NodeId, atoms: &[Atom]) {
        for atom in atoms {
            match atom.nucleus {
                Nucleus::Letter { letter, is_upright } => {
                    self.tree.push_char(node, styled(letter, variant(letter, is_upright, self.look(atom))));
                }
                Nucleus::Digit(digit) => {
                    self.tree.push_char(node, styled(digit, variant(digit, true, self.look(atom))))
                }
                Nucleus::Symbol(symbol) => {
                    symbol.get().text().chars().for_each(|character| self.tree.push_char(node, character))
                }
                Nucleus::Group(list) => self.spell(node, self.list(list)),
                _ => self.tree.push_char(node, THIN_SPACE),
            }
        }
    }

    /// Digits, with one decimal point, and with `{,}` or thin spaces between groups.
    fn number(&mut self, atoms: &[Atom]) -> (Piece, usize) {
        let is_digit =
            |at: usize| atoms.get(at).is_some_and(|atom| matches!(atom.nucleus, Nucleus::Digit(_)) && !atom.is_negated);
        let mut has_point = atoms[0].symbol() == Some('.');
        let (mut length, mut is_integer) = (1, !has_point);
        while atoms[length - 1].is_bare()
            && let Some(next) = atoms.get(length).filter(|next| next.look == atoms[0].look)
        {
            let separates = next.is_bare()
                && is_digit(length + 1)
                && match (next.nucleus, next.symbol()) {
                    (_, Some('.')) => !std::mem::replace(&mut has_point, true),
                    (_, Some(',')) => self.decimal_comma && !std::mem::replace(&mut has_point, true),
                    (Nucleus::Group(list), _) => self
                        .atoms
                        .lone(list)
                        .is_some_and(|lone| lone.is_bare() && matches!(lone.symbol(), Some(',' | '.'))),
                    (Nucleus::Space(Width::Mu(3.0)), _) => {
                        is_digit(length + 2) && is_digit(length + 3) && (has_point || !is_digit(length + 4))
                    }
                    _ => false,
                };
            if !separates && !is_digit(length) {
                break;
            }
            is_integer &= !separates;
            length += 1;
        }
        let node = self.tree.element(Tag::Mn);
        self.spell(node, &atoms[..length]);
        if self.look(&atoms[0]).alphabet == Alphabet::Italic && !self.look(&atoms[0]).bold_math {
            self.tree.set_attribute(node, Attr::Mathvariant, "italic");
        }
        let piece = Piece::new(node, Role::Operand);
        (if is_integer { piece.with(Traits::INTEGER) } else { piece }, length)
    }

    /// An ellipsis, the point of a number like `.5`, or a dot.
    fn dots(&mut self, atoms: &[Atom], progress: &Progress) -> (Piece, usize) {
        let follows_operand = self.pieces[progress.start..].last().is_some_and(|last| last.role.ends_operand());
        if atoms[0].is_bare()
            && !follows_operand
            && matches!(atoms.get(1), Some(Atom { nucleus: Nucleus::Digit(_), .. }))
        {
            return self.number(atoms);
        }
        let (mut piece, length) = self.compound(atoms, |next| next.symbol() == Some('.'));
        if length > 1 {
            self.tree.set_tag(piece.node, Tag::Mi);
            piece = Piece { character: '…', ..Piece::new(piece.node, Role::Operand) }.with(Traits::HEEDS_NEIGHBOURS);
        }
        (piece, length)
    }

    /// One operator of several symbols, which has the role of the first.
    fn compound(&mut self, atoms: &[Atom], joins: impl FnMut(&Atom) -> bool) -> (Piece, usize) {
        let (length, first) = (Self::run(atoms, joins), atoms[0].symbol().unwrap_or_default());
        let piece = self.symbol(first.encode_utf8(&mut [0; 4]), first, &atoms[0]);
        self.spell(piece.node, &atoms[1..length]);
        (piece, length)
    }

    /// Two bars are one fence if they open a norm that two more close, or are those.
    fn double_bar(&mut self, atoms: &[Atom], progress: &mut Progress) -> Option<Piece> {
        let is_bar = |atom: &Atom| atom.symbol() == Some('|');
        let is_double = |atoms: &[Atom]| !atoms.is_empty() && Self::run(&atoms[..atoms.len().min(2)], is_bar) == 2;
        let closes_later =
            || atoms[2..].iter().position(is_bar).is_some_and(|at| at > 0 && is_double(&atoms[2 + at..]));
        let angles = &mut progress.angles;
        if !is_double(atoms) || !(angles.is_in_norm || angles.bars == 0 && closes_later()) {
            return None;
        }
        angles.is_in_norm ^= true;
        let piece = self.symbol("||", '‖', &atoms[0]).with(Traits::STAYS_OPERATOR);
        Some(Piece { role: if angles.is_in_norm { Role::Open } else { Role::Close }, ..piece })
    }

    /// Adjacent relations are one operator, unless they are bars or serve as angle brackets.
    fn relations(&mut self, atoms: &[Atom], progress: &mut Progress) -> (Piece, usize) {
        let (atom, first) = (&atoms[0], atoms[0].symbol().unwrap_or_default());
        let mut earlier =
            self.pieces[progress.start..].iter().rev().map(|piece| piece.role).filter(|&role| role != Role::Blank);
        let leaves_open = |role: Option<Role>| role.is_none_or(|role| !role.ends_operand() && role != Role::Bar);
        let before = earlier.next();
        // A bar that stands where an operand is due has opened, as in `|<a|b>|`.
        let expects_operand =
            leaves_open(before) || first == '<' && before == Some(Role::Bar) && leaves_open(earlier.next());
        let angles = &mut progress.angles;
        if first == ':' && (angles.is_in_colons || expects_operand && opens_normal_product(atoms)) {
            angles.is_in_colons ^= true;
            let role = if angles.is_in_colons { Role::Open } else { Role::Close };
            return (Piece { role, ..self.symbol(":", first, atom) }.with(Traits::STAYS_OPERATOR), 1);
        }
        if first == '∣' && (expects_operand || angles.has_ket) {
            (angles.bars, angles.has_ket) = (angles.bars + 1, true);
        }
        let mut has_closer =
            || *angles.has_closer.get_or_insert_with(|| atoms.iter().any(|atom| atom.symbol() == Some('>')));
        let ends_term = || atoms.get(1).is_none_or(|next| matches!(next.class, Class::Rel | Class::Punct));
        let angle = match first {
            '<' if expects_operand && atoms.get(1).is_some_and(|next| next.class != Class::Rel) && has_closer() => {
                Some(Role::Open)
            }
            '>' if angles.open > 0 => Some(Role::Close),
            '>' if angles.bars % 2 == 1
                && progress.nesting <= 0
                && before.is_some_and(Role::ends_operand)
                && ends_term() =>
            {
                Some(Role::Close)
            }
            _ => None,
        };
        if let Some(role) = angle {
            let angles = &mut progress.angles;
            angles.open = if role == Role::Open { angles.open + 1 } else { angles.open.saturating_sub(1) };
            (angles.bars, angles.has_closer) = (0, angles.has_closer.filter(|_| role == Role::Open));
            let piece = self.symbol(if role == Role::Open { "<" } else { ">" }, first, atom);
            return (Piece { role, ..piece }.with(Traits::STAYS_OPERATOR), 1);
        }
        let joins = |next: &Atom| match next.symbol().filter(|_| next.class == Class::Rel && first != '∣') {
            Some('<') => first == '<' || !atoms.iter().take(64).any(|atom| atom.symbol() == Some('>')),
            Some(':') => first == ':' || !opens_normal_product(&atoms[1..]),
            symbol => symbol.is_some_and(|symbol| symbol != '∣'),
        };
        let length = Self::run(atoms, joins);
        let node = self.tree.element(Tag::Mo);
        self.spell(node, &atoms[..length]);
        let character = if self.tree.text(node).len() == first.len_utf8() { first } else { '\0' };
        (self.classified(node, character, atom), length)
    }

    fn symbol(&mut self, text: &str, character: char, atom: &Atom) -> Piece {
        let node = self.tree.token(Tag::Mo, text);
        self.classified(node, character, atom)
    }

    /// The piece of a new `mo`, which becomes an `mi` if it is no operator.
    fn classified(&mut self, node: NodeId, character: char, atom: &Atom) -> Piece {
        let mut piece = Piece::new(node, Role::Operand);
        let operator =
            if character == '\0' { Operator::of_node(self.tree, node) } else { Operator::of_char(character) };
        piece.classify(character, operator, atom.class);
        if character == '\0' && self.tree.text(node) == "mod" {
            piece.traits |= Traits::MODULUS | Traits::HEEDS_NEIGHBOURS;
        }
        match piece.role {
            Role::Operand => self.tree.set_tag(node, Tag::Mi),
            Role::Big => piece.traits |= Traits::STAYS_OPERATOR,
            _ => {}
        }
        if piece.role == Role::Big && !operator.defaults(piece.form).largeop {
            self.tree.set_attribute(node, Attr::Largeop, "true");
            self.tree.set_attribute(node, Attr::Symmetric, "true");
        }
        if self.look(atom).bold_math {
            let variant = if character == '∂' { Variant::BoldItalic } else { Variant::Bold };
            match self.tree.text(node).chars().map(|character| variant.style(character)).collect::<Option<String>>() {
                Some(bold) => self.tree.set_text(node, &bold),
                None => self.tree.set_attribute(node, Attr::Mathvariant, "bold"),
            }
        }
        piece
    }

    fn function(&mut self, name: &str, sort: Sort, atom: &Atom) -> Piece {
        let node = self.tree.element(Tag::Mi);
        let variant = if self.look(atom).bold_math { Variant::Bold } else { Variant::Normal };
        name.chars().for_each(|letter| self.tree.push_char(node, variant.style(letter).unwrap_or(letter)));
        self.named_operator(Piece::new(node, Role::Function), atom, sort == Sort::Limit)
    }

    /// A name that has limits is an operator, like a large one. Any other is a function.
    fn named_operator(&mut self, mut piece: Piece, atom: &Atom, is_always_operator: bool) -> Piece {
        let is_operator = is_always_operator || atom.limits != Limits::Never && atom.subscript.is_some();
        piece.role = if is_operator && self.tree.tag(piece.core).is_token() { Role::Big } else { Role::Function };
        piece.traits -= Traits::LETTER | Traits::WORD | Traits::DIFFERENTIAL | Traits::HEEDS_NEIGHBOURS;
        if self.tree.text(piece.core) == "mod" {
            piece.traits |= Traits::MODULUS | Traits::HEEDS_NEIGHBOURS;
        }
        if piece.role == Role::Big {
            make_operator(self.tree, piece.core);
            piece.traits |= Traits::STAYS_OPERATOR;
        }
        piece
    }

    /// Whether a list is only characters and thin spaces, and so can be one token.
    fn is_spellable(&self, atoms: &[Atom], look: &Look) -> bool {
        atoms.iter().all(|atom| {
            let own = self.look(atom);
            atom.is_bare()
                && (own.color, own.size) == (look.color, look.size)
                && match atom.nucleus {
                    Nucleus::Letter { .. } | Nucleus::Digit(_) | Nucleus::Space(Width::Mu(3.0)) => true,
                    Nucleus::Symbol(symbol) => !matches!(symbol.get().sort, Sort::Op | Sort::Integral),
                    Nucleus::Group(list) => self.is_spellable(self.list(list), look),
                    _ => false,
                }
        })
    }

    /// A list as one token if it can be, and otherwise as the base of an operator.
    fn as_token(&mut self, list: List, atom: &Atom, context: Context) -> Piece {
        let atoms = self.list(list);
        let is_long = self.atoms.lone(list).is_none() && !atoms.is_empty();
        if !is_long || !self.is_spellable(atoms, self.look(atom)) {
            return self.base(list, context);
        }
        let node = self.tree.element(Tag::Mi);
        self.spell(node, atoms);
        Piece::new(node, Role::Operand)
    }

    /// `\operatorname`, or `\@noun` if the atom is ordinary.
    pub fn name(&mut self, list: List, atom: &Atom, context: Context) -> Piece {
        let mut piece = self.as_token(list, atom, context);
        if atom.class == Class::Ord {
            if piece.role != Role::Blank {
                super::context::make_operand(self.tree, &mut piece);
            }
            if self.tree.tag(piece.node) == Tag::Mi && self.tree.text(piece.node).starts_with(char::is_numeric) {
                self.tree.set_tag(piece.node, Tag::Mn);
            }
            if let Some(property) =
                self.atoms.property(list).filter(|_| self.intent && self.tree.tag(piece.node) == Tag::Mi)
            {
                self.tree.set_attribute(piece.node, Attr::Intent, property);
            }
            let traits = piece.traits - Traits::LETTER - Traits::ALWAYS_APPLIED - Traits::HEEDS_NEIGHBOURS;
            return Piece { traits, character: '\0', ..piece }.with(Traits::NEVER_APPLIED | Traits::UPRIGHT);
        }
        if self.tree.tag(piece.node) == Tag::Mi && self.tree.text(piece.node).contains(['−', '∗']) {
            let text = self.tree.text(piece.node).replace('−', "-").replace('∗', "*");
            self.tree.set_text(piece.node, &text);
        }
        match piece.role {
            Role::Blank => piece,
            _ if self.tree.tag(piece.core) == Tag::Mo => Piece { role: Role::Big, ..piece },
            _ => self.named_operator(piece, atom, false),
        }
    }

    /// `\mathrel` and its kin.
    pub fn classed(&mut self, list: List, atom: &Atom, context: Context) -> Piece {
        let mut piece = self.as_token(list, atom, context);
        let is_token = self.tree.tag(piece.core).is_token();
        match atom.class {
            _ if piece.role == Role::Blank => return piece,
            Class::Op if self.tree.tag(piece.core) == Tag::Mo => return Piece { role: Role::Big, ..piece },
            Class::Op if is_token => return self.named_operator(piece, atom, false),
            // There is no `mo` to make of anything more complex, so it only keeps its spacing.
            _ if !is_token => return piece,
            // `\stackrel` is also the old way to put a mark on a letter.
            Class::Rel if piece.has(Traits::LETTER) && self.tree.tag(piece.node) == Tag::Mover => return piece,
            _ => {}
        }
        make_operator(self.tree, piece.core);
        let character = self.tree.text(piece.core).parse().unwrap_or('\0');
        piece.classify(character, Operator::of_node(self.tree, piece.core), atom.class);
        piece.traits &= Traits::STAYS_OPERATOR | Traits::STRETCHES | Traits::SCRIPTED;
        piece
    }

    /// `\not`: a character is composed with the slash, and anything else is struck through.
    pub fn negate(&mut self, mut piece: Piece) -> Piece {
        let text = Some(piece.core).filter(|&core| core == piece.node && self.tree.tag(core).is_token());
        let Some(character) = text.and_then(|core| self.tree.text(core).parse::<char>().ok()) else {
            let node = self.tree.element(Tag::Menclose);
            self.tree.set_attribute(node, Attr::Notation, "updiagonalstrike");
            if self.tree.tag(piece.core) == Tag::Mo && piece.core == piece.node {
                self.tree.push_char(piece.core, SLASH);
                return piece;
            }
            self.fill_with(node, piece.node);
            return Piece::new(node, Role::Operand);
        };
        let is_italic = character == '∂'
            || self.tree.tag(piece.core) == Tag::Mi && self.tree.attribute(piece.core, Attr::Mathvariant).is_none();
        let base = Variant::Italic.style(character).filter(|_| is_italic).unwrap_or(character);
        let composed = compose(if base == '|' { '∣' } else { base }, SLASH);
        self.tree.set_text(piece.core, &composed.map_or_else(|| format!("{base}{SLASH}"), String::from));
        if self.tree.attribute(piece.core, Attr::Mathvariant) == Some("normal") && composed.is_none() {
            self.tree.remove_attribute(piece.core, Attr::Mathvariant);
        }
        if let Some(composed) = composed {
            let class = if piece.role == Role::Quantifier { Class::Ord } else { Class::Rel };
            piece.classify(composed, Operator::of_char(composed), class);
        } else if piece.role == Role::Bar {
            piece.role = Role::Infix;
        }
        piece
    }
}
