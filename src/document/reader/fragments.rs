//! psfrag: labels in TeX that take the places of texts in a PostScript figure.

use std::sync::Arc;

use super::{Reader, frames::Kind};
use crate::{
    document::{
        postscript::Tag,
        tree::{Boxed, Inline, Literal, Step},
    },
    tex::{Scope, Slot, Stored, Token},
};

/// The fragments lie in a box register that is never allocated, so that groups restore them.
const REGISTER: u32 = 31_001;

#[derive(Clone)]
pub struct Fragment {
    pub tag: String,
    /// The point of the label, and that of the text which it is put on.
    points: [String; 2],
    scale: f32,
    angle: f32,
    label: Vec<Token>,
}

/// The point of a rectangle that letters such as `tl` or `B` name. What they leave open is the middle.
fn named_point(letters: &str, [left, bottom, right, top]: [f32; 4]) -> [f32; 2] {
    let pick = |choices: &[(char, f32)], middle| {
        choices.iter().find(|choice| letters.contains(choice.0)).map_or(middle, |choice| choice.1)
    };
    let x = pick(&[('l', left), ('r', right)], (left + right) / 2.0);
    [x, pick(&[('t', top), ('b', bottom), ('B', 0.0)], (bottom + top) / 2.0)]
}

impl Reader<'_> {
    pub(super) fn fragments(&self) -> Vec<Fragment> {
        match &self.engine.state.register(Slot::of_box(REGISTER)) {
            Stored::Object(all) => all.downcast_ref().cloned().unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    /// `\doc@fragment{tag}{point of the label}{point of the text}{scale}{degrees}{label}`.
    pub(super) fn add_fragment(&mut self, token: Token) {
        let tag = self.engine.printed_text(token);
        let points = [(); 2].map(|()| self.engine.text_argument(token));
        let [scale, angle] = [1.0, 0.0].map(|usual| {
            self.engine.text_argument(token).parse().ok().filter(|number: &f32| number.abs() < 1e4).unwrap_or(usual)
        });
        let (label, mut all) = (self.engine.argument(token), self.fragments());
        self.engine.spend(all.len());
        all.retain(|earlier| earlier.tag != tag);
        all.push(Fragment { tag, points, scale, angle, label });
        self.engine.state.set_register(Slot::of_box(REGISTER), Stored::Object(Arc::new(all)), Scope::Local);
    }

    /// A figure with a label on each tag. `place` leads from the figure's big points to the points of its box.
    pub(super) fn with_labels(
        &mut self,
        figure: Inline,
        tags: &[Tag],
        place: impl Fn([f32; 2]) -> [f32; 2],
        common_scale: f32,
        token: Token,
    ) -> Inline {
        let (fragments, size) = (self.fragments(), self.size_of(&Boxed::of_line(vec![figure.clone()])));
        let literal = |steps| Inline::Literal(Arc::new(Literal { steps, ..Literal::default() }));
        let mut line = vec![figure, Inline::Kern(-size.width)];
        for tag in tags {
            let Fragment { points, scale, angle, label, .. } = &fragments[tag.index];
            let frame = self.typeset(Kind::Line, label.clone(), token.place);
            let label = Boxed::of_line(self.line_of(frame));
            let own = self.size_of(&label);
            let [x, y] = named_point(&points[0], [0.0, -own.depth, own.width, own.height].map(|side| side as f32));
            let (sine, cosine) = tag.angle.to_radians().sin_cos();
            let along = |[x, y]: [f32; 2]| [tag.start[0] + x * cosine - y * sine, tag.start[1] + x * sine + y * cosine];
            let ([across, up], [from, to]) =
                (place(along(named_point(&points[1], tag.ink))), [0.0, 1.0].map(|x| place(along([x, 0.0]))));
            let (sine, cosine) = ((to[1] - from[1]).atan2(to[0] - from[0]) + angle.to_radians()).sin_cos();
            let [sine, cosine] = [sine, cosine].map(|part| (part * scale * common_scale * 1e4).round() / 1e4);
            let moves = [[cosine, sine, -sine, cosine, across, up], [1.0, 0.0, 0.0, 1.0, -x, -y]];
            line.push(literal([Step::Save].into_iter().chain(moves.map(Step::Transform)).collect()));
            line.extend([Boxed { assigned: [Some(0.0); 3], ..label }.into(), literal(vec![Step::Restore])]);
        }
        Boxed { assigned: [size.width, size.height, size.depth].map(Some), ..Boxed::of_line(line) }.into()
    }
}
