//! JSON lines in, hex out.

use crate::{GREETINGS, decode, run};

#[test]
fn decoded_rows_encode_to_their_bytes_with_noise_and_filler() {
    let rows = decode("kena", &["--output", "jsonl"], format!("00 11 22\nF3 F3\n{GREETINGS}"));
    let input = format!("\u{feff}{}\r\n{{\"kind\": \"event\", \"protocol\": null, \"hex\": \"\"}}", rows.text());
    assert_eq!(run(&["encode"], input).text(), "001122\nf3f3\nfba1b2fd4869fe\nfba2b1fd4869fe\n");
}

#[test]
fn an_edited_value_gets_a_fresh_checksum() {
    // BaySerial's checksum is FF minus the sum of the API id and the frame.
    let rows = decode("bayeos", &["--output", "jsonl"], "7E 03 01 01 24 09 D0");
    let edited = rows.text().replace("\"value\":9,", "\"value\":32,");
    assert_eq!(run(&["encode"], edited).text(), "7e0301012420b9\n");
}

#[test]
fn a_refusal_names_the_line_and_field_after_the_lines_before_it() {
    let rows = decode("bayeos", &["--output", "jsonl"], "01 24 09");
    let finished =
        run(&["encode"], format!("{}\n{}", rows.text(), rows.text().replace("\"value\":9,", "\"value\":256,")));
    finished.assert_refused("line 3: bayeos.value: ");
    assert_eq!(finished.stdout, b"012409\n");
}

#[test]
fn a_malformed_line_is_refused() {
    for (line, words) in [
        ("{\"protocol\": \"kena\",", "at column 20"),
        ("7", "an object with"),
        ("{\"fields\": []}", "\"protocol\" is missing"),
        ("{\"protocol\": \"kena\"}", "\"fields\" is missing"),
        ("{\"protocol\": \"\\u001b\", \"fields\": []}", "there is no protocol \"\\x1B\""),
        ("{\"kind\": \"noise\", \"hex\": \"7\"}", "pairs of hex digits"),
        ("{\"kind\": \"packet\"}", "choose from frame"),
    ] {
        run(&["encode"], line).assert_refused(words);
    }
    run(&["encode", "--set", "colour=red"], "").assert_refused("no setting");
}
