//! The integration tests, in one binary so that they link once.

mod browser;
mod build_scripts;
mod command_line;
mod content;
mod corpus;
mod documents;
mod drawings;
mod figures;
mod findings;
mod invariants;
mod layout;
mod limits;
mod markup;
mod mathml_reading;
mod outputs;
mod packages;
mod pandoc;
#[cfg(feature = "postscript")]
mod postscript;
mod primitives;
mod printed_documents;
mod real_packages;
mod regrouping;
mod search;
#[cfg(feature = "speech")]
mod speech;
mod support;
mod tex;
mod web;
