//! Pasted lines that are not all of one protocol.

use super::evidence::{Evidence, log2, weigh};
use super::{Confidence, Detection, SURE, trial_of, variant_of};
use crate::analysis::Plan;
use crate::capture::{Boundary, Capture};
use crate::model::RowKind;
use crate::protocol::{PROTOCOLS, Protocol, Settings};

/// Every protocol reads all of such a paste, so it must be short.
const MOST_BYTES: usize = 16 * 1024;
/// The bits by which another protocol must be ahead on a line for that to count as a gain.
const AHEAD: i32 = 4;
/// The bits that another protocol must gain on all its lines together, beyond what the number of lines explains.
const CLEAR_GAIN: i32 = 4;

/// How one protocol reads one line.
#[derive(Clone, Copy, Default)]
struct Reading {
    bits: i32,
    /// The bytes in valid frames and filler, and in bad frames.
    explained: u64,
    damaged: u64,
}

/// A plan with a protocol for each line, if that clearly explains more than `main` alone.
pub fn mixed(capture: &Capture, main: &'static Protocol, settings: &Settings) -> Option<Detection> {
    if capture.is_growing() || capture.bytes().len() > MOST_BYTES {
        return None;
    }
    let inner = capture.marks().iter().filter(|mark| (capture.start() + 1..capture.end()).contains(&mark.offset));
    let breaks = inner.filter(|mark| mark.boundary == Boundary::Line).map(|mark| mark.offset);
    let edges: Vec<u64> = [capture.start()].into_iter().chain(breaks).chain([capture.end()]).collect();
    let main = main.slot().filter(|_| edges.len() > 2)?;
    let mut lines = PROTOCOLS.map(|protocol| read_lines(trial_of(protocol, capture, settings), capture, &edges));
    loop {
        let choices = choose(&lines, main)?;
        let detection = by_lines(&choices, &edges, main, capture, settings);
        let (mut evidence, mut proven) = (Evidence::default(), vec![PROTOCOLS[main]]);
        weigh(detection.plan.clone(), capture, &mut |row| {
            evidence.add(&row);
            proven.extend(detection.plan.at(row.start).0.filter(|_| row.is_valid && row.kind == RowKind::Frame));
        });
        // A protocol may have won a line by a frame that reached into lines which it did not win.
        if let Some(slot) = choices.iter().find(|slot| !proven.contains(&PROTOCOLS[**slot])) {
            lines[*slot].fill((0, false));
            continue;
        }
        let confidence = if evidence.strength() >= 2 * SURE { Confidence::Sure } else { Confidence::Unsure };
        return Some(Detection { confidence, reason: format!("chosen line by line, {evidence}"), ..detection });
    }
}

/// The plan, protocols and variants for these choices.
fn by_lines(choices: &[usize], edges: &[u64], main: usize, capture: &Capture, settings: &Settings) -> Detection {
    let mut detection = Detection { protocols: vec![PROTOCOLS[main]], ..Detection::default() };
    for (slot, start) in choices.iter().zip(edges) {
        let protocol = PROTOCOLS[*slot];
        if detection.plan.stretches.last().is_none_or(|(_, previous)| *previous != Some(protocol)) {
            detection.plan.stretches.push((*start, Some(protocol)));
        }
        if !detection.protocols.contains(&protocol) {
            detection.protocols.push(protocol);
        }
    }
    detection.protocols.retain(|protocol| choices.iter().any(|slot| PROTOCOLS[*slot] == *protocol));
    detection.plan.settings = settings.clone();
    for protocol in &detection.protocols {
        let (settings, findings) = variant_of(protocol, capture, capture.start(), &detection.plan.settings);
        detection.plan.settings = settings;
        detection.findings.extend(findings);
    }
    detection
}

/// For each line, the bits of the frames that fill it and whether those are valid.
fn read_lines(plan: Plan, capture: &Capture, edges: &[u64]) -> Vec<(i32, bool)> {
    let mut readings = vec![Reading::default(); edges.len() - 1];
    weigh(plan, capture, &mut |row| {
        let first = edges.partition_point(|edge| *edge <= row.start) - 1;
        let lines = edges[first..].windows(2).take_while(|line| line[0] < row.start + row.length);
        for (reading, line) in readings[first..].iter_mut().zip(lines).filter(|_| row.kind != RowKind::Noise) {
            let shared = line[1].min(row.start + row.length) - line[0].max(row.start);
            *(if row.is_valid { &mut reading.explained } else { &mut reading.damaged }) += shared;
            reading.bits += if row.kind == RowKind::Frame { row.bits } else { 0 };
        }
    });
    let judge = |(reading, line): (&Reading, &[u64])| match line[1] - line[0] {
        length if reading.explained == length => (reading.bits.max(0), true),
        length if (reading.explained + reading.damaged) * 2 > length => (reading.bits.max(0), false),
        _ => (0, false),
    };
    readings.iter().zip(edges.windows(2)).map(judge).collect()
}

/// The place in the registry of each line's protocol, unless that is `main` for all.
fn choose(lines: &[Vec<(i32, bool)>], main: usize) -> Option<Vec<usize>> {
    let count = lines[main].len();
    let valid = lines[main].iter().filter(|(_, is_valid)| *is_valid).count() as u64;
    // Of many valid frames, some will pass for another protocol's too.
    let luck = |line: usize| if lines[main][line].1 { log2(valid) } else { 0 };
    let best_of = |line: usize, margin: i32, is_allowed: &dyn Fn(usize) -> bool| {
        let bits = |slot: &usize| lines[*slot][line].0;
        let rivals = (0..lines.len()).filter(|slot| is_allowed(*slot) && bits(slot) > bits(&main) + margin);
        rivals.max_by_key(bits).map_or((main, 0), |slot| (slot, bits(&slot) - bits(&main) - margin))
    };
    // Valid frames alone bring a protocol in. Once it is in, it also gets the damaged lines that look like it.
    let mut gains = [0; PROTOCOLS.len()];
    for (best, gain) in (0..count).map(|line| best_of(line, AHEAD + 2 * luck(line), &|slot| lines[slot][line].1)) {
        gains[best] += gain;
    }
    let is_in = |slot: usize| gains[slot] >= CLEAR_GAIN + 2 * log2(count as u64 - valid);
    let choices: Vec<usize> = (0..count).map(|line| best_of(line, luck(line), &is_in).0).collect();
    choices.iter().any(|slot| *slot != main).then_some(choices)
}
