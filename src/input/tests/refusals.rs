//! Bad input is refused with its place and its likely cause, and no input panics.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testkit::for_seeded;

#[test]
fn errors_name_the_place_and_the_cause() {
    let rows = [
        ("FBF50FE", (1, 1), "odd run of 7"),
        ("FB FD 41 FE\nFB FD 4O FE", (2, 8), "letter O"),
        ("4O\nFB F5", (1, 2), "letter O"),
        ("FB F5\nFB ZZ", (2, 4), "not a hex digit"),
        ("FB\u{a0}FС F5", (1, 5), "not an ASCII character"),
        ("eO:65:2e:1e", (1, 2), "letter O"),
        ("FB:FD:4O:FE", (1, 8), "letter O"),
        ("Data: FB F5 FG", (1, 14), "not a hex digit"),
        ("FB F5 FE is what the device sent to me", (1, 10), "not a hex digit"),
        ("FBF5 FEFB F", (1, 11), "odd digit"),
        ("FB ?? FE", (1, 4), "not a hex digit"),
        ("FB F5 ... FE", (1, 7), "left out"),
        ("01 02 3.5 04", (1, 7), "decimal point"),
        ("12, -5, 100", (1, 5), "negative"),
        ("251 256 3", (1, 5), "over 255"),
        ("0x01 0x1FF", (1, 6), "over 255"),
        ("[1, 20, 1000]", (1, 9), "over 255"),
        ("a[] = {0x01,\n  0x1G};", (2, 6), "not a hex digit"),
        ("a[] = {START, 0x01, 0x02};", (1, 8), "not a number"),
        ("a[] = {0x01 | 0x80};", (1, 13), "expression"),
        ("a[] = {0x01, 0x02,", (1, 7), "never closed"),
        ("{\"data\": [1, null, 3]}", (1, 14), "not a number"),
        ("Time [s],Value\n#DIV/0!,0x7E", (2, 1), "not a time"),
        ("b'\\x01\\xZZ'", (1, 7), "escape"),
        ("b'\\x01\\x02", (1, 3), "never closed"),
        ("b'\\x01é'", (1, 7), "not one byte"),
        ("b'\\x00' * 4", (1, 9), "repeated"),
        ("b'\\x01'\nFB F5 FE", (2, 1), "outside"),
        ("<Buffer 01 02", (1, 1), "never closed"),
        ("+4qhsv1iZSBlZiAwMCAxM", (1, 22), "mid-byte"),
        (" 00 00 00 00\n*\n 01", (2, 1), "repeated rows"),
        ("00000000: 0102  ..\n00000004: 0304  ..", (2, 1), "end at 00000002"),
        ("00000000: 0102 03O4  ....", (1, 18), "letter O"),
        ("00000000: 0102 0304  ....\n0000000O: 0102 0304  ....", (2, 1), "not a row"),
        ("0000000 01 02\n0000003", (2, 1), "end at 0000002"),
        ("0000000 0201 0403\n0000003", (2, 1), "end at 0000004"),
        ("00000000  00 00  |..|\n*", (2, 1), "no offset follows"),
        ("00000000  00 00  |..|\n*\nfffffff0", (2, 1), "limit of 64 MiB"),
        ("Ping: 05 53\nPong: 8502", (2, 7), "bytes or a number"),
        ("Out> 05 53\nIn> 8502", (2, 5), "bytes or a number"),
        ("FB F5 FE\n\x1b]FB F5\nFE", (2, 1), "binary"),
        ("10:00 FB F5 FE", (1, 1), "may be a time"),
        ("123#FBF5", (1, 1), "odd"),
        ("12#FBF5", (1, 3), "not a hex digit"),
        ("{\"0\":251,\"2\":161}", (1, 10), "index 1"),
        ("00: 01 02 03 04 05 06 07 08\n10: 6c fe", (2, 1), "end at 08"),
        ("[  12.300000] 00000000: 01 02\n[  12.300100] 00000020: 50 fe", (2, 15), "end at 00000002"),
        ("FB F5 FE ...", (1, 10), "left out"),
        ("a/b 0102\na/b 01023", (2, 5), "odd"),
        ("a/b 0102\na/b hello", (2, 5), "%x"),
        ("uart-1: 7E\nuart-1: 126", (2, 9), "format=hex"),
        ("Time [s],Value\n0.1,0x7E\n0.2,0x17E", (3, 5), "not one byte"),
        ("Time [s],Value\nn/a,0x7E", (2, 1), "not a time"),
        ("> 2026/01/01 10:00:00.1  length=1 from=0 to=0\n 01 02", (2, 2), "length="),
        ("1767261600,7E0A1767261601,413", (1, 27), "odd"),
    ];
    let fits = |(input, place, cause): &&(&str, _, &str)| {
        read_as(input, None).is_err_and(|error| error.place == Some(*place) && error.message.contains(cause))
    };
    let got = |input| read_as(input, None).map(|loaded| (loaded.format, outline(&loaded.capture)));
    let wrong: Vec<_> =
        rows.iter().filter(|row| !fits(row)).map(|row| format!("{:?} gave {:?}", row.0, got(row.0))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_fault_in_a_code_page_does_not_make_the_text_raw() {
    let error = read_as(b"FB F5 FE\nFB FA FE gr\xfc\xdf\nFB F5 FE\n", None).unwrap_err();
    assert_eq!(error.place, Some((2, 10)));
}

#[test]
fn input_without_bytes_says_what_to_do() {
    let message = |input: &str, format| read_as(input, format).expect_err(input).to_string();
    for prose in ["Hello", "test", "Dear Bob,\nhere is the log from 12 May, see [1].\nThanks", "T1,+21.50,Celsius now"]
    {
        assert!(message(prose, None).contains("\"raw\""), "{prose}");
    }
    for (input, format) in [("", None), (" \r\n\t", None), ("\u{feff}", None), ("", Some("raw")), ("\n", Some("xxd"))] {
        assert_eq!(message(input, format), "the input is empty");
    }
    let unknown = message("FB", Some("hexx"));
    assert!(unknown.contains("\"hexx\"") && formats(&[]).iter().all(|(id, _)| unknown.contains(id)), "{unknown}");
}

/// Pieces of every format's syntax, so that random text gets deep into each reader.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    " ", " ", "  ", "\n", "\n", "\r", "\t", ",", ";", ":", "-", ".", "/", "|", "=", "*", "#", "(", ")", "[", "]",
    "{", "}", "<", ">", "'", "\"", "\\", "\\x", "0x", "b'", "/*", "*/", "...", "0", "00", "7E", "fb", "0A", "251",
    "0000", "é", "–", "🙂", "0000000 ", "00000000: ", "00000010  ", "ffffffffffffffff", "99999999999999999999",
    "10:00:00", ".120", " -> ", "01.02.2026 ", "2026-01-02T", "+01:00", "1767261600,", "[TX] - ", "a/b ",
    "uart-1: ", "read(3, \"", "\"..., 64) = ", "iov_base=\"", "<Buffer ", "Time [s],Value\n",
    "name,type,start_time,data\n", "> length=2 from=0\n", "AQ==", "Data",
];

#[test]
fn no_text_panics_any_reader() {
    let ids: Vec<Option<&str>> = formats(&[]).into_iter().map(|(id, _)| Some(id)).chain([None]).collect();
    for_seeded(100, vec(select(PIECES), 0..24), |pieces| {
        let text = pieces.concat();
        for id in &ids {
            match read_as(&text, *id) {
                Ok(loaded) => assert!(!loaded.capture.is_empty() && !loaded.notice().contains(char::is_control)),
                Err(error) => assert!(!error.message.contains(char::is_control), "{error:?}"),
            }
        }
    });
    for_seeded(300, vec(any::<u8>(), 1..40), |bytes| {
        let is_read_raw = read_as(&bytes, None).is_ok_and(|loaded| loaded.format == "raw");
        assert!(is_read_raw || !is_raw(Source { bytes: &bytes, name: None }, &[]));
    });
}
