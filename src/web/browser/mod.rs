//! Thin wrappers over what the browser offers.

pub mod dom;
pub mod download;
pub mod preferences;
pub mod tasks;
