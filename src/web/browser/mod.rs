//! Thin wrappers over what the browser offers.

pub mod database;
pub mod dom;
pub mod download;
pub mod locks;
pub mod port;
pub mod preferences;
pub mod tasks;
