//! Examples for the empty page, and frames to start building from.

use crate::protocol::{Example, Template};

pub static EXAMPLES: &[Example] = &[
    Example {
        title: "Greenhouse sensors",
        text: "FB 88 A1 B2 F5 FC 16 04 FE\n\
               FB 88 A2 B1 FA FC 1C 02 FE\n\
               FB 88 91 A2 B1 FD 41 69 72 2C 2B 32 31 2E 35 30 2C 43 FC 10 0A FE\n\
               FB 88 92 A2 B1 E5 FD 41 69 72 2C 2B 32 32 2E 32 35 2C 43 FC 1F 0F FE\n\
               FB 88 92 A1 B2 EA FC 1D 06 FE\n\
               FB 88 91 A3 B1 D4 F6 40 12 40 19 FC 12 0B FE\n\
               FB 88 93 A2 B1 FD 41 69 72 2C 2B 32 33 2E 37 35 2C 43 FC 13 0B FE\n\
               FB 88 92 A3 B1 D4 F6 40 14 40 17 FC 15 04 FE\n\
               FB 88 94 A2 B1 FD 41 69 72 2C 2B 32 33 2E 30 30 2C 43 FC 18 03 FE\n\
               FB 88 A1 B0 F9 01 02 FD 56 65 6E 74 73 20 FC 13 09 FE\n\
               FB 88 A1 B0 F9 02 02 FD 6F 70 65 6E FC 10 07 FE",
        settings: &[],
    },
    Example {
        title: "A bad CRC and a lost frame",
        text: "FB 8A 91 A2 B1 FD 54 61 6E 6B 2C 37 31 2E 35 2C 25 FC 34 2D 1C 0B FE\n\
               FB 8A 92 A2 B1 E5 FD 54 61 6E 6B 2C 37 38 2E 35 2C 25 FC 3C 26 11 03 FE\n\
               FB 8A 92 A1 B2 EC FC 3D 2A 1A 07 FE\n\
               FB 8A 92 A2 B1 E5 FD 54 61 6E 6B 2C 37 30 2E 35 2C 25 FC 3C 26 11 03 FE\n\
               FB 8A 92 A1 B2 EA FC 38 26 1F 0D FE\n\
               FB 8A 94 A2 B1 FD 54 61 6E 6B 2C 36 38 2E 30 2C 25 FC 3C 26 18 0E FE\n\
               FB 88 95 A2 B1 FD 54 61 6E 6B 2C 36 37 2E 35 2C 25 FC 11 02 FE",
        settings: &[],
    },
    Example {
        title: "Connection and data types",
        text: "FB A1 BF 41 CA FE\n\
               FB AF 41 B1 CC F2 3C FE\n\
               FB AF 41 B1 CC F4 30 23 1E 08 12 0A FE\n\
               FB 8B AF 41 B1 CC D4 FC 3D 2C 1E 07 F8 FB FE 00 80 FE\n\
               FB A1 BF 41 CC FF 07 F7 01 02 FE\n\
               FB A1 BF 41 CB FE\n\
               FB AF 41 B1 CD FE",
        settings: &[],
    },
];

const fn template(group: &'static str, title: &'static str, hex: &'static str) -> Template {
    Template { group, title, hex, settings: &[] }
}

pub static TEMPLATES: &[Template] = &[
    template("Data", "Text", "FB FD 48 65 6C 6C 6F FE"),
    template(
        "Data",
        "Reading with addresses and CRC",
        "FB 88 91 A2 B1 FD 41 69 72 2C 2B 32 31 2E 35 30 2C 43 FC 10 0A FE",
    ),
    template("Data", "Nibble values", "FB A2 B1 F4 30 23 1E 08 30 20 1F 0F FE"),
    template("Data", "12-bit values", "FB A2 B1 F6 52 25 48 34 FE"),
    template("Data", "Binary data", "FB 8A A2 B1 D4 F8 00 80 FB FE FC 31 20 18 03 FE"),
    template("Data", "Custom data", "FB A2 B1 F7 01 02 FE"),
    template("Data", "Sub-frame", "FB A2 B1 F9 01 02 FD 48 65 6C 6C 6F 20 FE"),
    template("Data", "Command with a custom flag", "FB A1 B2 FF 01 FD 6F 6E FE"),
    template("Data", "Checksum of the header only", "FB 88 A2 B1 D2 FC 10 0D FD 4F 4B FE"),
    template("Link", "Ping", "FB A1 B2 F5 FE"),
    template("Link", "Pong", "FB A2 B1 FA FE"),
    template("Link", "Null", "FB F0 FE"),
    template("Link", "Feature request", "FB A1 B2 F1 FE"),
    template("Link", "Features", "FB A2 B1 F2 0D FE"),
    template("Error control", "Data with ack request", "FB 88 91 A1 B2 E5 FD 6F 6E FC 12 0C FE"),
    template("Error control", "Ack", "FB 88 91 A2 B1 EA FC 1E 0C FE"),
    template("Error control", "Nack", "FB 88 91 A2 B1 EE FC 13 09 FE"),
    template("Error control", "Checksum error", "FB 88 91 A2 B1 EC FC 1C 04 FE"),
    template("Error control", "Discontinue error control", "FB A1 B2 ED FE"),
    template("Connection", "Connect request", "FB A1 B2 CA FE"),
    template("Connection", "Connected", "FB A2 B1 CC FE"),
    template("Connection", "Disconnect request", "FB A1 B2 CB FE"),
    template("Connection", "Disconnected", "FB A2 B1 CD FE"),
    template("Connection", "Connection error", "FB A2 B1 CE FE"),
];
