//! The base protocol, which every device speaks, and the enumeration broadcasts.

use crate::model::Role::{Address, Control, Framing, Length, Payload, Reserved, Time};
use crate::model::{FieldDef, Wire};

pub static BASE: FieldDef = FieldDef::new(
    "turag.base",
    "Base protocol",
    Framing,
    Wire::U8,
    "A first data byte of 0 selects the commands that all devices share.",
)
.hex();
pub static BASE_COMMAND: FieldDef = FieldDef::new(
    "turag.base_command",
    "Base command",
    Control,
    Wire::U8,
    "One of the commands that all devices share.",
)
.codes(&[
    (0, "name"),
    (1, "uptime"),
    (2, "version"),
    (3, "correct packets"),
    (4, "buffer overflows"),
    (5, "lost packets"),
    (6, "checksum errors"),
    (7, "all counters"),
    (8, "reset counters"),
    (9, "UUID"),
    (0x0a, "extended info"),
    (0x0b, "storage size"),
    (0x0c, "read storage"),
    (0x0d, "write storage"),
]);
pub static PROTOCOL_ID: FieldDef = FieldDef::new(
    "turag.protocol",
    "Device protocol",
    Control,
    Wire::U8,
    "The command set that a device speaks, or whose devices a broadcast is for.",
)
.codes(&[
    (0, "all devices"),
    (1, "Flexible IO"),
    (2, "localisation sensor"),
    (3, "Simple IO"),
    (4, "bootloader"),
    (5, "ESCON motor drive"),
]);
pub static DEVICE_TYPE: FieldDef = FieldDef::new(
    "turag.device_type",
    "Device type",
    Payload,
    Wire::U8,
    "The kind of device, numbered within its protocol.",
);
pub static CHECKSUM_TYPE: FieldDef = FieldDef::new(
    "turag.checksum_type",
    "Checksum type",
    Control,
    Wire::Bits(0x07),
    "The checksum that the device uses.",
)
.codes(super::CHECKSUM_TYPES);
pub static INFO_LAYOUT: FieldDef = FieldDef::new(
    "turag.info_layout",
    "Layout",
    Control,
    Wire::Bits(0x08),
    "Selects the meaning of the next six bytes; the current layout dates from 2021.",
)
.codes(&[(0, "legacy"), (1, "current")]);
pub static INFO_SPARE: FieldDef =
    FieldDef::new("turag.info_spare", "Unused bits", Reserved, Wire::Bits(0x70), "These bits have no defined meaning.");
pub static HAS_COUNTERS: FieldDef = FieldDef::new(
    "turag.has_counters",
    "Has counters",
    Control,
    Wire::Flag(0x80),
    "Whether the device counts good and bad packets.",
);
pub static INFO_FLAGS: FieldDef =
    FieldDef::new("turag.info_flags", "Flags", Control, Wire::U8, "The device's checksum type and abilities.")
        .hex()
        .bits(&[&CHECKSUM_TYPE, &INFO_LAYOUT, &INFO_SPARE, &HAS_COUNTERS]);
pub static EXTENDED_LENGTH: FieldDef = FieldDef::new(
    "turag.extended_length",
    "Extended info length",
    Length,
    Wire::U16_LE,
    "How much data the response to extended info has.",
)
.unit("bytes");
pub static UUID: FieldDef =
    FieldDef::new("turag.uuid", "UUID", Address, Wire::U32_LE, "Identifies a device whether or not it has an address.")
        .hex();
pub static UPTIME_RATE: FieldDef = FieldDef::new(
    "turag.uptime_rate",
    "Uptime rate",
    Time,
    Wire::U16_LE,
    "Uptime ticks per second; 0 if the device keeps no uptime.",
)
.unit("Hz");
pub static BUFFER_SIZE: FieldDef =
    FieldDef::new("turag.buffer_size", "Buffer size", Length, Wire::U16_LE, "The size of the device's packet buffer.")
        .unit("bytes");
pub static EARLY_BUFFER_SIZE: FieldDef = FieldDef::new(
    "turag.early_buffer_size",
    "Buffer size",
    Length,
    Wire::U8,
    "The size of the packet buffer, in the 8-byte device info from before 2015.",
)
.unit("bytes");
pub static INFO_RESERVED: FieldDef = FieldDef::new(
    "turag.info_reserved",
    "Reserved",
    Reserved,
    Wire::FixedBytes(2),
    "May hold leftovers; for a while in 2015 it was the upper half of the buffer size.",
);
pub static NAME_LENGTH: FieldDef = FieldDef::new(
    "turag.name_length",
    "Name length",
    Length,
    Wire::U8,
    "How long the name is that a separate request returns.",
)
.unit("bytes");
pub static VERSION_LENGTH: FieldDef = FieldDef::new(
    "turag.version_length",
    "Version length",
    Length,
    Wire::U8,
    "How long the version text is that a separate request returns.",
)
.unit("bytes");
pub static EXTENDED_RESERVED: FieldDef =
    FieldDef::new("turag.extended.reserved", "Reserved", Reserved, Wire::U8, "Always 0 in known devices.").hex();
pub static EXTENDED_NAME_LENGTH: FieldDef = FieldDef::new(
    "turag.extended.name_length",
    "Name length",
    Length,
    Wire::U8,
    "The length of the name in this packet.",
)
.unit("bytes")
.computed();
pub static EXTENDED_VERSION_LENGTH: FieldDef = FieldDef::new(
    "turag.extended.version_length",
    "Version length",
    Length,
    Wire::U8,
    "The length of the version text in this packet.",
)
.unit("bytes")
.computed();
pub static DEVICE_NAME: FieldDef = FieldDef::new(
    "turag.device_name",
    "Device name",
    Payload,
    Wire::Text,
    "The name that the firmware gives the device.",
);
pub static VERSION: FieldDef =
    FieldDef::new("turag.version", "Version", Payload, Wire::Text, "Free text about the firmware's version.");
pub static TICKS: FieldDef = FieldDef::new(
    "turag.ticks",
    "Uptime ticks",
    Time,
    Wire::U32_LE,
    "The time since the device started, at the rate in its device info.",
);
pub static UPTIME: FieldDef = FieldDef::new(
    "turag.uptime",
    "Uptime",
    Time,
    Wire::Derived,
    "The ticks divided by the rate that the device reported.",
)
.unit("s");
pub static CORRECT_PACKETS: FieldDef = FieldDef::new(
    "turag.correct_packets",
    "Correct packets",
    Payload,
    Wire::U32_LE,
    "Packets that the device received intact.",
);
pub static BUFFER_OVERFLOWS: FieldDef = FieldDef::new(
    "turag.buffer_overflows",
    "Buffer overflows",
    Payload,
    Wire::U32_LE,
    "Packets that were too long for the device's buffer.",
);
pub static LOST_PACKETS: FieldDef = FieldDef::new(
    "turag.lost_packets",
    "Lost packets",
    Payload,
    Wire::U32_LE,
    "Packets that the device counts as lost.",
);
pub static CHECKSUM_ERRORS: FieldDef = FieldDef::new(
    "turag.checksum_errors",
    "Checksum errors",
    Payload,
    Wire::U32_LE,
    "Packets that reached the device with a wrong checksum.",
);
pub static CAPACITY: FieldDef =
    FieldDef::new("turag.capacity", "Storage capacity", Payload, Wire::U32_LE, "The size of the device's storage.")
        .unit("bytes");
pub static PAGE_SIZE: FieldDef = FieldDef::new(
    "turag.page_size",
    "Page size",
    Payload,
    Wire::U16_LE,
    "Storage and flash are written in pages of this size.",
)
.unit("bytes");
pub static OFFSET: FieldDef = FieldDef::new(
    "turag.offset",
    "Offset",
    Address,
    Wire::U32_LE,
    "Where in the storage to start; a write starts on a page boundary.",
);
pub static SIZE: FieldDef =
    FieldDef::new("turag.size", "Size", Length, Wire::U16_LE, "How much to read.").unit("bytes");
pub static CONTENT: FieldDef = FieldDef::new(
    "turag.content",
    "Content",
    Payload,
    Wire::Bytes,
    "Bytes of the storage or flash; meaningless after a status other than success.",
);
pub static STORAGE_STATUS: FieldDef =
    FieldDef::new("turag.storage_status", "Status", Control, Wire::U8, "How the storage access went.").codes(&[
        (0, "success"),
        (1, "bad offset or size"),
        (2, "write failed"),
    ]);
pub static ENUMERATION: FieldDef = FieldDef::new(
    "turag.enumeration",
    "Enumeration command",
    Control,
    Wire::U8,
    "A broadcast that finds devices or manages their addresses.",
)
.codes(&[
    (0, "by UUID"),
    (1, "connect segments"),
    (2, "disconnect segments"),
    (3, "clear all addresses"),
    (4, "bus assertion"),
    (5, "bus assertion if unassigned"),
    (6, "deep sleep"),
]);
pub static ADDRESS_ACTION: FieldDef = FieldDef::new(
    "turag.address_action",
    "Action",
    Control,
    Wire::U8,
    "What to do with the address of the device that has this UUID.",
)
.codes(&[(0, "get or set"), (1, "clear")]);
pub static BUS_ADDRESS: FieldDef = FieldDef::new(
    "turag.bus_address",
    "Bus address",
    Address,
    Wire::U8,
    "The address that a device has or is given, from 1 to 127; 0 if it has none.",
);
pub static ACCEPTED: FieldDef = FieldDef::new(
    "turag.accepted",
    "Result",
    Control,
    Wire::U8,
    "Whether the device took the address or the list of keys.",
)
.codes(&[(0, "refused"), (1, "accepted")]);
pub static MASK_BITS: FieldDef = FieldDef::new(
    "turag.mask_bits",
    "Bits to compare",
    Length,
    Wire::U8,
    "How many of the UUID's lowest bits must equal the pattern, from 0 to 32.",
);
pub static PATTERN: FieldDef = FieldDef::new(
    "turag.pattern",
    "Pattern",
    Payload,
    Wire::Bytes,
    "Up to 4 bytes, low byte first. A device that matches pulls the line low, which may read as a stray 00.",
);
