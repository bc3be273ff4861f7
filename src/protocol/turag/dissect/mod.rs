//! Dissects a packet: its address, its place in the conversation, and its checksum. `content` reads the data.

mod content;
mod response;
mod values;

use content::Content;

use super::bus::Bus;
use super::commands::{Command, Family, Question};
use super::dialect::{CRC_8, Head, LONG_DATA, Scheme, Seal, XOR};
use super::faults;
use super::fields::*;
use super::pairing::Relation;
use super::tag::{Answer, Tag};
use crate::model::text::Counted;
use crate::model::{Checksum, Cursor, Fact, Order, Outcome, Wants, common};
use crate::protocol::Frame;
use crate::protocol::checksums::CRC_16_IBM_3740;

/// The codes of `turag.kind`.
pub const KIND_REQUEST: u8 = 0;
pub const KIND_RESPONSE: u8 = 1;
pub const KIND_BROADCAST: u8 = 2;

pub fn dissect(bus: &Bus, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let (dialect, tag, relation) = (&bus.dialect, Tag::unpack(frame.tag), Relation::of(frame));
    let head = dialect.head(frame.bytes);
    let scheme = head.map_or(Scheme::Crc8, |head| bus.scheme(head.address, frame.row));
    // Address and checksum are described at length, but their faults are found without that.
    let is_described = cursor.wants() != Wants::NOTHING;
    match head {
        Some(head) if is_described => address(head, dialect.address_bytes, cursor)?,
        Some(_) => cursor.skip(dialect.address_bytes),
        None => {}
    }
    let (Some(head), Some(seal)) = (head, dialect.seal(frame.bytes, scheme)) else {
        cursor.summary(format_args!("cut short"));
        let least = Counted(dialect.min_packet() as u64, "byte");
        let message = format_args!("Checksum is missing: a packet has at least {least}");
        return Err(cursor.fail(&common::TRUNCATED, 0..frame.bytes.len(), message));
    };
    let (data, known) = (dialect.data(frame.bytes, scheme), bus.known(head.address, frame.row));
    // A damaged packet may have a damaged address, which should not turn up as a device.
    if head.address != 0 && (seal.holds() || known.has_answered()) {
        cursor.source(format_args!("{}", head.address));
    }
    report_seal(&seal, cursor);

    let content = |question| Content::new(known, question, head.response, seal.holds());
    if head.response {
        let mut content = content(match relation {
            Some((Relation::Answers(question), _)) => question,
            _ => Question { command: Command::Custom, argument: 0 },
        });
        cursor.within(data.len(), |cursor| content.response(relation, cursor))?;
    } else {
        let question = bus.question(head, data, frame.row);
        cursor.within(data.len(), |cursor| content(question).request(cursor))?;
        if seal.holds() {
            let is_unidentified = question.command == Command::Custom && known.family() == Family::Unidentified;
            conversation(question.command, head, tag, relation, cursor);
            if is_unidentified {
                let span = dialect.address_bytes..cursor.position();
                cursor.report(
                    &faults::NOT_LEARNED,
                    span,
                    format_args!("Device protocol unknown; set it to decode this"),
                );
            }
        }
    }
    if is_described {
        checksum(&seal, scheme, cursor)?;
    }
    surroundings(tag, cursor);
    Ok(())
}

fn address(head: Head, width: usize, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let Head { address, response } = head;
    let kind = match head {
        _ if response => KIND_RESPONSE,
        _ if head.is_broadcast() => KIND_BROADCAST,
        _ => KIND_REQUEST,
    };
    cursor.derive(&KIND, kind);
    if width != 1 {
        cursor.derive(&ADDRESS_WIDTH, width);
    }
    cursor.take_with(&ADDRESS, width, address)?;
    match (address, response) {
        (0, false) => {
            cursor.describe(format_args!("0 (all devices)"));
            cursor.summary(format_args!("host → all  "));
        }
        (0, true) => {
            cursor.describe(format_args!("0 + response bit (answers a broadcast)"));
            cursor.summary(format_args!("any → host  "));
        }
        (_, false) => cursor.summary(format_args!("host → {address}  ")),
        (_, true) => {
            cursor.describe(format_args!("{address} + response bit"));
            cursor.summary(format_args!("{address} → host  "));
        }
    }
    Ok(())
}

/// Comes before the data's faults, which a wrong checksum explains.
fn report_seal(seal: &Seal, cursor: &mut Cursor<'_, '_>) {
    let (Seal { found, expected, size, .. }, end) = (*seal, cursor.frame().len());
    if !seal.has_its_width() {
        let message = format_args!("CRC has 1 byte, but {LONG_DATA} data bytes need 2 in the mixed mode");
        cursor.report(&faults::BAD_CHECKSUM, end - size..end, message);
    } else if found != expected {
        let (name, digits) = (if seal.algorithm.crc.is_some() { "CRC" } else { "XOR" }, 2 * size);
        let message = format_args!("{name} is {expected:0digits$X}, found {found:0digits$X}");
        cursor.report(&faults::BAD_CHECKSUM, end - size..end, message);
    }
}

fn checksum(seal: &Seal, scheme: Scheme, cursor: &mut Cursor<'_, '_>) -> Outcome {
    static INSTEAD_OF_XOR: &[&Checksum] = &[&CRC_8];
    static INSTEAD_OF_CRC_8: &[&Checksum] = &[&XOR];
    let covered = 0..cursor.position();
    cursor.take_with(&CHECKSUM, seal.size, seal.found)?;
    let (found, digits) = (seal.found, 2 * seal.size);
    cursor.describe(format_args!("0x{found:0digits$X} ({})", if seal.holds() { "correct" } else { "wrong" }));
    let alternatives = match scheme {
        Scheme::Xor => INSTEAD_OF_XOR,
        _ if seal.size == 1 => INSTEAD_OF_CRC_8,
        _ => &[],
    };
    if seal.has_its_width() {
        cursor.claim_checksum(seal.algorithm, alternatives, covered, cursor.last(seal.size), (found, seal.expected));
    }
    cursor.derive(&ALGORITHM, scheme as u8);
    if scheme == Scheme::Mixed {
        cursor.describe(format_args!("mixed: {}", if seal.size == 2 { CRC_16_IBM_3740.name } else { CRC_8.name }));
    }
    if seal.size == 2 {
        cursor.derive(&HIGH_BYTE_FIRST, seal.order == Order::Big);
    }
    Ok(())
}

/// What came before and after a host's sound packet.
fn conversation(
    command: Command,
    head: Head,
    tag: Tag,
    relation: Option<(Relation, u64)>,
    cursor: &mut Cursor<'_, '_>,
) {
    let whole = 0..cursor.frame().len();
    if let Some((Relation::Echoes, row)) = relation {
        cursor.derive(&ECHO_OF, row);
        return cursor.summary(format_args!("  (echo)"));
    }
    if let Some(harm) = command.harm() {
        cursor.fact(Fact::Destructive(harm));
    }
    cursor.fact(Fact::Evidence(command.spec().telling_bits / 2));
    let is_asking = command.needs_answer();
    if tag.answer != Answer::Undecided && (is_asking || command == Command::Discover) {
        cursor.derive(&ANSWERED, tag.answer == Answer::Follows);
    }
    if is_asking && tag.answer == Answer::Missing {
        cursor.fact(Fact::Unanswered);
        match head.address {
            0 => cursor.report(&faults::UNANSWERED, whole.clone(), format_args!("No response from any device")),
            address => cursor.report(&faults::UNANSWERED, whole.clone(), format_args!("No response from {address}")),
        }
    } else if is_asking {
        cursor.fact(Fact::Asks);
    }
    match relation {
        Some((Relation::Repeats { attempt }, row)) => {
            cursor.derive(&RETRY_OF, row);
            cursor.derive(&ATTEMPT, attempt);
            cursor.summary(format_args!("  (attempt {attempt})"));
            cursor.report(&faults::RETRY, whole, format_args!("Retry of #{row}"));
        }
        Some((Relation::FollowsUnanswered, row)) => {
            cursor.report(&faults::AFTER_UNANSWERED, 0..0, format_args!("#{row} got no response"));
        }
        _ => {}
    }
}

fn surroundings(tag: Tag, cursor: &mut Cursor<'_, '_>) {
    let end = cursor.frame().len();
    if tag.fills_line {
        cursor.fact(Fact::Evidence(2));
    }
    if tag.gap_inside {
        let message = format_args!("Gap inside: devices end a packet after 1.5 byte times");
        cursor.report(&faults::GAP_INSIDE, 0..end, message);
    }
    if tag.gap_missing {
        let message = format_args!("Sent too soon: under 1.5 byte times after the packet before");
        cursor.report(&faults::GAP_MISSING, 0..1, message);
    }
    if tag.close_rival {
        let message = format_args!("Uncertain split: another reading of these bytes fits almost as well");
        cursor.report(&faults::CLOSE_RIVAL, 0..end, message);
    }
}
