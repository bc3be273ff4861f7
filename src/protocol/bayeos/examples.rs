//! Examples for the empty page and templates to build from. All names and addresses are made up.

use crate::protocol::{Example, Template};

pub static EXAMPLES: &[Example] = &[
    Example {
        title: "Weather station",
        text: "\
            7E 1F 01 09 60 7D 5E 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 18 41 02 72 68 00 \
            00 B0 42 A0\n\
            7E 01 02 01 FC\n\
            7E 15 01 09 68 85 95 31 08 0C 00 04 7D 2D 48 0F 01 41 01 00 00 34 41 38 FF D7\n\
            7E 1F 01 09 70 8C 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 44 41 02 72 68 00 00 \
            9F 42 67\n\
            7E 1F 01 09 80 9A 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 86 41 02 72 68 00 00 \
            80 42 26\n\
            7E 15 01 09 88 A1 95 31 08 0C 00 04 7D 2D 4B 0F 01 41 01 00 00 3C 41 30 FF 98\n\
            7E 19 01 09 38 A6 95 31 0B 06 4D 65 61 64 6F 77 05 6C 6F 77 20 62 61 74 74 65 72 79 71\n\
            7E 1F 01 09 90 A8 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 A4 41 02 72 68 00 00 \
            52 42 18\n\
            7E 1F 01 09 A0 B6 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 B2 41 02 72 68 00 00 \
            3C 42 02\n\
            7E 15 01 09 A8 BD 95 31 08 0C 00 04 7D 2D 47 0F 01 41 01 00 00 50 41 1C FF 60\n\
            7E 1F 01 09 B0 C4 95 31 0B 06 4D 65 61 64 6F 77 01 61 04 74 65 6D 70 00 00 AC 41 02 72 68 00 00 \
            46 42 E0",
        settings: &[],
    },
    Example {
        title: "Damaged packets",
        text: "\
            7E 7D 2A 01 01 21 00 00 AC 41 00 00 40 42 6D\n\
            7E 01 02 01 FC\n\
            7E 7D 2A 01 01 21 10 00 AE 41 00 00 42 42 69\n\
            7E 01 02 02 FB\n\
            7E 0B 01 01 21 00 00 AE 41 00 00 42 42 69\n\
            7E 7D 2A 01 01 21 00 00 B0\n\
            7E 7D 2D 01 0F 01 21 00 00 B2 41 00 00 46 42 62 FE F2\n\
            7E 7D 2A 01 01 21 00 00 B4 41 00 00 48 42 5D",
        settings: &[],
    },
    Example {
        title: "Talking to a logger",
        text: "\
            7E 02 01 02 7D 2D EF\n\
            7E 01 02 01 FC\n\
            7E 05 01 03 7D 2D 31 2E 37 58\n\
            7E 01 02 01 FC\n\
            7E 02 01 02 09 F3\n\
            7E 08 01 03 09 4D 65 61 64 6F 77 95\n\
            7E 02 01 02 16 E6\n\
            7E 06 01 03 16 48 0F AC 7D 2D D5\n\
            7E 02 01 02 7D 31 EB\n\
            7E 02 01 03 7D 31 EA\n\
            7E 7D 2A 01 01 21 00 00 AC 41 00 00 40 42 6D\n\
            7E 7D 2A 01 01 21 00 00 AE 41 00 00 3E 42 6D",
        settings: &[],
    },
];

const fn template(group: &'static str, title: &'static str, hex: &'static str) -> Template {
    Template { group, title, hex, settings: &[] }
}

pub static TEMPLATES: &[Template] = &[
    template("Frames", "Data", "7e7d2a0101210000ac41000040426d"),
    template("Frames", "Data with a channel offset", "7e0701010304d700d8ff48"),
    template("Frames", "Data with channel numbers", "7e0c01014201b00400000507000000fa"),
    template("Frames", "Data with labels", "7e120101610474656d700000ac410272680000404297"),
    template("Frames", "Data with origin, time and checksum", "7e16010f0b064d6561646f7709607d5e953101210000ac41c6fa05"),
    template("Frames", "Bare data frame", "012409"),
    template("Frames", "Message", "7e0801047374617274656403"),
    template("Frames", "Error message", "7e0c01056c6f7720626174746572798c"),
    template("Frames", "Binary", "7e09017d2a0000000001020304ea"),
    template("Frames", "Action", "7e0301120100eb"),
    template("Frames", "Action response", "7e03017d330100ea"),
    template("Acknowledgements", "ACK", "7e010201fc"),
    template("Acknowledgements", "NACK", "7e010202fb"),
    template("Acknowledgements", "BREAK", "7e010203fa"),
    template("Logger commands", "Get time", "7e02010207f5"),
    template("Logger commands", "Set time", "7e06010208607d5e953150"),
    template("Logger commands", "Get name", "7e02010209f3"),
    template("Logger commands", "Set name", "7e0801027d2a4d6561646f7795"),
    template("Logger commands", "Get version", "7e0201027d2def"),
    template("Logger commands", "Get interval", "7e0201020eee"),
    template("Logger commands", "Set interval", "7e0401020f3c00b1"),
    template("Logger commands", "Get time of next frame", "7e02010210ec"),
    template("Logger commands", "Start live data", "7e0201027d31eb"),
    template("Logger commands", "Stop live data or dump", "7e02010212ea"),
    template("Logger commands", "Seek", "7e0601027d33607d5e953145"),
    template("Logger commands", "Start dump", "7e02010214e8"),
    template("Logger commands", "Buffer operation", "7e0301021505e2"),
    template("Logger commands", "Erase all data", "7e0301021501e6"),
    template("Logger commands", "Get battery", "7e02010216e6"),
    template("Logger commands", "Get buffer information", "7e02010217e5"),
    template("Logger commands", "Get logging state", "7e02010218e4"),
    template("Logger commands", "Set logging state", "7e0301021901e2"),
    template("Logger commands", "Get channel names", "7e0201021ae2"),
    template("Logger commands", "Get channel units", "7e0201021be1"),
    template("Logger responses", "Time", "7e06010307607d5e953150"),
    template("Logger responses", "Time set", "7e06010308607d5e95314f"),
    template("Logger responses", "Name", "7e080103094d6561646f7795"),
    template("Logger responses", "Name set", "7e0801037d2a4d6561646f7794"),
    template("Logger responses", "Version", "7e0501037d2d312e3758"),
    template("Logger responses", "Interval", "7e0401030e3c00b1"),
    template("Logger responses", "Interval set", "7e0401030f3c00b0"),
    template("Logger responses", "Time of next frame", "7e06010310607d5e953147"),
    template("Logger responses", "Live data started", "7e0201037d31ea"),
    template("Logger responses", "Stopped", "7e02010312e9"),
    template("Logger responses", "Seek result", "7e0601037d33607d5e953144"),
    template("Logger responses", "Dump size", "7e0601031400100000d7"),
    template("Logger responses", "Buffer result", "7e0601031500040000e2"),
    template("Logger responses", "Battery", "7e06010316480fac7d2dd5"),
    template("Logger responses", "Buffer information", "7e15010317000000007800000000000000d00700000f3c004a"),
    template("Logger responses", "Logging state", "7e0301031800e3"),
    template("Logger responses", "Logging state set", "7e0301031901e1"),
    template("Logger responses", "Channel names", "7e0901031a74656d703b726816"),
    template("Logger responses", "Channel units", "7e0501031b433b253d"),
    template("Router", "Is ready", "7e0301023101ca"),
    template("Router", "Get buffered bytes", "7e0301023102c9"),
    template("Router", "Upload now", "7e0301023103c8"),
    template("Router", "Set name", "7e0801023104526f6f660031"),
    template("Router", "Set gateway", "7e0f010231050267772e6578616d706c6500cc"),
    template("Router", "Set password", "7e7d2d01023105046368616e67656d65008a"),
    template("Router", "State", "7e040103310100c9"),
    template("Router", "Buffered bytes", "7e070103310200020000c6"),
    template("Router", "Upload result", "7e040103310300c7"),
    template("Router", "Receipt", "7e04010331040eb8"),
    template("Switch", "Switch by serial line", "7e0601023001010000ca"),
    template("Switch", "Switch by radio", "0f02300a013c77ff"),
    template("Gateway commands", "Set name", "7e06010e01526f6f6659"),
    template("Gateway commands", "Apply template", "7e09010e02576561746865721e"),
    template("Gateway commands", "Set sampling interval", "7e06010e033c000000b1"),
    template("Gateway commands", "Set check delay", "7e06010e045802000092"),
    template("XBee", "TX16", "7e000b010100010001210000ac41ed"),
    template("XBee", "TX64", "7e007d310001007d33a200400000010001210000ac41f9"),
    template("XBee", "RX16", "7e000b81000c480001210000ac411b"),
    template("XBee", "RX64", "7e007d3180007d33a20040000001480001210000ac4132"),
    template("XBee", "TX status", "7e000389010075"),
    template("XBee", "Ask for the PAN ID", "7e00040801494469"),
    template("XBee", "PAN ID response", "7e000788014944000d04d8"),
    template("XBee", "I/O samples", "7e000e83000c48000106010001020003ff1b"),
    template("XBee", "Modem status", "7e00028a0075"),
];
