//! The codes that select a layout, and the labels of every enum.

pub const DATA: u8 = 0x01;
pub const COMMAND: u8 = 0x02;
pub const RESPONSE: u8 = 0x03;
pub const MESSAGE: u8 = 0x04;
pub const ERROR: u8 = 0x05;
pub const ROUTED: u8 = 0x06;
pub const DELAYED: u8 = 0x07;
pub const ROUTED_RSSI: u8 = 0x08;
pub const TIMESTAMP: u8 = 0x09;
pub const BINARY: u8 = 0x0a;
pub const ORIGIN: u8 = 0x0b;
pub const TIMESTAMP_MS: u8 = 0x0c;
pub const ROUTED_ORIGIN: u8 = 0x0d;
pub const GATEWAY_COMMAND: u8 = 0x0e;
pub const CHECKSUM: u8 = 0x0f;
pub const DELAYED_SECONDS: u8 = 0x10;
pub const RF24: u8 = 0x11;
pub const ACTION_RESPONSE: u8 = 0x13;

pub const MODE_OFFSET: u8 = 0;
pub const MODE_SEQUENTIAL: u8 = 2;
pub const MODE_INDEXED: u8 = 4;
pub const MODE_LABELLED: u8 = 6;

pub const API_DATA: u8 = 1;
pub const API_ACK: u8 = 2;

/// 2000-01-01T00:00:00Z in Unix seconds, from which device clocks count.
pub const EPOCH_2000: i64 = 946_684_800;

pub fn is_frame_type(code: u8) -> bool {
    (DATA..=ACTION_RESPONSE).contains(&code)
}

type Labels = &'static [(u64, &'static str)];

pub const FRAME_TYPES: Labels = &[
    (0x01, "Data"),
    (0x02, "Command"),
    (0x03, "Response"),
    (0x04, "Message"),
    (0x05, "Error message"),
    (0x06, "Routed"),
    (0x07, "Delayed"),
    (0x08, "Routed with RSSI"),
    (0x09, "Timestamp"),
    (0x0a, "Binary"),
    (0x0b, "Origin"),
    (0x0c, "Millisecond timestamp"),
    (0x0d, "Routed origin"),
    (0x0e, "Gateway command"),
    (0x0f, "Checksummed"),
    (0x10, "Delayed in seconds"),
    (0x11, "RF24"),
    (0x12, "Action"),
    (0x13, "Action response"),
];

pub const MODES: Labels = &[(0, "Offset"), (2, "Sequential"), (4, "Indexed"), (6, "Labelled")];

pub const FORMATS: Labels = &[
    (1, "Float32"),
    (2, "Int32"),
    (3, "Int16"),
    (4, "UInt8"),
    (5, "Float64"),
    (6, "String (reserved)"),
    (7, "Binary (reserved)"),
];

pub const COMMANDS: Labels = &[
    (0x01, "Set channel address"),
    (0x02, "Get channel address"),
    (0x03, "Set auto-search"),
    (0x04, "Get auto-search"),
    (0x05, "Set pin"),
    (0x06, "Get pin"),
    (0x07, "Get time"),
    (0x08, "Set time"),
    (0x09, "Get name"),
    (0x0a, "Set name"),
    (0x0b, "Start data"),
    (0x0c, "Stop data"),
    (0x0d, "Get version"),
    (0x0e, "Get interval"),
    (0x0f, "Set interval"),
    (0x10, "Get time of next frame"),
    (0x11, "Start live data"),
    (0x12, "Stop live data or dump"),
    (0x13, "Seek"),
    (0x14, "Start dump"),
    (0x15, "Buffer"),
    (0x16, "Get battery"),
    (0x17, "Get buffer information"),
    (0x18, "Get logging state"),
    (0x19, "Set logging state"),
    (0x1a, "Get channel names"),
    (0x1b, "Get channel units"),
    (0x30, "Switch"),
    (0x31, "Router"),
];

pub const BUFFER_OPERATIONS: Labels = &[
    (0, "Save read position"),
    (1, "Erase all data"),
    (2, "Restore read position"),
    (3, "Mark all as read"),
    (4, "Mark last dump as read"),
    (5, "Get read position"),
    (6, "Get write position"),
    (7, "Get oldest position"),
    (8, "Get capacity"),
];

pub const ROUTER_COMMANDS: Labels =
    &[(1, "Is ready"), (2, "Get buffered bytes"), (3, "Upload now"), (4, "Set name"), (5, "Set configuration")];

pub const ROUTER_SETTINGS: Labels = &[(1, "Name"), (2, "Gateway"), (3, "User"), (4, "Password")];

pub const SWITCH_OPERATIONS: Labels = &[
    (0x01, "On"),
    (0x02, "Off"),
    (0x03, "Slow on"),
    (0x04, "Slow off"),
    (0x05, "Power up"),
    (0x06, "Power down"),
    (0x07, "Set power"),
    (0x08, "On/off"),
    (0x09, "Slow on/off"),
    (0x0a, "On with timeout"),
    (0x0b, "Reset kWh"),
];

pub const GATEWAY_COMMANDS: Labels =
    &[(1, "Set name"), (2, "Apply template"), (3, "Set sampling interval"), (4, "Set check delay")];

pub const XBEE_APIS: Labels = &[
    (0x00, "TX64"),
    (0x01, "TX16"),
    (0x08, "AT command"),
    (0x09, "Queued AT command"),
    (0x80, "RX64"),
    (0x81, "RX16"),
    (0x82, "I/O samples, 64-bit source"),
    (0x83, "I/O samples"),
    (0x88, "AT response"),
    (0x89, "TX status"),
    (0x8a, "Modem status"),
];

pub const TX_STATUSES: Labels = &[(0, "Delivered"), (1, "Not acknowledged"), (2, "Channel busy"), (3, "Purged")];

pub const AT_STATUSES: Labels = &[(0, "OK"), (1, "Error"), (2, "Invalid command"), (3, "Invalid parameter")];

pub const MODEM_STATUSES: Labels = &[
    (0, "Hardware reset"),
    (1, "Watchdog reset"),
    (2, "Associated"),
    (3, "Disassociated"),
    (4, "Synchronisation lost"),
    (5, "Coordinator realigned"),
    (6, "Coordinator started"),
];
