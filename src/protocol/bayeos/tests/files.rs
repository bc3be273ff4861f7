//! Dumps, spool files and POST bodies.

use proptest::prelude::*;
use proptest::sample::Index as Pick;

use super::{PROTOCOL, outline, serial};
use crate::analysis::open::open;
use crate::input::{Loaded, Source};
use crate::model::{Row, RowKind, Time};
use crate::testkit::properties::rows_of;
use crate::testkit::{for_seeded, hex, settings, stream_file};

/// 2024-01-01T00:00:00Z in seconds since 2000.
const NEW_YEAR: u32 = 757_382_400;

fn frame(number: u32) -> Vec<u8> {
    [&[1, 0x21][..], &(number as f32).to_le_bytes(), &(20.0 + number as f32 / 7.0).to_le_bytes()].concat()
}

fn record(time: u32, frame: &[u8]) -> Vec<u8> {
    [&time.to_le_bytes()[..], &[frame.len() as u8], frame].concat()
}

/// Records of 15 bytes, a minute apart.
fn dump(start: u32, count: u32) -> Vec<u8> {
    (0..count).flat_map(|number| record(start + 60 * number, &frame(number))).collect()
}

fn read(bytes: &[u8], name: &str, format: Option<&str>) -> (Loaded, Vec<Row>) {
    let loaded = open(Source { bytes, name: Some(name) }, format).unwrap();
    let rows = rows_of(&PROTOCOL, &loaded.capture, &settings(&[("bayeos.link", "bare")]));
    (loaded, rows)
}

fn claimant(bytes: &[u8], name: Option<&str>) -> Option<&'static str> {
    PROTOCOL.files.iter().find(|format| (format.recognise)(Source { bytes, name })).map(|format| format.id)
}

#[test]
fn a_dump_gives_its_records_times_and_origin() {
    let named = [b"\x0b\xa1\xe0\x50\x04Roof", &dump(NEW_YEAR, 3)[..]].concat();
    for (bytes, name, format, origin) in [
        (dump(NEW_YEAR, 3), "Plot_7_2024-01-02-10-00-00.db", "bayeos-db", "Plot_7"),
        (dump(NEW_YEAR, 3), "Plot_2024-01-02_10-00-00.DB", "bayeos-db", "Plot"),
        (dump(NEW_YEAR, 3), "download", "bayeos-db", ""),
        (named, "download", "bayeos-bdb", "Roof"),
    ] {
        let (loaded, rows) = read(&bytes, name, None);
        assert_eq!((loaded.format, loaded.protocol, loaded.remarks.len(), rows.len()), (format, Some("bayeos"), 0, 3));
        let sample = &rows[2].samples[0];
        assert_eq!((&*sample.source, sample.time), (origin, Time::unix_seconds(1_704_067_200 + 120)));
    }
}

#[test]
fn a_dump_that_loses_alignment_keeps_every_untouched_record() {
    let damage = (any::<Pick>(), 0..40usize, prop::collection::vec(any::<u8>(), 0..40));
    for_seeded(200, damage, |(pick, removed, inserted)| {
        let mut bytes = dump(NEW_YEAR, 24);
        let at = pick.index(bytes.len() - removed);
        bytes.splice(at..at + removed, inserted);
        let rows = read(&bytes, "bayeos.db", None).1;
        for number in (0..24).filter(|number| (number + 1) * 15 <= at || number * 15 >= at + removed) {
            assert!(rows.iter().any(|row| row.valid && row.bytes == frame(number as u32)), "record {number} is lost");
        }
        assert!(rows.iter().filter(|row| row.valid).count() <= 24);
    });
}

#[test]
fn a_long_damaged_dump_is_read_as_it_arrives_with_the_same_result() {
    let damage = prop::collection::vec((any::<Pick>(), 0..40usize, prop::collection::vec(any::<u8>(), 0..2000)), 20);
    for_seeded(4, damage, |damage| {
        let mut bytes = dump(NEW_YEAR, 9000);
        for (pick, removed, inserted) in damage {
            let at = pick.index(bytes.len() - removed);
            bytes.splice(at..at + removed, inserted);
        }
        let whole = read(&bytes, "x", Some("bayeos-db")).0;
        for chunk in [1, 777] {
            let (early, loaded) = stream_file(&bytes, "bayeos-db", chunk);
            assert!(loaded == whole && early + 1000 > whole.capture.end());
        }
    });
}

#[test]
fn unplaced_bytes_are_noise_with_a_remark() {
    let whole = dump(NEW_YEAR, 8);
    let (loaded, rows) = read(&[&whole[..45], &hex("7e64010af8020000"), &whole[45..112]].concat(), "x", None);
    let noise: Vec<_> = outline(&rows).into_iter().filter(|row| !row.starts_with("ok")).collect();
    assert_eq!(noise, ["noise 7e64010af8020000", "noise a4be242d0a0121"]);
    assert_eq!(loaded.remarks[0], "no whole record in the last 7 bytes, from byte 113");
    assert!(loaded.remarks[1].starts_with("alignment lost in 1 place from byte 45: 8 bytes"));
}

#[test]
fn a_damaged_frame_in_step_stays_a_record() {
    let erased = record(NEW_YEAR + 200, &[0xff; 10]).repeat(2);
    let rows = read(&[dump(NEW_YEAR, 3), erased, dump(NEW_YEAR + 300, 3)].concat(), "bayeos.db", None).1;
    assert!(rows.iter().all(|row| row.kind == RowKind::Frame));
    assert_eq!(
        rows.iter().map(|row| row.valid).collect::<Vec<_>>(),
        [true, true, true, false, false, true, true, true]
    );
}

#[test]
fn an_odd_clock_gets_a_remark_and_can_be_read_otherwise() {
    for (start, as_stored, format, otherwise) in [
        (1500, "2000-01-01T00:25:00.000Z", "bayeos-db-uptime", "00:00:01.500"),
        (1_704_067_200, "2053-12-31T00:00:00.000Z", "bayeos-db-unix", "2024-01-01T00:00:00.000Z"),
    ] {
        let (loaded, rows) = read(&dump(start, 4), "bayeos.db", None);
        assert_eq!((rows[0].time.unwrap().to_string(), loaded.alternatives), (as_stored.into(), vec![format]));
        assert!(loaded.remarks[0].starts_with("4 records dated"));
        assert_eq!(read(&dump(start, 4), "bayeos.db", Some(format)).1[0].time.unwrap().to_string(), otherwise);
    }
    let (loaded, rows) = read(&[dump(NEW_YEAR, 4), dump(0, 4)].concat(), "bayeos.db", None);
    assert_eq!((rows.len(), &*loaded.remarks[1]), (8, "the clock steps back 1 time"));
}

#[test]
fn a_spool_file_is_read_in_either_byte_order_and_up_to_a_cut() {
    let little = [&1_700_000_000.25f64.to_le_bytes()[..], &[10, 0], &frame(1)].concat();
    let big = [&1_700_000_000.25f64.to_be_bytes()[..], &[0, 10], &frame(1)].concat();
    for record in [little, big] {
        let (loaded, rows) = read(&record.repeat(4)[..72], "copy", None);
        assert_eq!((loaded.format, rows[2].time), ("bayeos-spool", Time::unix_millis(1_700_000_000_250)));
        assert_eq!(rows.iter().map(|row| row.valid).collect::<Vec<_>>(), [true, true, true, false]);
    }
}

#[test]
fn other_files_are_left_alone() {
    let folder = [env!("CARGO_MANIFEST_DIR"), "tests", "inputs"].iter().collect::<std::path::PathBuf>();
    let mut claimed = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
        let bytes = std::fs::read(entry.path()).unwrap();
        claimed.extend(claimant(&bytes, Some("backup.db")).map(|_| entry.file_name()));
    }
    claimed.sort();
    assert_eq!(claimed, ["1700000000.rd", "gateway-post.txt"]);

    let packets: Vec<u8> =
        (0..99).flat_map(|number| serial(&[hex("08 0c00 040d 0f"), frame(number)].concat())).collect();
    let sqlite = [&b"SQLite format 3\0\x10\0\x01\x01\0\x40\x20\x20\0\0\0\x02\0\0\0\x02"[..], &[0; 4000]].concat();
    let prose = b"Clients post\nframes to\nthe gateway\nlike this:\n  bayeosframes[]=ASQJ\nand so on.".to_vec();
    for bytes in [packets, sqlite, prose, vec![], vec![0; 500], vec![1; 500], vec![4; 500]] {
        assert_eq!(claimant(&bytes, None), None, "{bytes:?}");
    }
    for_seeded(40, prop::collection::vec(any::<u8>(), 0..2000), |bytes| assert_eq!(claimant(&bytes, None), None));
}

#[test]
fn a_post_body_is_read_as_clients_and_people_write_it() {
    let body = "sender=Lab+1&bayeosframes%5B%5D=ASQJ&bayeosframes%5B%5D=AST7%2Bw%3D%3D";
    let utf16: Vec<u8> = format!("\u{feff}{body}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        "bayeosframes[]=ASQJ&bayeosframe=AST7+w==&password=hunter2&sender=Lab 1&&&&".into(),
        "sender=Lab%201&bayeosframes%5B0%5D=AS\nQJ&bayeosframes%5B1%5D=AST7%2Bw\n".into(),
        format!("POST /gateway/frame/saveFlat HTTP/1.1\r\nAuthorization: Basic hunter2\r\n\r\n{body}"),
        format!("curl -u import:hunter2 \\\n  -d '{body}' \\\n  https://gw.example/gateway/frame/saveFlat"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let (loaded, rows) = read(&bytes, "paste", None);
        assert_eq!(outline(&rows), ["ok 012409", "ok 0124fbfb"]);
        assert_eq!(rows[1].samples[0].source, "Lab 1");
        assert!(!format!("{loaded:?}").contains("hunter2"));
    }
}

#[test]
fn the_lines_round_a_post_body_are_listed_shortened_and_safe_to_show() {
    let text = format!("bayeosframe=ASQJ\n{}", format!("\x1b[2J {}\n", "long ".repeat(100)).repeat(300));
    let ignored = read(text.as_bytes(), "paste", Some("bayeos-post")).0.ignored;
    assert_eq!(ignored.len(), 200);
    assert!(ignored.iter().all(|(_, line)| line.ends_with('…') && !line.contains('\x1b')));
}

#[test]
fn a_refusal_names_the_cause_and_the_place() {
    let refusal = |bytes: &[u8], format| open(Source { bytes, name: None }, format).unwrap_err().to_string();
    assert_eq!(
        refusal(b"\nsender=a&bayeosframe=AS*J", None),
        "line 2, column 22: this frame is not base64 at its character 3"
    );
    assert_eq!(refusal(b"\x0b\xa1\xe0\x50\x09Ro", None), "this .bdb file ends inside the name at byte 4");
    assert!(refusal(b"no records here", Some("bayeos-db")).starts_with("found no BayEOS record"));
}
