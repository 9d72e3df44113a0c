//! Whole documents: the tree that HTML and print are made from, and the reader that builds it.

mod bibtex;
mod bulk;
mod code;
pub mod drawing;
pub mod figure;
mod files;
pub mod format;
pub mod ghostscript;
mod index;
pub mod jpeg;
pub mod lone_drawing;
mod operators;
mod paths;
pub mod pdf_page;
pub mod png;
pub mod postscript;
pub mod reader;
pub mod size;
mod split;
pub mod tex_font;
pub mod tex_tree;
mod text;
pub mod tree;
mod walk;
