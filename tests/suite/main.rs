//! The integration tests, in one binary so that they link once.

#[cfg(feature = "cli")]
mod command_line;
mod content;
mod layout;
mod markup;
mod mathml_reading;
mod outputs;
