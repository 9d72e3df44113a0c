//! TeX's lengths, glue and fonts as the tree has them: in points, and magnified.

use super::Reader;
use crate::{
    document::tree::{Glue, Style},
    tex::{self, Bank, Look, Measure, Scaled, Scope, Token},
};

impl Reader<'_> {
    fn magnification(&self) -> f32 {
        self.engine.magnification() as f32 / 1000.0
    }

    pub(super) fn points(&self, length: Scaled) -> f32 {
        length.points() * self.magnification()
    }

    pub(super) fn scaled(&self, points: f32) -> Scaled {
        Scaled::from_points((points / self.magnification()).clamp(-16000.0, 16000.0))
    }

    /// The value of a built-in register.
    pub(super) fn length(&self, register: &str) -> f32 {
        self.points(Scaled(self.engine.state.parameter(register)))
    }

    pub(super) fn skip(&self, register: &str) -> Glue {
        self.glue_of(self.engine.state.stored_parameter(register).glue())
    }

    /// `\baselineskip`. Where an author has switched it off, lines are still kept apart.
    pub(super) fn baseline_skip(&self) -> f32 {
        self.length("baselineskip").max(0.0)
    }

    fn glue_of(&self, glue: tex::Glue) -> Glue {
        let order = if glue.stretch.amount == 0 { 0 } else { glue.stretch.order };
        let stretch = Scaled(glue.stretch.amount);
        Glue {
            size: self.points(Scaled(glue.width)),
            stretch: if order == 0 { self.points(stretch) } else { stretch.points() },
            shrink: if glue.shrink.order == 0 { self.points(Scaled(glue.shrink.amount)) } else { 0.0 },
            order,
        }
    }

    pub(super) fn read_length(&mut self, command: Token) -> f32 {
        let length = self.engine.dimension(command);
        self.points(length)
    }

    pub(super) fn read_glue(&mut self, command: Token) -> Glue {
        let (glue, measure) = self.engine.glue(command);
        let glue = self.glue_of(glue);
        if measure == Measure::Mu {
            Glue { size: glue.size * self.engine.em().points() / 18.0, ..Glue::default() }
        } else {
            glue
        }
    }

    /// A length in braces, which may be a sum as the calc package allows. Empty braces are 0.
    pub(super) fn length_argument(&mut self, command: Token) -> f32 {
        let tokens = self.engine.argument(command);
        self.length_in(command, tokens)
    }

    pub(super) fn length_in(&mut self, command: Token, tokens: Vec<Token>) -> f32 {
        if tokens.is_empty() {
            return 0.0;
        }
        let glue = self.engine.value_in(command, tokens, |engine| engine.expression(command, Bank::Skip));
        self.points(Scaled(glue.width))
    }

    pub(super) fn integer_argument(&mut self, command: Token) -> i32 {
        let tokens = self.engine.argument(command);
        self.engine.value_in(command, tokens, |engine| engine.integer(command))
    }

    pub(super) fn style(&self) -> Style {
        let Look { family, bold, shape, color, .. } = self.engine.state.look;
        Style { family, bold, shape, color, size: self.points(self.engine.em()) }
    }

    /// `\doc@basesize`: the size of normal text.
    pub(super) fn base_size(&mut self, token: Token) {
        self.engine.base_size =
            self.engine.dimension(token).clamp(Scaled::from_points(4.0), Scaled::from_points(100.0));
    }

    /// `\doc@fontsize{size}{baseline skip}`. As in LaTeX, it does nothing to a formula.
    pub(super) fn font_size(&mut self, token: Token) {
        let [size, skip] = [(); 2].map(|()| {
            let mut tokens = self.engine.argument(token);
            tokens.extend("pt".chars().map(|letter| tex::Value::other(letter).at(token.place)));
            self.engine.within(tokens, |engine| engine.type_size(token)).0
        });
        if !self.engine.mode.is_math() {
            (self.engine.state.look.size, self.engine.state.look.font) = (self.engine.relative_size(size), None);
            let stretch =
                self.engine.text_of(vec![tex::Engine::built_in("baselinestretch", token)]).parse().unwrap_or(1.0_f32);
            let skip = Scaled::from_points(skip.points() * stretch.clamp(0.1, 10.0));
            self.engine.state.set_parameter("baselineskip", skip.0, Scope::Local);
        }
    }
}
