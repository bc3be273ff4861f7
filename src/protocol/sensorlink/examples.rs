//! Examples for the empty page, and frames to start building from.

use crate::protocol::{Example, Template};

/// The specification assigns no code to a measured value, so these are made up.
const DECLARED: &[(&str, &str)] = &[("sensorlink.properties", "50:value:signed sensor, 51:unit:unit, 52:forwarded:E")];

pub static EXAMPLES: &[Example] = &[
    Example {
        title: "A tank reports its sensors",
        text: "55 CC 0D 2A 00 00 00 01 0A 00 00 10 01 17 15 50\n\
               55 CC 2D 2A 00 00 10 01 30 45 78 61 6D 70 6C 65 00 31 54 61 6E 6B 20 70 72 6F 62 65 00 34 00 01 \
               2A 4F 3F 4E 6F 72 74 68 20 74 61 6E 6B 00 AB 40\n\
               55 CC 1B 2A 00 00 10 01 A0 40 6C 65 76 65 6C 00 41 6D 6D 00 42 02 44 00 00 45 07 D0 3E 81\n\
               55 CC 1F 2A 00 00 10 01 A1 40 74 65 6D 70 65 72 61 74 75 72 65 00 51 01 42 02 44 FF D8 45 00 55 \
               BF FE\n\
               55 CC 0F 2A 00 00 10 01 A0 50 02 64 A1 50 00 03 64 CD\n\
               55 CC 0F 2A 00 00 10 01 A0 50 02 80 A1 50 00 01 F6 85\n\
               55 CC 0F 2A 00 00 10 01 A0 50 02 8F A1 50 FF FE 8E 73\n\
               55 CC 0F 2A 00 00 00 01 0A 00 00 10 01 20 8E 73 66 E7\n\
               55 CC 0F 2A 00 00 10 01 A0 50 02 89 A1 50 FF FC 63 B4\n\
               55 CC 0A 2A 00 00 10 01 50 FF FB 6C 55\n\
               55 CC 0B 2A 00 00 10 01 A0 50 02 6A FD 3A\n\
               55 CC 0F 2A 00 00 00 01 0A 00 00 10 01 11 05 DC 17 15",
        settings: DECLARED,
    },
    Example {
        title: "A flipped bit and a miscounted length",
        text: "55 CC 0D 2A 00 00 00 01 0A 00 00 20 02 17 85 A6\n\
               55 CC 13 2A 00 00 20 02 31 50 75 69 70 20 67 75 61 72 64 00 E3 E1\n\
               55 CC 0F 2A 00 00 00 01 0A 00 00 20 02 21 E3 E1 18 68\n\
               55 CC 13 2A 00 00 20 02 31 50 75 6D 70 20 67 75 61 72 64 00 E3 E1\n\
               55 CC 0F 2A 00 00 00 01 0A 00 00 20 02 20 E3 E1 2F 58\n\
               55 CC 06 2A 00 00 10 01 01 83 92\n\
               55 CC 07 2A 00 00 10 01 22 07 57 6A",
        settings: &[],
    },
    Example {
        title: "Enveloped frames, XMODEM CRC",
        text: "55 CC 08 2A 00 00 00 01 01 03 B7\n\
               55 EE 00 25 2A 00 00 00 01 52 00 1B CC 19 2A 00 00 20 02 A0 40 70 72 65 73 73 75 72 65 00 51 E2 \
               42 02 50 01 9C 46 26 AB D0\n\
               55 EE 00 16 2A 00 00 00 01 52 00 0C CC 0A 2A 00 00 20 02 50 01 8E FD E9 BC D6\n\
               55 EE 00 16 2A 00 00 00 01 52 00 0C CC 0A 2A 00 00 20 02 50 01 95 5E B3 BC D6",
        settings: DECLARED,
    },
];

const fn template(group: &'static str, title: &'static str, hex: &'static str) -> Template {
    Template { group, title, hex, settings: &[] }
}

const fn declared(title: &'static str, hex: &'static str) -> Template {
    Template { group: "Declared properties", title, hex, settings: DECLARED }
}

pub static TEMPLATES: &[Template] = &[
    template("Bus", "Hello", "55 CC 08 2A 00 00 10 01 01 B1 1A"),
    template("Bus", "Hello without CRC", "55 AA 06 2A 00 00 10 01 01"),
    template("Bus", "Hello with 16-bit length", "55 EE 00 08 2A 00 00 10 01 01 71 EA"),
    template("Bus", "Reset the bus", "55 CC 08 2A 00 00 00 01 02 C2 1A"),
    template("Bus", "Power down the bus", "55 CC 08 2A 00 00 00 01 03 D2 3B"),
    template("Commands", "Request information", "55 CC 0D 2A 00 00 00 01 0A 00 00 10 01 17 15 50"),
    template("Commands", "Reset or wake up", "55 CC 0D 2A 00 00 00 01 0A 00 00 10 01 10 65 B7"),
    template("Commands", "Sleep", "55 CC 0F 2A 00 00 00 01 0A 00 00 10 01 11 01 F4 7E BB"),
    template("Commands", "Shut down", "55 CC 0D 2A 00 00 00 01 0A 00 00 10 01 12 45 F5"),
    template(
        "Status",
        "CRC good",
        "55 CC 08 2A 00 00 10 01 01 B1 1A\n\
         55 CC 0F 2A 00 00 00 01 0A 00 00 10 01 20 B1 1A 8E C3",
    ),
    template(
        "Status",
        "CRC bad",
        "55 CC 08 2A 00 00 10 01 01 B1 1A\n\
         55 CC 0F 2A 00 00 00 01 0A 00 00 10 01 21 B1 1A B9 F3",
    ),
    template("Status", "Acknowledge by id", "55 CC 0E 2A 00 00 00 01 0A 00 00 10 01 22 01 37 70"),
    template(
        "Status",
        "Chain to the last frame",
        "55 CC 08 2A 00 00 10 01 01 B1 1A\n\
         55 CC 0A 2A 00 00 10 01 25 B1 1A 9C 61",
    ),
    template(
        "Information",
        "Device",
        "55 CC 2F 2A 00 00 10 01 30 45 78 61 6D 70 6C 65 00 31 50 72 6F 62 65 00 32 4C 65 76 65 6C 00 34 \
         00 00 00 01 3E 52 6F 6F 66 00 3F 54 61 6E 6B 00 DE 1A",
    ),
    template(
        "Information",
        "Sensor",
        "55 CC 26 2A 00 00 10 01 A0 40 6C 65 76 65 6C 00 41 6D 6D 00 42 02 43 00 44 00 00 45 07 D0 4E 4C \
         69 64 00 4F 4C 31 00 DD B8",
    ),
    template(
        "Information",
        "Actor for text",
        "55 CC 1B 2A 00 00 10 01 A1 40 64 69 73 70 6C 61 79 00 42 0D 43 80 44 00 00 45 00 20 13 95",
    ),
    template("Information", "Sensor with fractions", "55 CC 0E 2A 00 00 10 01 A2 42 07 45 03 5E 73 00 57"),
    declared("Measured value", "55 CC 0F 2A 00 00 10 01 A0 51 34 42 02 50 02 80 0D D3"),
    declared("Enveloped frame", "55 CC 14 2A 00 00 00 01 52 00 0A CC 08 2A 00 00 10 01 01 B1 1A E9 0C"),
];
