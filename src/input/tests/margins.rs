//! What stands round the bytes of a line never becomes data, and never takes data with it.

use super::examples::{assert_reads, stamp_at};
use super::*;

#[test]
fn short_messages_after_labels_are_read() {
    assert_reads(&[
        ("Request: 05 00 41\nResponse: 85\nRequest: 0505\nResponse: 8585", "hex", "050041 85 0505 8585"),
        ("Frame: 1234\nError 12 items\nFB F5", "hex", "fbf5"),
        ("Master: 05 53\nSlave: 8502", "hex", "0553 8502"),
        ("Frame 1: FB F5 FE\nFrame 2: FBFE\nFrame 3: 10", "hex", "fbf5fe fbfe 10"),
        ("Req: 0597\nResp: 85B1", "hex", "0597 85b1"),
        ("Ping: 12\nPong: 01 02\nPing: 03 04\nLength: 12", "hex", "12 0102 0304"),
    ]);
}

#[test]
fn a_column_is_left_out_and_the_reading_with_it_is_offered() {
    let columns = ["1200 -> ", "1200\t", "     1\t", "12:", "10:00:00:12 ", "10:00 -> ", "20260201100000 ", "a0: "];
    let addresses = ["Tx:000012-", "20000100 = ", "2000A100  ", "I (1234) uart: 0x3ffb4284   "];
    let lines = columns.iter().chain(&addresses).map(|column| format!("{column}FB F5 FE"));
    for line in lines.chain(["1234,FB,F5,FE", "FB F5 FE (3)", "FFFFFFFB FFFFFFF5 FFFFFFFE"].map(String::from)) {
        let loaded = load(&line);
        assert_eq!(
            (loaded.capture.bytes(), &loaded.alternatives[..]),
            (&[0xfb, 0xf5, 0xfe][..], &["hex"][..]),
            "{line}"
        );
    }
    assert_reads(&[("     9\tFB F5\n    10\t85", "log", "fbf5 85"), ("99999 FB F5\n100000 FE", "log", "fbf5 fe")]);
}

#[test]
fn row_numbers_that_count_up_are_left_out() {
    let numbered: String = (1..=12).map(|number| format!("{number} FB F5\n")).collect();
    let loaded = load(&numbered);
    assert_eq!((loaded.capture.bytes(), &loaded.alternatives[..]), (&[0xfb, 0xf5].repeat(12)[..], &["hex"][..]));
    assert_reads(&[
        ("1 FB F5\n1 FB F6", "hex", "01fbf5 01fbf6"),
        ("01 FB F5\n02 FB F6", "hex", "01fbf5 02fbf6"),
        ("1 24 9\n2 10 A", "hex", "012409 02100a"),
    ]);
}

#[test]
fn signed_bytes_that_run_together_are_pointed_out() {
    assert_eq!(load("FFFFFFFB48FFFFFFFE").remarks, ["1 line in which FFFFFF may be the sign of the next byte"]);
    assert_eq!([load("0122F6FFFFFFF5FFFFFF").remarks, load("01FFFFFFFF").remarks], [[""; 0]; 2]);
}

#[test]
fn notations_of_other_languages_give_their_bytes() {
    assert_reads(&[
        ("TX 0500 41\nRX 8501 02 03", "log", "050041 85010203"),
        ("db 0FBh, 0A1h, 48h\nmsg: DB 0xFB, 0xA1\nDB F5", "hex", "fba148 fba1 dbf5"),
        ("{\"0\":251,\"1\":161,\"2\":178}", "array", "fba1b2"),
        ("16#FB, 16#16, 16#B2", "hex", "fb16b2"),
        ("FFFFFFFB 48 5 FFFFFFFE", "log", "fb4805fe"),
        ("0x20000100 <buf>:\t0xfdb2a1fb\t0xfe6a6948", "hexdump", "fba1b2fd48696afe"),
        (r"r'\xfb\xf5'", "string", "fbf5"),
        ("0xFB, 0xF5, 10, 0xFE", "decimal", "fbf50afe"),
        ("00000000:   000002                             ...", "xxd", "020000"),
    ]);
}

#[test]
fn numbers_that_leave_their_meaning_open_offer_the_other() {
    let rows = [
        (" f5fb 01fe\n 0302", "od", "fbf5fe01 0203"),
        ("0000000 101 102 110\n0000003", "decimal", "65666e"),
        ("0000000 32 47 97\n0000003", "decimal", "202f61"),
        ("0x20000100:\t0xfdb2a1fb", "dump", "fdb2a1fb"),
    ];
    for (input, id, bytes) in rows {
        assert!(load(input).alternatives.contains(&id), "{input}");
        assert_eq!(outline(&read_as(input, Some(id)).unwrap().capture), bytes);
    }
}

#[test]
fn loggers_and_quotes_may_stand_before_lists_and_dumps() {
    let eight = "01 02 03 04 05 06 07 08";
    assert_reads(&[
        ("2026-02-01 10:00:00,120 - INFO - fb a1 fe", "log", "fba1fe"),
        ("10:00:00.1 -> 1200 FB F5", "arduino", "fbf5"),
        ("A: 05 00\nB: 85", "log", "0500 85"),
        ("\x1b]0;u@h: ~\x07u@h:~$ cat log\r\n\x1b(B\x1b[mFB B3\x082 FE\r\n", "hex", "fbb2fe"),
        ("[1234] FB F5 FE", "hex", "fbf5fe"),
        ("[00:00:01.000,250] <inf> main: rx\n    fb 48 69 fe      |.Hi.", "hex", "fb4869fe"),
        ("63 65 65 33  |cee3|", "hex", "63656533"),
        (&format!("98: {eight}\na0: 6c fe"), "dump", "01020304050607086cfe"),
        ("9: 01 02\n10: 03 04\n18: 05 06", "hex", "0102 0304 0506"),
        ("> 00000000  63 65 65 33    |cee3|\n> *\n> 00000008", "hexdump", "6365653363656533"),
        (&format!("10:00:00.1 TX 0000  {eight}\n10:00:00.1 TX 0008  50 fe"), "wireshark", "010203040506070850fe"),
        ("I (12) uart: 0x3ffb4280   fb 48  |.H|\nI (15) uart: 0x3ffb4280   69 fe  |i.|", "hexdump", "fb48 69fe"),
        ("000000.000 TX   0000  FB 48 69 FE      .Hi.", "wireshark", "fb4869fe"),
        ("00000000`0012ff40  fb 48 69 fe      .Hi.", "dump", "fb4869fe"),
        ("Offset(d) 00 01 02 03 04 05 06 07 08 09 10\n00000000  FB 48  .H", "dump", "fb48"),
    ]);
}

#[test]
fn each_message_has_its_own_time_and_direction() {
    let rows = [
        ("Sent to 12: FB F5\nGot from 12: FB F6", 2, ""),
        ("TX: FB F5\nFE", 2, "tx"),
        ("TX:\nFB F5\nReply:\nFB F6", 2, ""),
        ("TX test log\nFB F5", 0, ""),
        ("[10:00:00.100] RX\nFB F5 FE", 0, "10:00:00.100 rx"),
        ("10:00:00.120 RX b'\\xfb'\n10:00:00.220 TX b'\\xfb'", 1, "10:00:00.220 tx"),
        ("Sent: b'\\xfb'\nReceived: b'\\xfb'", 1, "rx"),
        ("TX \\xfbA\nRX \\xfbB", 2, "rx"),
        ("10:00:00.120 RX [251, 245]", 0, "10:00:00.120 rx"),
        ("TX <Buffer 01>\nRX <Buffer 02>", 1, "rx"),
        ("TX:\n00000000: fbf5  ..\nRX:\n00000000: fbf6  ..", 2, "rx"),
        ("> 10:00:00.120 FB F5", 0, "10:00:00.120"),
        ("2026-02-01 10:00:00 +0200 FB F5 FE", 0, "2026-02-01T08:00:00.000Z"),
    ];
    for (input, offset, stamp) in rows {
        assert_eq!(stamp_at(input, offset), stamp, "{input}");
    }
}

#[test]
fn a_column_that_comes_after_the_format_was_decided_is_refused() {
    let mut stream = Stream::new(None, None, &[]).unwrap();
    stream.feed(b"FB F5\n").and_then(|()| stream.quiet()).unwrap();
    assert_eq!(stream.feed(b"1200 FB FA\n").unwrap_err().place, Some((2, 1)));
}

#[test]
fn a_live_list_may_gain_times_and_arrows() {
    let mut stream = Stream::new(None, None, &[]).unwrap();
    stream.feed(b"> FB F5\n").and_then(|()| stream.quiet()).unwrap();
    stream.feed(b"10:00:00 < FB FA\n> FE\n").unwrap();
    let capture = stream.finish().unwrap().capture;
    assert_eq!(outline(&capture), "fbf5 fbfa fe");
    assert_eq!([2, 4].map(|at| capture.mark_at(at).direction.map(|way| way.name())), [Some("rx"), Some("tx")]);
}
