//! One-click examples, with made-up devices.

use crate::protocol::Example;

pub static EXAMPLES: &[Example] = &[
    Example {
        title: "A servo describes itself",
        text: "05 00 B8\n\
               85 01 02 89 0E 00 0B 0A ED 5E 32 00 80\n\
               05 01 00 00 00 79\n\
               85 00 02 00 00 00 3E E2\n\
               05 01 03 03 03 06\n\
               85 61 6E 67 6C 65 B6\n\
               05 01 A5\n\
               85 60 00 DB\n\
               05 01 A5\n\
               85 9A 01 E6\n\
               05 01 A5\n\
               85 6A 01 04",
        settings: &[],
    },
    Example {
        title: "Retries and a flipped bit",
        text: "06 B0\n\
               06 B0\n\
               05 00 00 84\n\
               85 67 72 69 70 70 65 72 98\n\
               05 00 01 99\n\
               85 1F 08 00 00 9E\n\
               05 00 01 99\n\
               85 24 18 00 00 D7",
        settings: &[],
    },
    Example {
        title: "A bus with no packet boundaries",
        text: "00 00 03 2A 00 00 00 0D 80 0B 0A ED 5E 24 00 00 00 0B 0A ED 5E 00 10 32 80 01 0D 10 00 6D 90 03 \
               01 89 0E 00 0B 0A ED 5E 32 00 F0 10 F7 41 90 02 9E 10 FB 11 A9 90 00 00 80 3E D3 10 F5 11 46 90 \
               70 72 65 73 73 75 72 65 06 10 FF A9 90 00 00 78 00 87 10 FF A9 90 01 00 A4 00 FA 10 FF A9 90 03 \
               00 B5 00 25",
        settings: &[],
    },
];
