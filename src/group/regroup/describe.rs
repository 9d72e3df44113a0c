//! What grouping needs to know of a MathML node.

use crate::{
    group::{
        piece::{Piece, Role, Special, Traits, rank},
        words::{self, Kind},
    },
    mathml::{
        Attr, NodeId, Tag, Tree,
        operator::{self, Form, Operator},
        variant::Variant,
    },
    parse::Class,
    tex::{Sort, SymbolId},
};

/// Under more scripts and rows than this a token is not looked for, as each enclosing row would look again.
const MAX_WRAPPERS: usize = 12;

pub struct Describer<'a> {
    pub tree: &'a Tree,
}

impl Describer<'_> {
    /// The node under all scripts, accents and rows of one, with the traits that those give.
    fn heart(&self, node: NodeId) -> (NodeId, Traits) {
        let tree = self.tree;
        let is_beside = matches!(tree.tag(node), Tag::Msub | Tag::Msup | Tag::Msubsup);
        let (mut heart, mut traits) = (node, if is_beside { Traits::SCRIPTED } else { Traits::empty() });
        for _ in 0..MAX_WRAPPERS {
            let tag = tree.tag(heart);
            if matches!(tag, Tag::Msub | Tag::Msubsup | Tag::Munder | Tag::Munderover) {
                traits |= Traits::SUBSCRIPTED;
            }
            let is_wrapper = matches!(tag, Tag::Mrow | Tag::Mstyle | Tag::Mpadded);
            let mut inner = tree.children(heart).filter(|&child| !is_wrapper || !operator::is_space_like(tree, child));
            match inner.next() {
                Some(base) if tag.is_scripted() || is_wrapper && inner.next().is_none() => heart = base,
                _ => break,
            }
        }
        (heart, traits)
    }

    /// `is_function` says that the markup applied the node to what follows.
    pub fn piece(&self, node: NodeId, is_function: bool) -> Piece {
        if operator::is_space_like(self.tree, node) {
            return Piece::new(node, Role::Blank);
        }
        let (core, traits) = self.heart(node);
        let mut piece = Piece { core, ..Piece::new(node, Role::Operand).with(traits) };
        let text = self.tree.text(core);
        let is_word = text.chars().nth(1).is_some() && text.starts_with(char::is_alphabetic);
        match self.tree.tag(core) {
            Tag::Mi | Tag::Mo if is_word => self.word(&mut piece, text),
            Tag::Mi if text.starts_with(char::is_alphabetic) && !matches!(text, "ⅆ" | "ℜ" | "ℑ") => {
                let letter = text.parse().unwrap_or('\0');
                let named = self.tree.attribute(core, Attr::Mathvariant).and_then(Variant::from_name);
                let (variant, plain) = Variant::unstyle(letter).unwrap_or((named.unwrap_or(Variant::Italic), letter));
                piece.set_letter(plain);
                piece.traits |= Traits::of_variant(variant, plain);
            }
            Tag::Mi | Tag::Mo => self.symbol(&mut piece, text),
            Tag::Mn => piece.traits.set(Traits::INTEGER, core == node && self.is_integer(core)),
            Tag::Mtext => {
                piece.role = Role::Text;
                piece.traits.set(Traits::WORD, text.chars().all(char::is_alphabetic));
                piece.traits.set(Traits::ENDS_IN_SPACE, text.ends_with(char::is_whitespace));
            }
            Tag::Mfrac => {
                let is_numeric = core == node && self.tree.children(core).all(|side| self.is_integer(side));
                piece.traits.set(Traits::INTEGER_FRACTION, is_numeric);
            }
            Tag::Mrow => self.group(&mut piece),
            _ => {}
        }
        if is_function && piece.role == Role::Operand { Piece { role: Role::Function, ..piece } } else { piece }
    }

    fn is_integer(&self, node: NodeId) -> bool {
        self.tree.tag(node) == Tag::Mn && self.tree.text(node).bytes().all(|digit| digit.is_ascii_digit())
    }

    fn word(&self, piece: &mut Piece, word: &str) {
        let is_operator = self.tree.tag(piece.core) == Tag::Mo;
        match SymbolId::printing(word).map(|symbol| symbol.get().sort) {
            _ if word == "mod" => {
                (piece.role, piece.rank) = (Role::Infix, rank::TIMES);
                piece.traits |= Traits::MODULUS | Traits::HEEDS_NEIGHBOURS;
            }
            Some(Sort::Limit) => piece.role = Role::Big,
            Some(Sort::Extremum) if piece.has(Traits::SUBSCRIPTED) => piece.role = Role::Big,
            Some(Sort::Function | Sort::Extremum) => piece.role = Role::Function,
            _ if is_operator => piece.role = Role::Function,
            _ if word.is_ascii() && words::listed(word.as_bytes()) != Some(Kind::Prose) => {
                words::describe_upright(piece, word)
            }
            _ => piece.traits |= Traits::WORD,
        }
    }

    fn symbol(&self, piece: &mut Piece, text: &str) {
        let (tree, core) = (self.tree, piece.core);
        let is_operator = tree.tag(core) == Tag::Mo;
        let is_fence =
            [Attr::Fence, Attr::Stretchy, Attr::Form].iter().any(|&name| tree.attribute(core, name).is_some());
        // Bars are often written with the characters of the relations "divides" and "is parallel to".
        let character = match text.parse().unwrap_or('\0') {
            '∣' if !is_operator || is_fence => '|',
            '∥' if !is_operator || is_fence => '‖',
            '-' => '−',
            '\'' => '′',
            character => character,
        };
        let entries = if character == '\0' { Operator::of(text) } else { Operator::of_char(character) };
        let [prefix, infix, postfix] = [Form::Prefix, Form::Infix, Form::Postfix].map(|form| entries.exactly(form));
        let class = match Special::of(character) {
            _ if prefix.is_some_and(|entry| entry.largeop) => Class::Op,
            Some(Special::Punctuation) => Class::Punct,
            Some(Special::Slash | Special::Sign | Special::Placeholder) => Class::Bin,
            Some(Special::Divides | Special::Implication | Special::And | Special::Or) => Class::Rel,
            Some(Special::Arrow | Special::Congruence | Special::Order | Special::Turnstile | Special::Composition)
                if is_operator =>
            {
                Class::Rel
            }
            Some(_) => Class::Ord,
            None if is_operator && (infix.is_some() || prefix.or(postfix).is_none() && text != "𝑑" && text != "d") => {
                Class::Rel
            }
            None => Class::Ord,
        };
        piece.classify(character, entries, class);
        if is_operator && matches!(text, "d" | "𝑑") {
            piece.role = Role::Prefix;
        }
        if matches!(piece.role, Role::Big | Role::Open | Role::Close)
            || tree.attribute(core, Attr::Stretchy) == Some("true")
        {
            piece.traits |= Traits::STAYS_OPERATOR;
        }
    }

    /// A row that has been grouped, which may be one in fences.
    fn group(&self, piece: &mut Piece) {
        let tree = self.tree;
        let arguments = |row| tree.children(row).filter(|&child| !operator::is_space_like(tree, child));
        let is_fence =
            |node: NodeId| tree.tag(node) == Tag::Mo && Operator::of(tree.text(node)).defaults(Form::Infix).symmetric;
        let mut ends = arguments(piece.core);
        let (Some(open), Some(close)) = (ends.next(), ends.next_back()) else { return };
        let inner = Some(open).filter(|&open| !is_fence(open)).or_else(|| tree.first_child(ends.clone().next()?));
        piece.traits.set(Traits::MODULUS, inner.is_some_and(|first| tree.text(first) == "mod"));
        if is_fence(open) && is_fence(close) {
            (piece.role, piece.character) = (Role::Fenced, tree.text(open).parse().unwrap_or('\0'));
            let is_sum = |inner| {
                tree.tag(inner) == Tag::Mtable
                    || arguments(inner)
                        .nth(1)
                        .is_some_and(|sign| matches!(tree.text(sign), "+" | "−" | "-" | "±" | "∓"))
            };
            let inner = ends.next();
            piece.traits.set(Traits::HOLDS_SUM, inner.is_some_and(is_sum));
            if let Some(inner) = inner.filter(|&inner| matches!(tree.tag(inner), Tag::Mrow | Tag::Mfrac | Tag::Msqrt)) {
                piece.traits |= match arguments(inner).nth(1).map(|sign| tree.text(sign)) {
                    Some("," | ";" | "|" | "∣" | "=") => Traits::HOLDS_LIST,
                    Some("∘") => Traits::HOLDS_FUNCTION | Traits::HOLDS_PRODUCT,
                    Some(operator::FUNCTION_APPLICATION) => Traits::empty(),
                    _ => Traits::HOLDS_PRODUCT,
                };
            }
            piece
                .traits
                .set(Traits::SCRIPTED, piece.has(Traits::SCRIPTED) && tree.first_child(piece.node) == Some(piece.core));
        }
    }
}
