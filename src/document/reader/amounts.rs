//! TeX's lengths, glue and sizes of type as the tree has them: in points, and magnified.

use super::Reader;
use crate::{
    document::tree::Glue,
    tex::{self, Bank, Flex, Measure, Scaled, Scope, Token},
};

impl Reader<'_> {
    fn sp_per_point(&self) -> f64 {
        f64::from(Scaled::UNIT) * 1000.0 / f64::from(self.engine.magnification())
    }

    pub(super) fn points(&self, length: Scaled) -> f32 {
        self.exact_points(length) as f32
    }

    pub(super) fn exact_points(&self, length: Scaled) -> f64 {
        f64::from(length.0) / self.sp_per_point()
    }

    pub(super) fn scaled(&self, points: impl Into<f64>) -> Scaled {
        Scaled(((points.into() * self.sp_per_point()).round() as i32).clamp(-Scaled::MAX, Scaled::MAX))
    }

    /// A length as the value of an internal quantity.
    pub(super) fn dimension_value(&self, points: f64) -> (Bank, tex::Glue) {
        (Bank::Dimen, tex::Glue::fixed(self.scaled(points).0))
    }

    pub(super) fn exact(&self, register: &str) -> f64 {
        self.exact_points(Scaled(self.engine.state.parameter(register)))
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

    pub(super) fn glue_of(&self, glue: tex::Glue) -> Glue {
        let [(stretch, order), (shrink, shrink_order)] = [glue.stretch, glue.shrink].map(|flex| match flex {
            Flex { amount: 0, .. } => (0.0, 0),
            Flex { amount, order: 0 } => (self.points(Scaled(amount)), 0),
            Flex { amount, order } => (Scaled(amount).points(), order),
        });
        Glue { size: self.exact_points(Scaled(glue.width)), stretch, shrink, order, shrink_order }
    }

    /// The reverse of [`Self::glue_of`].
    pub(super) fn scaled_glue(&self, glue: Glue) -> tex::Glue {
        let [stretch, shrink] =
            [(glue.stretch, glue.order), (glue.shrink, glue.shrink_order)].map(|(amount, order)| Flex {
                amount: if order == 0 { self.scaled(amount).0 } else { Scaled::from_points(amount).0 },
                order,
            });
        tex::Glue { width: self.scaled(glue.size).0, stretch, shrink }
    }

    pub(super) fn read_length(&mut self, command: Token) -> f64 {
        let length = self.engine.dimension(command);
        self.exact_points(length)
    }

    pub(super) fn read_glue(&mut self, command: Token) -> Glue {
        let (glue, measure) = self.engine.glue(command);
        let glue = self.glue_of(glue);
        if measure == Measure::Mu { Glue::fixed(glue.size * f64::from(self.engine.em().points()) / 18.0) } else { glue }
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
