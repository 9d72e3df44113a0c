//! Where floats go, by LaTeX's rules. Floats of one kind keep their order.

use crate::{
    document::tree::{FloatArea, FloatRules, Glue},
    font::Pt,
    layout::document::{
        galley::{Float, Vertical},
        pt,
    },
};

/// Only so many of the floats that wait are looked at for each column. LaTeX holds 52.
const MOST_CONSIDERED: usize = 52;

impl Float<'_> {
    /// Its frame hangs from its baseline.
    fn extent(&self) -> Pt {
        self.frame.depth
    }

    fn rules(&self) -> &FloatRules {
        &self.source.rules
    }

    /// Without letters it may go anywhere but here, and one that may only go here may also go to a top.
    fn allows(&self, place: char) -> bool {
        let letters = &self.source.placement;
        match letters.contains(['t', 'b', 'p']) {
            true => letters.contains(place),
            false if letters.contains(['h', 'H']) => matches!(place, 'h' | 't'),
            false => place != 'h',
        }
    }

    fn is_forced(&self) -> bool {
        self.source.placement.contains('!')
    }

    fn has_kin(&self, others: &[Float]) -> bool {
        others.iter().any(|other| other.source.kind == self.source.kind)
    }

    /// The items of one that stays in the text.
    pub fn in_text<'a>(self) -> [Vertical<'a>; 5] {
        let (gap, penalty) = (self.rules().in_text, || Vertical::Penalty(0));
        [penalty(), Vertical::Glue(gap), Vertical::Line(self.frame), penalty(), Vertical::Glue(gap)]
    }
}

/// The floats at the top or at the foot of a column.
#[derive(Default)]
pub struct Area<'a> {
    floats: Vec<Float<'a>>,
    /// With the space between them and the text.
    pub height: Pt,
    pub is_closed: bool,
}

impl<'a> Area<'a> {
    fn gap(&self, float: &Float) -> Pt {
        pt(if self.floats.is_empty() { float.rules().from_text } else { float.rules().between }.size)
    }

    fn takes(&self, float: &Float, limits: FloatArea, column: Pt, free: Pt) -> bool {
        let is_within =
            (self.floats.len() as i32) < limits.count && self.height + float.extent() < column * limits.share;
        float.extent() + self.gap(float) < free && (is_within && !self.is_closed || float.is_forced())
    }

    fn add(&mut self, float: Float<'a>) {
        self.height += float.extent() + self.gap(&float);
        self.floats.push(float);
    }

    /// Its floats with the space between them, and the space that parts them from the text.
    pub fn into_items(self) -> (Vec<Vertical<'a>>, Option<Vertical<'a>>) {
        let from_text = self.floats.first().map(|first| Vertical::Glue(first.rules().from_text));
        let spaced = |float: Float<'a>| [Vertical::Glue(float.rules().between), Vertical::Line(float.frame)];
        (self.floats.into_iter().flat_map(spaced).skip(1).collect(), from_text)
    }
}

/// The floats of the column that is being filled.
#[derive(Default)]
pub struct Column<'a> {
    pub height: Pt,
    pub top: Area<'a>,
    pub bottom: Area<'a>,
    /// The kinds of those in the text, and their height.
    in_text: Vec<&'a str>,
    in_text_height: Pt,
}

impl<'a> Column<'a> {
    pub fn new(height: Pt) -> Self {
        Self { height, ..Self::default() }
    }

    /// What is left for the text.
    pub fn room(&self) -> Pt {
        self.height - self.top.height - self.bottom.height
    }

    /// The room for a float when the text has some height, unless the column has all the floats that it may.
    fn free(&self, float: &Float, text: Pt) -> Option<Pt> {
        let count = self.top.floats.len() + self.bottom.floats.len() + self.in_text.len();
        let least = if float.is_forced() { Pt::ZERO } else { self.height * float.rules().text_share };
        let has_place = float.is_forced() || (count as i32) < float.rules().count;
        (has_place && !float.is_wide).then(|| self.room() - text.max(least + self.in_text_height))
    }

    /// Gives the float back if neither the top nor the foot takes it.
    fn add_at_end(&mut self, float: Float<'a>, free: Pt) -> Option<Float<'a>> {
        let follows_kin = float.has_kin(&self.bottom.floats) || self.in_text.contains(&float.source.kind.as_str());
        if float.allows('t') && !follows_kin && self.top.takes(&float, float.rules().top, self.height, free) {
            self.top.add(float);
        } else if float.allows('b') && self.bottom.takes(&float, float.rules().bottom, self.height, free) {
            self.bottom.add(float);
        } else {
            return Some(float);
        }
        None
    }
}

/// The floats that wait.
#[derive(Default)]
pub struct Floats<'a>(Vec<Float<'a>>);

impl<'a> Floats<'a> {
    pub fn has(&self, is_wide: bool) -> bool {
        self.0.iter().any(|float| float.is_wide == is_wide)
    }

    /// Decides on a float that comes after text of some height, and gives it back if it stays there.
    pub fn meet(&mut self, float: Float<'a>, column: &mut Column<'a>, text: Pt) -> Option<Float<'a>> {
        if float.source.placement.contains('H') && !float.is_wide {
            return Some(float);
        }
        let Some(free) = column.free(&float, text).filter(|_| !float.has_kin(&self.0)) else {
            self.0.push(float);
            return None;
        };
        let gap = pt(float.rules().in_text.size);
        if float.allows('h') && !float.has_kin(&column.bottom.floats) && float.extent() + gap < free {
            column.in_text.push(&float.source.kind);
            column.in_text_height += float.extent() + gap * 2.0;
            return Some(float);
        }
        self.0.extend(column.add_at_end(float, free));
        None
    }

    /// Offers each float whose turn it is to `take`, which gives back those that it has no place for.
    fn offer(&mut self, mut take: impl FnMut(Float<'a>) -> Option<Float<'a>>) {
        let mut left = Vec::new();
        for float in self.0.drain(..self.0.len().min(MOST_CONSIDERED)) {
            let kept = if float.has_kin(&left) { Some(float) } else { take(float) };
            left.extend(kept);
        }
        self.0.splice(..0, left);
    }

    pub fn start_column(&mut self, column: &mut Column<'a>) {
        self.offer(|float| match column.free(&float, Pt::ZERO) {
            Some(free) => column.add_at_end(float, free),
            None => Some(float),
        });
    }

    /// The wide floats for the top and for the foot of a page of some height.
    pub fn across_page(&mut self, height: Pt) -> [Area<'a>; 2] {
        let [mut top, mut foot] = [Area::default(), Area::default()];
        self.offer(|float| {
            let (free, rules) = (height - top.height - foot.height, *float.rules());
            if !float.is_wide {
                return Some(float);
            } else if float.allows('t') && top.takes(&float, rules.top, height, free + top.gap(&float)) {
                top.add(float);
            } else if float.allows('b')
                && rules.bottom.count > 0
                && foot.takes(&float, rules.bottom, height, free - height * rules.text_share)
            {
                foot.add(float);
            } else {
                return Some(float);
            }
            None
        });
        [top, foot]
    }

    /// The indices of the floats that would share a page with one, and their height.
    fn page_from(&self, first: usize, room: Pt, is_clearing: bool, failed: &[&str]) -> (Vec<usize>, Pt) {
        let (leader, mut failed) = (&self.0[first], failed.to_vec());
        let (mut chosen, mut height) = (vec![first], leader.extent());
        for (index, float) in self.0.iter().enumerate().take(MOST_CONSIDERED).skip(first + 1) {
            let more = height + pt(float.rules().on_page[1].size) + float.extent();
            let may_join = float.is_wide == leader.is_wide && (is_clearing || float.allows('p'));
            if may_join && more <= room && !failed.contains(&float.source.kind.as_str()) {
                chosen.push(index);
                height = more;
            } else {
                failed.push(&float.source.kind);
            }
        }
        (chosen, height)
    }

    /// A column or a page of nothing but floats, if they fill enough of it. When all are being cleared, any will do.
    pub fn own_page(&mut self, room: Pt, is_wide: bool, is_clearing: bool) -> Option<Vec<Vertical<'a>>> {
        let mut failed = Vec::new();
        let chosen = self.0.iter().enumerate().take(MOST_CONSIDERED).find_map(|(index, float)| {
            let is_turn = float.is_wide == is_wide && !failed.contains(&float.source.kind.as_str());
            let page = (is_turn && (is_clearing || float.allows('p')))
                .then(|| self.page_from(index, room, is_clearing, &failed));
            failed.push(&float.source.kind);
            page.filter(|(_, height)| is_clearing || *height > room * float.rules().page_share).map(|page| page.0)
        })?;
        let mut floats: Vec<_> = chosen.into_iter().rev().map(|index| self.0.remove(index)).collect();
        floats.reverse();
        let [above, between, below] = floats[0].rules().on_page;
        let gaps = [above].into_iter().chain(std::iter::repeat(between));
        let items = gaps.zip(floats).flat_map(|(gap, float)| [Vertical::Glue(gap), Vertical::Line(float.frame)]);
        Some(items.chain([below, Glue { stretch: 1e-4, ..Glue::FIL }].map(Vertical::Glue)).collect())
    }
}
