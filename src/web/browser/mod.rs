//! Thin wrappers over what the browser offers.

pub mod dom;
pub mod preferences;
pub mod tasks;
