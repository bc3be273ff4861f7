//! Saved captures: pcapng files, and compact chunks for the browser's storage and for links.
//! docs/saved-captures.md gives both layouts.

pub mod chunk;
mod order;
mod packing;
mod reader;
mod records;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod writer;

pub use reader::FORMAT;
pub use writer::Writer;

/// The pcapng option that holds what pcapng has no place for. Codes with the top bit set are for local use.
const OWN_OPTION: u16 = 0xc653;
/// Opens that option in the section header, since other programs may use the same code.
const SIGNATURE: &[u8] = b"Framescope";
const VERSION: u64 = 1;
