//! What a formula as a whole says of its letters: which are functions, factors, indices or differentials.
//!
//! Few formulas raise such a question, so the formula is surveyed only when the first one is asked.

use super::piece::{Piece, Special, Traits};

/// How far parentheses are read to tell whether they hold an argument.
const LONGEST_ARGUMENT: usize = 24;
/// Latin letters, and then Greek ones.
const LETTERS: usize = 64 + ('ϵ' as usize - 'Α' as usize + 1);

/// A member of a list, as far as the evidence goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Letter {
        letter: char,
        is_subscripted: bool,
    },
    Number,
    Operand,
    Parenthesis,
    Open,
    Close,
    Sign,
    Times,
    Wedge,
    Comma,
    Colon,
    Arrow,
    /// A relation, or words.
    Break,
    Operator,
}

impl Sight {
    /// `None` if the character alone does not tell.
    pub fn of_symbol(character: char) -> Option<Self> {
        Some(match character {
            '(' => Self::Parenthesis,
            '[' | '{' | '⟨' => Self::Open,
            ')' | ']' | '}' | '⟩' => Self::Close,
            '+' | '−' | '-' | '±' | '∓' => Self::Sign,
            '⋅' | '·' | '×' | '/' => Self::Times,
            '∧' => Self::Wedge,
            ',' | ';' => Self::Comma,
            ':' => Self::Colon,
            '→' | '⟶' | '↦' | '↪' | '↠' => Self::Arrow,
            _ => return None,
        })
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Uses: u8 {
        /// Before parentheses without a sum.
        const APPLIED = 1;
        /// Before parentheses with one token or a list, which no factor has.
        const SURELY_APPLIED = 1 << 1;
        /// As in `u: X → Y`.
        const DECLARED = 1 << 2;
        /// As a factor or a summand.
        const PLAIN = 1 << 3;
    }
}

/// Where a list stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    /// A formula, or a cell of a table.
    Line,
    Part,
    Subscript,
    Superscript,
}

/// A formula that can be surveyed.
pub trait Source {
    /// Shows it to the evidence, list by list.
    fn show(&self, evidence: &mut Evidence);

    /// Whether a letter may stand in it more than once. If not, there is nothing to learn of that letter.
    fn may_repeat(&self, _letter: char) -> bool {
        true
    }
}

/// Stands for a formula whose survey is done.
pub struct Surveyed;

impl Source for Surveyed {
    fn show(&self, _: &mut Evidence) {}
}

pub type Survey<'a> = &'a dyn Source;

/// Sets of Latin letters are bits, by [`bit`].
#[derive(Clone, Copy, Default)]
struct Facts {
    after_d: u64,
    has_lone_d: bool,
    has_wedged_d: bool,
    /// Whether a `d` stands where a coefficient hardly would.
    has_likely_d: bool,
    /// The scripts of the current term: all that is below, what is below among others, and each run above.
    lower: u64,
    lower_in_runs: u64,
    upper: [u64; 4],
    all_lower: u64,
    indices: u64,
    nesting: i32,
}

#[derive(Clone)]
pub struct Evidence {
    is_surveyed: bool,
    sights: Vec<Sight>,
    uses: [[Uses; 2]; LETTERS],
    facts: Facts,
}

impl Default for Evidence {
    fn default() -> Self {
        Self { is_surveyed: false, sights: Vec::new(), uses: [[Uses::empty(); 2]; LETTERS], facts: Facts::default() }
    }
}

pub fn bit(letter: char) -> u64 {
    u64::from(letter.is_ascii_alphabetic()) << (letter as u32 % 64)
}

fn slot(letter: char) -> Option<usize> {
    match letter {
        'A'..='z' => Some(letter as usize % 64),
        'Α'..='ϵ' => Some(64 + letter as usize - 'Α' as usize),
        _ => None,
    }
}

impl Evidence {
    /// Starts on another formula.
    pub fn forget(&mut self) {
        self.is_surveyed = false;
    }

    pub fn surveyed(&mut self, survey: Survey) -> &Self {
        if !std::mem::replace(&mut self.is_surveyed, true) {
            (self.uses, self.facts) = ([[Uses::empty(); 2]; LETTERS], Facts::default());
            survey.show(self);
        }
        self
    }

    pub fn uses(&mut self, piece: &Piece, survey: Survey) -> Uses {
        let slot = slot(piece.character).filter(|_| self.is_surveyed || survey.may_repeat(piece.character));
        slot.map_or(Uses::empty(), |slot| self.surveyed(survey).uses[slot][usize::from(piece.has(Traits::SUBSCRIPTED))])
    }

    pub fn has_differentials(&self) -> bool {
        let (facts, has_coefficient_c) = (&self.facts, self.uses['c' as usize % 64][0].contains(Uses::PLAIN));
        facts.has_wedged_d
            || (facts.after_d.count_ones() > 1 || facts.has_likely_d && !has_coefficient_c) && !facts.has_lone_d
    }

    /// The Latin letters that are upper indices.
    pub fn indices(&self) -> u64 {
        self.facts.indices
    }

    /// The Latin letters that stand in a subscript which is no word.
    pub fn subscripts(&self) -> u64 {
        self.facts.all_lower
    }

    /// Starts a list. The result is for [`Self::end_list`].
    pub fn begin_list(&mut self, site: Site) -> (usize, i32) {
        let outer = self.facts.nesting;
        self.facts.nesting = if site == Site::Line { 0 } else { outer + 1 };
        (self.sights.len(), outer)
    }

    #[inline(always)]
    pub fn see(&mut self, sight: Sight) {
        match sight {
            Sight::Parenthesis | Sight::Open => self.facts.nesting += 1,
            Sight::Close => self.facts.nesting -= 1,
            Sight::Sign | Sight::Break | Sight::Comma if self.facts.nesting <= 0 => self.end_term(),
            _ => {}
        }
        self.sights.push(sight);
    }

    /// A space that stands before a `d` and its letter. After a factor, it sets a differential off.
    pub fn see_space_before_d(&mut self) {
        self.facts.has_likely_d |=
            matches!(self.sights.last(), Some(Sight::Letter { .. } | Sight::Close | Sight::Operand));
    }

    /// What was seen last has a subscript, or is another letter for some other reason.
    pub fn see_subscript(&mut self) {
        if let Some(Sight::Letter { is_subscripted, .. }) = self.sights.last_mut() {
            *is_subscripted = true;
        }
    }

    /// A subscript of one letter, which needs no list.
    pub fn see_lower_index(&mut self, letter: char) {
        self.facts.lower |= bit(letter);
    }

    pub fn end_list(&mut self, site: Site, (start, outer): (usize, i32)) {
        match site {
            Site::Line | Site::Part => self.read_letters(start, site),
            Site::Subscript | Site::Superscript => self.read_script(start, site),
        }
        if site == Site::Line {
            self.end_term();
        }
        self.sights.truncate(start);
        self.facts.nesting = outer;
    }

    fn end_term(&mut self) {
        let facts = &mut self.facts;
        for upper in std::mem::take(&mut facts.upper) {
            if upper & !facts.lower == 0 || upper & facts.lower_in_runs != 0 {
                facts.indices |= upper;
            }
        }
        facts.all_lower |= facts.lower;
        (facts.lower, facts.lower_in_runs) = (0, 0);
    }

    fn read_script(&mut self, start: usize, site: Site) {
        let (mut run, mut letters, mut count) = (super::words::Run::default(), 0, 0);
        for sight in &self.sights[start..] {
            match *sight {
                Sight::Letter { letter, .. } => {
                    run.push(letter);
                    (letters, count) = (letters | bit(letter), count + 1);
                }
                Sight::Operand => {}
                Sight::Number | Sight::Comma if site == Site::Subscript => {}
                _ if site == Site::Superscript => return self.read_letters(start, site),
                _ => return,
            }
        }
        let facts = &mut self.facts;
        if site == Site::Superscript && count > 1 {
            facts.upper.rotate_right(1);
            facts.upper[0] = letters;
        } else if site == Site::Subscript && !super::words::is_label(run.letters()) {
            facts.lower |= letters;
            facts.lower_in_runs |= if count > 1 { letters } else { 0 };
        }
    }

    fn read_letters(&mut self, start: usize, site: Site) {
        let sights = &self.sights[start..];
        for (at, &sight) in sights.iter().enumerate() {
            let Sight::Letter { letter, is_subscripted } = sight else { continue };
            let (before, after) = (at.checked_sub(1).map(|at| sights[at]), &sights[at + 1..]);
            if letter == 'd' && !is_subscripted && site != Site::Superscript {
                self.facts.read_d(before, after, site);
            }
            let uses = match after {
                [Sight::Parenthesis, inside @ ..] => use_before_parentheses(inside),
                [Sight::Open, ..] => continue,
                [Sight::Colon | Sight::Comma, ..] if is_declaration(after) => Uses::DECLARED,
                _ if is_plain(letter, before, after.first().copied()) => Uses::PLAIN,
                _ => continue,
            };
            if let Some(slot) = slot(letter) {
                self.uses[slot][usize::from(is_subscripted)] |= uses;
            }
        }
    }
}

impl Facts {
    fn read_d(&mut self, before: Option<Sight>, after: &[Sight], site: Site) {
        match *after {
            [Sight::Letter { letter, .. }, ref rest @ ..] => {
                self.after_d |= 1 << (letter as u32 % 64);
                let is_left_side = before.is_none() && site == Site::Line && rest.first() == Some(&Sight::Break);
                // As in `f(x)dx`, `(dx)` and `dx` alone.
                let ends_group = matches!(rest, [] | [Sight::Close, ..])
                    && matches!(before, None | Some(Sight::Parenthesis | Sight::Close));
                self.has_likely_d |= !letter.is_ascii_lowercase() || (is_left_side || ends_group) && letter >= 'r';
                self.has_wedged_d |= before == Some(Sight::Wedge) || rest.first() == Some(&Sight::Wedge);
            }
            [Sight::Parenthesis | Sight::Open | Sight::Operator, ..] => {}
            // The numerator of d/dx.
            [] if before.is_none() && site == Site::Part => {}
            [Sight::Times, Sight::Letter { letter: 'd', .. }, ..] => {}
            _ => self.has_lone_d = true,
        }
    }
}

fn use_before_parentheses(inside: &[Sight]) -> Uses {
    let (mut nesting, mut is_applied) = (0, true);
    for (at, sight) in inside.iter().take(LONGEST_ARGUMENT).enumerate() {
        match sight {
            Sight::Parenthesis | Sight::Open => nesting += 1,
            Sight::Close if nesting > 0 => nesting -= 1,
            _ if nesting > 0 => {}
            Sight::Comma => return Uses::APPLIED | Uses::SURELY_APPLIED,
            Sight::Close if is_applied && at == 1 => return Uses::APPLIED | Uses::SURELY_APPLIED,
            Sight::Close if is_applied => return Uses::APPLIED,
            Sight::Close => break,
            Sight::Sign if at == 0 => {}
            Sight::Sign | Sight::Operand => is_applied = false,
            _ => {}
        }
    }
    Uses::empty()
}

/// Whether these follow the name of a map: perhaps further names, a colon, and soon an arrow.
fn is_declaration(after: &[Sight]) -> bool {
    let mut rest =
        after.iter().take(LONGEST_ARGUMENT).skip_while(|sight| matches!(sight, Sight::Comma | Sight::Letter { .. }));
    rest.next() == Some(&Sight::Colon)
        && rest.find(|sight| matches!(sight, Sight::Arrow | Sight::Break | Sight::Colon)) == Some(&Sight::Arrow)
}

fn is_plain(letter: char, before: Option<Sight>, after: Option<Sight>) -> bool {
    let is_arithmetic = |sight| {
        matches!(sight, Some(Sight::Letter { .. } | Sight::Number | Sight::Operand | Sight::Sign | Sight::Times))
    };
    let is_prefix = |letter| letter == 'd' || Special::Increment.has(letter);
    match (before, after) {
        (Some(Sight::Letter { letter, .. }), _) if is_prefix(letter) => false,
        (_, Some(Sight::Letter { .. })) if is_prefix(letter) => false,
        (Some(Sight::Operator), _) => false,
        _ => is_arithmetic(before) || is_arithmetic(after) || before == Some(Sight::Close),
    }
}
