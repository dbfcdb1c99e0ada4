//! Keeping jobs for a second pass, and sorting them, in bounded memory.

mod pages;
mod sort;

pub(crate) use pages::Store;
pub(crate) use sort::Sorter;
