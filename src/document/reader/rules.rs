//! Rules and leaders (§463, §1078).

use super::Reader;
use crate::{
    document::tree::{BlockKind, Inline, Leaders, Pattern, Repetition, Rule},
    tex::{Engine, Fault, Meaning, Scaled, Token, codes},
};

/// The way that a list runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Across,
    Down,
}

/// 0.4 pt.
const THICKNESS: Scaled = Scaled(26214);

impl Reader<'_> {
    /// The sizes of a `\vrule`, which is for a list that runs across, or of an `\hrule`.
    fn read_rule(&mut self, token: Token, direction: Direction) -> Rule {
        let thickness = Some(self.exact_points(THICKNESS));
        let mut sizes =
            if direction == Direction::Across { [thickness, None, None] } else { [None, thickness, Some(0.0)] };
        while let Some(which) = ["width", "height", "depth"].iter().position(|keyword| self.engine.keyword(keyword)) {
            sizes[which] = Some(self.read_length(token));
        }
        let [width, height, depth] = sizes;
        Rule { width, height, depth, color: self.engine.state.look.color }
    }

    pub(super) fn rule(&mut self, token: Token, direction: Direction) {
        if self.waits_for_mode(token, direction) {
            return;
        }
        let rule = self.read_rule(token, direction);
        match direction {
            Direction::Across => self.add_inline(Inline::Rule(Box::new(rule)), token.place),
            Direction::Down => self.add_block(BlockKind::Rule(rule), token.place),
        }
    }

    /// Which of two commands of text a token is, of which the first is for a list that runs across.
    fn direction_of(&self, (token, meaning): (Token, Meaning), names: [&str; 2]) -> Option<Direction> {
        let mut pairs = names.into_iter().zip([Direction::Across, Direction::Down]);
        pairs
            .find(|(name, _)| self.engine.meaning_of(Engine::built_in(name, token).value) == meaning)
            .map(|pair| pair.1)
    }

    /// `\leaders` and its kin, a box or a rule, and glue.
    pub(super) fn leaders(&mut self, token: Token, repetition: Repetition) {
        let first = self.next_in_text();
        let pattern = match first.and_then(|first| self.direction_of(first, ["vrule@text", "hrule@text"])) {
            Some(direction) => Some(Pattern::Rule(self.read_rule(token, direction))),
            None => {
                first.into_iter().for_each(|(first, _)| self.engine.put_back(first));
                self.read_box(token).map(|boxed| Pattern::Box(Box::new(boxed)))
            }
        };
        // After a void box, TeX reads the glue as any other.
        let Some(pattern) = pattern else { return };
        let Some(next @ (skip, meaning)) = self.next_in_text() else { return self.engine.missing_argument(token) };
        let fill = if let Meaning::Document(primitive) = meaning { super::fill(primitive) } else { None };
        let is_mu = self.engine.describe(skip.value).ends_with("mskip");
        let given = self.direction_of(next, ["hskip@text", "vskip@text"]).or(is_mu.then_some(Direction::Across));
        let wanted = if self.is_horizontal() { Direction::Across } else { Direction::Down };
        let glue = match (fill, given) {
            (Some((direction, fill)), _) if direction == wanted => fill.glue(),
            (_, Some(direction)) if direction == wanted => self.read_glue(skip),
            _ => {
                let hint = if self.is_horizontal() {
                    "end them with \\hfill or \\hskip"
                } else {
                    "end them with \\vfill or \\vskip, or write \\leavevmode first"
                };
                self.engine.report(
                    Fault::error(codes::BAD_ARGUMENT, token.place, "these leaders have no glue to fill")
                        .with_hint(hint),
                );
                return self.engine.put_back(skip);
            }
        };
        let leaders = Box::new(Leaders { glue, pattern, repetition });
        match wanted {
            Direction::Across => self.top().inlines.push(Inline::Leaders(leaders)),
            Direction::Down => self.add_block(BlockKind::Leaders(leaders), token.place),
        }
    }
}
