//! What every packet has, and how packets relate.

use crate::model::Role::{Address, Checksum, Control, Payload};
use crate::model::{FieldDef, Style, Wire};

pub const CHECKSUM_TYPES: &[(u64, &str)] = &[(0, "XOR"), (1, "CRC-8"), (2, "mixed")];

pub static KIND: FieldDef = FieldDef::new(
    "turag.kind",
    "Kind",
    Control,
    Wire::Derived,
    "Only the host sends requests and broadcasts; a response has the top bit of its address set.",
)
.codes(&[(0, "request"), (1, "response"), (2, "broadcast")]);
pub static ADDRESS_WIDTH: FieldDef = FieldDef::new(
    "turag.address_bytes",
    "Address width",
    Address,
    Wire::Derived,
    "Present when the bus has the obsolete 2-byte addresses.",
)
.unit("bytes");
pub static ADDRESS: FieldDef = FieldDef::new(
    "turag.address",
    "Address",
    Address,
    Wire::Varying,
    "The device that is asked or answers, without the response bit; 0 stands for all devices.",
);
pub static COMMAND: FieldDef = FieldDef::new(
    "turag.command",
    "Command",
    Control,
    Wire::Derived,
    "What is asked. A response does not repeat it, so it is taken from the request.",
);
pub static REQUEST: FieldDef =
    FieldDef::new("turag.request", "Request", Control, Wire::Derived, "The request that this packet answers.")
        .style(Style::Row);
pub static ANSWERED: FieldDef = FieldDef::new(
    "turag.answered",
    "Answered",
    Control,
    Wire::Derived,
    "Whether a response follows. Absent if the row was shown before that was known.",
);
pub static RETRY_OF: FieldDef = FieldDef::new(
    "turag.retry_of",
    "Retry of",
    Control,
    Wire::Derived,
    "The identical request before this one, which got no usable response.",
)
.style(Style::Row);
pub static ATTEMPT: FieldDef = FieldDef::new(
    "turag.attempt",
    "Attempt",
    Control,
    Wire::Derived,
    "How often this request has been sent in a row; hosts usually stop at 5.",
);
pub static ECHO_OF: FieldDef = FieldDef::new(
    "turag.echo_of",
    "Echo of",
    Control,
    Wire::Derived,
    "The sent request that the adapter heard again on the bus.",
)
.style(Style::Row);
pub static DATA: FieldDef =
    FieldDef::new("turag.data", "Data", Payload, Wire::Bytes, "Data bytes whose meaning is not known.");
pub static CHECKSUM: FieldDef =
    FieldDef::new("turag.checksum", "Checksum", Checksum, Wire::Varying, "Covers the address as sent and all data.")
        .hex()
        .computed();
pub static ALGORITHM: FieldDef = FieldDef::new(
    "turag.algorithm",
    "Algorithm",
    Checksum,
    Wire::Derived,
    "The checksum type that this packet was checked with.",
)
.codes(CHECKSUM_TYPES);
pub static HIGH_BYTE_FIRST: FieldDef = FieldDef::new(
    "turag.high_byte_first",
    "High byte first",
    Checksum,
    Wire::Derived,
    "The byte order in which the CRC-16 was read; the protocol does not state one.",
);
