//! Roles and ranks that depend on a piece's neighbours (rules 4, 5, 8 and 11 of docs/grouping.md).

use super::{
    commas::{self, Commas},
    evidence::{Evidence, Survey},
    list::Surroundings,
    names,
    piece::{Piece, Role, Special, Traits, rank},
    words::{self, Kind},
};
use crate::mathml::{Attr, Tag, Tree, length::Length, variant::Variant};

/// What has been seen so far inside one pair of fences.
#[derive(Clone, Copy, Default)]
struct Level {
    opening: Option<usize>,
    has_sum: bool,
    has_looser_than_sum: bool,
    /// Whether the current clause has a relation. Looser operators, words and gaps end a clause.
    has_relation: bool,
    /// Where the connectives start that have a relation before them, and wait for one after.
    connectives_before: usize,
    /// The arrow that has a relation before it and waits for one after, and how many arrows the clause has.
    arrow: Option<usize>,
    arrows: u8,
    has_congruence: bool,
    /// After a differential, a wedge is a product of forms.
    has_differential: bool,
    has_comma: bool,
    has_any_relation: bool,
    is_argument: bool,
    is_set: bool,
    /// The colon or bar that parts a set's member from its conditions.
    condition: Option<usize>,
}

impl Level {
    fn holds(&self) -> Traits {
        match (self.has_any_relation, self.has_sum && !self.has_looser_than_sum) {
            (true, _) => Traits::HOLDS_RELATION,
            (_, true) => Traits::HOLDS_SUM,
            _ => Traits::empty(),
        }
    }
}

/// Buffers that are kept between lists.
#[derive(Clone, Default)]
pub struct Neighbours {
    outer_levels: Vec<Level>,
    connectives: Vec<usize>,
    commas: Commas,
}

impl Neighbours {
    /// Settles every role, and says whether the list as a whole is a sum or a relation.
    pub fn settle(
        &mut self,
        tree: &mut Tree,
        pieces: &mut [Piece],
        around: Surroundings,
        evidence: &mut Evidence,
        survey: Survey,
    ) -> Traits {
        let mut level =
            Level { is_argument: around.is_argument, is_set: around.fence == Some('{'), ..Level::default() };
        for at in 0..pieces.len() {
            if pieces[at].spaces.is_some()
                && !pieces[at].has(Traits::AFTER_GAP)
                && level.has_relation
                && starts_statement(tree, pieces, at)
            {
                pieces[at].traits |= Traits::AFTER_GAP | Traits::LACKS_COMMA;
                pieces[at].rank = rank::RANGE;
            }
            let piece = &pieces[at];
            if piece.role == Role::Operand
                && !piece.has(Traits::DIFFERENTIAL | Traits::AFTER_GAP | Traits::HEEDS_NEIGHBOURS)
                && tree.tag(piece.core) != Tag::Mo
            {
                continue;
            }
            let follows_operand = at > 0 && pieces[at - 1].role.ends_operand();
            if piece.has(Traits::HEEDS_NEIGHBOURS) {
                names::settle(tree, pieces, at, level.has_congruence, evidence, survey);
            }
            let piece = &pieces[at];
            let is_settled = match (piece.role, pieces.get(at + 1)) {
                (Role::Close, _) | (Role::Open, Some(_)) => true,
                (Role::Infix | Role::Sign, Some(after)) => {
                    follows_operand && after.role.starts_operand() && piece.character != '.'
                }
                _ => false,
            };
            if !is_settled {
                settle_role(tree, pieces, at);
            }
            let piece = &pieces[at];
            let is_infix = piece.role == Role::Infix || piece.role == Role::Sign && follows_operand;
            if piece.role == Role::Aside
                || is_infix && piece.rank <= rank::IMPLICATION && !(level.is_set && piece.rank == rank::CONDITION)
                || piece.has(Traits::AFTER_GAP) && follows_operand && !is_infix && piece.role.starts_operand()
            {
                (level.has_relation, level.arrow, level.arrows) = (false, None, 0);
                self.connectives.truncate(level.connectives_before);
            }
            match piece.role {
                Role::Fenced if piece.has(Traits::HOLDS_RELATION) => set_off_range(pieces, at),
                Role::Prefix => level.has_differential |= piece.character == 'd',
                Role::Not | Role::Quantifier => self.proposition(pieces, &level),
                Role::Open if piece.partner.is_some() => {
                    let inner = Level {
                        opening: Some(at),
                        connectives_before: self.connectives.len(),
                        is_argument: at > 0 && piece.spaces.is_none() && is_argument(&pieces[at - 1], piece.character),
                        is_set: piece.character == '{',
                        ..Level::default()
                    };
                    self.outer_levels.push(std::mem::replace(&mut level, inner));
                }
                Role::Close if piece.partner.is_some() => {
                    if let Some(opening) = level.opening {
                        pieces[opening].traits |= level.holds();
                        self.end_level(tree, pieces, &level, opening + 1..at);
                        if level.has_any_relation {
                            set_off_range(pieces, opening);
                        }
                    }
                    self.connectives.truncate(level.connectives_before);
                    level = self.outer_levels.pop().unwrap_or_default();
                }
                _ if is_infix => self.infix(pieces, at, &mut level),
                _ => {}
            }
        }
        self.connectives.clear();
        self.end_level(tree, pieces, &level, 0..pieces.len());
        level.holds()
    }

    #[inline(always)]
    fn end_level(&mut self, tree: &Tree, pieces: &mut [Piece], level: &Level, range: std::ops::Range<usize>) {
        if level.has_comma && level.has_any_relation && !level.is_argument {
            self.commas.settle(tree, pieces, range);
        }
    }

    /// What comes here is a statement, so the connectives that wait for one are logical.
    fn proposition(&mut self, pieces: &mut [Piece], level: &Level) {
        for at in self.connectives.drain(level.connectives_before..) {
            pieces[at].rank = if pieces[at].is(Special::And) { rank::AND } else { rank::OR };
        }
    }

    fn infix(&mut self, pieces: &mut [Piece], at: usize, level: &mut Level) {
        let piece = &pieces[at];
        level.has_sum |= piece.role == Role::Sign;
        if piece.rank > rank::TIGHTEST_RELATION {
            if level.has_relation && (piece.is(Special::And) && !level.has_differential || piece.is(Special::Or)) {
                self.connectives.push(at);
            }
            return;
        }
        level.has_looser_than_sum = true;
        if level.is_set {
            settle_condition(pieces, at, level);
        }
        let piece = &pieces[at];
        if piece.is_relation() {
            level.has_congruence |= piece.is(Special::Congruence);
            if piece.is(Special::Arrow) {
                // Several arrows are a sequence of maps.
                let group =
                    &pieces[pieces[at.saturating_sub(1)].partner.map_or(at.saturating_sub(1), |open| open as usize)];
                let follows_statement =
                    level.has_relation || group.character == '(' && group.has(Traits::HOLDS_RELATION);
                level.arrow = Some(at).filter(|_| follows_statement && level.arrows == 0);
                level.arrows = 1;
            } else if let Some(arrow) = level.arrow.take() {
                (pieces[arrow].rank, level.arrows) = (rank::IMPLICATION, 0);
            }
            (level.has_relation, level.has_any_relation) = (true, true);
            self.proposition(pieces, level);
        } else if piece.character == ',' {
            level.has_comma |= at + 1 < pieces.len();
        } else {
            level.has_any_relation |= commas::is_relation(piece);
        }
    }
}

/// Whether a space too narrow to be a gap parts two statements, as in `u > 0\; v > 0`. Before an equals sign it
/// must be wider, since factors are spaced too.
#[cold]
fn starts_statement(tree: &Tree, pieces: &[Piece], at: usize) -> bool {
    let Some([before, letter, relation, ..]) = pieces.get(at.wrapping_sub(1)..) else { return false };
    let width = |space| match tree.attribute(space, Attr::Width).and_then(Length::parse) {
        Some(Length::Em(ems)) => ems,
        _ => 0.0,
    };
    let ems = || letter.spaces.into_iter().flat_map(|spaces| tree.children(spaces)).map(width).sum::<f32>();
    (before.role.ends_operand() && !matches!(before.role, Role::Aside | Role::Text))
        && !(may_be_differential(before) || before.is(Special::Ellipsis))
        && (letter.role == Role::Operand && letter.has(Traits::LETTER) && !letter.has(Traits::UPRIGHT))
        && !(before.role == Role::Operand && matches!(tree.tag(before.core), Tag::Mtext | Tag::Mrow))
        && relation.is_relation()
        && ems() > if relation.is(Special::Order) || relation.character == '∈' { 0.27 } else { 0.55 }
}

/// A relation in parentheses that ends a statement after a space, as `(n > 0)` may, is a statement of its own.
fn set_off_range(pieces: &mut [Piece], at: usize) {
    let group = &pieces[at];
    let ends_statement =
        |next: &Piece| next.is_punctuation() || next.role == Role::Infix && next.rank <= rank::IMPLICATION;
    if (at > 1 && group.character == '(' && group.spaces.is_some())
        && (pieces[at - 1].role != Role::Function && pieces[at - 1].character != 'P')
        && pieces.get(group.index_after_group(at)).is_none_or(ends_statement)
    {
        pieces[at].traits |= Traits::LACKS_COMMA;
    }
}

/// Whether a fence after this piece may hold its arguments.
pub fn is_argument(before: &Piece, fence: char) -> bool {
    matches!(fence, '(' | '[') && (before.role == Role::Function || before.has(Traits::LETTER | Traits::WORD))
}

/// In braces the first colon or bar is the loosest operator, unless it is the colon of a map and a bar follows.
fn settle_condition(pieces: &mut [Piece], at: usize, level: &mut Level) {
    let is_bar = pieces[at].rank == rank::CONDITION;
    match level.condition {
        _ if !is_bar && pieces[at].character != ':' => return,
        None => {}
        Some(colon) if is_bar && pieces[colon].character == ':' && level.arrows > 0 => pieces[colon].rank = rank::COLON,
        Some(_) if is_bar => return pieces[at].rank = rank::EQUALS,
        Some(_) => return,
    }
    (pieces[at].rank, level.condition) = (rank::CONDITION, Some(at));
    (level.has_relation, level.arrow, level.arrows) = (false, None, 0);
}

#[inline(never)]
fn settle_role(tree: &mut Tree, pieces: &mut [Piece], at: usize) {
    let (before, piece, after) = (at.checked_sub(1).map(|at| pieces[at]), pieces[at], pieces.get(at + 1).copied());
    let follows_operand = before.is_some_and(|before| before.role.ends_operand());
    let operand_follows = after.is_some_and(|after| after.role.starts_operand());
    let factor_follows =
        operand_follows && after.is_some_and(|after| after.role != Role::Sign && !after.has(Traits::AFTER_GAP));
    let is_operand = match piece.role {
        Role::Operand if piece.has(Traits::DIFFERENTIAL) => {
            pieces[at].traits.set(Traits::DIFFERENTIAL, factor_follows);
            if factor_follows {
                make_differential(tree, &mut pieces[at]);
            }
            return;
        }
        Role::Operand => tree.tag(piece.core) == Tag::Mo,
        Role::Text => return pieces[at].role = text_role(tree, pieces, at),
        Role::Not | Role::Quantifier | Role::Consequence => !operand_follows,
        Role::Prefix => !factor_follows,
        Role::Big if piece.is(Special::LargeInfix) && piece.node == piece.core => {
            if follows_operand
                && factor_follows
                && before.is_some_and(|before| !matches!(before.role, Role::Aside) && !before.has(Traits::INTEGER))
            {
                pieces[at].role = Role::Infix;
            }
            return;
        }
        Role::Postfix if !follows_operand && before.is_none_or(|before| before.role != Role::Function) => {
            pieces[at].role = Role::Prefix;
            // A prime takes the star of x^{\prime*} as its operand.
            !(operand_follows || piece.is(Special::Prime) && after.is_some_and(is_operator_symbol))
        }
        Role::Postfix if piece.character == '%' && factor_follows => {
            if before.is_some_and(|before| tree.tag(before.core) != Tag::Mn)
                && after.is_some_and(|after| after.role != Role::Text)
            {
                pieces[at].role = Role::Infix;
            }
            return;
        }
        Role::Infix if piece.is_punctuation() => {
            let ends_sentence = after.is_none_or(|after| !factor_follows || after.role == Role::Text);
            // The dot of `∀x ∈ S. P` has a space after it alone.
            let is_spaced = piece.spaces.is_none()
                && after.is_some_and(|after| after.spaces.is_some() && !after.has(Traits::INTEGER));
            if piece.character == '.' && (ends_sentence || is_spaced) {
                pieces[at].rank = if ends_sentence { rank::FULL_STOP } else { rank::SCOPE };
            }
            let is_enclosed = before.is_some_and(|before| before.role == Role::Open)
                && after.is_some_and(|after| after.role == Role::Close);
            !operand_follows
                && (before.is_none() || is_enclosed || piece.character == '.' && !follows_operand && after.is_some())
        }
        Role::Open if after.is_none() => {
            pieces[at].role = Role::Postfix;
            !follows_operand
        }
        Role::Infix if piece.is(Special::Placeholder) && !follows_operand => !factor_follows,
        Role::Infix | Role::Sign => {
            // Of several operators with no operand among them, as in x^{**}, each stands for itself.
            let follows_symbol = before.is_some_and(|before| before.role == Role::Operand && before.rank != 0);
            let is_last = after.is_none_or(|after| after.role == Role::Close || after.is_punctuation());
            let follows_name = before.is_some_and(|before| before.role == Role::Function) && piece.role == Role::Infix;
            !operand_follows
                && !follows_name
                && (!follows_operand || follows_symbol && is_last && before.is_some_and(is_operator_symbol))
        }
        _ => false,
    };
    if is_operand {
        make_operand(tree, &mut pieces[at]);
    }
}

fn is_operator_symbol(piece: Piece) -> bool {
    matches!(piece.class, crate::parse::Class::Bin | crate::parse::Class::Rel)
}

/// An operator that stands as an operand is an `mi`.
pub fn make_operand(tree: &mut Tree, piece: &mut Piece) {
    piece.role = Role::Operand;
    if tree.tag(piece.core) == Tag::Mo && !piece.has(Traits::STAYS_OPERATOR) {
        tree.set_tag(piece.core, Tag::Mi);
        tree.remove_attribute(piece.core, Attr::Stretchy);
        if piece.character != '∂'
            && Variant::Italic.style(piece.character).is_some()
            && tree.text(piece.core).starts_with(piece.character)
        {
            tree.set_attribute(piece.core, Attr::Mathvariant, "normal");
        }
    }
}

/// An identifier that is used as an operator is an `mo`, which is not italic unless its character is.
pub fn make_operator(tree: &mut Tree, core: crate::mathml::NodeId) {
    if tree.tag(core) == Tag::Mi {
        let letter = tree.text(core).parse().ok().filter(|_| tree.attribute(core, Attr::Mathvariant).is_none());
        if let Some(italic) = letter.and_then(|letter| Variant::Italic.style(letter)) {
            tree.set_text(core, italic.encode_utf8(&mut [0; 4]));
        }
        if tree.attribute(core, Attr::Mathvariant) == Some("normal") {
            tree.remove_attribute(core, Attr::Mathvariant);
        }
    }
    tree.set_tag(core, Tag::Mo);
}

pub fn make_differential(tree: &mut Tree, piece: &mut Piece) {
    make_operator(tree, piece.core);
    piece.role = Role::Prefix;
    piece.traits = (piece.traits - Traits::LETTER - Traits::ALWAYS_APPLIED) | Traits::DIFFERENTIAL;
}

pub fn may_be_differential(piece: &Piece) -> bool {
    piece.character == 'd' && piece.has(Traits::LETTER) && !piece.has(Traits::SUBSCRIPTED)
}

pub fn mark_derivatives(pieces: &mut [Piece]) {
    for at in 0..pieces.len() {
        if pieces[at].role == Role::Infix && pieces[at].is(Special::Slash) {
            mark_derivative(pieces, at);
        }
    }
}

/// Marks the two `d`s of `dy/dx`, `d/dx`, `df(x)/dx` and the like, round the slash at `slash`.
fn mark_derivative(pieces: &mut [Piece], slash: usize) {
    let [below, variable] = [slash + 1, slash + 2].map(|at| pieces.get(at));
    if !below.is_some_and(may_be_differential) || !variable.is_some_and(|variable| variable.role == Role::Operand) {
        return;
    }
    let before = |&at: &usize| match pieces[at].role {
        Role::Close => (pieces[at].partner? as usize).checked_sub(1),
        Role::Operand | Role::Fenced | Role::Function => at.checked_sub(1),
        _ => None,
    };
    let above =
        std::iter::successors(slash.checked_sub(1), before).take(4).find(|&at| may_be_differential(&pieces[at]));
    for at in above.into_iter().flat_map(|above| [above, slash + 1]) {
        pieces[at].traits |= Traits::DIFFERENTIAL;
    }
}

/// Text is an operand where an operator beside it needs one, and as the unit of a number.
fn text_role(tree: &Tree, pieces: &[Piece], at: usize) -> Role {
    let (piece, after) = (pieces[at], pieces.get(at + 1));
    let is_joined = !piece.has(Traits::ENDS_IN_SPACE);
    let is_needed_after = after.is_some_and(|after| match after.role {
        Role::Infix => !after.is_punctuation() || at + 2 < pieces.len() && after.character != '.',
        Role::Sign => is_joined,
        Role::Open | Role::Fenced => piece.has(Traits::WORD) && after.character == '(' && after.spaces.is_none(),
        role => matches!(role, Role::Postfix | Role::Evaluation),
    });
    let ends_item = after.is_none_or(|after| after.role == Role::Close || after.is_punctuation());
    let is_needed_before = match at.checked_sub(1).map(|at| pieces[at]) {
        Some(before) if before.is_punctuation() => ends_item && before.character != '.',
        Some(before) if before.role == Role::Open => ends_item,
        Some(before) => !before.role.ends_operand(),
        None => ends_item,
    };
    let is_unit = || {
        let word = tree.text(piece.core).trim().trim_end_matches('.');
        (at > 0 && tree.tag(pieces[at - 1].core) == Tag::Mn && !piece.has(Traits::AFTER_GAP))
            && (!word.is_empty() && word.chars().all(|letter| letter.is_alphabetic() || letter == '/'))
            && words::listed(word.as_bytes()) != Some(Kind::Prose)
    };
    if ends_item && is_unit() || is_needed_before || is_needed_after || piece.has(Traits::SCRIPTED) {
        Role::Operand
    } else {
        Role::Aside
    }
}
