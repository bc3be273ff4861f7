//! Inputs as people have them, each with the reading that its author meant.

use super::*;

/// Each row is an input, its format, and its `outline`.
#[track_caller]
pub fn assert_reads(rows: &[(&str, &str, &str)]) {
    let got = |input| read_as(input, None).map(|loaded| (loaded.format, outline(&loaded.capture)));
    let wrong = rows.iter().filter(|(input, format, bytes)| got(input) != Ok((format, bytes.to_string())));
    let wrong: Vec<String> = wrong.map(|(input, ..)| format!("{input:?} gave {:?}", got(input))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The time, direction and topic of the byte at `offset`.
pub fn stamp_at(input: &str, offset: u64) -> String {
    let capture = load(input).capture;
    let stamp = capture.stamp_of(&capture.mark_at(offset));
    let parts = [stamp.time.map(|time| time.to_string()), stamp.direction.map(|way| way.name().into())];
    parts.into_iter().chain([stamp.topic.map(String::from)]).flatten().collect::<Vec<_>>().join(" ")
}

fn events(input: &str) -> Vec<(u64, String, bool)> {
    load(input).capture.events().iter().map(|event| (event.offset, event.text.clone(), event.loses_bytes)).collect()
}

#[test]
fn lists_take_any_notation() {
    assert_reads(&[
        ("$FB $5 0FEh &H01 %02 0x410x42", "hex", "fb05fe01024142"),
        ("FB.01.02\nfb/f5/fe", "hex", "fb0102 fbf5fe"),
        ("<FB><F5>\n[7e, 00, 05]\n[FB] [01]", "hex", "fbf5 7e0005 fb01"),
        ("\\xFB, \\x01, \\xFE", "hex", "fb01fe"),
        ("0xFBF5FE", "hex", "fbf5fe"),
        ("55EE 00 08 2A\n55EE 00 08 2B", "hex", "55ee00082a 55ee00082b"),
        ("bytes.fromhex('fb f5 fe')", "hex", "fbf5fe"),
        ("b'fbf5fe'", "hex", "fbf5fe"),
        ("0x01, 0x02,\n0x03\n0x04", "hex", "010203 04"),
        ("10:20:30\n10:20:30:40", "hex", "102030 10203040"),
        ("1. FB F5\n2) FB FA\n[3] 01 02\n4: 03 04", "hex", "fbf5 fbfa 0102 0304"),
        ("Frame 1: FB F5\nGot: 01 02\nGot: FE", "hex", "fbf5 0102 fe"),
        ("FB /* start\n 12 34 */ F5 // 56", "hex", "fb f5"),
        ("- FB F5\n* FB FA\n|---|---|", "hex", "fbf5 fbfa"),
        ("Buffer[3]> 1-136-9", "decimal", "018809"),
        ("001 036 009", "decimal", "012409"),
        ("<<251,245,254>>", "decimal", "fbf5fe"),
        ("11111011 0b00000001", "bits", "fb01"),
    ]);
}

#[test]
fn titles_never_become_bytes() {
    let titles = [
        "Date: 2026-01-02",
        "2026-01-02 10:00:00",
        "Started at 10:00:00",
        "Baud: 9600",
        "Port: 3",
        "Host 192.168.1.10",
        "Frame 12",
        "21.5",
        "Time [s]",
        "Capture [1]",
        "Bob's capture",
        "I/O test 12",
        "2026 report",
        "$ cat 01 02 03",
        "C:\\logs\\123.txt",
        "Capture",
    ];
    for title in titles {
        for body in
            ["FB F5 FE", "251 245 254", "{0xfb, 0xf5, 0xfe}", "+/X+", "00000000: fbf5 fe    ...", "b'\\xfb\\xf5\\xfe'"]
        {
            let loaded = load(format!("{title}\n{body}\n"));
            assert_eq!(loaded.capture.bytes(), [0xfb, 0xf5, 0xfe], "{title} before {body}");
            assert_eq!(loaded.ignored.first().map(|(line, _)| *line), Some(1), "{title} before {body}");
        }
    }
}

#[test]
fn arrays_are_read_as_their_language_means_them() {
    assert_reads(&[
        ("const A: [u8; 3] = [0xFBu8, 0b101, 10];", "array", "fb050a"),
        ("let a = vec![\n  1,\n  2, // 3\n];\nlet b = &[b'A', b'\\n'];", "array", "0102 410a"),
        ("byte[] a = new byte[] {(byte) 0xfb, -11, 010};", "array", "fbf508"),
        ("uint8_t a[2][2] =\n{\n {1, 2},\n {'\\x03', 4},\n};\nunsigned a_len = 4;", "array", "0102 0304"),
        ("char a[] = {'\\x02', 'A'};", "array", "0241"),
        ("data := []byte{0x01, 0x02}", "array", "0102"),
        ("[126 0 5]\n[1 2]", "array", "7e0005 0102"),
        ("Uint8Array(3) [ 1, 2, 3 ]", "array", "010203"),
        ("{\n \"type\": \"Buffer\",\n \"data\": [\n  1,\n  20\n ]\n}", "array", "0114"),
        ("```c\nuint8_t a[] = {1};\n```", "array", "01"),
    ]);
}

#[test]
fn strings_hold_characters_and_escapes() {
    assert_reads(&[
        (r"b'~\x00\x05\nA2\xff\x017'", "string", "7e00050a4132ff0137"),
        ("b'A'\nb\"'\"", "string", "41 27"),
        ("char m[] = \"\\x01\" \"A\"\n  \"\\0017\";\nchar n[] = \"\\x02\";", "string", "01410137 02"),
        ("s = Serial('COM3')\ns.write(b'\\x01' + b'\\x02')  # b'\\x03'", "string", "0102"),
        ("[b'\\x01A', b'\\x02']", "string", "0141 02"),
        (r"\xfbbe ef\x01", "string", "fb626520656601"),
        ("<Buffer 01 02> <Buffer 03\n04>", "node", "0102 0304"),
        ("ASQJ\nAQIDBA==\n//8=", "base64", "012409 01020304 ffff"),
        ("\"-_X--_r-AQ==\"", "base64", "fbf5fefbfafe01"),
    ]);
}

#[test]
fn dumps_find_their_text_column_and_check_their_offsets() {
    let ruler = "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F";
    let sixteen = "61 62 20 31 32 20 61 62 20 31 32 20 61 62 20 31";
    let hex = sixteen.replace(' ', "");
    assert_reads(&[
        ("00000000: 6361 6665                                cafe", "xxd", "63616665"),
        ("0000   61 62                                             ab", "wireshark", "6162"),
        // A byte was edited, so the text no longer spells it.
        ("0000   61 63                                             ab", "wireshark", "6163"),
        // A web page has collapsed the spaces.
        (&format!("0000 {sixteen} ab 12 ab 12 ab 1\n0010 31 32 12"), "wireshark", &format!("{hex}3132")),
        ("0000000 30 30 00\n0000003", "od", "303000"),
        ("0000  01 02  ..\n\n0000  03  .", "wireshark", "0102 03"),
        ("20000010: 01 02 03 04\n20000014: 05", "xxd", "0102030405"),
        ("\t0x0000:  4500 0054  E..T\n\t0x0004:  01         .", "dump", "4500005401"),
        ("0000 - 16 03 01 02 00 01 00 01-fc 03   ..........", "wireshark", "1603010200010001fc03"),
        (
            &format!("   Path: C:\\a.bin\n\n           {ruler}\n\n00000000   FB A0 41     û\u{a0}A"),
            "powershell",
            "fba041",
        ),
        (
            &format!(
                "   Label: a\n\n  Offset Bytes Ascii\n     {ruler}\n  ------ -----\n\
                 0000000000000000 {sixteen} ab 12 ab 12 ab 1\n0000000000000010 31 32{:43}12",
                ""
            ),
            "powershell",
            &format!("{hex}3132"),
        ),
        (&format!("Offset(h) {ruler}  Decoded text\n00000000  FB F5 FE      ûõþ"), "dump", "fbf5fe"),
    ]);
}

#[test]
fn logs_keep_times_directions_and_topics() {
    let rows = [
        ("10:00:00.120 -> boot\n10:00:01.121 -> 7E 0 5 A", 0, "10:00:01.121"),
        ("23:59:59.000 -> 01 02\n00:00:01.000 -> 03 04", 2, "24:00:01.000"),
        ("01.02.2026 10:00:00.120 [TX] - 7E 00 ", 0, "2026-02-01T10:00:00.120 tx"),
        ("11-Aug-18 10:00:00.134 [RX] - 41 ", 0, "2018-08-11T10:00:00.134 rx"),
        ("1/2/2026 1:00:00.5 PM [RX] - 41\n13/2/2026 1:00:00.5 PM [RX] - 41", 0, "2026-02-01T13:00:00.500 rx"),
        ("[2026-01-02T10:00:00+01:00] uart rx: 01 02", 0, "2026-01-02T09:00:00.000Z rx"),
        ("TX 05 97\nRX: 85", 2, "rx"),
        ("> 05 97\n< 85 B1", 0, "tx"),
        ("time;data\n0,250;FB F5\n1,500;FB FA", 2, "00:00:01.500"),
        ("1767261600,7E00050A1767261601,4132FF0137", 4, "2026-01-01T10:00:01.000Z"),
        ("695645A0,7E00050A695645A1,4132FF0137", 4, "2026-01-01T10:00:01.000Z"),
        ("\"01.01.2026 10:00:00\",7E0A\"01.01.2026 10:00:01\",41", 2, "2026-01-01T10:00:01.000"),
        ("< 2026/01/01 10:00:00.000053923  length=1 from=0 to=0\n 7e", 0, "2026-01-01T10:00:00.053923 rx"),
        ("> 2026/01/01 10:00:00.153923000  length=1 from=0 to=0\n 7e", 0, "2026-01-01T10:00:00.153923 tx"),
        ("[pid  12] 10:00:00.129673 write(3, \"A\", 1) = 1", 0, "10:00:00.129673 tx"),
        ("7 read(3,  <unfinished ...>\n8 write(1, \"A\", 1) = 1\n7 <... read resumed>\"B\", 9) = 1", 1, "rx fd 3"),
        ("1287-1357 uart-1: tx-data: 05", 0, "tx"),
        ("Time [s];Value;Parity Error;Framing Error\n0,0012;0x7E;;\n1,2868e-3;0x00;;", 1, "00:00:00.001286800"),
        ("name,type,start_time,duration,data\nBus RX,data,-0.5,0.1,0x01", 0, "-00:00:00.500 rx"),
        ("my site/00AA 12 7e00\nAABB/0 01", 0, "my site/00AA 12"),
        ("1767261600.250000000 a/SENSOR 7e 00 05", 2, "2026-01-01T10:00:00.250Z a/SENSOR"),
        ("sensors 7e0005", 0, "sensors"),
    ];
    for (input, offset, stamp) in rows {
        assert_eq!(stamp_at(input, offset), stamp, "{input}");
    }
}

#[test]
fn logs_give_their_bytes_and_nothing_else() {
    let table = "name,type,start_time,duration,\"data\"\n";
    let record = |value: &str| format!("\"Async Serial\",\"data\",0.1,0.1,\"{value}\"\n");
    let characters = ["A", "2", "\n", "\r", ",", "\"\"", " ", "\\x7F", "\\0"].map(record).concat();
    assert_reads(&[
        (&format!("{table}{characters}"), "saleae", "41320a0d2c22207f00"),
        ("Time [s],Value\n0.1,126\n0.2,5", "saleae", "7e05"),
        ("uart-1: Start bit\nuart-1: 0\nuart-1: 1\nuart-1: 7E\nuart-1: Stop bit\nuart-1: 01", "sigrok", "7e01"),
        ("> 2026/01/01 10:00:00.1  length=3 from=0 to=2\n 31 0a     1.\n 32        2\n--", "socat", "310a32"),
        ("write(3, \"ABC\", 3) = 2\nread(3, 0x7ffd, 9) = -1 EAGAIN\n+++ exited with 0 +++", "strace", "4142"),
        ("writev(3, [{iov_base=\"A\", iov_len=1}, {iov_base=\"\\1\", iov_len=1}], 2) = 2", "strace", "4101"),
        ("1767261600,7E0A1767261601,410D1767261602,", "realterm", "7e0a410d"),
        ("a/b 0102\na/b \na/c 03", "mosquitto", "0102 03"),
        ("10:00:00.120 -> 251 5", "arduino", "fb05"),
    ]);
    assert!(load("a/b 0102").capture.marks().iter().all(|mark| mark.boundary == Boundary::Message));
}

#[test]
fn what_a_log_lost_or_saw_go_wrong_is_an_event() {
    let lost = |input| events(input).into_iter().map(|(at, text, loses)| (at, text[..9].to_string(), loses));
    assert!(lost("read(0, \"\\x00\\x01\"..., 64) = 40").eq([(2, "38 bytes ".into(), true)]));
    assert!(lost("<Buffer 01 02 ... 79 more bytes>").eq([(2, "79 bytes ".into(), true)]));
    assert!(lost("> 2026/01/01 10:00:00.1  length=12 from=0 to=11\n 01 02").eq([(2, "10 bytes ".into(), true)]));
    let export = "Time [s],Value,Parity Error,Framing Error\n0.1,0x7E,,\n0.2,0x00,,Error\n0.3,0x01,Error,";
    assert_eq!(events(export), [(2, "Framing error".into(), false), (3, "Parity error".into(), false)]);
    assert_eq!(events("uart-1: 7E\nuart-1: Frame error"), [(1, "Frame error".into(), false)]);
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let text = "Kühlraum 2\nFB-F5 FE\nFB FA FE\n";
    let typeset = text.replace(' ', "\u{a0}").replace('-', "–");
    let saved = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{typeset}").into_bytes(),
        format!("{text}\x1a").into_bytes(),
        format!("{text}{:64}\0", "").into_bytes(),
        text.replace("FA", "\x1b[1;32mＦＡ\x1b[0m\u{200b}").into_bytes(),
        b"K\xfchlraum 2\r\nFB\x96F5\xa0FE\r\nFB FA FE".to_vec(),
        b"\xd2\xe5\xf1\xf2\r\nFB F5 FE\r\nFB FA FE".to_vec(),
        utf16(&format!("\u{feff}🙂 {typeset}"), false),
        utf16(&format!("\u{feff}{text}"), true),
        utf16(text, false),
        utf16(text, true),
    ];
    for bytes in saved {
        let loaded = load(&bytes);
        assert_eq!((outline(&loaded.capture).as_str(), loaded.ignored.len()), ("fbf5fe fbfafe", 1), "{bytes:?}");
        assert!(!is_raw(Source { bytes: &bytes, name: None }, &[]));
    }
}

#[test]
fn binary_is_raw_even_when_mostly_printable() {
    let files: [&[u8]; 8] = [
        b"\xfb\xf5\xfe",
        b"\xfb\xfdT1,+21.50,C\xfe\xfb\xfdT2,+21.75,C\xfe",
        b"\xfb\xfd12 34 56 78\n9A BC DE F0\n\xfe",
        b"boot v2.1\r\nradio ok\r\n\xfb\xfdhello\xfe",
        b"01 02 03 04 05 06 07\x01",
        b"\xff\xfe\x81\x92\xa3\xb4",
        b"A\0G\0J\0H\0K\0",
        b"\xa0A",
    ];
    for bytes in files {
        let loaded = load(bytes);
        assert_eq!((loaded.format, &loaded.capture), ("raw", &Capture::from_bytes(bytes.into())));
    }
}

#[test]
fn the_notice_says_how_the_input_was_read() {
    let notices = [
        ("Bench 2\n00000000  fb f5 fe    |...|\n00000003", "hexdump -C, 3 bytes, 1 title line ignored"),
        ("10-20-30", "hex, 3 bytes; could also be read as decimal"),
        ("[10, 20, 30]", "array, 3 bytes; could also be read as hex"),
        ("FB F5 FE # ok\nradio off", "hex, 3 bytes, 1 comment ignored, 1 text line ignored"),
        ("FB 05 F", "hex, 3 bytes, 1 lone digit among padded bytes"),
        ("1/2/2026 10:00:00.1 [RX] - 4A", "Docklight log, 1 byte, dates read as month/day/year"),
        ("0000000 0000 0000\n*\n0000100", "hexdump, 256 bytes; could also be read as od"),
    ];
    for (input, notice) in notices {
        assert_eq!(load(input).notice(), notice);
    }
    assert_eq!(read_as("10-20-30", Some("decimal")).unwrap().capture.bytes(), [10, 20, 30]);
    assert_eq!(read_as("FB", Some("raw")).unwrap().capture.bytes(), b"FB");
}

#[test]
fn ignored_text_is_counted_in_full_and_kept_in_part() {
    let loaded = load(format!("{}FB", format!("{}\u{9b}\n", "word ".repeat(45)).repeat(250)));
    assert_eq!(loaded.remarks, ["250 title lines ignored"]);
    assert_eq!(loaded.ignored.len(), 200);
    assert!(loaded.ignored.iter().all(|(_, text)| text.chars().count() == 201));
}
