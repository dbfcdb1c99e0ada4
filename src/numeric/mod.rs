//! Arithmetic that all layers share.

pub(crate) mod float;
pub(crate) mod root;
pub(crate) mod vector;
