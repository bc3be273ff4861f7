//! Decodes and encodes five sensor and bus protocols: BayEOS, KEN-A, TURAG Feldbus, IoT Sensor Link and
//! BeanAir Wilow.

// Much of the library serves the page alone, so the wasm32 build is the one that looks for dead code.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod capture;
mod input;
mod model;
mod protocol;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
#[cfg(all(any(fuzzing, test), not(target_arch = "wasm32")))]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod testkit;
#[cfg(any(test, target_arch = "wasm32"))]
mod web;

pub use api::{Error, Options, decode, encode};
pub use model::{Diagnostic, Direction, EncodeError, Field, Role, Row, RowKind, Sample, Severity, Time, Value};

/// Runs the Rust examples in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
#[doc = include_str!("../docs/protocols/bayeos.md")]
#[doc = include_str!("../docs/protocols/kena.md")]
#[doc = include_str!("../docs/protocols/sensorlink.md")]
#[doc = include_str!("../docs/protocols/turag.md")]
#[doc = include_str!("../docs/protocols/wilow.md")]
struct Manual;
