//! A part of a formula that has been laid out, with what its neighbours need to know of it.

use crate::{
    font::{Axis, Corner, Font, GlyphId, Pt},
    layout::Frame,
};

/// The one glyph that a fragment consists of, or ends in.
#[derive(Clone, Copy)]
pub struct Nucleus {
    pub font: &'static Font,
    pub glyph: GlyphId,
    pub size: Pt,
}

#[derive(Clone, Default)]
pub struct Fragment {
    /// The width includes a character's italic correction.
    pub frame: Frame,
    /// How far left of the right edge a subscript starts.
    pub italic: Pt,
    /// With a nucleus, scripts stand at their normal heights. Without, they hang from the box (TeXbook, rule 18a).
    pub nucleus: Option<Nucleus>,
    /// Where an accent is centred, if not in the middle.
    pub accent_at: Option<Pt>,
    pub operator: OperatorTraits,
}

/// What an `mo` hands up through its embellishments, to the row that holds them.
#[derive(Clone, Copy, Default)]
pub struct OperatorTraits {
    pub lspace: Pt,
    pub rspace: Pt,
    /// The axis along which it would stretch if it were given a target.
    pub stretches: Option<Axis>,
    pub is_large: bool,
    pub has_movable_limits: bool,
}

impl From<Frame> for Fragment {
    fn from(frame: Frame) -> Self {
        Self { frame, ..Self::default() }
    }
}

impl Fragment {
    /// The font's kern at a corner, at a height over the baseline.
    pub fn corner_kern(&self, corner: Corner, height: Pt) -> Pt {
        let kern = |Nucleus { font, glyph, size }| font.corner_kern(glyph, corner, height.in_ems(size)).at(size);
        self.nucleus.map_or(Pt::ZERO, kern)
    }

    /// The width with an operator's spaces.
    pub fn advance(&self) -> Pt {
        self.operator.lspace + self.frame.width + self.operator.rspace
    }

    pub fn mirror(&mut self) {
        self.frame.mirror();
        self.accent_at = self.accent_at.map(|at| self.frame.width - at);
        self.italic = Pt::ZERO;
    }
}
