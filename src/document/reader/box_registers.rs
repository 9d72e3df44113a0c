//! Box registers: filling and emptying them, and the sizes of what they hold.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Reader, boxes::Purpose, sizes::LastPacked};
use crate::{
    document::tree::{Boxed, Content, Size},
    tex::{Bank, Fault, Glue, Scope, Slot, Stored, Token, codes},
};

/// What a register holds. As in TeX, `\box` and `\wd` change it in place, at whatever level it was set.
#[derive(Default)]
pub struct Holder(Mutex<Option<Boxed>>);

impl Holder {
    pub fn get(&self) -> MutexGuard<'_, Option<Boxed>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Dimension {
    Width,
    Height,
    Depth,
}

impl Dimension {
    pub fn of(self, size: Size) -> f64 {
        [size.width, size.height, size.depth][self as usize]
    }
}

impl Reader<'_> {
    /// Reads the number of a register. `None` if that has never been set.
    pub(super) fn holder(&mut self, token: Token) -> Option<Arc<Holder>> {
        let number = self.engine.box_number(token);
        self.numbered_holder(number)
    }

    pub(super) fn numbered_holder(&self, number: u32) -> Option<Arc<Holder>> {
        match self.engine.state.register(Slot::of_box(number)) {
            Stored::Object(holder) => holder.downcast().ok(),
            _ => None,
        }
    }

    pub(super) fn register_box(&mut self, token: Token, empties: bool) -> Option<Boxed> {
        let holder = self.holder(token)?;
        self.box_of(&holder, empties)
    }

    fn box_of(&mut self, holder: &Holder, empties: bool) -> Option<Boxed> {
        let mut held = holder.get();
        if empties {
            return held.take();
        }
        self.engine.spend(held.as_ref()?.bulk.parts);
        held.clone()
    }

    /// `\setbox`.
    pub(super) fn set_box(&mut self, token: Token) {
        let scope = self.engine.take_scope();
        let number = self.engine.box_number(token);
        self.engine.optional_equals();
        let earlier = std::mem::replace(&mut self.work().last_packed, LastPacked::Unchanged);
        let boxed = self.read_box_for(token, Purpose::Register);
        let holder = self.store_box(number, boxed, scope);
        let packed = &mut self.work().last_packed;
        match packed {
            LastPacked::Unchanged => *packed = earlier,
            LastPacked::Loose => *packed = LastPacked::Held(holder),
            _ => {}
        }
        self.engine.finish_assignment();
    }

    pub(super) fn store_box(&mut self, number: u32, boxed: Option<Boxed>, scope: Scope) -> Arc<Holder> {
        let holder = Arc::new(Holder(Mutex::new(boxed)));
        self.engine.state.set_register(Slot::of_box(number), Stored::Object(holder.clone()), scope);
        holder
    }

    /// `\wd`, `\ht` and `\dp`.
    pub(super) fn box_dimension(&mut self, token: Token, dimension: Dimension) -> (Bank, Glue) {
        let holder = self.holder(token).unwrap_or_default();
        let points = holder.get().as_ref().map_or(0.0, |boxed| {
            let is_set = dimension == Dimension::Width && boxed.line().is_some() && !boxed.is_altered();
            let known = boxed.assigned[dimension as usize].or(boxed.set_width().filter(|_| is_set));
            known.unwrap_or_else(|| dimension.of(self.size_of(boxed)))
        });
        self.dimension_value(points)
    }

    pub(super) fn set_box_dimension(&mut self, token: Token, _: Scope, dimension: Dimension) {
        let holder = self.holder(token).unwrap_or_default();
        self.engine.optional_equals();
        let points = self.read_length(token);
        holder.get().iter_mut().for_each(|boxed| boxed.assigned[dimension as usize] = Some(points));
    }

    /// Whether a register holds a horizontal box (`true`), a vertical one, or is void.
    pub(super) fn is_box(&mut self, token: Token, is_line: Option<bool>) -> bool {
        self.holder(token).and_then(|holder| Some(holder.get().as_ref()?.line().is_some())) == is_line
    }

    /// `\unhbox` and its kin.
    pub(super) fn unbox(&mut self, token: Token, is_line: bool, empties: bool) {
        if if is_line { self.waits_for_paragraph(token) } else { self.waits_for_par(token) } {
            return;
        }
        let Some(boxed) = self.holder(token).and_then(|holder| self.box_of(&holder, empties)) else { return };
        if boxed.line().is_some() != is_line {
            let message = format!("{} cannot open a box of the other direction", self.engine.describe(token.value));
            self.engine.report(Fault::error(codes::MISPLACED, token.place, message).with_hint("use \\box or \\copy"));
        }
        match boxed.content {
            _ if !boxed.is_plain() || boxed.line().is_some() != is_line => self.add_box(boxed, token.place),
            Content::Line(mut line) => {
                self.work().text.awaits_text &= line.is_empty();
                let inlines = &mut self.top().inlines;
                if inlines.is_empty() { *inlines = line } else { inlines.append(&mut line) }
            }
            Content::Blocks(_) if self.is_horizontal() => self.add_box(boxed, token.place),
            Content::Blocks(blocks) => self.add_unboxed(blocks, token.place),
        }
    }

    /// `\showbox`, which in TeX only writes to the log.
    pub(super) fn show_box(&mut self, token: Token) {
        self.holder(token);
    }

    /// `\leftmarginkern` and `\rightmarginkern`. No character protrudes into a margin.
    pub(super) fn margin_kern(&mut self, token: Token) {
        self.holder(token);
        self.engine.insert_text("0pt", token.place);
    }
}
