//! Whole documents: the tree that HTML and print are made from, and the reader that builds it.

pub mod drawing;
pub mod tree;
