//! The integration tests, in one binary so that they link once.

mod browser;
#[cfg(feature = "cli")]
mod build_scripts;
#[cfg(feature = "cli")]
mod command_line;
mod content;
#[cfg(feature = "cli")]
mod corpus;
mod layout;
mod markup;
mod mathml_reading;
mod outputs;
mod regrouping;
mod tex;
