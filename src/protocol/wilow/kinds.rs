//! Every kind of message, with its layout and what its summary shows.

use super::fields::*;
use super::layout::Item::{self, Date, Field, Group, Reserved, Shared, Slots, Text, Uint};
use super::layout::{Layout, size_of};
use crate::model::FieldDef;
use Show::{Always, IfSet, Word};

pub struct Kind {
    /// The value of `wilow.kind`.
    pub id: &'static str,
    pub title: &'static str,
    /// The bytes that select this kind within its family.
    pub code: &'static [u8],
    /// The fixed part, from after the code.
    pub items: Layout,
    pub size: usize,
    pub summary: &'static [Show],
    pub form: Form,
}

/// What a kind needs beyond its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Plain,
    /// Its content has no known layout.
    Opaque,
    Credentials,
    Diagnostic,
    DownloadFirst,
    DownloadData,
    /// One value of one channel.
    Point,
    Stream {
        milliseconds: bool,
    },
    DynamicMath,
}

/// One part of a summary.
pub enum Show {
    /// The value, after these words.
    Always(&'static str, &'static FieldDef),
    /// Likewise, unless the value is zero or empty.
    IfSet(&'static str, &'static FieldDef),
    /// Just these words, if the flag is set.
    Word(&'static str, &'static FieldDef),
}

const fn kind(id: &'static str, title: &'static str, code: &'static [u8], items: Layout) -> Kind {
    Kind { id, title, code, items, size: size_of(items), summary: &[], form: Form::Plain }
}

impl Kind {
    const fn shows(self, summary: &'static [Show]) -> Self {
        Self { summary, ..self }
    }

    const fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }
}

const CALENDAR: Layout = &[Field(&YEAR), Field(&MONTH), Field(&DAY), Field(&HOUR), Field(&MINUTE), Field(&SECOND)];
const FINE_CALENDAR: Layout = &[Shared(CALENDAR), Field(&MILLISECOND)];
const THRESHOLDS: Layout = &[Field(&HIGH_1), Field(&HIGH_2), Field(&LOW_1), Field(&LOW_2)];
const CALIBRATION: Layout = &[Field(&OFFSET), Field(&RATIO), Reserved(16)];
const SERVER: Layout = &[Field(&PORT), Field(&USES_DNS), Field(&SERVER_IP)];
const TEXT_LEN: Item = Field(&TEXT_LENGTH);
const ACQUISITION_HEAD: Layout = &[Field(&MODE), Field(&OPTIONS), Reserved(2), Field(&CYCLE)];
const ACQUISITION_TAIL: Layout = &[Uint(&RATE, 3), Reserved(3), Field(&DATA_AGING), Field(&MATH_RATIO)];
const SYSTEM_TAIL: Layout = &[Field(&DIAGNOSTIC_CYCLE), Field(&LISTENING_CYCLE)];
const TOPIC_HEAD: Layout = &[Field(&NETWORK_ID), Field(&TOPIC_FOR), Field(&PUBLISHES), Field(&RETAIN)];

const CLIENT: Layout =
    &[Field(&KEEP_ALIVE), Field(&MQTT_VERSION), Field(&GENERATED_ID), TEXT_LEN, Text(&CLIENT_ID, 23)];
const BROKER_ADDRESS: Layout = &[Shared(SERVER), TEXT_LEN, Text(&BROKER, 50)];
pub const CREDENTIALS: Layout =
    &[Field(&USES_USER), Field(&USES_PASSWORD), TEXT_LEN, Text(&USER, 50), TEXT_LEN, Text(&PASSWORD, 50)];
#[rustfmt::skip]
const LAST_WILL: Layout = &[
    Field(&USES_WILL), Field(&RETAIN), Field(&WILL_QOS), TEXT_LEN, Text(&WILL_TOPIC, 50), TEXT_LEN,
    Text(&WILL_MESSAGE, 50),
];
const OTAC_TOPIC: Layout = &[Field(&LISTENS), Field(&CLEAN_SESSION), TEXT_LEN, Text(&TOPIC, 50)];

#[rustfmt::skip]
const SENSOR_PROFILE: Layout = &[
    Field(&CHANNEL_COUNT), Field(&DEVICE_TYPE), Field(&SHOCK_RANGES), Field(&SHOCK_RANGE), Field(&SHOCK_RATES),
    Field(&SHOCK_RATE), Uint(&SHOCK_DELAY, 2), Reserved(1), Field(&THRESHOLD_X), Field(&THRESHOLD_Y),
    Field(&THRESHOLD_Z),
];
#[rustfmt::skip]
const CHANNEL_PROFILE: Layout = &[
    Field(&CHANNEL), Field(&RANGE), Shared(THRESHOLDS), Field(&CHANNEL_STATUS), Date(&CALIBRATION_DATE, CALENDAR),
    Shared(CALIBRATION), Field(&UNIT),
];
const DOWNLOAD_HEAD: Layout = &[Field(&FILE), Uint(&SEQUENCE, 4), Field(&DOWNLOAD_FLAGS), Field(&PROGRESS)];

#[rustfmt::skip]
const ACQUISITION_SUMMARY: &[Show] = &[
    Always("", &MODE), IfSet("", &STREAMING_TYPE), IfSet("", &RATE), IfSet("every ", &CYCLE), IfSet("for ", &DURATION),
    Word("transmit", &TRANSMIT), Word("log", &LOG), Word("stand-alone", &STAND_ALONE),
];
const CLOCK_SUMMARY: &[Show] = &[IfSet("", &NTP_SERVER), IfSet("", &SERVER_IP), Always("zone ", &TIME_ZONE)];
const CLIENT_SUMMARY: &[Show] =
    &[IfSet("", &CLIENT_ID), Word("generated", &GENERATED_ID), Always("keep-alive ", &KEEP_ALIVE)];
const BROKER_SUMMARY: &[Show] = &[IfSet("", &BROKER), IfSet("", &SERVER_IP), Always("port ", &PORT)];
const CREDENTIALS_SUMMARY: &[Show] = &[IfSet("user ", &USER), Word("with password", &USES_PASSWORD)];
const WILL_SUMMARY: &[Show] = &[IfSet("", &WILL_MESSAGE), IfSet("topic ", &WILL_TOPIC), Word("on", &USES_WILL)];
const TOPIC_SUMMARY: &[Show] = &[Always("", &TOPIC_FOR), Always("", &TOPIC), Word("on", &PUBLISHES)];
const OTAC_TOPIC_SUMMARY: &[Show] = &[Always("", &TOPIC), Word("on", &LISTENS)];

/// Commands to a device. Each follows a MAC and a length.
#[rustfmt::skip]
pub static OTACS: &[Kind] = &[
    kind("otac.daq", "Set acquisition", &[0x10], &[
        Shared(ACQUISITION_HEAD), Field(&TX_RATIO), Field(&DURATION), Shared(ACQUISITION_TAIL),
    ]).shows(ACQUISITION_SUMMARY),
    kind("otac.system", "Set system", &[0x21], &[Field(&SYSTEM_FLAGS), Field(&POWER_MODE), Shared(SYSTEM_TAIL)])
        .shows(&[Always("", &POWER_MODE), IfSet("every ", &LISTENING_CYCLE), Word("LED", &LED),
            Word("locked", &LOCKED)]),
    kind("otac.shock", "Set shock detection", &[0x42], &[
        Field(&SHOCK_RANGE), Field(&SHOCK_RATE), Uint(&SHOCK_DELAY, 1), Reserved(1), Field(&SHOCK_THRESHOLD),
        Reserved(4),
    ]).shows(&[Always("above ", &SHOCK_THRESHOLD), Always("range ", &SHOCK_RANGE), Always("", &SHOCK_RATE)]),
    kind("otac.channel", "Set channel", &[0x82], &[
        Field(&CHANNEL), Field(&CHANNEL_CHANGES), Shared(THRESHOLDS), Shared(CALIBRATION),
    ]).shows(&[
        Always("", &CHANNEL), Word("on", &ENABLED), Word("thresholds", &SETS_THRESHOLDS),
        Word("calibration", &SETS_CALIBRATION),
    ]),
    kind("otac.clock", "Set clock", &[0x91], &[
        Field(&TIME_ZONE), Reserved(5), Shared(SERVER), TEXT_LEN, Text(&NTP_SERVER, 30),
    ]).shows(CLOCK_SUMMARY),
    kind("otac.download-response", "Download response", &[0x92], &[Field(&RESPONSE), Field(&FILE), Field(&RESPONSE_TO)])
        .shows(&[Always("", &RESPONSE), Always("file ", &FILE), Always("", &RESPONSE_TO)]),
    kind("otac.datalogger", "Datalogger command", &[0xD0], &[Field(&WHEN_FULL), Field(&LOGGER_ACTION), Field(&FILE)])
        .shows(&[Always("", &LOGGER_ACTION), Always("file ", &FILE)]),
    kind("otac.reset", "Reset", &[0xAB], &[]),
    kind("otac.no-more-otac", "Nothing more pending", &[0xAC], &[]),
    kind("otac.request-profiles", "Request all profiles", &[0xAD], &[]),
    kind("otac.mqtt-start", "Start MQTT", &[0x90, 0], &[]),
    kind("otac.mqtt-restart", "Restart MQTT", &[0x90, 1], &[]),
    kind("otac.mqtt-stop", "Stop MQTT", &[0x90, 2], &[]),
    kind("otac.mqtt-client-id", "Set client id", &[0x90, 3], CLIENT).shows(CLIENT_SUMMARY),
    kind("otac.mqtt-broker", "Set broker", &[0x90, 4], BROKER_ADDRESS).shows(BROKER_SUMMARY),
    kind("otac.mqtt-credentials", "Set credentials", &[0x90, 5], CREDENTIALS)
        .shows(CREDENTIALS_SUMMARY).form(Form::Credentials),
    kind("otac.mqtt-lwt", "Set last will", &[0x90, 6], LAST_WILL).shows(WILL_SUMMARY),
    kind("otac.mqtt-publish-topic", "Set publish topic", &[0x90, 7], &[Shared(TOPIC_HEAD), TEXT_LEN, Text(&TOPIC, 50)])
        .shows(TOPIC_SUMMARY),
    kind("otac.mqtt-otac-topic", "Set OTAC topic", &[0x90, 8], OTAC_TOPIC).shows(OTAC_TOPIC_SUMMARY),
];

/// Profiles and download frames. Each follows the header.
#[rustfmt::skip]
pub static REPORTS: &[Kind] = &[
    kind("download.data", "Download data", &[0xF2], DOWNLOAD_HEAD)
        .shows(&[Always("file ", &FILE), Always("frame ", &SEQUENCE), Always("", &PROGRESS)]).form(Form::DownloadData),
    kind("download.first", "Download start", &[0xF1], &[
        Shared(DOWNLOAD_HEAD), Reserved(2), Field(&SOFTWARE), Field(&HARDWARE), Field(&PROFILE_VERSION), Field(&MAC),
        Field(&NETWORK_ID), Reserved(2), Field(&CHANNELS),
        Group(&MAIN_SENSOR, &[Field(&PROFILE), Shared(SENSOR_PROFILE)]),
        Slots(&[Field(&PROFILE), Shared(CHANNEL_PROFILE), Reserved(46)], 5),
        Field(&MODE), Field(&CYCLE), Field(&TX_RATIO), Uint(&RATE, 3), Field(&DURATION), Date(&LOG_START, CALENDAR),
    ]).shows(&[
        Always("file ", &FILE), Always("", &MODE), Always("", &CHANNELS), IfSet("", &RATE), IfSet("every ", &CYCLE),
    ]).form(Form::DownloadFirst),
    kind("profile.general", "General profile", &[0x02], &[
        Reserved(2), Field(&MAC), Reserved(1), Field(&IP_MODE), Field(&IP), Reserved(2), Field(&HARDWARE),
        Field(&SOFTWARE), Field(&STACK), Field(&CAPABILITIES), Field(&PROFILE_COUNT),
        Group(&ANNOUNCED_LIST, &[Field(&ANNOUNCED); 26]),
    ]).shows(&[Always("", &IP), Always("software ", &SOFTWARE), Always("hardware ", &HARDWARE)]),
    kind("profile.daq", "Acquisition profile", &[0x10], &[
        Shared(ACQUISITION_HEAD), Field(&MAX_TX_RATIO), Field(&TX_RATIO), Field(&DURATION), Field(&MAX_RATE),
        Shared(ACQUISITION_TAIL),
    ]).shows(ACQUISITION_SUMMARY),
    kind("profile.system", "System profile", &[0x21], &[Field(&SYSTEM_FLAGS), Field(&POWER), Shared(SYSTEM_TAIL)])
        .shows(&[Always("", &POWER_STATE), Always("power ", &POWER_SOURCE), Word("LED", &LED),
            Word("locked", &LOCKED)]),
    kind("profile.wireless", "Wi-Fi profile", &[0x31], &[
        Reserved(1), Field(&WIFI_SECURITY), TEXT_LEN, Text(&SSID, 30), Reserved(2),
    ]).shows(&[Always("", &SSID), Always("", &WIFI_SECURITY)]),
    kind("profile.main-sensor", "Main sensor profile", &[0x42], SENSOR_PROFILE)
        .shows(&[Always("", &DEVICE_TYPE), Always("channels ", &CHANNEL_COUNT), IfSet("shock range ", &SHOCK_RANGE)]),
    kind("profile.channel", "Channel profile", &[0x82], CHANNEL_PROFILE)
        .shows(&[Always("", &CHANNEL), Always("range ±", &RANGE), Word("on", &ENABLED),
            Word("calibrated", &CALIBRATED)]),
    kind("profile.clock", "Clock profile", &[0x91], &[
        Field(&TIME_ZONE), Reserved(5), Shared(SERVER), TEXT_LEN, Text(&NTP_SERVER, 31),
    ]).shows(CLOCK_SUMMARY),
    kind("profile.datalogger", "Datalogger profile", &[0xD0], &[
        Field(&LOGGER_STATUS), Field(&WHEN_FULL), Field(&LOGGER_ACTION), Reserved(4), Field(&FREE_MEMORY),
    ]).shows(&[Always("", &LOGGER_STATUS), Always("free ", &FREE_MEMORY)]),
    kind("profile.mqtt-status", "MQTT status", &[0x90, 2], &[Field(&MQTT_STATUS), Field(&CONNACK)])
        .shows(&[Always("", &MQTT_STATUS), IfSet("", &CONNACK)]),
    kind("profile.mqtt-client-id", "Client id profile", &[0x90, 3], CLIENT).shows(CLIENT_SUMMARY),
    kind("profile.mqtt-broker", "Broker profile", &[0x90, 4], BROKER_ADDRESS).shows(BROKER_SUMMARY),
    kind("profile.mqtt-credentials", "Credentials profile", &[0x90, 5], CREDENTIALS)
        .shows(CREDENTIALS_SUMMARY).form(Form::Credentials),
    kind("profile.mqtt-lwt", "Last will profile", &[0x90, 6], LAST_WILL).shows(WILL_SUMMARY),
    kind("profile.mqtt-publish-topic", "Publish topic profile", &[0x90, 7], &[
        Shared(TOPIC_HEAD), TEXT_LEN, Reserved(5), Text(&TOPIC, 50),
    ]).shows(TOPIC_SUMMARY),
    kind("profile.mqtt-otac-topic", "OTAC topic profile", &[0x90, 8], OTAC_TOPIC).shows(OTAC_TOPIC_SUMMARY),
];

/// It follows the header with no code. One status byte for each sensor comes after the table.
#[rustfmt::skip]
pub static DIAGNOSTIC: Kind = kind("diagnostic", "Diagnostic", &[], &[
    Date(&DATE, CALENDAR), Field(&DIAGNOSTIC_TYPE), Reserved(1), Field(&PER), Field(&LQI), Reserved(2),
    Field(&DIAGNOSTIC_OPTIONS), Field(&TEMPERATURE), Reserved(2), Field(&FREE_MEMORY_RAW), Field(&HARVESTER),
    Reserved(3),
    Field(&BATTERY), Field(&SENSOR_COUNT),
]).shows(&[Always("", &TEMPERATURE), Always("battery ", &BATTERY), Always("LQI ", &LQI)]).form(Form::Diagnostic);

#[rustfmt::skip]
const STREAM_TAIL: Layout = &[
    Uint(&RATE, 2), Field(&CHANNELS), Uint(&SEQUENCE, 3), Field(&ROWS), Field(&CYCLE), Field(&DURATION),
    Field(&PREVIOUS_ROWS), Field(&STREAM_FLAGS), Field(&LQI),
];
const STREAM: Layout = &[Field(&TIME), Field(&MILLISECOND), Shared(STREAM_TAIL)];
const OLDER_STREAM: Layout = &[Field(&TIME), Shared(STREAM_TAIL)];
const SHOCK: Layout = &[Field(&SHOCK_SOURCE), Field(&SHOCK_X), Field(&SHOCK_Y), Field(&SHOCK_Z)];
const STREAM_SUMMARY: &[Show] = &[Always("frame ", &SEQUENCE), Always("", &CHANNELS), Always("", &RATE)];
const SHOCK_SUMMARY: &[Show] =
    &[Always("on ", &SHOCK_SOURCE), Always("frame ", &SEQUENCE), Always("", &CHANNELS), Always("", &RATE)];
const NEWER: Form = Form::Stream { milliseconds: true };
const OLDER: Form = Form::Stream { milliseconds: false };

/// In the order of their codes, from 1. Each follows the device type. A point's value comes after its table.
#[rustfmt::skip]
pub static MEASUREMENTS: [Kind; 7] = [
    kind("data.ldcda", "Reading", &[1], &[Field(&CHANNEL), Field(&TIME)]).form(Form::Point),
    kind("data.alarm", "Alarm", &[2], &[Field(&CHANNEL), Field(&TIME), Field(&ALARM)])
        .shows(&[Always("", &ALARM)]).form(Form::Point),
    kind("data.streaming", "Streaming", &[3], STREAM).shows(STREAM_SUMMARY).form(NEWER),
    kind("data.shock", "Shock", &[4], &[Shared(STREAM), Shared(SHOCK)]).shows(SHOCK_SUMMARY).form(NEWER),
    kind("data.ldc-math", "Math result", &[5], &[
        Field(&CHANNEL), Field(&RESULT), Field(&EVENT_TIME), Field(&START_TIME), Field(&END_TIME),
    ]).form(Form::Point),
    kind("data.set", "SET", &[6], &[Shared(STREAM), Field(&SET_STATUS)]).shows(STREAM_SUMMARY).form(NEWER),
    kind("data.dynamic-math", "Dynamic math result", &[7], &[
        Field(&MATH_MODE), Uint(&RATE, 2), Field(&CYCLE), Field(&DURATION), Reserved(1), Field(&CHANNELS),
        Date(&START, FINE_CALENDAR), Date(&END, FINE_CALENDAR), Field(&ROWS_PER_FRAME),
    ]).shows(&[Always("", &CHANNELS), Always("", &RATE), IfSet("over ", &DURATION)]).form(Form::DynamicMath),
];

/// The streams as firmware sent them before it had milliseconds.
#[rustfmt::skip]
pub static OLDER_STREAMS: [Kind; 3] = [
    kind("data.streaming", "Streaming", &[3], OLDER_STREAM).shows(STREAM_SUMMARY).form(OLDER),
    kind("data.shock", "Shock", &[4], &[Shared(OLDER_STREAM), Shared(SHOCK)]).shows(SHOCK_SUMMARY).form(OLDER),
    kind("data.set", "SET", &[6], &[Shared(OLDER_STREAM), Field(&SET_STATUS)]).shows(STREAM_SUMMARY).form(OLDER),
];

/// Where in the stream a minimum or maximum was. Its value follows.
pub const EXTREME: Layout = &[Field(&IN_FRAME), Field(&IN_ROW)];

pub static UNKNOWN_OTAC: Kind = kind("otac.unknown", "Unknown command", &[], &[]).form(Form::Opaque);
pub static UNKNOWN_PROFILE: Kind = kind("profile.unknown", "Unknown profile", &[], &[]).form(Form::Opaque);
pub static PUBLISHED_WILL: Kind = kind("will", "Last will", &[], &[]);
pub static UNKNOWN: Kind = kind("unknown", "Unknown message", &[], &[]).form(Form::Opaque);

/// The kind whose code `bytes` begin with.
#[inline]
pub fn by_code(kinds: &'static [Kind], bytes: &[u8]) -> Option<&'static Kind> {
    let first = bytes.first()?;
    kinds.iter().find(|kind| kind.code[0] == *first && kind.code.get(1).is_none_or(|sub| bytes.get(1) == Some(sub)))
}
