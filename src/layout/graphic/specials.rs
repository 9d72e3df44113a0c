//! The PostScript among the items of a drawing becomes steps.

use std::sync::Arc;

use crate::{
    document::{
        postscript::{Effect, run_specials},
        tree::{Document, Literal, Origin, Special, Step},
    },
    layout::{Item, Point},
};

fn special(item: &Item) -> Option<(&Special, Origin)> {
    match item {
        Item::Literal(literal) if let [Step::PostScript(special)] = &literal.steps[..] => {
            Some((special, literal.origin))
        }
        _ => None,
    }
}

/// If the code fails, the items are as they were, and the error says why and where.
pub fn resolve(items: &mut [(Point, Item)], document: &Document) -> Result<(), (String, Origin)> {
    let specials: Vec<_> = items.iter().filter_map(|(at, item)| Some((special(item)?.0, [at.x.0, at.y.0]))).collect();
    let Some((_, first)) = items.iter().find_map(|(_, item)| special(item)) else { return Ok(()) };
    let effects = run_specials(document, &specials).map_err(|reason| (reason, first))?;
    let (mut effects, mut is_text_changed) = (effects.into_iter(), false);
    for (at, item) in items {
        let Some(((_, origin), Effect { steps, text })) = special(item).and_then(|own| Some((own, effects.next()?)))
        else {
            continue;
        };
        let before = std::mem::replace(&mut is_text_changed, !text.is_empty()).then_some(Step::Restore);
        let steps = before.into_iter().chain(steps).chain(is_text_changed.then_some(Step::Save)).chain(text).collect();
        (*at, *item) = (Point::ORIGIN, Item::Literal(Arc::new(Literal { steps, pen: None, origin })));
    }
    Ok(())
}
