//! Content markup, which says what a formula means: rendering it, reading it off presentation, and its strict form.

mod interpret;
mod notation;
mod parallel;
mod render;
mod resolve;
mod strict;
mod symbol;
mod work;

pub(crate) use notation::Notations;
use resolve::Definitions;
use work::Work;

use crate::{
    mathml::{NodeId, Tree, validate::CHILD_COUNT},
    source::Diagnostic,
    source::LimitFactor,
};

/// The kind of MathML to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// How the formula looks. Content markup in the input is rendered. This is the only kind that can be laid out.
    #[default]
    Presentation,
    /// What it means. Presentation markup and TeX are interpreted, with a warning wherever that is uncertain.
    Content,
    /// Strict Content MathML, which names every operator by an OpenMath content dictionary.
    Strict,
    /// Presentation and content in one `semantics` element, linked node by node.
    Parallel,
}

/// Turns a sound tree of any markup into the given kind.
pub(crate) fn convert(
    tree: &mut Tree,
    markup: Markup,
    notations: &Notations,
    limit_factor: LimitFactor,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let has_content = tree.descendants(tree.root()).any(|node| tree.tag(node).is_content());
    if !has_content && markup == Markup::Presentation {
        return;
    }
    let work = &mut Work::new(tree, notations, limit_factor, diagnostics);
    if has_content {
        check_arguments(work);
    }
    match markup {
        Markup::Presentation => {
            resolve::resolve(work, Definitions::KeepNames);
            replace_all(work, render::render);
        }
        Markup::Content => {
            // Shares and declarations stay as they are, so it is in a copy that their faults are found.
            resolve::resolve(
                &mut Work::new(&mut work.tree.clone(), notations, limit_factor, work.diagnostics),
                Definitions::KeepNames,
            );
            replace_all(work, interpret::interpret);
        }
        Markup::Strict => {
            resolve::resolve(work, Definitions::Substitute);
            replace_all(work, interpret::interpret);
            replace_all(work, strict::transform);
        }
        Markup::Parallel => {
            resolve::resolve(work, Definitions::KeepNames);
            parallel::join(work);
        }
    }
}

fn replace_all(work: &mut Work, convert: fn(&mut Work) -> Vec<NodeId>) {
    let children = convert(work);
    work.tree.set_children(work.tree.root(), children);
    work.tree.limit_depth(work.diagnostics);
}

/// Warns of operators with the wrong number of arguments. They can still be shown, as functions.
fn check_arguments(work: &mut Work) {
    for node in work.tree.descendants(work.tree.root()).collect::<Vec<_>>() {
        let Some(application) = work.tree.application(node) else { continue };
        let (tag, count) = (work.tree.tag(application.operator), application.arguments.len());
        let Some(symbol) = symbol::of_tag(tag).filter(|_| tag.is_content_symbol()) else { continue };
        // A condition can stand for the body, as in "there is an x with x² = 2".
        let is_implied = count == 0 && !application.conditions.is_empty();
        if !symbol.arguments.contains(&count) && !is_implied {
            let wanted = match symbol.arguments.clone().into_inner() {
                (1, 1) => "one argument".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} to {most} arguments"),
            };
            work.warn(CHILD_COUNT, format!("`<{}/>` takes {wanted}, and has {count}", tag.name()), node);
        }
    }
}

/// Six hexadecimal digits that stand for a text, the same on every machine (FNV-1a, folded).
fn digest(text: &str) -> String {
    let hash = text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{:06x}", (hash >> 24) ^ (hash & 0xFF_FFFF))
}
