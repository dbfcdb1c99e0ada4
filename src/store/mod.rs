//! Keeping jobs for a second pass, and sorting them, in bounded memory.

mod pages;
mod sort;
mod spill;
mod thinned;

pub(crate) use pages::Store;
pub(crate) use sort::Sorter;
pub(crate) use spill::Spill;
pub(crate) use thinned::Thinned;
