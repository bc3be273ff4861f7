//! Every command: how to recognise it, and the layouts of its request and its response.

use super::fields::*;
use crate::model::FieldDef;

pub type Layout = &'static [&'static FieldDef];

/// The command set of a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Flexible,
    Colour,
    Simple,
    Bootloader,
    /// The device named a protocol whose commands are not published.
    Other,
    Unidentified,
}

/// The data of a response.
#[derive(Clone, Copy)]
pub enum Reply {
    /// No device answers.
    Silence,
    Fixed(Layout),
    Text(&'static FieldDef),
    /// A status, then as many bytes as were asked for.
    Content(&'static FieldDef),
    Info,
    Extended,
    Value,
    Values,
    Inputs,
    Fuses,
    Opaque,
}

pub struct Spec {
    pub name: &'static str,
    /// How many bits of the request's data are fixed. A zero byte counts half, being common in any binary data.
    pub telling_bits: u8,
    /// Fields without a size take the rest, and `LISTED_KEY` repeats.
    pub request: Layout,
    pub reply: Reply,
}

macro_rules! commands {
    ($($command:ident $name:literal $bits:literal [$($field:ident)*] => $reply:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Command { $($command),+ }

        pub static COMMANDS: &[Command] = &[$(Command::$command),+];

        static SPECS: &[Spec] =
            &[$(Spec { name: $name, telling_bits: $bits, request: &[$(&$field),*], reply: $reply }),+];
    };
}

use Reply::{Content, Fixed, Opaque, Silence, Text};

const EMPTY: Reply = Fixed(&[]);

commands! {
    Custom "device command" 0 [DATA] => Opaque;
    Unknown "unknown command" 0 [DATA] => Opaque;
    UnknownBase "unknown base command" 2 [BASE BASE_COMMAND DATA] => Opaque;
    UnknownIo "unknown Simple IO command" 0 [IO_COMMAND DATA] => Opaque;
    UnknownBoot "unknown bootloader command" 0 [BOOT_COMMAND DATA] => Opaque;
    UnknownEnumeration "unknown enumeration command" 2 [PROTOCOL_ID ENUMERATION DATA] => Opaque;
    CustomBroadcast "broadcast" 2 [PROTOCOL_ID DATA] => Opaque;

    Ping "ping" 0 [] => EMPTY;
    Info "device info" 4 [BASE] => Reply::Info;
    DeviceName "name" 7 [BASE BASE_COMMAND] => Text(&DEVICE_NAME);
    Uptime "uptime" 7 [BASE BASE_COMMAND] => Fixed(&[&TICKS]);
    Version "version" 7 [BASE BASE_COMMAND] => Text(&VERSION);
    CorrectPackets "correct packets" 7 [BASE BASE_COMMAND] => Fixed(&[&CORRECT_PACKETS]);
    BufferOverflows "buffer overflows" 7 [BASE BASE_COMMAND] => Fixed(&[&BUFFER_OVERFLOWS]);
    LostPackets "lost packets" 7 [BASE BASE_COMMAND] => Fixed(&[&LOST_PACKETS]);
    ChecksumErrors "checksum errors" 7 [BASE BASE_COMMAND] => Fixed(&[&CHECKSUM_ERRORS]);
    AllCounters "all counters" 7 [BASE BASE_COMMAND]
        => Fixed(&[&CORRECT_PACKETS, &BUFFER_OVERFLOWS, &LOST_PACKETS, &CHECKSUM_ERRORS]);
    ResetCounters "reset counters" 7 [BASE BASE_COMMAND] => EMPTY;
    Uuid "UUID" 7 [BASE BASE_COMMAND] => Fixed(&[&UUID]);
    ExtendedInfo "extended info" 7 [BASE BASE_COMMAND] => Reply::Extended;
    StorageSize "storage size" 7 [BASE BASE_COMMAND] => Fixed(&[&CAPACITY, &PAGE_SIZE]);
    ReadStorage "read storage" 8 [BASE BASE_COMMAND OFFSET SIZE] => Content(&STORAGE_STATUS);
    WriteStorage "write storage" 6 [BASE BASE_COMMAND OFFSET CONTENT] => Fixed(&[&STORAGE_STATUS]);

    Measure "start measurement" 2 [] => Silence;
    NoOperation "no operation" 6 [PROTOCOL_ID] => Silence;
    Discover "discover" 8 [PROTOCOL_ID ENUMERATION] => Fixed(&[&UUID]);
    PingByUuid "ping by UUID" 7 [PROTOCOL_ID ENUMERATION UUID] => EMPTY;
    GetAddress "get address" 8 [PROTOCOL_ID ENUMERATION UUID ADDRESS_ACTION] => Fixed(&[&BUS_ADDRESS]);
    SetAddress "set address" 8 [PROTOCOL_ID ENUMERATION UUID ADDRESS_ACTION BUS_ADDRESS] => Fixed(&[&ACCEPTED]);
    ClearAddress "clear address" 8 [PROTOCOL_ID ENUMERATION UUID ADDRESS_ACTION] => EMPTY;
    Connect "connect segments" 8 [PROTOCOL_ID ENUMERATION] => Silence;
    Disconnect "disconnect segments" 8 [PROTOCOL_ID ENUMERATION] => Silence;
    ClearAll "clear all addresses" 8 [PROTOCOL_ID ENUMERATION] => Silence;
    Assert "bus assertion" 8 [PROTOCOL_ID ENUMERATION MASK_BITS PATTERN] => Silence;
    AssertUnassigned "bus assertion if unassigned" 8 [PROTOCOL_ID ENUMERATION MASK_BITS PATTERN] => Silence;
    Sleep "deep sleep" 8 [PROTOCOL_ID ENUMERATION] => Silence;
    SyncAngle "sync angle" 8 [PROTOCOL_ID SYNC_COMMAND DATA] => Silence;
    SyncHome "sync home" 8 [PROTOCOL_ID SYNC_COMMAND DATA] => Silence;
    SyncEscon "sync ESCON" 8 [PROTOCOL_ID SYNC_COMMAND DATA] => Silence;
    EnterBootloader "enter bootloader" 16 [PROTOCOL_ID BOOT_BROADCAST] => Silence;
    StartProgram "start program" 16 [PROTOCOL_ID BOOT_BROADCAST] => Silence;

    Read "read" 0 [KEY] => Reply::Value;
    Write "write" 0 [KEY RAW] => EMPTY;
    Describe "describe entry" 4 [KEY QUERY FILLER] => Fixed(&[&ACCESS, &ENTRY_TYPE, &FACTOR]);
    Entries "number of entries" 4 [KEY QUERY FILLER] => Fixed(&[&ENTRIES]);
    EntryNameLength "entry name length" 4 [KEY QUERY FILLER] => Fixed(&[&TEXT_LENGTH]);
    EntryName "entry name" 4 [KEY QUERY FILLER] => Text(&NAME);
    ChooseKeys "choose keys" 6 [COMBINED COMBINED_COMMAND LISTED_KEY] => Fixed(&[&ACCEPTED]);
    MostKeys "most keys" 8 [COMBINED COMBINED_COMMAND] => Fixed(&[&MOST_KEYS]);
    CombinedRead "combined read" 4 [COMBINED] => Reply::Values;

    ReadInputs "read inputs" 4 [IO_COMMAND] => Reply::Inputs;
    SetOutput "set output" 2 [CHANNEL OUTPUT] => EMPTY;
    ReadOutput "read output" 2 [CHANNEL] => Fixed(&[&OUTPUT]);
    SetPwm "set PWM" 2 [CHANNEL PWM] => EMPTY;
    ReadPwm "read PWM" 2 [CHANNEL] => Fixed(&[&PWM]);
    SetRamp "set ramp speed" 4 [IO_COMMAND CHANNEL RAMP_SPEED] => EMPTY;
    ReadRamp "read ramp speed" 4 [IO_COMMAND CHANNEL] => Fixed(&[&RAMP_SPEED]);
    InputsLength "inputs length" 4 [IO_COMMAND] => Fixed(&[&INPUTS_LENGTH]);
    ChannelName "channel name" 4 [IO_COMMAND CHANNEL] => Text(&NAME);
    ChannelNameLength "channel name length" 4 [IO_COMMAND CHANNEL] => Fixed(&[&TEXT_LENGTH]);
    DigitalInputs "digital input count" 4 [IO_COMMAND] => Fixed(&[&CHANNELS]);
    DigitalOutputs "digital output count" 4 [IO_COMMAND] => Fixed(&[&CHANNELS]);
    AnalogInputs "analog input count" 4 [IO_COMMAND] => Fixed(&[&CHANNELS]);
    PwmOutputs "PWM output count" 4 [IO_COMMAND] => Fixed(&[&CHANNELS]);
    Resolution "analog resolution" 4 [IO_COMMAND] => Fixed(&[&RESOLUTION]);
    AnalogFactor "analog factor" 4 [IO_COMMAND CHANNEL] => Fixed(&[&FACTOR]);
    PwmFrequency "PWM frequency" 4 [IO_COMMAND CHANNEL] => Fixed(&[&PWM_FREQUENCY]);
    PwmMaximum "PWM maximum" 4 [IO_COMMAND CHANNEL] => Fixed(&[&PWM_MAXIMUM]);

    McuId "MCU ID" 4 [BOOT_COMMAND] => Fixed(&[&MCU_ID]);
    Unlock "unlock" 6 [BOOT_COMMAND MCU_ID UNLOCK_CODE] => Fixed(&[&UNLOCK_RESULT]);
    McuName "MCU name" 4 [BOOT_COMMAND] => Text(&MCU_NAME);
    McuNameLength "MCU name length" 4 [BOOT_COMMAND] => Fixed(&[&TEXT_LENGTH]);
    PageSize "page size" 4 [BOOT_COMMAND] => Fixed(&[&PAGE_SIZE]);
    Fuses "fuses" 4 [BOOT_COMMAND] => Reply::Fuses;
    FlashSize "flash size" 4 [BOOT_COMMAND FLASH_PART] => Fixed(&[&FLASH_SIZE]);
    Revision "revision" 4 [BOOT_COMMAND] => Fixed(&[&REVISION]);
    SendVector "send reset vector" 4 [BOOT_COMMAND STACK RESET_HANDLER] => Fixed(&[&BOOT_STATUS]);
    CommitVector "commit reset vector" 4 [BOOT_COMMAND STACK RESET_HANDLER] => Fixed(&[&BOOT_STATUS]);
    VectorAddress "reset vector address" 4 [BOOT_COMMAND] => Fixed(&[&FLASH_ADDRESS]);
    WriteFlash "write flash" 4 [BOOT_COMMAND FLASH_ADDRESS CONTENT] => Fixed(&[&BOOT_STATUS]);
    ReadFlash "read flash" 4 [BOOT_COMMAND FLASH_ADDRESS SIZE] => Content(&BOOT_STATUS);

    ReadHsv "read HSV" 4 [COLOUR_COMMAND] => Fixed(&[&HUE, &SATURATION, &BRIGHTNESS]);
    ReadRgb "read RGB" 4 [COLOUR_COMMAND] => Fixed(&[&RED, &GREEN, &BLUE]);
}

use Command::*;

pub static CURRENT_INFO: Layout = &[&PROTOCOL_ID, &DEVICE_TYPE, &INFO_FLAGS, &EXTENDED_LENGTH, &UUID, &UPTIME_RATE];
pub static LEGACY_INFO: Layout = &[
    &PROTOCOL_ID,
    &DEVICE_TYPE,
    &INFO_FLAGS,
    &BUFFER_SIZE,
    &INFO_RESERVED,
    &NAME_LENGTH,
    &VERSION_LENGTH,
    &UPTIME_RATE,
];
pub static EARLY_INFO: Layout =
    &[&PROTOCOL_ID, &DEVICE_TYPE, &INFO_FLAGS, &EARLY_BUFFER_SIZE, &NAME_LENGTH, &VERSION_LENGTH, &UPTIME_RATE];
pub static EXTENDED_HEAD: Layout = &[&EXTENDED_RESERVED, &EXTENDED_NAME_LENGTH, &EXTENDED_VERSION_LENGTH, &BUFFER_SIZE];
pub static ATMEGA_FUSES: Layout = &[&FUSE_LOW, &FUSE_HIGH, &FUSE_EXTENDED];
pub static XMEGA_FUSES: Layout = &[&FUSE_MASK, &FUSE, &FUSE, &FUSE, &FUSE, &FUSE, &FUSE, &FUSE];

/// The layout of a device info response with this data.
pub fn info_layout(data: &[u8]) -> Layout {
    match data.get(2) {
        Some(flags) if INFO_LAYOUT.extract((*flags).into()) == 1 => CURRENT_INFO,
        _ if data.len() == size_of_layout(EARLY_INFO) => EARLY_INFO,
        _ => LEGACY_INFO,
    }
}

/// The bytes in the fields that have a size.
#[inline]
pub fn size_of_layout(layout: Layout) -> usize {
    layout.iter().filter_map(|def| def.wire.size()).sum()
}

impl Command {
    #[inline]
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        COMMANDS.iter().copied().find(|command| command.spec().name.eq_ignore_ascii_case(name))
    }

    /// Whether the bytes are one of the published commands.
    #[inline]
    pub fn is_known(self) -> bool {
        self >= Ping
    }

    /// Whether silence is a failure. Discovery ends with silence, once every device has an address.
    #[inline]
    pub fn needs_answer(self) -> bool {
        !matches!(self.spec().reply, Silence) && !matches!(self, Discover | CustomBroadcast | UnknownEnumeration)
    }

    /// Completes "This frame …".
    pub fn harm(self) -> Option<&'static str> {
        Some(match self {
            ResetCounters => "resets the device's packet counters",
            WriteStorage => "overwrites the device's storage",
            SetAddress => "changes a device's address",
            ClearAddress => "clears a device's address",
            ClearAll => "clears the address of every device",
            Sleep => "puts every device into deep sleep",
            EnterBootloader => "restarts every device into its bootloader",
            StartProgram => "makes every bootloader start its program",
            CommitVector => "overwrites the device's reset vector",
            WriteFlash => "overwrites a page of the device's flash",
            _ => return None,
        })
    }
}

/// A request, as far as its response depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    pub command: Command,
    /// The key, the channel or the number of bytes to read; else 0.
    pub argument: u16,
}

impl Question {
    #[inline]
    pub fn of_broadcast(data: &[u8]) -> Self {
        let command = match *data {
            [] => Measure,
            [0] => NoOperation,
            [0, 0] => Discover,
            [0, 0, _, _, _, _] => PingByUuid,
            [0, 0, _, _, _, _, 0] => GetAddress,
            [0, 0, _, _, _, _, 0, _] => SetAddress,
            [0, 0, _, _, _, _, 1] => ClearAddress,
            [0, 1] => Connect,
            [0, 2] => Disconnect,
            [0, 3] => ClearAll,
            [0, 4, _, ..] if data.len() <= 7 => Assert,
            [0, 5, _, ..] if data.len() <= 7 => AssertUnassigned,
            [0, 6] => Sleep,
            [0, ..] => UnknownEnumeration,
            [1, 1, ..] => SyncAngle,
            [1, 2, ..] => SyncHome,
            [1, 3, ..] => SyncEscon,
            [4, 0xa1] => EnterBootloader,
            [4, 0xaf] => StartProgram,
            _ => CustomBroadcast,
        };
        plain(command)
    }

    #[inline]
    pub fn of_request(data: &[u8], family: Family) -> Self {
        match (data, family) {
            ([], _) => plain(Ping),
            ([0, rest @ ..], _) => base(rest),
            (_, Family::Flexible) => flexible(data),
            (_, Family::Simple) => simple(data),
            (_, Family::Bootloader) => bootloader(data),
            ([1], Family::Colour) => plain(ReadHsv),
            ([2], Family::Colour) => plain(ReadRgb),
            _ => plain(Custom),
        }
    }
}

const fn plain(command: Command) -> Question {
    Question { command, argument: 0 }
}

const fn about(command: Command, index: u8) -> Question {
    Question { command, argument: index as u16 }
}

fn base(data: &[u8]) -> Question {
    plain(match *data {
        [] => Info,
        [0] => DeviceName,
        [1] => Uptime,
        [2] => Version,
        [3] => CorrectPackets,
        [4] => BufferOverflows,
        [5] => LostPackets,
        [6] => ChecksumErrors,
        [7] => AllCounters,
        [8] => ResetCounters,
        [9] => Uuid,
        [0x0a] => ExtendedInfo,
        [0x0b] => StorageSize,
        [0x0c, _, _, _, _, low, high] => {
            return Question { command: ReadStorage, argument: u16::from_le_bytes([low, high]) };
        }
        [0x0d, _, _, _, _, ..] => WriteStorage,
        _ => UnknownBase,
    })
}

fn flexible(data: &[u8]) -> Question {
    match *data {
        [0xff] => plain(CombinedRead),
        [0xff, 0, ..] => plain(ChooseKeys),
        [0xff, 1] => plain(MostKeys),
        [0xff, ..] => plain(Unknown),
        [key] => about(Read, key),
        [key, _] | [key, _, _] | [key, _, _, _, _] => about(Write, key),
        [key, 0, _, _] => about(Describe, key),
        [_, 1, _, _] => plain(Entries),
        [key, 2, _, _] => about(EntryNameLength, key),
        [key, 3, _, _] => about(EntryName, key),
        _ => plain(Unknown),
    }
}

fn simple(data: &[u8]) -> Question {
    match *data {
        [channel @ 0x21..=0x30] => about(ReadOutput, channel),
        [channel @ 0x21..=0x30, _] => about(SetOutput, channel),
        [channel @ 0x31..=0x40] => about(ReadPwm, channel),
        [channel @ 0x31..=0x40, _, _] => about(SetPwm, channel),
        [0xf3, channel] => about(ReadRamp, channel),
        [0xf3, channel, _, _] => about(SetRamp, channel),
        [0xf4] => plain(InputsLength),
        [0xf5, channel] => about(ChannelName, channel),
        [0xf6, channel] => about(ChannelNameLength, channel),
        [0xf7] => plain(DigitalInputs),
        [0xf8] => plain(DigitalOutputs),
        [0xf9] => plain(AnalogInputs),
        [0xfa] => plain(Resolution),
        [0xfb, channel] => about(AnalogFactor, channel),
        [0xfc] => plain(PwmOutputs),
        [0xfd, channel] => about(PwmFrequency, channel),
        [0xfe, channel] => about(PwmMaximum, channel),
        [0xff] => plain(ReadInputs),
        [0xf3..=0xff, ..] => plain(UnknownIo),
        _ => plain(Unknown),
    }
}

fn bootloader(data: &[u8]) -> Question {
    plain(match *data {
        [1] => McuId,
        [2, _, _, _, _] => Unlock,
        [3] => McuName,
        [4] => McuNameLength,
        [0x11] => PageSize,
        [0x12] => Fuses,
        [0x13, _] => FlashSize,
        [0x14] => Revision,
        [0x16, ..] if data.len() == 9 => SendVector,
        [0x17, ..] if data.len() == 9 => CommitVector,
        [0x18] => VectorAddress,
        [0xaa, _, _, _, _, ..] => WriteFlash,
        [0xab, _, _, _, _, low, high] => {
            return Question { command: ReadFlash, argument: u16::from_le_bytes([low, high]) };
        }
        _ => UnknownBoot,
    })
}

/// Whether the data begins as a write to storage or flash does, which can be of any length.
pub fn starts_bulk_write(data: &[u8]) -> bool {
    matches!(data, [0, 0x0d, ..] | [0xaa, ..])
}
