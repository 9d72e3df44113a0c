//! Strict markup spells qualifiers as arguments and lambdas. These are its idioms read backwards, so that
//! `sum(integer_interval(1, n), λk. k)` is shown as the sum that it came from.

use crate::{
    content::symbol::{openmath_name, operator_tag, tag_of},
    mathml::{Application, NodeId, Tag, Tree},
};

/// The plain application of an OpenMath symbol that a node is: its name and arguments.
fn call(tree: &Tree, node: NodeId) -> Option<(String, Vec<NodeId>)> {
    let found = tree.application(node).filter(|found| !found.is_binding())?;
    Some((openmath_name(tree, found.operator)?, found.arguments))
}

fn lambda(tree: &Tree, node: NodeId) -> Option<Application> {
    let found = tree.application(node)?;
    (operator_tag(tree, found.operator) == Tag::Lambda && !found.variables.is_empty() && !found.has_range())
        .then_some(found)
}

fn has_same_variables(tree: &Tree, one: &Application, names: impl ExactSizeIterator<Item = NodeId>) -> bool {
    one.variables.len() == names.len()
        && one.variables.iter().zip(names).all(|(variable, name)| tree.is_alike(variable.name, name))
}

/// Rewrites an application that is an idiom, and returns the element that it then stands for.
pub(super) fn unfold(tree: &Tree, application: &mut Application) -> Option<Tag> {
    if application.is_binding() {
        return None;
    }
    let (tag, unfolded) = match openmath_name(tree, application.operator) {
        Some(name) => of_symbol(tree, &name, application.operator, &application.arguments)?,
        None => at_own_variables(tree, application)?,
    };
    *application = unfolded;
    Some(tag)
}

fn of_symbol(tree: &Tree, name: &str, operator: NodeId, arguments: &[NodeId]) -> Option<(Tag, Application)> {
    let on = |arguments: &[NodeId]| Application::new(operator, arguments.to_vec());
    let bound = |function| lambda(tree, function).map(|lambda| Application { operator, ..lambda });
    Some(match (tag_of(name), name, arguments) {
        (Some(Tag::Root), _, &[radicand, degree]) => {
            (Tag::Root, Application { degree: Some(degree), ..on(&[radicand]) })
        }
        (Some(Tag::Log), _, &[base, argument]) => (Tag::Log, Application { base: Some(base), ..on(&[argument]) }),
        (Some(Tag::Moment), _, &[degree, about, ref data @ ..]) => {
            (Tag::Moment, Application { degree: Some(degree), about: Some(about), ..on(data) })
        }
        (Some(Tag::Selector), _, &[ref indices @ .., object]) => (Tag::Selector, on(&[&[object], indices].concat())),
        (Some(tag @ (Tag::Sum | Tag::Product | Tag::Int)), _, &[domain, function]) => {
            (tag, over(tree, bound(function).unwrap_or(on(&[function])), domain))
        }
        (Some(Tag::Limit), _, &[point, direction, function])
            if openmath_name(tree, direction)
                .is_some_and(|name| name == "limit1.null" || name == "limit1.both_sides") =>
        {
            (Tag::Limit, Application { lower: Some(point), ..bound(function)? })
        }
        (
            Some(tag @ (Tag::Max | Tag::Min | Tag::Mean | Tag::Median | Tag::Mode | Tag::Sdev | Tag::Variance)),
            _,
            &[data],
        ) => (tag, members(tree, operator, data)?),
        (_, "set1.map" | "list1.map", &[function, domain]) => {
            (if name == "set1.map" { Tag::Set } else { Tag::List }, over(tree, bound(function)?, domain))
        }
        (_, "set1.suchthat", &[domain, predicate]) => {
            let predicate = bound(predicate)?;
            (
                Tag::Set,
                Application {
                    domains: vec![domain],
                    conditions: predicate.arguments,
                    arguments: Vec::new(),
                    ..predicate
                },
            )
        }
        (_, "fns2.apply_to_list" | "fns2.predicate_on_list", &[inner, list]) => {
            (operator_tag(tree, inner), members(tree, inner, list)?)
        }
        (_, "calculus1.nthdiff", &[degree, function]) => {
            (Tag::Diff, Application { degree: Some(degree), ..on(&[function]) })
        }
        _ => return None,
    })
}

/// An operator applied to the members of a set or list that is written out, or that is the image of a domain.
fn members(tree: &Tree, operator: NodeId, collection: NodeId) -> Option<Application> {
    let (name, arguments) = call(tree, collection)?;
    match (name.as_str(), &arguments[..]) {
        ("set1.set" | "list1.list", _) => Some(Application::new(operator, arguments)),
        ("set1.map" | "list1.map", &[function, domain]) => {
            Some(over(tree, Application { operator, ..lambda(tree, function)? }, domain))
        }
        _ => None,
    }
}

/// Restricts an application to a domain, as limits or a condition where it can.
fn over(tree: &Tree, mut application: Application, domain: NodeId) -> Application {
    let (name, arguments) = call(tree, domain).unwrap_or_default();
    let predicate = arguments.get(1).and_then(|&predicate| lambda(tree, predicate));
    let predicate = predicate.filter(|predicate| {
        has_same_variables(tree, predicate, application.variables.iter().map(|variable| variable.name))
    });
    match (name.as_str(), &arguments[..], predicate) {
        ("interval1.integer_interval" | "interval1.oriented_interval", &[lower, upper], _) => {
            (application.lower, application.upper) = (Some(lower), Some(upper));
        }
        ("set1.suchthat", &[whole, _], Some(predicate)) => {
            (application.domains, application.conditions) = (vec![whole], predicate.arguments)
        }
        _ => application.domains.push(domain),
    }
    application
}

/// A derivative or antiderivative of a lambda, applied to the lambda's own variables.
fn at_own_variables(tree: &Tree, outer: &Application) -> Option<(Tag, Application)> {
    let (name, arguments) = call(tree, outer.operator)?;
    let (&function, parameters) = arguments.split_last()?;
    let mut found =
        lambda(tree, function).filter(|found| has_same_variables(tree, found, outer.arguments.iter().copied()))?;
    found.operator = tree.first_child(outer.operator)?;
    let tag = match (name.as_str(), parameters) {
        ("calculus1.int", []) => Tag::Int,
        ("calculus1.diff", []) => Tag::Diff,
        ("calculus1.nthdiff", &[degree]) => {
            found.degree = Some(degree);
            Tag::Diff
        }
        ("calculus1.partialdiffdegree", &[degrees, _]) => {
            let (_, degrees) = call(tree, degrees).filter(|(_, degrees)| degrees.len() == found.variables.len())?;
            found.variables.iter_mut().zip(degrees).for_each(|(variable, degree)| variable.degree = Some(degree));
            Tag::Partialdiff
        }
        _ => return None,
    };
    Some((tag, found))
}
