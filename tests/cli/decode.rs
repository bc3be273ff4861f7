//! Outputs, filters, notices and exit statuses.

use serde_json::json;

use crate::{GREETINGS, decode, in_tests, run};

#[test]
fn the_default_is_a_tree_with_the_notice_on_standard_error() {
    let finished = run(&["decode", "inputs/spaced.txt"], "");
    let line = finished.text().lines().find(|line| line.ends_with("kena.from")).unwrap();
    assert_eq!(line.split_whitespace().collect::<Vec<_>>(), ["2", "A1", "From", "address:", "1", "kena.from"]);
    assert!(finished.stderr.contains("129 bytes") && finished.stderr.contains("detected KEN-A"), "{}", finished.stderr);
}

#[test]
fn bytes_of_no_protocol_are_called_so() {
    let finished = run(&["decode", "--output", "jsonl"], [0xE3, 0x9C].repeat(200));
    assert!(finished.stderr.contains("no known protocol"), "{}", finished.stderr);
    assert!(finished.rows().iter().all(|row| row["kind"] == "noise"));
}

#[test]
fn a_json_row_has_the_stable_keys() {
    let rows = decode("bayeos", &["-", "--output", "jsonl"], "01 24 09").rows();
    let expected = json!({"index": 0, "kind": "frame", "protocol": "bayeos", "offset": 0, "length": 3, "hex": "012409",
        "valid": true, "time": null, "direction": null, "topic": null, "diagnostics": [],
        "samples": [{"source": "", "channel": "1", "value": 9, "unit": null, "time": null}]});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(rows[0].get(key), Some(value), "{key}"));
}

#[test]
fn a_filter_applies_to_every_output() {
    let second = |output| decode("kena", &["--filter", "kena.from == 2", "--output", output], GREETINGS);
    assert_eq!(second("hex").text(), "FB A2 B1 FD 48 69 FE\n");
    assert_eq!(second("raw").stdout, b"\xFB\xA2\xB1\xFDHi\xFE");
    assert_eq!(second("jsonl").rows().iter().map(|row| &row["index"]).collect::<Vec<_>>(), [1]);
    assert_eq!(second("table").text().lines().count(), 2);
    assert!(second("tree").text().starts_with("#1 "));
    assert!(second("stats").text().starts_with("1 frame, 0 bad, 7 bytes (of 2 frames"));
    assert_eq!(run(&["decode", "--output", "hex"], second("pcapng").stdout).text(), second("hex").text());
}

#[test]
fn samples_go_to_csv_without_formulas() {
    // Labelled 16-bit values: "=1" is -2, and then "T" is 7.
    let frames = "01 63 02 3D 31 FE FF\n01 63 01 54 07 00\n";
    let csv = |output| decode("bayeos", &["--output", output], frames);
    assert_eq!(csv("csv").text(), "index,time,source,channel,value,unit\n0,,,'=1,-2,\n1,,,T,7,\n");
    assert_eq!(csv("csv-wide").text(), "index,time,source,'=1,T\n0,,,-2,\n1,,,,7\n");
}

#[test]
fn hex_raw_and_pcapng_read_back() {
    for protocol in ["bayeos", "kena"] {
        let capture = &std::fs::read(in_tests(&format!("inputs/{protocol}-noisy.bin"))).unwrap()[..2000];
        let table = decode(protocol, &["--output", "table", "--filter", "valid"], capture);
        assert!(table.text().lines().count() > 40);
        for output in ["hex", "raw", "pcapng"] {
            let exported = decode(protocol, &["--output", output], capture).stdout;
            assert_eq!(decode(protocol, &["--output", "raw"], &exported).stdout, capture, "{protocol} as {output}");
            let frames = |input| decode(protocol, &["--output", "hex", "--filter", "valid"], input);
            assert_eq!(frames(&exported[..]).text(), frames(capture).text(), "{protocol} as {output}");
        }
    }
}

#[test]
fn check_looks_at_the_whole_input() {
    let status = |arguments: &[&str], input: &str| decode("kena", arguments, input).status;
    let (cut, noisy) = ("FB A1 B2 FD 48", &format!("{GREETINGS}00 11 22"));
    assert_eq!([status(&["--check"], GREETINGS), status(&[], cut), status(&[], noisy)], [0; 3]);
    assert_eq!([status(&["--check"], cut), status(&["--check", "--filter", "valid"], noisy)], [1; 2]);
}

#[test]
fn a_wrong_call_or_input_is_refused_with_its_cause() {
    for (arguments, words) in [
        (&["--protocol", "modbus"][..], "sensorlink"),
        (&["--input", "morse"], "raw"),
        (&["--output", "pdf"], "jsonl"),
        (&["--set", "turag.checksum"], "KEY=VALUE"),
        (&["--set", "turag.checksum=md5"], "xor"),
        (&["--set", "colour=red"], "there is no setting \"colour\""),
        (&["--filter", "valid && lenght > 3"], "did you mean length?\n  valid && lenght > 3\n           ^^^^^^\n"),
        (&["missing\u{1b}.bin"], "cannot read missing\\x1B.bin"),
        (&["inputs"], "cannot read inputs"),
    ] {
        let finished = run(&[&["decode"], arguments].concat(), GREETINGS);
        finished.assert_refused(words);
        assert_eq!(finished.stdout, b"");
    }
    run(&["decode"], "FB FD 41 FE\nFB FD 4O FE\n").assert_refused("line 2");
    run(&["decode"], "").assert_refused("empty");
}

#[test]
fn help_lists_protocols_formats_and_settings() {
    let help = run(&["decode", "--help"], "");
    for word in ["wilow", "KEN-A", "raw", "csv-wide", "turag.checksum=", "Exit status"] {
        assert!(help.text().contains(word), "{word}");
    }
}
