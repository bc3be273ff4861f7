//! Where bytes come from, other than the paste box.

pub mod file;
pub mod link;
pub mod live;
