//! Every BayEOS field.

use super::codes;
use crate::model::Role::{Address, Checksum, Control, Framing, Length, Payload, Reserved, Time};
use crate::model::Wire::{self, Bits, Bytes, Derived, FixedBytes, Flag, Group, TerminatedText, Text, Varying};
use crate::model::{FieldDef, Style};

const U8: Wire = Wire::U8;
const U16: Wire = Wire::U16_LE;
const U32: Wire = Wire::U32_LE;
const U16_BE: Wire = Wire::U16_BE;

const SINCE_2000: Style = Style::Time { epoch: codes::EPOCH_2000, nanos_per_tick: 1_000_000_000 };
const UNIX_MILLIS: Style = Style::Time { epoch: 0, nanos_per_tick: 1_000_000 };

/// Declares each field as a static, and a list of them all if one is named.
macro_rules! fields {
    ($list:ident: $($name:ident $head:tt $(.$with:ident $arguments:tt)* $help:literal;)+) => {
        fields! { $($name $head $(.$with $arguments)* $help;)+ }
        pub static $list: &[&FieldDef] = &[$(&$name),+];
    };
    ($($name:ident($id:literal, $label:literal, $role:expr, $wire:expr) $(.$with:ident $args:tt)* $help:literal;)+) => {
        $(pub static $name: FieldDef =
            FieldDef::new(concat!("bayeos.", $id), $label, $role, $wire, $help)$(.$with $args)*;)+
    };
}

// Bit fields, which their parents list.
fields! {
    MODE("mode", "Channel mode", Control, Bits(0xf0)).codes(codes::MODES)
        "How each value gets its channel.";
    FORMAT("format", "Number format", Control, Bits(0x0f)).codes(codes::FORMATS)
        "The format that all values of this frame share.";
    NO_ACK("xbee.no_ack", "No acknowledgement", Control, Flag(0x01))
        "The radio neither waits for an acknowledgement nor tries again.";
    TO_ALL_PANS("xbee.to_all_pans", "To all PANs", Control, Flag(0x04))
        "The radio sends with the broadcast PAN ID.";
    BROADCAST("xbee.broadcast", "Address broadcast", Control, Flag(0x02))
        "The packet was sent to every radio of the PAN.";
    PAN_BROADCAST("xbee.pan_broadcast", "PAN broadcast", Control, Flag(0x04))
        "The packet was sent to every PAN.";
    ANALOG_LINES("xbee.analog_lines", "Analog inputs", Control, Bits(0x7e00)).hex()
        "A bit for each of A0 to A5 that is sampled.";
    DIGITAL_LINES("xbee.digital_lines", "Digital inputs", Control, Bits(0x01ff)).hex()
        "A bit for each of D0 to D8 that is sampled.";
}

fields! { ALL:
    // Packets
    SERIAL("serial", "BaySerial", Framing, Group)
        "The header of a packet on a serial line.";
    XBEE("xbee", "XBee", Framing, Group)
        "The header of a packet between an XBee radio and its host.";
    START("start", "Start", Framing, U8).hex()
        "Always 7E, which appears unescaped nowhere else in a packet.";
    LENGTH("length", "Length", Length, U8).computed()
        "The payload's bytes before escaping, without the API id and the checksum.";
    API("api", "API id", Control, U8).codes(&[(1, "Frame"), (2, "Acknowledgement")])
        "Whether the packet carries a frame or answers one.";
    ACK("ack", "Status", Control, U8).codes(&[(1, "ACK"), (2, "NACK"), (3, "BREAK")])
        "ACK confirms a packet, NACK reports a bad checksum, and BREAK tells the device to stop sending.";
    LINK_CHECKSUM("link_checksum", "Packet checksum", Checksum, U8).hex().computed()
        "FF minus the sum of the bytes between the length and here, taken before escaping.";
    ESCAPES("escapes", "Escaped values", Framing, Derived)
        "The byte values that this sender writes as 7D and the value XOR 20.";
    UNESCAPED_AT("unescaped_at", "Left unescaped at", Framing, Derived)
        "Where such a value was sent as it is after all, counted before escaping.";

    // XBee
    XBEE_LENGTH("xbee.length", "Length", Length, U16_BE).computed()
        "The bytes from the API id up to the checksum, before escaping.";
    XBEE_API("xbee.api", "API id", Control, U8).codes(codes::XBEE_APIS)
        "The kind of XBee packet.";
    FRAME_ID("xbee.frame_id", "Frame id", Control, U8)
        "Ties a request to the radio's answer; 0 asks for none.";
    DESTINATION("xbee.destination", "Destination", Address, U16_BE).hex()
        "The receiving radio's MY address; FFFF reaches all.";
    DESTINATION64("xbee.destination64", "Destination", Address, FixedBytes(8))
        "The receiving radio's serial number.";
    SOURCE("xbee.source", "Source", Address, U16_BE).hex()
        "The sending radio's MY address.";
    SOURCE64("xbee.source64", "Source", Address, FixedBytes(8))
        "The sending radio's serial number.";
    TX_OPTIONS("xbee.tx_options", "Options", Control, U8).hex().bits(&[&NO_ACK, &TO_ALL_PANS])
        "How the radio is to send the packet.";
    RX_OPTIONS("xbee.rx_options", "Options", Control, U8).hex().bits(&[&BROADCAST, &PAN_BROADCAST])
        "How the packet was addressed.";
    TX_STATUS("xbee.tx_status", "Delivery", Control, U8).codes(codes::TX_STATUSES)
        "What became of the packet with this frame id.";
    MODEM_STATUS("xbee.modem_status", "Modem status", Control, U8).codes(codes::MODEM_STATUSES)
        "What has happened to the radio.";
    AT_COMMAND("xbee.at", "AT command", Control, Wire::PaddedText(2))
        "Two letters that name a radio setting, such as ID for the PAN ID.";
    AT_STATUS("xbee.at_status", "Status", Control, U8).codes(codes::AT_STATUSES)
        "Whether the radio carried out the command.";
    AT_VALUE("xbee.at_value", "Value", Payload, Bytes)
        "The setting's value, high byte first; none in a query.";
    AT_KEY("xbee.key", "Encryption key", Payload, Bytes).secret()
        "The network's key, as the KY command sets it.";
    IO_COUNT("xbee.io_count", "Sample count", Length, U8)
        "How many rounds of input samples follow.";
    IO_LINES("xbee.io_lines", "Inputs", Control, U16_BE).hex().bits(&[&ANALOG_LINES, &DIGITAL_LINES])
        "Which of the radio's inputs each round holds.";
    IO_DIGITAL("xbee.digital", "Digital levels", Payload, U16_BE).hex()
        "A bit for the level of each of D0 to D8.";
    IO_ANALOG("xbee.analog", "Analog input", Payload, U16_BE)
        "A 10-bit reading of one analog input.";

    // Wrappers
    TYPE("type", "Frame type", Control, U8).codes(codes::FRAME_TYPES)
        "What the following bytes are: content, or a wrapper around another frame.";
    WRAPPER("wrapper", "Wrapper", Control, Group)
        "Adds an origin, a time or a checksum to the frame that follows.";
    MY_ID("my_id", "MY ID", Address, U16)
        "The address of the radio that the router heard.";
    PAN_ID("pan_id", "PAN ID", Address, U16)
        "The radio network that the router belongs to.";
    HOP_RSSI("hop_rssi", "RSSI", Control, U8)
        "The signal strength on this hop, in dBm without its minus sign.";
    NAME_LENGTH("name_length", "Name length", Length, U8).computed()
        "The bytes in the name.";
    NAME("name", "Name", Address, Text)
        "Replaces the origin so far or, in a routed origin, is added to it.";
    PIPE("pipe", "Pipe", Address, U8)
        "The nRF24 pipe on which a repeater received the frame.";
    DELAY_MS("delay_ms", "Delay", Time, U32).unit("ms")
        "How long the frame was held back, in milliseconds.";
    DELAY_S("delay_s", "Delay", Time, U32).unit("s")
        "How long the frame was held back, in seconds.";
    TIMESTAMP("timestamp", "Timestamp", Time, U32).style(SINCE_2000)
        "Seconds since the start of 2000, UTC.";
    TIMESTAMP_MS("timestamp_ms", "Timestamp", Time, Wire::I64_LE).style(UNIX_MILLIS)
        "Milliseconds since the start of 1970, UTC.";
    CHECKSUM("checksum", "Frame checksum", Checksum, U16).hex().computed()
        "FFFF minus the sum of the 0F type byte and the frame inside it.";
    ORIGIN("origin", "Origin", Address, Derived)
        "The path that the sender and the wrappers add up to, spelled as the gateway names the board.";
    RSSI("rssi", "Weakest signal", Control, Derived).unit("dBm")
        "The lowest signal strength of all hops.";
    TIME("time", "Sample time", Time, Derived).style(UNIX_MILLIS)
        "The innermost timestamp, or else the time of reception, less the delays inside it.";
    AGE("age", "Age", Time, Derived).unit("ms")
        "The sum of the delays in a frame that has no timestamp.";

    // Content
    VALUE_TYPE("value_type", "Value type", Control, U8).hex().bits(&[&MODE, &FORMAT])
        "The channel mode and the number format.";
    OFFSET("offset", "Channel offset", Address, U8)
        "The first value belongs to the channel after this one.";
    CHANNEL("channel", "Channel", Payload, Group)
        "A value with its channel's number or label.";
    INDEX("index", "Channel number", Address, U8)
        "The channel that the next value belongs to.";
    LABEL_LENGTH("label_length", "Label length", Length, U8).computed()
        "The bytes in the label.";
    LABEL("label", "Label", Address, Text)
        "The name of the channel that the next value belongs to.";
    VALUE("value", "Value", Payload, Varying)
        "One reading; NaN marks a missing one.";
    TEXT("text", "Text", Payload, Text)
        "A message for the gateway's log.";
    POSITION("position", "Position", Address, U32)
        "Where these bytes belong in the whole, such as a logger's dump.";
    DATA("data", "Data", Payload, Bytes)
        "Bytes whose layout the protocol leaves open.";
    ACTION_KEY("action", "Action key", Control, U8)
        "Selects an action; each application has its own keys.";
    ACTION_STATUS("action_status", "Status", Control, U8).codes(&[(0, "OK"), (1, "Failed")])
        "Whether the board carried out the action.";

    // Commands
    COMMAND("command", "Command", Control, U8).codes(codes::COMMANDS)
        "What the device is asked to do; its response repeats the code.";
    REQUEST("request", "Answers", Control, Derived).style(Style::Row)
        "The command that this frame responds to.";
    CLOCK("logger.time", "Time", Time, U32).style(SINCE_2000)
        "The logger's clock, or the time to set or seek, in seconds since 2000.";
    NEXT_TIME("logger.next_time", "Next unread frame", Time, U32).style(SINCE_2000)
        "The time of the oldest unread record; FFFFFFFF if there is none.";
    LOGGER_NAME("logger.name", "Name", Payload, Text)
        "The logger's name.";
    VERSION("logger.version", "Version", Payload, Text)
        "The version of the logger's firmware library.";
    INTERVAL("logger.interval", "Interval", Payload, U16).unit("s")
        "The time between samples; a logger raises it to its own minimum.";
    PADDING("logger.padding", "Padding", Reserved, U16)
        "Two zero bytes that the desktop software adds and the logger ignores.";
    DATA_SCOPE("logger.scope", "Scope", Control, U8).codes(&[(0, "New records"), (1, "All records")])
        "Which records to send; loggers have ignored this command since version 1.4.";
    STOP_MODE("logger.stop_mode", "Mode", Control, U8)
        "How to end the transfer; loggers have ignored this command since version 1.4.";
    DUMP_START("logger.dump_start", "Start position", Payload, U32)
        "The place in the buffer where the dump begins.";
    DUMP_END("logger.dump_end", "End position", Payload, U32)
        "The place in the buffer where the dump ends.";
    SIZE("logger.size", "Size", Payload, U32).unit("bytes")
        "How much the logger is about to send.";
    BUFFER_OPERATION("logger.operation", "Operation", Control, U8).codes(codes::BUFFER_OPERATIONS)
        "What to do with the logger's buffer.";
    BUFFER_RESULT("logger.result", "Result", Payload, U32)
        "The unread bytes after operations 0 to 4, or the position or capacity that was asked for.";
    BATTERY("logger.battery", "Battery", Payload, U16).unit("mV")
        "The battery's voltage.";
    BATTERY_LIMIT("logger.battery_limit", "Warning limit", Payload, U16).unit("mV")
        "The voltage below which the battery counts as low.";
    READ_POSITION("logger.read_position", "Read position", Payload, U32)
        "Where the unread records begin.";
    WRITE_POSITION("logger.write_position", "Write position", Payload, U32)
        "Where the next record will go.";
    OLDEST_POSITION("logger.oldest_position", "Oldest position", Payload, U32)
        "Where the oldest record that has not been overwritten begins.";
    CAPACITY("logger.capacity", "Capacity", Payload, U32).unit("bytes")
        "The size of the ring buffer.";
    RECORD_SIZE("logger.record_size", "Record size", Payload, Wire::I8).unit("bytes")
        "The size of every record; -1 if they differ, 0 if not yet known.";
    LOGGING("logger.disabled", "Logging", Control, U8).codes(&[(0, "Enabled"), (1, "Disabled")])
        "Whether the logger has stopped storing samples.";
    CHANNEL_NAMES("logger.channels", "Channel names", Payload, Text)
        "The channels' names, separated by semicolons.";
    CHANNEL_UNITS("logger.units", "Channel units", Payload, Text)
        "The channels' units, separated by semicolons.";
    ROUTER_COMMAND("router.command", "Router command", Control, U8).codes(codes::ROUTER_COMMANDS)
        "What the WiFi router is asked to do.";
    ROUTER_STATE("router.state", "State", Control, U8).codes(&[(0, "Connected"), (1, "No WiFi")])
        "Whether the router can reach its network.";
    ROUTER_BUFFERED("router.buffered", "Buffered", Payload, U32).unit("bytes")
        "How much waits in the router to be uploaded.";
    ROUTER_RESULT("router.result", "Result", Control, U8)
        "0 after a successful upload.";
    ROUTER_SETTING("router.setting", "Setting", Control, U8).codes(codes::ROUTER_SETTINGS)
        "Which part of the router's configuration to change.";
    ROUTER_TEXT("router.text", "Value", Payload, TerminatedText)
        "The new name, gateway or user, ended by a NUL.";
    ROUTER_PASSWORD("router.password", "Password", Payload, TerminatedText).secret()
        "The router's password at the gateway, ended by a NUL.";
    ROUTER_RECEIPT("router.receipt", "Receipt", Control, U8)
        "10 plus the length of the text that the router stored.";
    SWITCH_OPERATION("switch.operation", "Operation", Control, U8).codes(codes::SWITCH_OPERATIONS)
        "What the relay or dimmer is to do.";
    SWITCH_CHANNEL("switch.channel", "Channel", Address, U8)
        "The output to switch; 0 means all.";
    SWITCH_ARGUMENT("switch.argument", "Argument", Payload, U8)
        "The operation's level or time, in a unit that is not documented.";
    SWITCH_ARGUMENT_HIGH("switch.argument_high", "High byte", Payload, U8)
        "Widens the argument on a serial line.";
    GATEWAY_COMMAND("gateway.command", "Gateway command", Control, U8).codes(codes::GATEWAY_COMMANDS)
        "What the gateway is asked to change about this board.";
    GATEWAY_NAME("gateway.name", "Name", Payload, Text)
        "The board's new name, or the template to apply to it.";
    GATEWAY_VALUE("gateway.value", "Value", Payload, U32)
        "The sampling interval or check delay, in a unit that is not documented.";
}
