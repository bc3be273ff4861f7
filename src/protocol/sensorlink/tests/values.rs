//! Properties, data types, units and declarations.

use super::*;
use crate::protocol::Settings;
use crate::testkit::cases::assert_round_trip;
use crate::testkit::diagnostic_ids;

/// Also checks that the tree alone, without the declarations, gives the bytes again.
fn decode_one(payload: &str, declared: &str) -> Row {
    let [row] = decode(&[payload], declared).try_into().unwrap();
    if row.valid {
        assert_round_trip(&row, &Settings::default());
    }
    row
}

#[test]
fn every_fixed_property_has_its_field() {
    let row = decode_one(
        "0a00000102 2a00000304 01 03 10 11016c 12 17 200001 210002 2203 250004 306100 316200 326300 3400000005 \
         3e6400 3f6500 af 406600 416700 42f1 4381 4e6800 4f6900 02",
        "",
    );
    let ids = "to from sleep ack nack ack_id chain manufacturer product function serial place id sensor purpose unit \
               type writable access_spare sensor_place sensor_id";
    let values: Vec<_> = ids.split(' ').map(|id| all(&row, id).concat()).collect();
    assert_eq!(values.join(" "), "258 772 3.64 1 2 3 4 a b c 5 d e 15 f g 1 true 1 h i");
}

#[test]
fn integers_of_every_width_are_read_high_byte_first() {
    for (type_id, size) in [(1, 1), (2, 2), (3, 4), (4, 8), (5, 16)] {
        let payload = format!("50{}fe 01", "ff".repeat(size - 1));
        let unsigned = (u128::MAX >> (128 - 8 * size)) - 1;
        assert_eq!(all(&decode_one(&payload, &format!("50:n:{type_id}")), "value"), [unsigned.to_string()]);
        assert_eq!(samples(&[decode_one(&payload, &format!("50:n:signed {type_id}"))]), ["/n=-2"]);
    }
}

#[test]
fn fractions_show_their_parts_and_give_no_sample() {
    for (type_id, size) in [("7", 2), ("8", 4), ("9", 8), ("A", 16)] {
        let row = decode_one(&format!("50 c5 {}09 01", "00".repeat(size - 1)), &format!("50:n:{type_id}"));
        assert_eq!(["sign", "range", "exponent", "fixpoint"].map(|id| all(&row, id).concat()), ["1", "2", "5", "9"]);
        assert!(row.samples.is_empty() && row.diagnostics.is_empty());
    }
}

#[test]
fn byte_sequences_are_text_a_frame_or_bytes() {
    let row = decode_one(&format!("50 02c3bc 50 01ff 50 00 51 0002cc07 51 {}", enveloped("2209")), "50:d:D, 51:e:E");
    assert_eq!(all(&row, "text"), ["ü", ""]);
    assert_eq!(all(&row, "bytes"), ["ff", "cc07"]);
    assert_eq!(all(&row, "ack_id"), ["9"]);
    assert_eq!(diagnostic_ids(&decode_one("50 05 6162", "50:d:D")), ["frame.truncated"]);
}

#[test]
fn envelopes_open_to_a_bounded_depth() {
    let nested = |depth| (0..depth).fold("2209".to_owned(), |inner, _| format!("51{}", enveloped(&inner)));
    assert_eq!(all(&decode_one(&nested(4), "51:e:E"), "ack_id"), ["9"]);
    let too_deep = decode_one(&nested(30), "51:e:E");
    assert_eq!((diagnostic_ids(&too_deep), all(&too_deep, "envelope").len()), (vec!["sensorlink.too_deep"], 4));
}

#[test]
fn a_fault_in_an_envelope_leaves_the_rest_readable() {
    let row = decode_one("51 0005 cc03010000 2209", "51:e:E");
    assert_eq!(row.diagnostics[0].message, "Enveloped CRC is 587D, found 0000");
    assert_eq!(all(&row, "ack_id"), ["9"]);
}

#[test]
fn unit_codes_follow_the_rulings() {
    let rulings = [("01", "°C"), ("10", "m³"), ("14", "dl"), ("15", "cl"), ("21", "pt (US dry)"), ("39", "nmi")];
    let last_of_kind = [("50", "st"), ("61", "m²"), ("6e", "nmi²"), ("a3", "MiB"), ("bf", "as"), ("f8", "ft·lbf")];
    for (code, unit) in rulings.into_iter().chain(last_of_kind) {
        let row = decode_one(&format!("51{code} 5001"), "50:n:1, 51:u:unit");
        assert_eq!(row.samples[0].unit.as_deref(), Some(unit));
    }
    let unknown = decode_one("5107 5001", "50:n:1, 51:u:unit");
    assert_eq!((diagnostic_ids(&unknown), &unknown.samples[0].unit), (vec!["frame.unknown_code"], &None));
}

#[test]
fn what_has_no_known_size_is_opaque_but_valid() {
    for (payload, opaque) in [("00 0102", "0102"), ("ff 07 0102", "0102"), ("ff", ""), ("4206 44 0102", "0102")] {
        let row = decode_one(payload, "");
        assert!(row.valid && !row.diagnostics.is_empty(), "{payload}");
        assert_eq!(all(&row, "opaque").concat(), opaque);
    }
}

#[test]
fn a_devices_text_cannot_steer_a_terminal() {
    // Decoding checks every label, display text and summary for control characters.
    let row = decode_one("401b00 411b00 5001", "50:n:1");
    assert_eq!(row.summary, r#""\x1B", "\x1B", \x1B = 1 \x1B"#);
}

#[test]
fn bad_declarations_are_refused_with_their_entry() {
    for (text, words) in [
        ("50:a:1, 51", "in \"51\", write CODE:NAME:TYPE"),
        ("150:a:1", "not one byte"),
        ("2A:a:1", "already assigns"),
        ("50::1", "the name"),
        ("50:a:6", "the type must be"),
        ("50:a:signed D", "the type must be"),
        ("50:a:1, 0x50:b:2", "declared twice"),
    ] {
        let message = Settings::default().set("sensorlink.properties", text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
