use super::samples::{MAX_COLUMNS, text_cell};
use super::*;
use crate::analysis::filter::corpus::{Scripted, Traffic};
use crate::model::{Channel, Cursor, FieldDef, Raw, Role, Time, Wire, common};
use crate::protocol::PROTOCOLS;

static CODE: FieldDef = FieldDef::new("test.code", "Code", Role::Control, Wire::U16_BE, "").hex();
static NAME: FieldDef = FieldDef::new("test.name", "Name", Role::Payload, Wire::Text, "");
static PASSWORD: FieldDef = FieldDef::new("test.password", "Password", Role::Payload, Wire::Text, "").secret();

fn export(format: Format, rows: &[RowView<'_>]) -> String {
    let (mut exporter, mut out) = (Exporter::new(format, false), Vec::new());
    if format.needs_survey() {
        rows.iter().for_each(|row| exporter.survey(row).unwrap());
    }
    rows.iter().for_each(|row| exporter.write(row, &mut out).unwrap());
    exporter.finish(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// As another program reads them. It refuses lines of unequal length.
fn records(csv: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect()
}

#[test]
fn both_kinds_of_csv_hold_every_sample_of_the_valid_frames() {
    for traffic in PROTOCOLS.map(Traffic::demo) {
        let views: Vec<_> = traffic.views().collect();
        let samples = views.iter().map(|view| view.to_row()).filter(|row| row.valid).flat_map(|row| row.samples);
        let expected: Vec<_> = samples.map(|sample| [sample.channel, sample.value.to_string()]).collect();
        let long = records(&export(Format::Csv, &views));
        assert_eq!(long.iter().map(|line| [&line[3], &line[4]]).collect::<Vec<_>>(), expected);
        let wide = records(&export(Format::WideCsv, &views));
        assert_eq!(
            wide.iter().flat_map(|line| line.iter().skip(3)).filter(|cell| !cell.is_empty()).count(),
            long.len()
        );
    }
}

#[test]
fn wide_csv_has_a_line_for_each_moment_and_leaves_out_bad_frames() {
    let frames = Scripted(|index, cursor: &mut Cursor| {
        cursor.source(format_args!("a"));
        let samples: &[(&str, i32, i64)] = match index {
            0 => &[("X", 1, 0), ("Y", -2, 0), ("X", 3, 1)],
            _ => &[("Z", 4, 2), ("Z", 5, 2)],
        };
        for &(channel, value, time) in samples {
            cursor.sample(Channel::Name(channel.as_bytes()), value.into(), Some("g"), Time::unix_seconds(time), 0..0);
        }
        if index == 2 {
            cursor.report(&common::TRUNCATED, 0..0, format_args!(""));
        }
    });
    let expected = "index,time,source,X (g),Y (g),Z (g)\n\
        0,1970-01-01T00:00:00.000Z,a,1,-2,\n\
        0,1970-01-01T00:00:01.000Z,a,3,,\n\
        1,1970-01-01T00:00:02.000Z,a,,,4\n\
        1,1970-01-01T00:00:02.000Z,a,,,5\n";
    assert_eq!(export(Format::WideCsv, &[0, 1, 2].map(|index| frames.row(index))), expected);
    assert_eq!(export(Format::Csv, &[]), "index,time,source,channel,value,unit\n");
}

#[test]
fn more_channels_than_a_spreadsheet_takes_are_refused() {
    let frames = Scripted(|count, cursor: &mut Cursor| {
        (0..count as u32).for_each(|number| cursor.sample(Channel::Number(number), 0.into(), None, None, 0..0));
    });
    let error = Exporter::new(Format::WideCsv, false).survey(&frames.row(MAX_COLUMNS as u64 + 1)).unwrap_err();
    assert!(error.to_string().contains("more than 16,000 channels"));
}

#[test]
fn no_cell_is_a_formula_and_numbers_stay_numbers() {
    for (text, cell) in [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-1+1", "'-1+1"),
        ("a;=1", "a;'=1"),
        ("\t=1", "\\t=1"),
        ("+a,\"b\"", "\"'+a,\"\"b\"\"\""),
        ("-21.5", "-21.5"),
        ("a-b", "a-b"),
    ] {
        assert_eq!(text_cell(text), cell);
    }
}

#[test]
fn no_text_format_lets_a_control_character_through() {
    const HOSTILE: &str = "\u{1b}[2J\u{9b}\u{7f}\u{202e}\r";
    let frames = Scripted(|_, cursor: &mut Cursor| {
        cursor.source(format_args!("{HOSTILE}"));
        cursor.summary(format_args!("{HOSTILE}"));
        cursor.derive(&NAME, HOSTILE);
        cursor.relabel(format_args!("{HOSTILE}"));
        cursor.sample(Channel::Name(HOSTILE.as_bytes()), Raw::from(HOSTILE), Some(HOSTILE), None, 0..0);
        cursor.report(&common::UNKNOWN_CODE, 0..1, format_args!("{HOSTILE}"));
    });
    let mut row = frames.row(0);
    row.frame.stamp.topic = Some(HOSTILE);
    for format in Format::ALL.into_iter().filter(|format| !matches!(format, Format::Raw | Format::Hex)) {
        let text = export(format, &[row]);
        assert!(
            text.contains("[2J") && !text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
            "{text:?}"
        );
    }
    let json: serde_json::Value = serde_json::from_str(&export(Format::Jsonl, &[row])).unwrap();
    assert_eq!(json["topic"], HOSTILE);
}

#[test]
fn a_tree_shows_each_byte_and_masks_a_password_unless_revealed() {
    let frames = Scripted(|_, cursor: &mut Cursor| {
        cursor.summary(format_args!("Login"));
        cursor.read(&CODE).unwrap();
        cursor.take_rest(&PASSWORD);
        cursor.report(&common::UNKNOWN_CODE, 0..2, format_args!("Odd code"));
    });
    let words = |reveal| -> Vec<String> {
        let text = tree_text(&frames.row(7).to_row(), reveal);
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    };
    let masked = [
        &format!("#7 {} 4 bytes warning Login", PROTOCOLS[0].name),
        "0 7E 00 Code: 0x7E00 test.code",
        "2 •• •• Password: •••••••• test.password",
        "warning at bytes 0-1: Odd code [frame.unknown_code]",
    ];
    assert_eq!(words(false), masked);
    assert_eq!(words(true)[2], "2 48 69 Password: \"Hi\" test.password");
}

#[test]
fn a_table_gains_a_column_with_the_first_row_that_fills_it() {
    let frames = Scripted(|index, cursor: &mut Cursor| {
        cursor.summary(format_args!("Ping"));
        if index > 0 {
            cursor.time(Time::unix_seconds(0).unwrap());
            cursor.report(&common::UNKNOWN_CODE, 0..0, format_args!("Odd"));
            cursor.report(&common::TRUNCATED, 0..0, format_args!("Cut"));
        }
    });
    let table = export(Format::Table, &[0, 1, 2].map(|index| frames.row(index)));
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(lines.iter().map(|line| line.contains("time")).collect::<Vec<_>>(), [false, false, true, false, false]);
    assert_eq!((lines[0].find("summary"), lines[2].find("summary")), (lines[1].find("Ping"), lines[4].find("Ping")));
    assert!(lines[4].ends_with("bad      Ping  [Cut]"), "{table}");
}
