//! What OTACs set and profiles report about acquisition, sensors, power and the datalogger.

use super::Codes;
use crate::model::{FieldDef, Role, Style, Wire};

const MODES: Codes =
    &[(1, "Commissioning"), (2, "Low duty cycle"), (3, "Streaming"), (4, "Alarm"), (5, "SET"), (6, "Shock")];
const STREAMING_TYPES: Codes = &[(0, "none"), (1, "continuous"), (2, "one-shot"), (3, "burst")];
const POWER_MODES: Codes = &[(1, "Active"), (3, "Sleep, listening"), (5, "Standby, low battery"), (6, "Standby")];
const POWER_SOURCES: Codes = &[(1, "External"), (2, "Battery"), (3, "Energy harvesting")];
const DOWNLOAD_PARTS: Codes = &[(1, "First frame"), (2, "Data frame")];
const SHOCK_RANGE_SETS: Codes =
    &[(0, "none"), (1, "2, 4, 6, 8, 16 g"), (2, "6, 12, 24 g"), (3, "2, 4, 8 g"), (4, "100, 200, 400 g")];

const LOGGER_STATES: Codes = &[
    (0x01, "Not initialised"),
    (0x02, "Initialising"),
    (0x03, "Ready"),
    (0x04, "Ready for download only"),
    (0x05, "Logging"),
    (0x06, "Stopped"),
    (0x07, "Failure"),
    (0x08, "Erasing"),
    (0x09, "Memory empty"),
    (0x10, "Memory full"),
    (0x11, "Downloading"),
    (0x12, "Cancelled"),
    (0x13, "Download finished"),
    (0x14, "Stand-alone"),
];

const WHEN_FULL_CODES: Codes = &[
    (1, "Stop log"),
    (2, "Stop, keep acquiring"),
    (3, "Stop, go to commissioning"),
    (4, "Stop, download, erase, restart acquisition"),
    (5, "Stop, download, go to commissioning"),
    (6, "Stop, download, erase, go to commissioning"),
];

const LOGGER_ACTIONS: Codes = &[
    (1, "Start download"),
    (2, "Go to commissioning, download"),
    (3, "Download, erase"),
    (4, "Go to commissioning, download, erase"),
    (5, "Cancel download"),
    (6, "Erase"),
    (7, "Stop logging"),
];

fields! {
    LOG: "log", "Log", Control, Wire::Flag(0x01), "Measurements go to the datalogger.";
    STORE_AND_FORWARD: "store_and_forward", "Store and forward", Control, Wire::Flag(0x02),
        "Measurements that cannot be sent are kept and sent later.";
    STREAMING_TYPE: "streaming_type", "Streaming type", Control, Wire::Bits(0x1C),
        "Whether a stream runs without end, once, or once per cycle.", codes(STREAMING_TYPES);
    TRANSMIT: "transmit", "Transmit", Control, Wire::Flag(0x20), "Measurements are published.";
    STAND_ALONE: "stand_alone", "Stand-alone", Control, Wire::Flag(0x40), "The device works without a network.";
    LOCKED: "locked", "OTACs locked", Control, Wire::Flag(0x01), "Configuration over the air is locked.";
    LED: "led", "Activity LED", Control, Wire::Flag(0x02), "The activity LED is in use.";
    POWER_STATE: "power_state", "Power mode", Control, Wire::Bits(0x0F),
        "The power mode that the device is in.", codes(POWER_MODES);
    POWER_SOURCE: "power_source", "Power source", Control, Wire::Bits(0xF0),
        "What the device runs on.", codes(POWER_SOURCES);
    ENABLED: "enabled", "Enabled", Control, Wire::Flag(0x01), "The channel is measured.";
    SETS_THRESHOLDS: "sets_thresholds", "Sets thresholds", Control, Wire::Flag(0x02), "The four thresholds apply.";
    SETS_CALIBRATION: "sets_calibration", "Sets calibration", Control, Wire::Flag(0x04), "Offset and ratio apply.";
    CALIBRATED: "calibrated", "Calibrated", Control, Wire::Flag(0x02), "The channel has a calibration.";
    CAN_CYCLE: "can_cycle", "Low duty cycle and alarm", Control, Wire::Flag(0x01), "The device has both slow modes.";
    CAN_STREAM: "can_stream", "Streaming and SET", Control, Wire::Flag(0x02),
        "The device has the streaming, SET and commissioning modes.";
    CAN_SHOCK: "can_shock", "Shock detection", Control, Wire::Flag(0x04), "The device can detect shocks.";
    ACK_REQUESTED: "ack_requested", "Ack requested", Control, Wire::Bits(0xF0),
        "Whether the device waits for a download response.", codes(&[(1, "yes"), (2, "no")]);
    FRAME_ID: "frame_id", "Frame id", Control, Wire::Bits(0x0F),
        "Repeats the type of the download frame.", codes(DOWNLOAD_PARTS);
}

fields! {
    CONFIGURATION;
    MODE: "mode", "Mode", Control, Wire::U8,
        "The acquisition mode. Measurements number the modes differently.", codes(MODES);
    OPTIONS: "options", "Options", Control, Wire::U16_LE, "Where measurements go, and how a stream runs.",
        hex(), bits(&[&LOG, &STORE_AND_FORWARD, &STREAMING_TYPE, &TRANSMIT, &STAND_ALONE]);
    CYCLE: "cycle", "Cycle", Payload, Wire::U24_LE,
        "The time from one acquisition to the next, or between notifications in SET and shock modes.", unit("s");
    TX_RATIO: "tx_ratio", "TX ratio", Payload, Wire::U8, "The number of acquisitions per transmission.";
    MAX_TX_RATIO: "max_tx_ratio", "Highest TX ratio", Payload, Wire::U8, "The highest ratio that the device allows.";
    DURATION: "duration", "Duration", Payload, Wire::U24_LE, "How long one acquisition lasts.", unit("s");
    RATE: "rate", "Sampling rate", Payload, Wire::Varying, "Samples per second on each channel.", unit("Hz");
    MAX_RATE: "max_rate", "Highest sampling rate", Payload, Wire::U24_LE,
        "The highest rate that the device allows.", unit("Hz");
    DATA_AGING: "data_aging", "Data aging", Payload, Wire::U16_LE,
        "How long store and forward keeps data, in no stated unit; 65535 means rollover.";
    MATH_RATIO: "math_ratio", "Math notification ratio", Payload, Wire::U16_LE,
        "How often minimum, maximum and average are reported. The name is from BeanAir's sample client.";

    SYSTEM_FLAGS: "system_flags", "System flags", Control, Wire::U8, "The OTAC lock and the LED.",
        hex(), bits(&[&LOCKED, &LED]);
    POWER_MODE: "power_mode", "Power mode", Control, Wire::U8,
        "Whether the device stays awake or sleeps between listening cycles.", codes(POWER_MODES.split_at(2).0);
    POWER: "power", "Power", Control, Wire::U8,
        "The power mode and source.", hex(), bits(&[&POWER_STATE, &POWER_SOURCE]);
    DIAGNOSTIC_CYCLE: "diagnostic_cycle", "Diagnostic cycle", Payload, Wire::U8,
        "A factor that sets how often diagnostics are sent.";
    LISTENING_CYCLE: "listening_cycle", "Listening cycle", Payload, Wire::U16_LE,
        "How often a sleeping device wakes to fetch OTACs.", unit("s");

    HARDWARE: "hardware", "Hardware version", Payload, Wire::U8, "Version in the high half, revision in the low.";
    SOFTWARE: "software", "Software version", Payload, Wire::U8, "Version in the high half, revision in the low.";
    STACK: "stack", "Network stack version", Payload, Wire::U8, "Version in the high half, revision in the low.";
    CAPABILITIES: "capabilities", "Capabilities", Control, Wire::U8, "The acquisition modes that the device has.",
        hex(), bits(&[&CAN_CYCLE, &CAN_STREAM, &CAN_SHOCK]);

    MAIN_SENSOR: "main_sensor", "Main sensor", Payload, Wire::Group, "The main sensor profile at the time of logging.";
    CHANNEL_COUNT: "channel_count", "Channel count", Length, Wire::U8, "The number of channels that the device has.";
    SHOCK_RANGES: "shock_ranges", "Shock ranges on offer", Control, Wire::U8,
        "The set of ranges that the shock sensor has.", codes(SHOCK_RANGE_SETS);
    SHOCK_RANGE: "shock_range", "Shock range", Payload, Wire::U16_LE, "The shock sensor's full scale.", unit("g");
    SHOCK_RATES: "shock_rates", "Shock rates on offer", Control, Wire::U8,
        "The set of rates that the shock sensor has. Only one is documented.",
        codes(&[(0, "none"), (1, "25, 50, 100, 400, 800, 1600 Hz")]);
    SHOCK_RATE: "shock_rate", "Shock sampling rate", Payload, Wire::U16_LE,
        "The shock sensor's samples per second.", unit("Hz");
    SHOCK_DELAY: "shock_delay", "Shock notification delay", Payload, Wire::Varying,
        "The delay before a shock is reported, in no stated unit.";
    SHOCK_THRESHOLD: "shock_threshold", "Shock threshold", Payload, Wire::U16_LE,
        "The acceleration that counts as a shock.", unit("mg");
    THRESHOLD_X: "shock_threshold_x", "Shock threshold X", Payload, Wire::I16_LE,
        "The acceleration along X that counts as a shock.", unit("mg");
    THRESHOLD_Y: "shock_threshold_y", "Shock threshold Y", Payload, Wire::I16_LE,
        "The acceleration along Y that counts as a shock.", unit("mg");
    THRESHOLD_Z: "shock_threshold_z", "Shock threshold Z", Payload, Wire::I16_LE,
        "The acceleration along Z that counts as a shock.", unit("mg");

    CHANNEL_CHANGES: "channel_changes", "Changes", Control, Wire::U8,
        "Switches the channel, and says which of the values below apply.",
        hex(), bits(&[&ENABLED, &SETS_THRESHOLDS, &SETS_CALIBRATION]);
    CHANNEL_STATUS: "channel_status", "Channel status", Control, Wire::U8, "Whether the channel is on and calibrated.",
        hex(), bits(&[&ENABLED, &CALIBRATED]);
    RANGE: "range", "Sensor range", Payload, Wire::U8, "The full scale on either side of zero; in g for acceleration.";
    HIGH_1: "h1", "High threshold 1", Payload, Wire::F32_LE, "The first upper alarm level, unscaled.";
    HIGH_2: "h2", "High threshold 2", Payload, Wire::F32_LE, "The second upper alarm level, unscaled.";
    LOW_1: "l1", "Low threshold 1", Payload, Wire::F32_LE, "The first lower alarm level, unscaled.";
    LOW_2: "l2", "Low threshold 2", Payload, Wire::F32_LE, "The second lower alarm level, unscaled.";
    CALIBRATION_DATE: "calibration_date", "Calibration date", Time, Wire::Group, "When the channel was calibrated.";
    OFFSET: "offset", "Calibration offset", Payload, Wire::F32_LE, "The constant term of the calibration.";
    RATIO: "ratio", "Calibration ratio", Payload, Wire::F32_LE, "The factor of the calibration.";
    UNIT: "unit", "Unit", Control, Wire::U8, "The unit that the device states for the channel.",
        codes(&[(7, "mg"), (8, "deg")]);

    LOGGER_STATUS: "logger_status", "Datalogger status", Control, Wire::U8,
        "What the datalogger is doing.", codes(LOGGER_STATES);
    WHEN_FULL: "when_full", "When memory is full", Control, Wire::U8,
        "What the device does once the datalogger has no room left.", codes(WHEN_FULL_CODES);
    LOGGER_ACTION: "logger_action", "Datalogger action", Control, Wire::U8,
        "The action that is asked for or under way.", codes(LOGGER_ACTIONS);
    FREE_MEMORY: "free_memory", "Free memory", Payload, Wire::U8,
        "The room left in the datalogger.", divided_by(2.0), unit("%");
    FILE: "file", "File", Payload, Wire::U16_LE, "The index of a file in the datalogger.";
    RESPONSE: "response", "Response", Control, Wire::U8,
        "Whether the download frame arrived intact.", codes(&[(1, "ACK"), (2, "NACK")]);
    RESPONSE_TO: "response_to", "In response to", Control, Wire::U8,
        "The type of the download frame that is answered.", codes(DOWNLOAD_PARTS);

    DOWNLOAD: "download", "Download frame", Control, Wire::U8,
        "The first frame describes a file; data frames carry its samples.",
        codes(&[(0xF1, "First frame"), (0xF2, "Data frame")]);
    DOWNLOAD_FLAGS: "download_flags", "Download flags", Control, Wire::U8,
        "Whether a response is due, and the frame's type.", hex(), bits(&[&ACK_REQUESTED, &FRAME_ID]);
    PROGRESS: "progress", "Progress", Payload, Wire::U8,
        "How much of the download is done.", divided_by(2.0), unit("%");
    PROFILE_VERSION: "profile_version", "Profile version", Payload, Wire::U8, "The product family; 2 is Wilow.";
    CHANNEL_SLOT: "channel_slot", "Channel", Payload, Wire::Group, "A channel's profile at the time of logging.";
    UNUSED_SLOT: "unused_slot", "Unused channel slot", Reserved, Wire::FixedBytes(98),
        "Room for a channel that the device lacks. It holds leftover memory.";
    LOG_START: "log_start", "Start of logging", Time, Wire::Group, "The time of the file's first sample.";
    FIRST_FRAME: "first_frame", "First frame", Control, Wire::Derived,
        "The row that gives this frame its channels and times.", style(Style::Row);
}
