//! Tries bytes as a bare frame, for the framer and the file readers.

use std::fmt::Arguments;

use super::data::Faultless;
use super::route::Route;
use super::{codes, faults, frame};
use crate::model::{Cursor, DiagnosticDef, Fact, Severity, Sink, Span, Wants, common};
use crate::protocol::{Fit, Frame};

/// The evidence of the plainest data frame: a known frame type and a known value type.
const RECOGNISABLE_BITS: u32 = 8;

#[derive(Clone, Copy, Default)]
pub struct Probe {
    first_error: Option<&'static DiagnosticDef>,
    evidence: u32,
}

impl Probe {
    pub fn of(bytes: &[u8]) -> Self {
        let mut probe = Self::default();
        if bytes.first().is_some_and(|first| codes::is_frame_type(*first)) {
            let frame = Frame { bytes, ..Frame::default() };
            // A stop has been reported as a diagnostic.
            let _ = frame::dissect(&mut Cursor::new(bytes, &mut probe), &mut Route::new(&frame));
        } else {
            probe.first_error = Some(&faults::UNKNOWN_TYPE);
        }
        probe
    }

    pub fn is_valid(self) -> bool {
        self.first_error.is_none()
    }

    /// Whether the bytes, valid or not, look more like a frame than one lucky type byte explains.
    pub fn is_recognisable(self) -> bool {
        self.evidence >= RECOGNISABLE_BITS
    }

    pub fn is_convincing(self) -> bool {
        self.is_valid() && self.is_recognisable()
    }

    pub fn fit(bytes: &[u8]) -> Fit {
        if Faultless::of(bytes).is_some() {
            return Fit::Decodes;
        }
        match Self::of(bytes).first_error {
            None => Fit::Decodes,
            // A checksum is whatever comes last, so a frame that lacks its end has a wrong one.
            Some(error) if *error == common::TRUNCATED || *error == faults::CHECKSUM => Fit::TooShort,
            Some(_) => Fit::Fails,
        }
    }
}

impl Sink for Probe {
    fn wants(&self) -> Wants {
        Wants { facts: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {
        if def.severity == Severity::Error {
            self.first_error.get_or_insert(def);
        }
    }

    fn fact(&mut self, fact: Fact<'_>) {
        if let Fact::Evidence(bits) = fact {
            self.evidence += u32::from(bits);
        }
    }
}
