//! Saved captures: pcapng files, and compact chunks for the browser's storage and for links.

pub mod chunk;
mod packing;
mod records;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
