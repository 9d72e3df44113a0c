//! From lists of atoms to pieces, and from grouped pieces back to one node.

use super::{
    context,
    list::{Grouper, Surroundings},
    piece::{Piece, Role, Traits},
    rows, spacing,
};
use crate::{
    mathml::{Attr, NodeId, Tag, Tree, color::Color, length::Length},
    parse::{Atom, Atoms, Class, Construct, List, Nucleus, Style, Width},
    source::Code,
    tex::{Engine, Fault, Look, Place, Sort, formula::Formula},
};

/// How deep lists and the rows in them may nest.
const MAX_NESTING: u16 = 250;

/// The size of each style, as in TeX's and Latin Modern's math fonts. It relates a space in points to a script's em.
const SCALES: [f32; 4] = [1.0, 1.0, 0.7, 0.5];

/// What a list inherits. Style, colour and size are those that MathML gives it without further attributes.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub style: Style,
    pub color: Option<Color>,
    pub size: u16,
    /// Whether a `d` before an operand is a differential.
    pub has_differentials: bool,
    /// Whether it is in a box that holds more than one run of text.
    pub is_in_prose: bool,
    /// In text: the style of the formulas in it.
    pub formula_style: Style,
    pub around: Surroundings,
}

impl Context {
    pub fn in_style(self, style: Style) -> Self {
        Self { style, has_differentials: false, ..self }
    }

    pub fn script(self) -> Self {
        self.in_style(if self.style < Style::Script { Style::Script } else { Style::ScriptScript })
    }

    /// The size of the style, as a share of the text's.
    pub fn scale(self) -> f32 {
        SCALES[self.style as usize]
    }

    pub fn is_small(self) -> bool {
        self.style >= Style::Script
    }
}

/// What becomes of an operator that is alone in its list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lone {
    /// It is an operand, as in a script or a fraction.
    Operand,
    /// It stays an operator, as in a cell of a table.
    Operator,
    /// The list outside decides, as for braces.
    SeenThrough,
}

/// A list while its atoms become pieces.
pub struct Progress {
    /// Where its pieces start.
    pub start: usize,
    pub inherited: Context,
    /// The style that the list's own switches have chosen.
    pub style: Style,
    /// Explicit space since the last piece, in em.
    pub space: f32,
    /// Opening atoms less closing ones, and that count at the integral whose integrand this is.
    pub nesting: i32,
    integrand_from: Option<i32>,
    pub angles: super::token::Angles,
    /// Whether letters may make words, which indices and the factors of an exponent do not.
    pub has_words: bool,
}

impl Progress {
    /// What an atom of this look hands down.
    fn context(&self, look: &Look) -> Context {
        let has_differentials = self.integrand_from.is_some();
        Context { style: self.style, size: look.size, has_differentials, ..self.inherited }
    }

    pub fn count_fence(&mut self, piece: &Piece) {
        self.nesting += i32::from(piece.role == Role::Open) - i32::from(piece.role == Role::Close);
    }
}

pub struct Lowering<'a> {
    pub tree: &'a mut Tree,
    pub atoms: &'a Atoms,
    pub formula: &'a Formula,
    pub engine: &'a Engine,
    /// The pieces of all the lists that are open, outermost first.
    pub pieces: &'a mut Vec<Piece>,
    pub grouper: &'a mut Grouper,
    pub faults: &'a mut Vec<Fault>,
    pub decimal_comma: bool,
    pub intent: bool,
}

impl<'a> Lowering<'a> {
    pub fn formula(&mut self) {
        let Look { color, size, .. } = self.formula.looks[0];
        let style = if self.formula.is_display { Style::Display } else { Style::Text };
        let around = Surroundings { depth_left: MAX_NESTING, ..Surroundings::default() };
        let context = Context {
            style,
            color,
            size,
            has_differentials: false,
            is_in_prose: false,
            formula_style: Style::Text,
            around,
        };
        let root = self.tree.root();
        match self.atoms.tag {
            Some((tag, is_left)) => {
                let table = self.tagged(tag, is_left, context);
                self.tree.append(root, table);
            }
            None => self.fill(root, self.atoms.whole, context, Lone::Operand),
        }
        // An error may lie in a part that is not shown, such as a branch of \mathchoice.
        if let Some(place) = self.formula.first_error.or(self.faults.first().map(|fault| fault.place))
            && !self.tree.descendants(root).any(|node| self.tree.tag(node) == Tag::Merror)
        {
            let mark = self.error(place);
            self.tree.append(root, mark.node);
        }
    }

    pub fn list(&self, list: List) -> &'a [Atom] {
        self.atoms.list(list)
    }

    pub fn look(&self, atom: &Atom) -> &'a Look {
        &self.formula.looks[atom.look as usize]
    }

    /// Puts a list into an element that infers a row.
    pub fn fill(&mut self, parent: NodeId, list: List, context: Context, lone: Lone) {
        if let Some(piece) = self.row(list, context, lone) {
            self.fill_with(parent, piece.node);
        }
    }

    pub fn fill_with(&mut self, parent: NodeId, node: NodeId) {
        if self.tree.tag(node) == Tag::Mrow && !self.tree.has_attributes(node) {
            self.tree.move_children(node, parent);
        } else {
            self.tree.append(parent, node);
        }
    }

    /// A list as one argument of an element.
    pub fn argument(&mut self, list: List, context: Context) -> NodeId {
        self.row(list, context, Lone::Operand).map_or_else(|| self.tree.element(Tag::Mrow), |piece| piece.node)
    }

    /// A list as the base of something, through which a lone operator or letter shows.
    pub fn base(&mut self, list: List, context: Context) -> Piece {
        self.row(list, context, Lone::SeenThrough).unwrap_or_else(|| self.empty())
    }

    pub fn empty(&mut self) -> Piece {
        Piece::new(self.tree.element(Tag::Mrow), Role::Blank)
    }

    /// A list, grouped, as one piece. `None` if nothing is in it.
    pub fn row(&mut self, list: List, context: Context, lone: Lone) -> Option<Piece> {
        if let [atom @ Atom { nucleus: Nucleus::Letter { .. } | Nucleus::Digit(_), .. }] = self.list(list)
            && (context.around.fence.is_none() && context.around.depth_left > 0)
            && !(context.has_differentials || atom.has_scripts())
            && self.is_plain_in(&context)
            && let Some(plain) = self.plain(atom, None)
        {
            return Some(self.plain_piece(plain, atom, &context));
        }
        self.any_row(list, context, lone)
    }

    #[inline(never)]
    fn any_row(&mut self, list: List, mut context: Context, lone: Lone) -> Option<Piece> {
        let first = self.list(list).first()?;
        let Some(depth_left) = context.around.depth_left.checked_sub(1) else {
            return Some(self.too_deep(first.place));
        };
        context.around.depth_left = depth_left;
        if let Nucleus::Style(style) = first.nucleus {
            let piece = self.row(list.rest(), Context { style, ..context }, lone)?;
            return Some(self.restyle(piece, context.style, style));
        }
        let around = context.around;
        context.around = Surroundings { depth_left, ..Surroundings::default() };
        let start = self.pieces.len();
        let mut progress = Progress {
            start,
            inherited: context,
            style: context.style,
            space: 0.0,
            nesting: 0,
            integrand_from: context.has_differentials.then_some(0),
            angles: Default::default(),
            has_words: !around.is_script || self.list(list).len() > 4,
        };
        match around.is_script.then(|| self.script_as_token(self.list(list), around.indices)).flatten() {
            Some(word) => self.pieces.push(word),
            None => self.append(list, &mut progress),
        }
        self.flush_space(&mut progress);
        let piece = self.finish(start, around, lone, first.place);
        self.pieces.truncate(start);
        piece
    }

    /// Groups the pieces from `start` on, and spaces them.
    fn finish(&mut self, start: usize, around: Surroundings, lone: Lone, place: Place) -> Option<Piece> {
        if let [piece @ Piece { role: Role::Operand, padding: [0, 0], .. }] = self.pieces[start..]
            && around.fence.is_none()
            && self.tree.tag(piece.core) != Tag::Mo
        {
            return Some(piece);
        }
        let mut trailing = spacing::gather(self.tree, self.pieces, start, around.fence.is_some());
        let pieces = &mut self.pieces[start..];
        let mut whole = match pieces {
            [] => {
                let spaces = trailing.spaces?;
                let only = self.tree.only_child(spaces);
                only.into_iter().for_each(|only| self.tree.detach(only));
                return Some(Piece::new(only.unwrap_or(spaces), Role::Blank));
            }
            [piece] if lone == Lone::SeenThrough => {
                let (piece, pieces) = (Piece { padding: [piece.gap, trailing.gap], ..*piece }, [*piece]);
                let node = spacing::place_spaces(self.tree, &pieces, piece.node, trailing);
                return Some(if node == piece.node { piece } else { self.embellished(piece, node) });
            }
            [piece] if lone == Lone::Operator => *piece,
            _ => {
                let grouped = self.grouper.group(self.tree, pieces, around, self.atoms);
                let last_index = pieces.len() as u32 - 1;
                let piece = match pieces {
                    [piece] => *piece,
                    &mut [first, .., last] if first.partner == Some(last_index) => {
                        let mut fenced = Piece::new(grouped.node, Role::Fenced).with(first.traits & Traits::HOLDS_SUM);
                        if lone == Lone::SeenThrough {
                            fenced.traits |= rows::contents(self.tree, &pieces[1..last_index as usize], 1);
                        }
                        fenced.traits.set(Traits::SCRIPTED, last.has(Traits::LOST_SCRIPTS));
                        Piece { character: first.character, ..fenced }
                    }
                    _ => Piece::new(grouped.node, Role::Operand),
                };
                if grouped.is_too_deep {
                    return Some(self.too_deep(place));
                }
                piece.with(grouped.holds)
            }
        };
        spacing::write_gaps(self.tree, pieces, &mut trailing);
        let node = spacing::place_spaces(self.tree, pieces, whole.node, trailing);
        if node != whole.node {
            whole = Piece { core: node, ..self.embellished(whole, node) };
        }
        Some(Piece { padding: [0; 2], ..whole })
    }

    /// A piece inside a new outer node, which hides its scripts.
    pub fn embellished(&self, piece: Piece, node: NodeId) -> Piece {
        let core = if self.tree.tag(piece.core).is_token() { piece.core } else { node };
        Piece { node, core, traits: piece.traits - Traits::SCRIPTED, ..piece }
    }

    /// Turns atoms into pieces of the current list.
    pub fn append(&mut self, list: List, progress: &mut Progress) {
        let (mut atoms, is_plain) = (self.list(list), self.is_plain_in(&progress.inherited));
        loop {
            if is_plain && progress.style == progress.inherited.style && progress.integrand_from.is_none() {
                atoms = self.plain_run(atoms, progress);
            }
            if atoms.is_empty() {
                return;
            }
            atoms = self.step(atoms, progress);
        }
    }

    /// Handles the first atom, and those that form one token with it. Returns the rest.
    #[inline(never)]
    fn step(&mut self, atoms: &'a [Atom], progress: &mut Progress) -> &'a [Atom] {
        let (atom, rest) = (&atoms[0], &atoms[1..]);
        match atom.nucleus {
            Nucleus::Space(width) => progress.space += self.ems(width, atom, progress.style, progress.inherited),
            Nucleus::NoSpaceInScripts => match rest {
                [Atom { nucleus: Nucleus::Space(_), .. }, rest @ ..] if progress.style >= Style::Script => return rest,
                _ => {}
            },
            Nucleus::Style(style) => progress.style = style,
            Nucleus::Fill => {}
            _ if self.splice(atom, progress) => {}
            _ => {
                self.flush_space(progress);
                let look = self.look(atom);
                let context = Context { color: look.color, ..progress.context(look) };
                let (piece, length) = self.nucleus(atoms, context, progress);
                return self.complete(piece, atoms, length, progress);
            }
        }
        rest
    }

    /// Appends the inside of an atom that is no unit: a text box, or what `\mathchoice` chooses.
    fn splice(&mut self, atom: &Atom, progress: &mut Progress) -> bool {
        match atom.nucleus {
            Nucleus::Letter { .. } | Nucleus::Symbol(_) => return false,
            _ if !atom.is_bare() || progress.inherited.around.depth_left == 0 => return false,
            Nucleus::Box { list, shrinks } if !list.is_empty() => self.within_text(shrinks, progress, list),
            Nucleus::Construct(index) => match &self.atoms.constructs[index as usize] {
                Construct::Choice(lists) => {
                    let style = progress.style;
                    self.append(lists[style as usize], progress);
                    progress.style = style;
                }
                &Construct::Modulus { modulus, in_parentheses: false } if atom.look == 0 && !modulus.is_empty() => {
                    self.bare_modulus(modulus, progress);
                }
                _ => return false,
            },
            _ => return false,
        }
        true
    }

    /// Appends the piece of the first `length` atoms, with its scripts and its look. Returns the atoms that are left.
    #[inline(never)]
    pub fn complete(
        &mut self,
        mut piece: Piece,
        atoms: &'a [Atom],
        length: usize,
        progress: &mut Progress,
    ) -> &'a [Atom] {
        let (first, outer) = (&atoms[0], progress.inherited);
        let look = self.look(first);
        let context = progress.context(look);
        let (atom, mut rest) = (&atoms[length - 1], &atoms[length..]);
        if let Some(color) = look.color.filter(|_| look.color != outer.color) {
            self.color(piece.node, color);
        }
        if atom.has_scripts() {
            (piece, rest) = self.scripted(piece, atom, rest, context, progress);
        }
        if context.has_differentials && context::may_be_differential(&piece) {
            piece.traits |= Traits::DIFFERENTIAL;
        }
        if context.style != outer.style || context.size != outer.size {
            piece = self.restyle(piece, outer.style, context.style);
            piece = self.resize(piece, outer.size, context.size);
        }
        // Fields that are set just before a copy would stall it.
        let piece = self.pieces.push_mut(piece);
        piece.class = first.class;
        piece.padding =
            [piece.padding[0].saturating_add(first.padding[0]), piece.padding[1].saturating_add(first.padding[1])];
        piece.traits.set(Traits::SMALL, context.is_small());
        (piece.partner, piece.joint) = (None, None);
        Self::follow_integrand(first, piece, progress);
        rest
    }

    fn color(&mut self, node: NodeId, color: Color) {
        if self.tree.attribute(node, Attr::Mathcolor).is_none() {
            self.tree.format_attribute(node, Attr::Mathcolor, color);
        }
    }

    /// An integrand reaches to the next relation or punctuation mark that is not inside fences of its own.
    fn follow_integrand(atom: &Atom, piece: &Piece, progress: &mut Progress) {
        progress.count_fence(piece);
        let is_integral = match atom.nucleus {
            Nucleus::Symbol(symbol) if symbol.get().sort == Sort::Integral => true,
            _ => piece.role == Role::Big && matches!(piece.character, '∫'..='∳'),
        };
        if is_integral {
            progress.integrand_from.get_or_insert(progress.nesting);
        } else if let Some(from) = progress.integrand_from
            && (progress.nesting < from || progress.nesting == from && matches!(atom.class, Class::Rel | Class::Punct))
        {
            progress.integrand_from = None;
        }
    }

    /// The piece for the nucleus of the first atom, and how many atoms it stands for.
    pub fn nucleus(&mut self, atoms: &'a [Atom], context: Context, progress: &mut Progress) -> (Piece, usize) {
        let atom = &atoms[0];
        let piece = match atom.nucleus {
            Nucleus::Letter { .. }
            | Nucleus::Digit(_)
            | Nucleus::Symbol(_)
            | Nucleus::Other(_)
            | Nucleus::Primes(_) => {
                let (piece, length) = self.token(atoms, progress);
                let start = self.engine.places.origin(atom.place).0 as usize;
                self.tree.set_span(piece.node, start..start + 1);
                return (if atom.is_negated { self.negate(piece) } else { piece }, length);
            }
            Nucleus::Text { start, end } => self.text(&self.atoms.text[start as usize..end as usize], atom, context),
            Nucleus::Group(list) => self.base(list, context),
            Nucleus::Classed(list) => self.classed(list, atom, context),
            Nucleus::Name(list) => self.name(list, atom, context),
            Nucleus::Box { list, shrinks } => self.text_box(list, shrinks, context),
            Nucleus::Math(list) => self.formula_in_text(list, context),
            Nucleus::Construct(index) => {
                let (construct, mut context) = (&self.atoms.constructs[index as usize], context);
                if let &Construct::Fenced { open, .. } = construct {
                    let before = self.pieces[progress.start..].last();
                    context.around.is_argument =
                        before.zip(open).is_some_and(|(before, open)| context::is_argument(before, open));
                    context.around.is_continuation =
                        open.is_none() && before.is_none_or(|before| before.role == Role::Blank);
                }
                self.construct(construct, atom, context)
            }
            Nucleus::LineBreak => {
                // A browser does not break here, and shows the width instead.
                let space = self.space(1.0);
                self.tree.set_attribute(space.node, Attr::Linebreak, "newline");
                space
            }
            Nucleus::Error => self.error(atom.place),
            _ => self.empty(),
        };
        (if atom.is_negated { self.negate(piece) } else { piece }, 1)
    }

    /// A width in the ems of `outer`, for an atom that is set in `style`.
    pub fn ems(&self, width: Width, atom: &Atom, style: Style, outer: Context) -> f32 {
        let size = f32::from(self.look(atom).size) / f32::from(Look::NORMAL_SIZE);
        let text_ems = match width {
            Width::Points(points) => points.points() / self.engine.base_size.points(),
            Width::Mu(mu) => mu / 18.0 * SCALES[style as usize] * size,
            Width::Em(ems) => ems * size,
        };
        text_ems / SCALES[outer.style as usize] * f32::from(Look::NORMAL_SIZE) / f32::from(outer.size)
    }

    pub fn space(&mut self, ems: f32) -> Piece {
        let node = self.tree.element(Tag::Mspace);
        self.tree.set_length(node, Attr::Width, Length::Em(ems));
        let piece = Piece { class: Class::None, ..Piece::new(node, Role::Blank) };
        if ems > 0.99996 { piece.with(Traits::AFTER_GAP) } else { piece }
    }

    #[inline(always)]
    pub fn flush_space(&mut self, progress: &mut Progress) {
        if progress.space != 0.0 {
            self.push_space(std::mem::take(&mut progress.space));
        }
    }

    #[inline(never)]
    fn push_space(&mut self, ems: f32) {
        if ems.abs() > 0.0001 {
            let space = self.space(ems);
            self.pieces.push(space);
        }
    }

    /// Wraps a piece that is set in the style `to` where MathML would give it `from`.
    pub fn restyle(&mut self, piece: Piece, from: Style, to: Style) -> Piece {
        let level = |style| ["0", "0", "1", "2"][style as usize];
        let looks_the_same =
            self.tree.tag(piece.node).is_token() && piece.role != Role::Big || piece.role == Role::Blank;
        if from == to || level(from) == level(to) && looks_the_same {
            return piece;
        }
        let node = self.tree.element(Tag::Mstyle);
        if from == Style::Display || to == Style::Display {
            self.tree.set_attribute(node, Attr::Displaystyle, if to == Style::Display { "true" } else { "false" });
        }
        if level(from) != level(to) {
            self.tree.set_attribute(node, Attr::Scriptlevel, level(to));
        }
        self.fill_with(node, piece.node);
        self.embellished(piece, node)
    }

    fn resize(&mut self, piece: Piece, from: u16, to: u16) -> Piece {
        if from == to {
            return piece;
        }
        let is_token =
            self.tree.tag(piece.node).is_token() && self.tree.attribute(piece.node, Attr::Mathsize).is_none();
        let node = if is_token { piece.node } else { self.tree.element(Tag::Mstyle) };
        self.tree.set_length(node, Attr::Mathsize, Length::Factor(f32::from(to) / f32::from(from)));
        if !is_token {
            self.fill_with(node, piece.node);
        }
        self.embellished(piece, node)
    }

    fn error(&mut self, place: Place) -> Piece {
        let places = &self.engine.places;
        let excerpt = places.excerpt(place).replace(char::is_control, "\u{FFFD}");
        Piece::new(
            self.tree.error_mark(if excerpt.is_empty() { "?" } else { &excerpt }, places.span(place).1),
            Role::Operand,
        )
    }

    fn too_deep(&mut self, place: Place) -> Piece {
        self.faults.push(Fault::error(Code::LIMIT, place, format!("the formula nests more than {MAX_NESTING} deep")));
        self.error(place)
    }
}
