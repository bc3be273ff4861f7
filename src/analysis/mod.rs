//! Everything that works on whole captures, for any protocol.

pub mod detect;
pub mod encode;
pub mod explain;
pub mod export;
pub mod filter;
mod index;
pub mod open;
mod plan;
pub mod saved;
pub mod series;
pub mod share;
mod splitter;
pub mod stats;
mod view;

pub use index::Index;
#[cfg(not(target_arch = "wasm32"))]
pub use index::Tally;
pub use plan::Plan;
pub use splitter::Splitter;
pub use view::RowView;
