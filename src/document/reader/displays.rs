//! Displayed formulas, and their numbers.

use super::Reader;
use crate::{
    document::tree::{Align, BlockKind, Display, Formula, FormulaId, Glue, Inline, SpaceKind},
    mathml::{Attr, NodeId, Tag, Tree},
    tex::{Place, Token},
};

pub fn labelled_rows(tree: &Tree) -> impl Iterator<Item = NodeId> {
    tree.descendants(tree.root()).filter(|&node| tree.tag(node) == Tag::Mlabeledtr)
}

fn has_many_numbers(tree: &Tree) -> bool {
    labelled_rows(tree).nth(1).is_some()
}

pub fn numbers(tree: &Tree) -> Vec<String> {
    labelled_rows(tree).filter_map(|row| tree.first_child(row)).map(|label| tree.text_content(label)).collect()
}

/// Takes the number off a formula, as a formula of its own.
fn take_number(tree: &mut Tree) -> Option<Tree> {
    let row = labelled_rows(tree).next()?;
    let (label, mut number) = (tree.first_child(row)?, Tree::new());
    for child in tree.children(label) {
        let copy = number.import(tree, child);
        number.append(number.root(), copy);
    }
    tree.detach(label);
    tree.set_tag(row, Tag::Mtr);
    Some(number)
}

/// Lets a display stand in a line, in the style that it has.
fn make_inline(Formula { tree, is_display, .. }: &mut Formula) {
    *is_display = false;
    tree.remove_attribute(tree.root(), Attr::Display);
    tree.set_attribute(tree.root(), Attr::Displaystyle, "true");
}

impl Reader<'_> {
    pub(super) fn display(&mut self, mut line: Vec<Inline>, beside: Vec<Inline>, token: Token) {
        let (anchors, notes): (Vec<_>, Vec<_>) =
            beside.into_iter().partition(|inline| matches!(inline, Inline::Anchor(_)));
        self.top().inlines.extend(notes);
        self.interrupt_paragraph();
        for inline in anchors {
            if let Inline::Anchor(anchor) = inline {
                self.add_block(BlockKind::Anchor(anchor), token.place);
            }
        }
        let last = line.pop_if(|last| matches!(last, Inline::Formula(_)));
        match last {
            Some(Inline::Formula(formula)) if line.is_empty() => self.add_display(formula, token.place),
            Some(Inline::Formula(formula)) if has_many_numbers(&self.work().document.formulas[formula.0].tree) => {
                self.display_line(line, None, token.place);
                self.add_display(formula, token.place);
            }
            Some(Inline::Formula(formula)) => self.display_line(line, Some(formula), token.place),
            _ if line.is_empty() => {}
            // The rows of an `\halign` go on the page one by one (§1206).
            None if matches!(&line[..], [Inline::Table(table)] if table.alignment.is_some()) => {
                let Some(Inline::Table(table)) = line.pop() else { return };
                self.add_space(self.skip("abovedisplayskip"), SpaceKind::Structural, token.place);
                self.add_alignment(*table, token.place);
                self.add_space(self.skip("belowdisplayskip"), SpaceKind::Structural, token.place);
            }
            _ => self.display_line(line, None, token.place),
        }
        self.continue_paragraph(token);
    }

    fn add_display(&mut self, formula: FormulaId, place: Place) {
        let [above, below, short_above, short_below] =
            ["abovedisplayskip", "belowdisplayskip", "abovedisplayshortskip", "belowdisplayshortskip"]
                .map(|name| self.skip(name));
        let indent = Some(self.length("doc@mathindent")).filter(|&indent| indent >= 0.0);
        let (baseline_skip, width) = (self.baseline_skip(), self.exact("hsize"));
        self.add_block(
            BlockKind::Display(Display {
                formula,
                above,
                below,
                short_above,
                short_below,
                baseline_skip,
                width,
                indent,
            }),
            place,
        );
    }

    /// A display that is more than one formula is a centred line, with its number at the end.
    fn display_line(&mut self, mut line: Vec<Inline>, last: Option<FormulaId>, place: Place) {
        let formulas = &mut self.work().document.formulas;
        let number = last.and_then(|last| Some((last, take_number(&mut formulas[last.0].tree)?)));
        let is_shown = |tree: &Tree| !tree.text_content(tree.root()).trim().is_empty();
        line.extend(last.filter(|last| is_shown(&formulas[last.0].tree)).map(Inline::Formula));
        let mut align = Align::Center;
        if let Some((last, tree)) = number {
            formulas.push(Formula { tree, ..formulas[last.0].clone() });
            let fill = Inline::Glue(Glue { stretch: 1.0, order: 2, ..Glue::default() });
            line = [vec![fill.clone()], line, vec![fill, Inline::Formula(FormulaId(formulas.len() - 1))]].concat();
            align = Align::Left;
        }
        for inline in &line {
            if let Inline::Formula(formula) = inline {
                make_inline(&mut formulas[formula.0]);
            }
        }
        self.add_space(self.skip("abovedisplayskip"), SpaceKind::Structural, place);
        self.add_line(line, align, place);
        self.add_space(self.skip("belowdisplayskip"), SpaceKind::Structural, place);
    }
}
