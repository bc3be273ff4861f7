//! Bytes as people type them and as programs print them.

pub mod array;
pub mod base64;
mod columns;
mod label;
pub mod list;
pub mod node;
pub mod prefix;
pub mod string;
