//! Works out which protocol a capture holds, and which variant of it. docs/detection.md gives the method.

mod evidence;
mod excerpts;
mod lines;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use evidence::{BEYOND_CHANCE, Evidence, weigh};
use excerpts::{LONGEST_BANNER, is_mostly_text, is_text};

use super::Plan;
use crate::capture::Capture;
use crate::model::text::Counted;
use crate::protocol::{Finding, PROTOCOLS, Protocol, Settings};

/// The strength from which a protocol can be sure, and the lead that it then needs over the runner-up.
const SURE: i32 = 14;
const CLEAR_LEAD: i32 = 6;
/// The lead, and the valid frames, after which looking further would change nothing.
const DECISIVE_LEAD: i32 = 48;
const DECISIVE_FRAMES: u64 = 5;

/// How much of a capture detection looks at, after any banner of text at its start.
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
    let ranking = rank(given.as_ref().map_or(&PROTOCOLS, std::slice::from_ref), capture, settings);
    let best = ranking.0[0];
    let single = |confidence: Confidence| {
        let (settings, findings) = variant_of(best.protocol, capture, best.start.unwrap_or(capture.start()), settings);
        let (plan, protocols) = (Plan::single(best.protocol, settings), vec![best.protocol]);
        Detection { plan, protocols, confidence, findings, ..Detection::default() }
    };
    let detection = match ranking.confidence() {
        _ if given.is_some() => single(Confidence::Given),
        Confidence::Unknown => {
            let plan = Plan { stretches: Vec::new(), settings: settings.clone() };
            Detection { plan, reason: why_unknown(capture), ..Detection::default() }
        }
        confidence => lines::mixed(capture, best.protocol, settings).unwrap_or_else(|| {
            let is_rival =
                |it: &&Candidate| it.evidence.valid > 0 || (it.strength() > 0 && confidence != Confidence::Sure);
            let second = ranking.0.get(1).filter(is_rival);
            let runner_up = second.map(|it| (it.protocol, it.evidence.to_string()));
            // Otherwise these figures would seem to contradict the capture's own.
            let is_sample = capture.is_growing() || best.evidence.bytes < capture.bytes().len() as u64;
            let reason = format!("{}{}", if is_sample { "in a sample, " } else { "" }, best.evidence);
            Detection { reason, runner_up, ..single(confidence) }
        }),
    };
    // Until frames turn up, all of it may be a banner.
    let enough = best.start.map_or(capture.start() + LONGEST_BANNER as u64, |start| start + SAMPLE_BYTES as u64);
    Detection { settled: !capture.is_growing() || capture.end() >= enough || ranking.is_decisive(), ..detection }
}

/// The settings with the protocol's variant filled in, and the reasons for it.
fn variant_of(protocol: &Protocol, capture: &Capture, start: u64, settings: &Settings) -> (Settings, Vec<Finding>) {
    let (head, mut settings) = (excerpts::head(capture, start), settings.clone());
    let findings = if head.bytes.is_empty() { Vec::new() } else { (protocol.detect_variant)(&head, &settings) };
    for finding in &findings {
        let outcome = settings.set(finding.key, finding.value);
        debug_assert_eq!(outcome, Ok(()));
    }
    (settings, findings)
}

/// The plan for trying one protocol on all of a short capture.
fn trial_of(protocol: &'static Protocol, capture: &Capture, settings: &Settings) -> Plan {
    Plan::single(protocol, variant_of(protocol, capture, capture.start(), settings).0)
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    protocol: &'static Protocol,
    evidence: Evidence,
    /// Where the first excerpt with convincing frames starts.
    start: Option<u64>,
}

impl Candidate {
    fn strength(&self) -> i32 {
        self.evidence.strength().max(self.evidence.strength_with_bad())
    }
}

/// The strongest first.
#[derive(Debug)]
struct Ranking(Vec<Candidate>);

/// Tries the protocols on one excerpt after another, until one of them is far ahead.
fn rank(protocols: &[&'static Protocol], capture: &Capture, settings: &Settings) -> Ranking {
    let candidates =
        protocols.iter().map(|protocol| Candidate { protocol, evidence: Evidence::default(), start: None });
    let mut ranking = Ranking(candidates.collect());
    for (offset, excerpt) in excerpts::spread(capture) {
        let is_plain_text = excerpt.bytes().iter().copied().all(is_text);
        for Candidate { protocol, evidence, start } in &mut ranking.0 {
            let mut added = *evidence;
            weigh(trial_of(protocol, &excerpt, settings), &excerpt, &mut |row| added.add(&row));
            // Text is far from random, so a little evidence comes by itself there.
            if !is_plain_text || (added.bits >= BEYOND_CHANCE && added.percent_explained() > 50) {
                (*evidence, *start) = (added, start.or((added.bits >= BEYOND_CHANCE).then_some(offset)));
            }
        }
        ranking.reorder();
        if ranking.is_decisive() {
            break;
        }
    }
    ranking
}

impl Ranking {
    /// A stable sort of so few needs none of the library's code.
    fn reorder(&mut self) {
        let merit = |it: &Candidate| (it.strength(), it.evidence.percent_explained());
        for at in 1..self.0.len() {
            let candidate = self.0.remove(at);
            self.0.insert(self.0[..at].partition_point(|it| merit(it) >= merit(&candidate)), candidate);
        }
    }

    /// How far the valid frames of the first put it ahead.
    fn lead(&self) -> i32 {
        self.0[0].evidence.strength() - self.0.get(1).map_or(0, Candidate::strength)
    }

    fn is_decisive(&self) -> bool {
        self.lead() >= DECISIVE_LEAD && self.0[0].evidence.valid >= DECISIVE_FRAMES
    }

    fn confidence(&self) -> Confidence {
        match &self.0[0] {
            best if best.strength() == 0 => Confidence::Unknown,
            best if best.evidence.strength() >= SURE && self.lead() >= CLEAR_LEAD => Confidence::Sure,
            _ => Confidence::Unsure,
        }
    }
}

fn why_unknown(capture: &Capture) -> String {
    let sample = &capture.bytes()[..capture.bytes().len().min(SAMPLE_BYTES)];
    match sample {
        [] => "there are no bytes".into(),
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|byte| byte == first) => {
            format!("{} are all {first:02X}", Counted(sample.len() as u64, "byte"))
        }
        _ if is_mostly_text(sample) => "the bytes read as plain text".into(),
        _ => "nothing fits better than it would by chance".into(),
    }
}
