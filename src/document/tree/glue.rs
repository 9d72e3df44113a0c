//! Glue, how it is set, and the rules and leaders that fill space.

use super::Boxed;
use crate::mathml::color::Color;

/// A length that may stretch and shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Glue {
    pub size: f64,
    pub stretch: f32,
    pub shrink: f32,
    /// 0 if `stretch` is in points, and 1 to 3 if it is in `fil`, `fill` or `filll`.
    pub order: u8,
    pub shrink_order: u8,
}

impl Glue {
    pub const FIL: Self = Self { size: 0.0, stretch: 1.0, shrink: 0.0, order: 1, shrink_order: 0 };

    pub fn fixed(size: impl Into<f64>) -> Self {
        Self { size: size.into(), ..Self::default() }
    }
}

/// How far a list can stretch and shrink, for each order of infinity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flexibility {
    pub stretch: [f64; 4],
    pub shrink: [f64; 4],
}

impl Flexibility {
    pub fn of(glues: impl IntoIterator<Item = Glue>) -> Self {
        let mut total = Self::default();
        glues.into_iter().for_each(|glue| total.add(glue));
        total
    }

    pub fn add(&mut self, glue: Glue) {
        self.stretch[usize::from(glue.order.min(3))] += f64::from(glue.stretch);
        self.shrink[usize::from(glue.shrink_order.min(3))] += f64::from(glue.shrink);
    }

    pub fn join(&mut self, other: Self) {
        for order in 0..4 {
            self.stretch[order] += other.stretch[order];
            self.shrink[order] += other.shrink[order];
        }
    }

    /// The order of the glue that takes up `slack`, and how much there is of it.
    pub fn strongest(&self, slack: f64) -> (u8, f64) {
        let totals = if slack < 0.0 { &self.shrink } else { &self.stretch };
        let order = totals.iter().rposition(|&total| total != 0.0).unwrap_or(0);
        (order as u8, totals[order])
    }
}

/// How far glue is stretched or shrunk.
#[derive(Clone, Copy, Debug, Default)]
pub struct GlueSetting {
    ratio: f64,
    order: u8,
    shrinks: bool,
}

impl GlueSetting {
    /// The setting that takes up `slack`, as far as the glue can (§658, §664).
    pub fn taking_up(slack: impl Into<f64>, glues: impl IntoIterator<Item = Glue>) -> Self {
        let slack = slack.into();
        let (order, total) = Flexibility::of(glues).strongest(slack);
        let ratio = if total == 0.0 { 0.0 } else { slack.abs() / total };
        Self { ratio: if slack < 0.0 && order == 0 { ratio.min(1.0) } else { ratio }, order, shrinks: slack < 0.0 }
    }

    /// This setting, unless it stretches finite glue by more than `most` times its stretch.
    pub fn within(self, most: f32) -> Self {
        if self.order == 0 && !self.shrinks && self.ratio > most.into() { Self::default() } else { self }
    }

    pub fn size(self, glue: Glue) -> f64 {
        let (order, amount) = if self.shrinks { (glue.shrink_order, -glue.shrink) } else { (glue.order, glue.stretch) };
        glue.size + if order == self.order { self.ratio * f64::from(amount) } else { 0.0 }
    }
}

/// A size that is `None` runs to the edge of the box around the rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rule {
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub depth: Option<f64>,
    pub color: Option<Color>,
}

impl Rule {
    /// Its height and depth together, where neither runs.
    pub fn thickness(&self) -> f64 {
        self.height.unwrap_or(0.0) + self.depth.unwrap_or(0.0)
    }

    /// Whether it is a thin upright line that is as tall as its box, as at the side of a cell or a frame.
    pub fn is_border(&self) -> bool {
        self.width.is_some_and(|width| width > 0.0 && width <= 3.0) && (self.height.is_none() || self.depth.is_none())
    }
}

/// Glue that is filled with a rule, or with copies of a box.
#[derive(Clone, Debug)]
pub struct Leaders {
    pub glue: Glue,
    pub pattern: Pattern,
    pub repetition: Repetition,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Rule(Rule),
    Box(Box<Boxed>),
}

/// Where the copies of a box lie in leaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// On a grid that starts at the edge of the enclosing box, so that lines agree.
    Aligned,
    Centered,
    /// With the spare room shared out between them.
    Expanded,
}

impl Repetition {
    /// Where each copy starts in the space from `start` to `end` (§626).
    pub fn places(self, start: f32, end: f32, pitch: f32) -> impl Iterator<Item = f32> {
        /// More copies than this are too fine to be seen.
        const MOST: usize = 4000;
        let room = end - start + 0.001;
        let (count, spare) = ((room / pitch).floor(), room % pitch);
        let (first, gap) = match self {
            Self::Aligned => ((start / pitch - 1e-4).ceil() * pitch, 0.0),
            Self::Centered => (start + spare / 2.0, 0.0),
            Self::Expanded => (start + spare / (count + 1.0), spare / (count + 1.0)),
        };
        let places = (0..MOST).map(move |index| first + index as f32 * (pitch + gap));
        places.take_while(move |place| pitch > 0.0 && place + pitch <= end + 0.002)
    }
}
