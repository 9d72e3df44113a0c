//! Pieces: the members of a flat row, each with what grouping needs to know of it.

use bitflags::bitflags;

use crate::{
    mathml::{
        NodeId,
        operator::{Form, Operator},
        variant::Variant,
    },
    parse::Class,
};

include!(concat!(env!("OUT_DIR"), "/roles.rs"));

/// Ranks of infix operators. They are the dictionary's priorities, with room between them for the rules of
/// docs/grouping.md that depart from it.
pub mod rank {
    pub const FULL_STOP: u16 = 100;
    /// A bar inside fences: `P(A | B, C)`.
    pub const CONDITION: u16 = 130;
    /// The dot after a quantifier.
    pub const SCOPE: u16 = 135;
    pub const COLON: u16 = 180;
    pub const IMPLICATION: u16 = 270;
    pub const OR: u16 = 272;
    pub const AND: u16 = 274;
    /// What stands in parentheses after a statement, as `(n > 0)` does, or after a small space.
    pub const RANGE: u16 = 288;
    pub const MODULUS: u16 = 290;
    pub const LOOSEST_RELATION: u16 = 300;
    pub const EQUALS: u16 = 320;
    pub const TIGHTEST_RELATION: u16 = 340;
    /// A comma within the operand of a relation: `x, y ∈ A`.
    pub const LIST: u16 = 350;
    pub const PLUS: u16 = 400;
    /// Large operators keep the priorities of their prefix forms where they are infix.
    pub const LOOSEST_LARGE: u16 = 440;
    /// The loosest operator that the operand of a large operator takes in.
    pub const LOOSEST_PRODUCT: u16 = 560;
    /// Just looser than `∧`, with which the dictionary lets it share no row.
    pub const AMPERSAND: u16 = 599;
    /// A bar with scripts after an operand: `f|_A`.
    pub const EVALUATION: u16 = 610;
    pub const TIMES: u16 = 620;
    pub const SLASH: u16 = 680;
    pub const SIGN: u16 = 720;
    pub const DERIVATIVE: u16 = 780;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Operand,
    /// A group in fences that were paired beforehand, as by `\left` and `\right`.
    Fenced,
    /// Text, until it is known whether it is an operand.
    Text,
    /// What stands between the parts of a list: words, or a modulus.
    Aside,
    /// A named function.
    Function,
    Open,
    Close,
    /// A bar, until it is known whether it opens, closes or stands between.
    Bar,
    Infix,
    /// Infix after an operand, and otherwise prefix.
    Sign,
    /// Takes one operand: `∂`, `∇`.
    Prefix,
    Not,
    Quantifier,
    /// Takes all the rest: `∴`.
    Consequence,
    /// The word `mod` where it stands apart, and takes the sum after it.
    Modulus,
    /// A large operator, or `lim`.
    Big,
    Postfix,
    Evaluation,
    /// Takes up room but is no part of the structure. `spacing::gather` removes these.
    Blank,
}

impl Role {
    pub fn starts_operand(self) -> bool {
        use Role::*;
        !matches!(self, Close | Infix | Postfix | Evaluation)
    }

    pub fn ends_operand(self) -> bool {
        use Role::*;
        matches!(self, Operand | Fenced | Text | Aside | Close | Postfix | Evaluation)
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u32 {
        /// `node` is a script element round the rest.
        const SCRIPTED = 1;
        const SUBSCRIPTED = 1 << 1;
        /// One letter, perhaps with accents and scripts.
        const LETTER = 1 << 2;
        /// A word.
        const WORD = 1 << 3;
        const ALWAYS_APPLIED = 1 << 4;
        /// Declared not to be a function.
        const NEVER_APPLIED = 1 << 5;
        const INTEGER = 1 << 6;
        const INTEGER_FRACTION = 1 << 7;
        /// An opening fence, or a fenced group, that holds a sum, a difference or a table.
        const HOLDS_SUM = 1 << 8;
        /// Must stay an `mo` even where it stands as an operand, because it grows or is large.
        const STAYS_OPERATOR = 1 << 9;
        const STRETCHES = 1 << 10;
        /// A space of 1 em or more stands before it.
        const AFTER_GAP = 1 << 11;
        /// Text that ends in a space, so that what follows is not its operand or factor.
        const ENDS_IN_SPACE = 1 << 12;
        /// Set in a script style, where TeX leaves out most spaces.
        const SMALL = 1 << 13;
        /// Its scripts have moved to the group that it closes.
        const LOST_SCRIPTS = 1 << 14;
        /// A `d` that is a differential if an operand follows.
        const DIFFERENTIAL = 1 << 15;
        /// An operand that may turn out to be an operator or a function.
        const HEEDS_NEIGHBOURS = 1 << 16;
        /// A letter or a word in a roman alphabet.
        const UPRIGHT = 1 << 17;
        /// A letter in an alphabet that is neither italic nor roman.
        const STYLED = 1 << 18;
        /// Declared to be a function.
        const DECLARED = 1 << 19;
        /// The word `mod`, or a group that starts with it.
        const MODULUS = 1 << 20;
        /// A word such as `and`, in a math alphabet.
        const PROSE = 1 << 21;
        /// A member of a list, before which the comma is left out.
        const LACKS_COMMA = 1 << 22;
        /// A fenced group that holds more than one token, and no list.
        const HOLDS_PRODUCT = 1 << 23;
        /// A fenced group that holds a comma or a relation.
        const HOLDS_LIST = 1 << 24;
        /// A fenced group that holds a composition, or only letters that are always applied.
        const HOLDS_FUNCTION = 1 << 25;
        /// A fenced group whose operands are all letters.
        const HOLDS_LETTERS = 1 << 26;
        /// A fenced group that holds a relation.
        const HOLDS_RELATION = 1 << 27;
        /// A fraction such as `∂f/∂x`.
        const DERIVATIVE = 1 << 28;
        /// A fenced group that holds a letter and its argument.
        const HOLDS_APPLICATION = 1 << 29;
        const HOLDS_ANY = Self::HOLDS_SUM.bits() | Self::HOLDS_PRODUCT.bits() | Self::HOLDS_LIST.bits()
            | Self::HOLDS_FUNCTION.bits() | Self::HOLDS_LETTERS.bits() | Self::HOLDS_RELATION.bits() | Self::HOLDS_APPLICATION.bits();
    }
}

impl Traits {
    pub fn of_variant(variant: Variant, letter: char) -> Self {
        match variant {
            Variant::Normal if letter.is_ascii() => Self::UPRIGHT,
            Variant::Normal | Variant::Italic => Self::empty(),
            _ => Self::STYLED,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// The whole piece, with its scripts and styles.
    pub node: NodeId,
    /// The token at its heart, or `node` if it has none.
    pub core: NodeId,
    /// The plain character of `core`, or the opening fence of a fenced group. `\0` if there is no single one.
    pub character: char,
    pub role: Role,
    pub rank: u16,
    pub traits: Traits,
    pub class: Class,
    /// Space before and after it, in mu, on top of what its class gives.
    pub padding: [u8; 2],
    /// All of TeX's automatic space before it, in mu.
    pub gap: u8,
    /// Holds the explicit spaces and phantoms before it.
    pub spaces: Option<NodeId>,
    /// The invisible operator before it.
    pub joint: Option<NodeId>,
    /// The index of the other fence of its pair.
    pub partner: Option<u32>,
    /// The form that its position in its row implies.
    pub form: Form,
}

impl Piece {
    pub fn new(node: NodeId, role: Role) -> Self {
        Self {
            node,
            core: node,
            character: '\0',
            role,
            rank: 0,
            traits: Traits::empty(),
            class: Class::Ord,
            padding: [0; 2],
            gap: 0,
            spaces: None,
            joint: None,
            partner: None,
            form: Form::Infix,
        }
    }

    pub fn with(self, traits: Traits) -> Self {
        Self { traits: self.traits | traits, ..self }
    }

    pub fn has(&self, traits: Traits) -> bool {
        self.traits.intersects(traits)
    }

    #[inline(always)]
    pub fn is(&self, special: Special) -> bool {
        special.has(self.character)
    }

    /// The index after this piece, which is at `at`, or after its partner if it is an opening fence.
    pub fn index_after_group(&self, at: usize) -> usize {
        self.partner.map_or(at, |partner| at.max(partner as usize)) + 1
    }

    pub fn is_punctuation(&self) -> bool {
        self.role == Role::Infix && self.is(Special::Punctuation)
    }

    pub fn is_relation(&self) -> bool {
        self.role == Role::Infix && (rank::LOOSEST_RELATION..=rank::TIGHTEST_RELATION).contains(&self.rank)
    }

    /// Makes the piece one letter.
    pub fn set_letter(&mut self, letter: char) {
        self.character = letter;
        self.traits |= Traits::LETTER;
        self.traits.set(Traits::ALWAYS_APPLIED, self.is(Special::AlwaysApplied));
        self.traits.set(Traits::HEEDS_NEIGHBOURS, letter == 'd' || self.is(Special::Increment));
    }

    /// Gives the piece the role and rank of a symbol of TeX's `class`. `character` is `\0` if it has several.
    pub fn classify(&mut self, character: char, operator: &Operator, class: Class) {
        self.character = character;
        let (prefix, infix, postfix) =
            (operator.exactly(Form::Prefix), operator.exactly(Form::Infix), operator.exactly(Form::Postfix));
        let unlisted = if class == Class::Bin { rank::TIMES } else { rank::EQUALS };
        self.rank = operator.nearest(Form::Infix).map_or(unlisted, |entry| entry.priority);
        self.role = match (Special::of(character), class) {
            (Some(Special::Postfix), Class::Ord | Class::Close) => Role::Postfix,
            (_, Class::Open) => Role::Open,
            (_, Class::Close) => Role::Close,
            (_, Class::Op) => Role::Big,
            (Some(Special::Bar), Class::Ord) | (Some(Special::Divides), _) => Role::Bar,
            (Some(Special::Sign), Class::Bin | Class::Ord) => Role::Sign,
            (Some(Special::Consequence), _) => Role::Consequence,
            (Some(Special::Implication), _) => {
                self.rank = rank::IMPLICATION;
                Role::Infix
            }
            (Some(Special::And), _) if character == '&' => {
                self.rank = rank::AMPERSAND;
                Role::Infix
            }
            (_, Class::Bin | Class::Rel | Class::Punct | Class::Middle) => Role::Infix,
            (Some(Special::Ellipsis), _) => {
                self.traits |= Traits::HEEDS_NEIGHBOURS;
                Role::Operand
            }
            (Some(Special::NamedFunction), _) => {
                self.traits |= Traits::HEEDS_NEIGHBOURS | Traits::UPRIGHT | Traits::ALWAYS_APPLIED;
                Role::Operand
            }
            (Some(Special::Not), _) => Role::Not,
            (Some(Special::Quantifier), _) => Role::Quantifier,
            (Some(Special::Prime), _) => {
                self.traits |= Traits::STAYS_OPERATOR;
                Role::Postfix
            }
            _ if prefix.is_some_and(|entry| entry.symmetric) => Role::Open,
            _ if postfix.is_some_and(|entry| entry.symmetric) => Role::Close,
            _ if infix.is_some() && character.is_ascii() && !matches!(character, '^' | '_') => Role::Infix,
            _ if prefix.is_some() && infix.is_none() && character != '‘' && character != '“' => Role::Prefix,
            _ => Role::Operand,
        };
        if self.is(Special::Bar) && infix.is_none() {
            // The dictionary has these only as fences, so they may not share a row with a relation.
            self.rank = rank::EQUALS + 1;
        }
    }
}
