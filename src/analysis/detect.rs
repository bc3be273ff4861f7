//! Works out which protocol a capture holds, and which variant of it.

use super::{Index, Plan};
use crate::capture::Capture;
use crate::protocol::{End, Finding, PROTOCOLS, Protocol, Settings, Window};

/// How much of a capture detection looks at.
pub const SAMPLE_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Confidence {
    /// The user or the file's format named the protocol.
    Given,
    Sure,
    /// The runner-up is close, or the evidence is thin.
    Unsure,
    /// No known protocol.
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Detection {
    pub plan: Plan,
    /// The protocols in use, the main one first.
    pub protocols: Vec<&'static Protocol>,
    pub confidence: Confidence,
    /// Why, for the user: "41 of 41 frames valid, 100% of bytes explained".
    pub reason: String,
    /// The next best protocol, with its evidence.
    pub runner_up: Option<(&'static Protocol, String)>,
    /// Variants that were worked out from the bytes.
    pub findings: Vec<Finding>,
    /// More bytes are unlikely to change the result, so a growing capture need not be looked at again.
    pub settled: bool,
}

/// With a `given` protocol, only its variant is detected.
pub fn detect(capture: &Capture, given: Option<&'static Protocol>, settings: &Settings) -> Detection {
    let with_variant = |protocol: &'static Protocol| {
        let bytes = &capture.bytes()[..capture.bytes().len().min(SAMPLE_BYTES)];
        let marks = &capture.marks()[capture.marks().partition_point(|mark| mark.offset < capture.start())..];
        let head = Window { bytes, end: End::Closed, offset: capture.start(), marks };
        let findings = if bytes.is_empty() { Vec::new() } else { (protocol.detect_variant)(&head, settings) };
        let mut settings = settings.clone();
        for finding in &findings {
            let outcome = settings.set(finding.key, finding.value);
            debug_assert_eq!(outcome, Ok(()));
        }
        let settled = bytes.len() == SAMPLE_BYTES || !capture.is_growing();
        let (plan, confidence) = (Plan::single(protocol, settings), Confidence::Given);
        Detection { plan, protocols: vec![protocol], confidence, findings, settled, ..Detection::default() }
    };
    let explained = |detection: &Detection| {
        let mut index = Index::new(detection.plan.clone(), capture);
        index.advance(capture, SAMPLE_BYTES);
        index.views(capture).filter(|row| row.verdict().is_valid()).map(|row| row.bytes().len()).sum::<usize>()
    };
    match given {
        Some(protocol) => with_variant(protocol),
        None => {
            let best = PROTOCOLS.iter().copied().map(with_variant).max_by_key(explained).unwrap_or_default();
            Detection { confidence: Confidence::Unsure, ..best }
        }
    }
}
