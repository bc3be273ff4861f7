//! Measurements and diagnostics.

use super::Codes;
use crate::model::{FieldDef, Order, Role, Style, Wire};

const DEVICE_TYPES: Codes =
    &[(1, "AX-3D"), (2, "Hi-Inc mono"), (3, "Hi-Inc bi"), (4, "X-Inc mono"), (5, "X-Inc bi"), (6, "AX-3DS")];

const ACQUISITIONS: Codes = &[
    (1, "Low duty cycle"),
    (2, "Alarm"),
    (3, "Streaming"),
    (4, "Shock"),
    (5, "Low duty cycle math"),
    (6, "SET"),
    (7, "Dynamic math"),
];

/// A channel's id is also its bit in a bitmap.
const CHANNEL_IDS: Codes = &[(0, "Z"), (1, "X"), (2, "Y"), (3, "INC_X"), (4, "INC_Y")];

const UNIX_SECONDS: Style = Style::Time { epoch: 0, nanos_per_tick: 1_000_000_000 };
const SAMPLE: Wire = Wire::SignMagnitude(3, Order::Little);

fields! {
    HAS_Z: "has_z", "Z", Control, Wire::Flag(0x01), "Acceleration along Z is included.";
    HAS_X: "has_x", "X", Control, Wire::Flag(0x02), "Acceleration along X is included.";
    HAS_Y: "has_y", "Y", Control, Wire::Flag(0x04), "Acceleration along Y is included.";
    HAS_INC_X: "has_inc_x", "INC_X", Control, Wire::Flag(0x08), "Inclination X is included.";
    HAS_INC_Y: "has_inc_y", "INC_Y", Control, Wire::Flag(0x10), "Inclination Y is included.";
    SYNCHRONISED: "synchronised", "Synchronised", Control, Wire::Flag(0x01), "The device reports a synchronised clock.";
    SENSOR_CONNECTED: "sensor_connected", "Connected", Control, Wire::Flag(0x01), "The sensor is attached.";
    SENSOR_ENABLED: "sensor_enabled", "Enabled", Control, Wire::Flag(0x02), "The sensor is switched on.";
    SENSOR_FAILED: "sensor_failed", "Failed", Control, Wire::Flag(0x04), "The sensor does not work.";
}

fields! {
    MEASUREMENT;
    DEVICE_TYPE: "device_type", "Device type", Control, Wire::U8,
        "The product, which decides the units of its channels.", codes(DEVICE_TYPES);
    ACQUISITION: "acquisition", "Acquisition type", Control, Wire::U8, "The kind of measurement.", codes(ACQUISITIONS);
    CHANNEL: "channel", "Channel", Control, Wire::U8, "The axis that this is about.", codes(CHANNEL_IDS);
    TIME: "time", "Time", Time, Wire::U32_LE,
        "When the value was measured; in a stream, when the acquisition began.", style(UNIX_SECONDS);
    VALUE: "value", "Value", Payload, SAMPLE,
        "Thousandths of a g or a degree, as sign and magnitude.", divided_by(1000.0);
    ALARM: "alarm", "Alarm", Control, Wire::U8, "Where the value stands against the channel's thresholds.",
        codes(&[(0, "none"), (1, "start"), (2, "in progress"), (3, "end")]);

    CHANNELS: "channels", "Channels", Control, Wire::U32_LE, "The channels that are included, lowest bit first.",
        hex(), bits(&[&HAS_Z, &HAS_X, &HAS_Y, &HAS_INC_X, &HAS_INC_Y]);
    SEQUENCE: "sequence", "Sequence number", Control, Wire::Varying,
        "Counts the frames of an acquisition or a download.";
    ROWS: "rows", "Rows", Length, Wire::U16_LE, "The number of samples per channel in this frame.", computed();
    PREVIOUS_ROWS: "previous_rows", "Rows in earlier frames", Control, Wire::U16_LE,
        "The samples per channel in each earlier frame. Times the sequence number, it places this frame in time.";
    STREAM_FLAGS: "stream_flags", "Flags", Control, Wire::U8, "Only the lowest bit has a meaning.",
        hex(), bits(&[&SYNCHRONISED]);
    LQI: "lqi", "Link quality", Payload, Wire::U8, "The quality of the radio link, on no stated scale.";
    SET_STATUS: "set_status", "Alarm status", Control, Wire::U8, "A status byte whose values are not documented.";
    SHOCK_SOURCE: "shock_source", "Shock source", Control, Wire::U8,
        "The axis that set off the recording.", codes(CHANNEL_IDS.split_at(3).0);
    SHOCK_X: "shock_x", "X at the shock", Payload, Wire::I16_LE,
        "The acceleration along X at the moment of the shock.", divided_by(1000.0), unit("g");
    SHOCK_Y: "shock_y", "Y at the shock", Payload, Wire::I16_LE,
        "The acceleration along Y at the moment of the shock.", divided_by(1000.0), unit("g");
    SHOCK_Z: "shock_z", "Z at the shock", Payload, Wire::I16_LE,
        "The acceleration along Z at the moment of the shock.", divided_by(1000.0), unit("g");
    FIRST_ROW: "first_row", "First row", Time, Wire::Derived,
        "The index of this frame's first row within the whole acquisition.";
    SAMPLES: "samples", "Samples", Payload, Wire::Group, "The measurements, row by row.";
    ROW: "row", "Row", Payload, Wire::Group, "One value for each channel, all taken at the same time.";

    RESULT: "result", "Result", Control, Wire::U8, "Which figure of the period this is.",
        codes(&[(1, "maximum"), (2, "minimum"), (3, "average")]);
    EVENT_TIME: "event_time", "Event time", Time, Wire::U32_LE,
        "When the minimum or maximum occurred; 0 if absent.", style(UNIX_SECONDS);
    START_TIME: "start_time", "Start time", Time, Wire::U32_LE,
        "When the period began; 0 if absent.", style(UNIX_SECONDS);
    END_TIME: "end_time", "End time", Time, Wire::U32_LE, "When the period ended; 0 if absent.", style(UNIX_SECONDS);
    MATH_MODE: "math_mode", "Mode", Control, Wire::U8,
        "The kind of acquisition that is summed up. Its numbering is uncertain.", codes(ACQUISITIONS);
    START: "start", "Start", Time, Wire::Group, "When the acquisition began.";
    END: "end", "End", Time, Wire::Group, "When the acquisition ended.";
    ROWS_PER_FRAME: "rows_per_frame", "Rows per frame", Payload, Wire::U16_LE,
        "The samples per channel in each frame of the acquisition.";
    STATISTICS: "statistics", "Channel", Payload, Wire::Group, "One channel's minimum, maximum and average.";
    MINIMUM: "minimum", "Minimum", Payload, Wire::Group, "The lowest value, and where in the stream it occurred.";
    MAXIMUM: "maximum", "Maximum", Payload, Wire::Group, "The highest value, and where in the stream it occurred.";
    IN_FRAME: "in_frame", "In frame", Time, Wire::U32_LE, "The sequence number of the frame that held the value.";
    IN_ROW: "in_row", "In row", Time, Wire::U16_LE, "The row of that frame that held the value.";
    AVERAGE: "average", "Average", Payload, SAMPLE, "The mean over the acquisition.", divided_by(1000.0);

    DATE: "date", "Date", Time, Wire::Group, "When the device made the diagnostic.";
    DIAGNOSTIC_TYPE: "diagnostic_type", "Diagnostic type", Control, Wire::U8, "A code whose values are not documented.";
    PER: "per", "Packet error rate", Payload, Wire::U16_LE, "Errors on the radio link, on no stated scale.";
    DIAGNOSTIC_OPTIONS: "diagnostic_options", "Diagnostic options", Control, Wire::U16_LE,
        "Bits whose meaning is not documented.", hex();
    TEMPERATURE: "temperature", "Temperature", Payload, Wire::I16_LE,
        "The temperature inside the device.", divided_by(2.0), unit("°C");
    FREE_MEMORY_RAW: "free_memory_raw", "Free memory", Payload, Wire::U8,
        "The room left in the datalogger, on no stated scale; perhaps 0 to 200.";
    HARVESTER: "harvester", "Energy harvester", Control, Wire::U8, "A status whose values are not documented.";
    BATTERY: "battery", "Battery", Payload, Wire::U16_LE, "The battery's voltage.", unit("mV");
    SENSOR_COUNT: "sensor_count", "Sensor count", Length, Wire::U8,
        "The number of status bytes that follow.", computed();
    SENSOR_STATUS: "sensor_status", "Sensor", Control, Wire::U8,
        "One sensor's state. Current firmware always sends FA, which means nothing.",
        hex(), bits(&[&SENSOR_CONNECTED, &SENSOR_ENABLED, &SENSOR_FAILED]);
}
