//! Flexible IO, Simple IO and the colour sensor.

use crate::model::Role::{Address, Control, Framing, Length, Payload, Reserved};
use crate::model::{FieldDef, Wire};

const VALUE_TYPES: &[(u64, &str)] = &[(0, "no value"), (1, "i8"), (2, "i16"), (4, "i32"), (5, "label"), (6, "f32")];

pub static KEY: FieldDef = FieldDef::new(
    "turag.key",
    "Key",
    Address,
    Wire::U8,
    "An entry in the table of a Flexible IO device, from 1 to 254.",
);
pub static QUERY: FieldDef =
    FieldDef::new("turag.query", "Query", Control, Wire::U8, "What to tell about the table or the entry.").codes(&[
        (0, "describe entry"),
        (1, "number of entries"),
        (2, "entry name length"),
        (3, "entry name"),
    ]);
pub static FILLER: FieldDef = FieldDef::new(
    "turag.filler",
    "Filler",
    Reserved,
    Wire::FixedBytes(2),
    "Brings a query to 4 bytes, which sets it apart from a write; hosts repeat the query's code.",
);
pub static ACCESS: FieldDef = FieldDef::new(
    "turag.access",
    "Access",
    Control,
    Wire::U8,
    "What the host may do with the entry; before 2022, 1 only meant writable.",
)
.codes(&[(0, "read-only"), (1, "write-only"), (2, "read and write")]);
pub static ENTRY_TYPE: FieldDef =
    FieldDef::new("turag.entry_type", "Type", Control, Wire::U8, "How the entry's value is laid out.")
        .codes(VALUE_TYPES);
pub static FACTOR: FieldDef = FieldDef::new(
    "turag.factor",
    "Factor",
    Payload,
    Wire::F32_LE,
    "A raw value times this is the physical value; 0 marks a control value, which is not scaled.",
);
pub static ENTRIES: FieldDef =
    FieldDef::new("turag.entries", "Entries", Payload, Wire::U8, "How many entries the device's table has.");
pub static TEXT_LENGTH: FieldDef = FieldDef::new(
    "turag.text_length",
    "Text length",
    Length,
    Wire::U8,
    "How long the text is that a separate request returns.",
)
.unit("bytes");
pub static NAME: FieldDef =
    FieldDef::new("turag.name", "Name", Payload, Wire::Text, "What the device calls this entry or channel.");
pub static COMBINED: FieldDef = FieldDef::new(
    "turag.combined",
    "Combined read",
    Framing,
    Wire::U8,
    "0xFF in place of a key selects the read of several values at once.",
)
.hex();
pub static COMBINED_COMMAND: FieldDef = FieldDef::new(
    "turag.combined_command",
    "List command",
    Control,
    Wire::U8,
    "Manages the list of keys that a combined read returns.",
)
.codes(&[(0, "choose keys"), (1, "most keys")]);
pub static LISTED_KEY: FieldDef = FieldDef::new(
    "turag.listed_key",
    "Listed key",
    Address,
    Wire::U8,
    "An entry that each combined read will return, in this order.",
);
pub static MOST_KEYS: FieldDef =
    FieldDef::new("turag.most_keys", "Most keys", Payload, Wire::U8, "How many keys a combined read can return.");
pub static READING: FieldDef =
    FieldDef::new("turag.reading", "Value", Payload, Wire::Group, "One value, under the name that the device gave it.");
pub static VALUE_TYPE: FieldDef = FieldDef::new(
    "turag.value_type",
    "Type",
    Control,
    Wire::Derived,
    "The layout of the raw value: as the device described it, or else by its size.",
)
.codes(VALUE_TYPES);
pub static RAW: FieldDef = FieldDef::new("turag.raw", "Raw value", Payload, Wire::Varying, "The number as sent.");
pub static VALUE: FieldDef = FieldDef::new(
    "turag.value",
    "Scaled value",
    Payload,
    Wire::Derived,
    "The raw value times the factor that the device reported; the raw value if there is none.",
);
pub static IO_COMMAND: FieldDef =
    FieldDef::new("turag.io_command", "Simple IO command", Control, Wire::U8, "What a Simple IO device is asked.")
        .codes(&[
            (0xf3, "ramp speed"),
            (0xf4, "inputs length"),
            (0xf5, "channel name"),
            (0xf6, "channel name length"),
            (0xf7, "digital input count"),
            (0xf8, "digital output count"),
            (0xf9, "analog input count"),
            (0xfa, "analog resolution"),
            (0xfb, "analog factor"),
            (0xfc, "PWM output count"),
            (0xfd, "PWM frequency"),
            (0xfe, "PWM maximum"),
            (0xff, "read inputs"),
        ]);
pub static CHANNEL: FieldDef = FieldDef::new("turag.channel", "Channel", Control, Wire::U8, "16 each of digital inputs from 0x01, analog inputs from 0x11, digital outputs from 0x21 and PWM outputs from 0x31.").hex();
pub static DIGITAL_INPUTS: FieldDef = FieldDef::new(
    "turag.digital_inputs",
    "Digital inputs",
    Payload,
    Wire::U16_LE,
    "One bit for each digital input, the first in bit 0.",
)
.hex();
pub static DIGITAL_INPUT: FieldDef =
    FieldDef::new("turag.digital_input", "Digital input", Payload, Wire::Derived, "The state of one digital input.");
pub static OUTPUT: FieldDef =
    FieldDef::new("turag.output", "Output", Payload, Wire::U8, "The state of a digital output; 0 is off.");
pub static PWM: FieldDef =
    FieldDef::new("turag.pwm", "PWM value", Payload, Wire::U16_LE, "The duty of a PWM output, out of its maximum.");
pub static RAMP_SPEED: FieldDef = FieldDef::new(
    "turag.ramp_speed",
    "Ramp speed",
    Payload,
    Wire::U16_LE,
    "How fast a PWM output moves to a new value.",
);
pub static INPUTS_LENGTH: FieldDef = FieldDef::new(
    "turag.inputs_length",
    "Inputs packet length",
    Length,
    Wire::U8,
    "The length of the response that holds all inputs, with its address and checksum.",
)
.unit("bytes");
pub static CHANNELS: FieldDef = FieldDef::new(
    "turag.channels",
    "Channels",
    Payload,
    Wire::U8,
    "How many channels of the kind that was asked for the device has.",
);
pub static RESOLUTION: FieldDef =
    FieldDef::new("turag.resolution", "Resolution", Payload, Wire::U8, "The resolution of the analog inputs.");
pub static PWM_FREQUENCY: FieldDef =
    FieldDef::new("turag.pwm_frequency", "PWM frequency", Payload, Wire::U32_LE, "The frequency of a PWM output.");
pub static PWM_MAXIMUM: FieldDef = FieldDef::new(
    "turag.pwm_maximum",
    "PWM maximum",
    Payload,
    Wire::U16_LE,
    "The value at which a PWM output is always on.",
);
pub static SYNC_COMMAND: FieldDef = FieldDef::new(
    "turag.sync_command",
    "Sync command",
    Control,
    Wire::U8,
    "A broadcast to Flexible IO devices, of which only the name is known.",
)
.codes(&[(1, "sync angle"), (2, "sync home"), (3, "sync ESCON")]);
pub static COLOUR_COMMAND: FieldDef = FieldDef::new(
    "turag.colour_command",
    "Colour command",
    Control,
    Wire::U8,
    "The form in which a colour sensor returns its last measurement.",
)
.codes(&[(1, "read HSV"), (2, "read RGB")]);
pub static HUE: FieldDef = FieldDef::new("turag.hue", "Hue", Payload, Wire::U8, "The hue of the measured colour.");
pub static SATURATION: FieldDef =
    FieldDef::new("turag.saturation", "Saturation", Payload, Wire::U8, "The saturation of the measured colour.");
pub static BRIGHTNESS: FieldDef =
    FieldDef::new("turag.brightness", "Brightness", Payload, Wire::U8, "The V of HSV of the measured colour.");
pub static RED: FieldDef = FieldDef::new("turag.red", "Red", Payload, Wire::U8, "The red part of the measured colour.");
pub static GREEN: FieldDef =
    FieldDef::new("turag.green", "Green", Payload, Wire::U8, "The green part of the measured colour.");
pub static BLUE: FieldDef =
    FieldDef::new("turag.blue", "Blue", Payload, Wire::U8, "The blue part of the measured colour.");
