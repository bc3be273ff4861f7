//! The language by example. `naive` checks it at large.

mod naive;

use proptest::prelude::*;

use super::corpus::{Scripted, Traffic};
use super::*;
use crate::model::{Channel, Cursor, Direction, Field, Raw, Time};
use crate::protocol::by_id;
use crate::testkit::for_seeded;

#[track_caller]
fn assert_holds(row: &RowView<'_>, holding: &[&str], failing: &[&str]) {
    for (texts, expected) in [(holding, true), (failing, false)] {
        for text in texts {
            let filter = Filter::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(filter.matches(row), expected, "{text}");
        }
    }
}

#[track_caller]
fn assert_of_sample(value: Raw<'static>, holding: &[&str], failing: &[&str]) {
    let frame = Scripted(|_, cursor: &mut Cursor| cursor.sample(Channel::Number(1), value, None, None, 0..0));
    assert_holds(&frame.row(0), holding, failing);
}

fn refusal(text: &str) -> FilterError {
    Filter::parse(text).expect_err(text)
}

#[test]
fn not_binds_tighter_than_and_and_and_tighter_than_or() {
    assert_holds(
        &Scripted(|_, _: &mut Cursor| {}).row(3),
        &["", " ", "valid || valid && !valid", "!length == 5", "not valid or index == 3", "!(valid && index == 4)"],
        &["(valid || valid) && !valid", "!valid && index == 4", "!!!valid", "valid AND NOT valid"],
    );
}

#[test]
fn a_comparison_holds_if_any_occurrence_matches() {
    let frame = Scripted(|_, cursor: &mut Cursor| {
        cursor.sample(Channel::Number(120), 5.into(), Some("°C"), None, 0..0);
        cursor.sample(Channel::Name(b"Z"), 40.into(), None, None, 0..0);
    });
    assert_holds(
        &frame.row(0),
        &["sample == 5 && sample != 5", "channel == 120 && sample > 30", "sample[Z] > 30", "channel in {100..130}"],
        &["sample[120] > 30", "sample[\"X\"]", "channel == z", "unit != \"°C\"", "topic != x", "direction != rx"],
    );
}

#[test]
fn a_float32_equals_its_short_decimal() {
    let failing = ["sample > 0.1", "sample < 0.1", "sample == 0.100000001", "sample >= 0.100000001"];
    assert_of_sample(Raw::F32(0.1), &["sample == 0.1", "sample <= 0.1", "sample in {0..0.1}"], &failing);
    assert_of_sample(Raw::F32(f32::INFINITY), &["sample > 1e300", "sample == inf"], &["sample == 1e300"]);
    assert_of_sample(Raw::F32(f32::NAN), &["sample == nan", "sample != 1"], &["sample < 1", "sample >= 1"]);
}

#[test]
fn integers_compare_exactly() {
    let holding = ["sample == 9007199254740993", "sample > 0x20000000000000"];
    assert_of_sample(Raw::Uint((1 << 53) + 1), &holding, &["sample == 9007199254740992"]);
    assert_of_sample(Raw::Int(-5), &["sample == -0b101", "sample in {-6..-4}", "sample > -5.5"], &["sample < -5"]);
    assert_of_sample(Raw::Uint(0), &["sample == -0", "sample > -1"], &["sample > -0"]);
}

#[test]
fn bytes_have_several_spellings() {
    assert_holds(
        &Scripted(|_, _: &mut Cursor| {}).row(0),
        &["bytes contains 7e:00", "bytes contains 00 48 69 && valid", "bytes == 0x7E004869", "bytes == \"7e004869\""],
        &["bytes contains 7e-48", "bytes == 7e", "bytes contains \"7e\"", "!(bytes contains '\\x00Hi')"],
    );
}

#[test]
fn a_float_within_the_bounds_of_one_test_still_meets_the_others() {
    let frame =
        Scripted(|_, cursor: &mut Cursor| cursor.sample(Channel::Number(1), Raw::F32(3.0), Some("K"), None, 0..0));
    let others = ["sample < 4", "sample >= 3", "sample <= 3", "sample == 3", "channel == 1", "unit == K"];
    let passing = others.map(|other| format!("sample > 9 || sample < 1 || {other}"));
    assert_holds(&frame.row(0), &passing.each_ref().map(String::as_str), &["sample > 3 || sample < 3"]);
}

#[test]
fn a_date_stands_for_its_whole_day_and_a_range_may_pass_midnight() {
    let frame = Scripted(|_, cursor: &mut Cursor| {
        cursor.time(Time::unix_seconds(1_700_000_000).unwrap());
        cursor.derive(crate::protocol::all_fields().find(|def| def.id == "wilow.time").unwrap(), 1_700_000_000_u32);
    });
    for name in ["time", "wilow.time"] {
        let holds = |test: &str| Filter::parse(&format!("{name} {test}")).unwrap().matches(&frame.row(0));
        let on_the_day = ["==", "<=", ">=", "!=", "<", ">"].map(|operator| holds(&format!("{operator} 2023-11-14")));
        assert_eq!(on_the_day, [true, true, true, false, false, false], "{name}");
        assert!(holds("in {2023-11-14..2023-11-14}") && holds("in {2023-11-14}") && holds("> 2023-11-13"));
        assert!(!holds("in {2023-11-12..2023-11-13}") && !holds("== 2023-11-15"));
    }
    assert_holds(&frame.row(0), &["time in {22:00..01:00}", "time in {23:00..22:14}"], &["time in {23:00..01:00}"]);
}

#[test]
fn times_compare_with_and_without_a_date() {
    let frame = Scripted(|_, cursor: &mut Cursor| cursor.time(Time::unix_millis(1_700_000_000_250).unwrap()));
    assert_holds(
        &frame.row(0),
        &["time", "time == 2023-11-14T22:13:20.25Z", "time in {2023-11-14..2023-11-15}", "time in {22:13..22:13:21}"],
        &["time < 2023-11-14T22:13", "time > 22:13:20.250"],
    );
    assert_eq!(refusal("time > 2023-02-29").column, 8);
    assert!(refusal("time in {10:00..2023-11-14}").message.contains("all have a date"));
}

#[test]
fn marks_and_the_source_can_be_named() {
    let frame = Scripted(|index, cursor: &mut Cursor| {
        if index == 1 {
            cursor.source(format_args!("/a \"b\""));
        }
    });
    let mut row = frame.row(1);
    (row.frame.stamp.direction, row.frame.stamp.topic) = (Some(Direction::Tx), Some("F4/STREAMING"));
    let holding = ["direction == TX", "topic contains \"STREAMING\"", "source", r#"source == "/a \"b\"""#];
    assert_holds(&row, &holding, &["topic contains streaming", "source == \"\""]);
    assert_holds(&frame.row(0), &["source == \"\""], &["source", "topic"]);
}

#[test]
fn enums_take_labels_and_codes() {
    let traffic = Traffic::of(by_id("bayeos").unwrap(), "01 24 09", &[]);
    assert_holds(
        &traffic.views().next().unwrap(),
        &[
            "bayeos",
            "bayeos.type == data",
            "bayeos.type == 0x01",
            "bayeos.type in {\"Data\", 7}",
            "bayeos.type contains at",
        ],
        &["kena", "bayeos.type != Data", "kena.from", "frame.unread"],
    );
}

#[test]
fn an_error_has_its_column_and_the_nearest_name() {
    for (text, column, words) in [
        ("valid && lenght > 3", 10, "there is no field lenght; did you mean length?"),
        ("bayeos.valu > 3", 1, "did you mean bayeos.value?"),
        ("kena.form == 2", 1, "did you mean kena.from?"),
        ("topic == \"ü\" && kind == nois", 25, "did you mean noise?"),
        ("bayeos.type == Dtaa", 16, "did you mean Data?"),
        ("direction == left", 14, "choose from rx, tx"),
        ("capture.noise", 1, "did you mean diagnostic == capture.noise?"),
        ("length = 3", 8, "did you mean ==?"),
        ("topic contain x", 7, "did you mean contains?"),
        ("length >", 9, "ends where a value should follow"),
        ("length == many", 11, "expected a number, found many"),
        ("length contains 3", 8, "length does not take contains"),
        ("bytes contains 7e0", 16, "pairs of hex digits"),
        ("(valid", 7, "&&, || or )"),
        ("valid)", 6, "has no ("),
        ("index in {9..1}", 14, "ends before it starts"),
        ("topic == \"a", 10, "no closing quote"),
        ("topic == \"\\q\"", 10, "backslash"),
        ("\u{1b}[2J", 1, "\\x1B"),
    ] {
        let error = refusal(text);
        assert!(error.column == column && error.to_string().contains(words), "{text}: {error}");
    }
    assert_eq!(refusal("zzzzzz").suggestion, None);
}

#[test]
fn limits_are_reached_and_then_refused() {
    let nested = |depth| format!("{}valid{}", "(".repeat(depth), ")".repeat(depth));
    let many = |count| (0..count).map(|index| format!("index == {index}")).collect::<Vec<_>>().join(" || ");
    let frame = Scripted(|_, _: &mut Cursor| {});
    assert_holds(&frame.row(MAX_TESTS as u64 - 1), &[&nested(MAX_DEPTH), &many(MAX_TESTS)], &[&many(MAX_TESTS - 1)]);
    assert_eq!(refusal(&nested(MAX_DEPTH + 1)).column, MAX_DEPTH + 1);
    assert_eq!(refusal(&"!".repeat(MAX_LENGTH)).column, MAX_DEPTH + 1);
    assert!(refusal(&many(MAX_TESTS + 1)).message.contains("128 comparisons"));
    assert!(refusal(&" ".repeat(MAX_LENGTH + 1)).message.contains("16,384 characters"));
}

#[test]
fn any_text_is_a_filter_or_an_error_within_it() {
    let pieces =
        "valid|time|sample|bytes|kind|in|contains|==|<|!|&&|(|)|{|}|[|]|..|,|\"|'|\\|\\u{|\\x|ü|7e|0x|-|:|9|.| | ";
    let piece = prop::sample::select(pieces.split('|').collect::<Vec<_>>());
    for_seeded(400, (prop::collection::vec(piece, 0..9), 0..40_usize), |(pieces, cursor)| {
        let text = pieces.concat();
        if let Err(error) = Filter::parse(&text) {
            assert!(error.column - 1 + error.length <= text.chars().count(), "{text}: {error}");
        }
        assert!(text.get(complete(&text, cursor).replaces).is_some());
    });
}

#[test]
fn completions_follow_the_grammar() {
    let offered = |text: &str| complete(text, text.len()).items.into_iter().map(|item| item.text).collect::<Vec<_>>();
    assert_eq!(offered("!(dir")[0], "direction");
    assert!(offered("valid && from").contains(&"kena.from".into()));
    assert_eq!(offered("valid "), ["==", "!=", "in", "&&", "||"]);
    assert_eq!(offered("direction != "), ["rx", "tx"]);
    assert_eq!(offered("kind in {frame, n"), ["noise", "event"]);
    assert_eq!(offered("bayeos.type == \"dat")[0], "Data");
    assert_eq!(offered("sample[1] > 3 "), ["&&", "||"]);
    let within = complete("valid && lenxx > 3", 12);
    assert_eq!((within.replaces, &*within.items[0].help), (9..14, "The number of bytes in the row."));
}

#[test]
fn every_name_and_every_offered_value_parses() {
    for name in names::all() {
        let start = format!("{} == ", name.id);
        let values = complete(&start, start.len()).items.into_iter().take(3).map(|item| start.clone() + &item.text);
        for text in values.chain([name.id.into()]) {
            Filter::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        }
    }
}

#[test]
fn the_filter_on_a_value_finds_its_row() {
    let mut tried = std::collections::BTreeMap::<String, u32>::new();
    for traffic in Traffic::all() {
        for view in traffic.views() {
            for field in Field::walk(&view.to_row().fields) {
                let times = tried.entry(field.id.to_string()).or_default();
                *times += 1;
                if *times <= 3 {
                    assert_holds(&view, &[&for_field(field)], &[]);
                    assert!(
                        !field.is_secret() || for_field(field) == field.id,
                        "a password is in {}",
                        for_field(field)
                    );
                }
            }
        }
    }
    assert!(tried.len() > 100);
}

#[test]
fn quoted_text_reads_back_whatever_its_bytes() {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\"'\\nx{u\xc2\x9b"[..])];
    for_seeded(200, prop::collection::vec(byte, 0..12), |bytes| {
        let text = Quoted(&bytes).to_string();
        assert!(!text.contains(char::is_control));
        let frame = Scripted(|_, cursor: &mut Cursor| cursor.sample(Channel::Name(&bytes), 1.into(), None, None, 0..0));
        assert_holds(&frame.row(0), &[&format!("channel == {text}")], &[&format!("channel != {text}")]);
    });
}
