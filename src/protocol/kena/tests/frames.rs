//! What one frame shows by itself.

use super::{PROTOCOL, decode, messages};
use crate::analysis::{Index, Plan, filter::Filter};
use crate::capture::Capture;
use crate::model::text::to_hex;
use crate::protocol::Settings;
use crate::protocol::kena::{checksums, examples};
use crate::testkit::{diagnostic_ids, hex};

#[test]
fn each_algorithm_gives_its_check_value() {
    let computed: Vec<u32> = checksums::ALL.iter().map(|algorithm| (algorithm.compute)(b"123456789")).collect();
    assert_eq!(computed, [0xdd, 0x01dd, 0x031e, 0x1ede, 0x3e, 0xb41, 0x8d1c, 0x772b]);
}

#[test]
fn fletcher_check_bytes_bring_both_sums_of_a_long_message_to_zero() {
    let mut bytes = vec![0xfe; 10_000];
    bytes.extend(((checksums::FLETCHER.compute)(&bytes) as u16).to_be_bytes());
    let sums = bytes.iter().fold((0, 0), |(low, high), byte| {
        let low = (low + u32::from(*byte)) % 255;
        (low, (high + low) % 255)
    });
    assert_eq!(sums, (0, 0));
}

#[test]
fn a_placeholder_checksum_is_named_beside_the_true_value() {
    let rows = decode("fb 88 91 a1 b2 d2 e5 fd 7a 7b fc 11 02 fe\nfb 88 91 a1 b2 d2 e5 fd 7a 7b fc 11 03 fe");
    assert_eq!(messages(&rows[0]), ["CRC is BC, found 12", "12 is a placeholder in the specification's examples"]);
    assert_eq!(rows[0].diagnostics[0].span(), 11..13);
    assert_eq!(messages(&rows[1]), ["CRC is BC, found 13"]);
}

#[test]
fn faults_and_remarks_mark_their_bytes() {
    for (frame, id, span) in [
        ("fb a1 80 f5 fe", "kena.late_checksum_type", 2..3),
        ("fb a1 af 02 fe", "kena.duplicate_element", 2..4),
        ("fb 80 fd 48 fc 11 02 fe", "kena.checksum_without_type", 4..7),
        ("fb 88 f5 fc 11 12 fe", "kena.bad_checksum_digits", 4..6),
        ("fb f9 01 fd 48 fe", "kena.missing_argument", 1..3),
        ("fb f6 52 25 12 25 fe", "kena.bad_12_bit_pair", 4..6),
        ("fb d1 fd 48 69 fe", "kena.length_mismatch", 1..2),
        ("fb d3 f8 81 85 fe", "kena.missing_end", 1..2),
        ("fb c5 fe", "kena.reserved_code", 1..2),
        ("fb f9 04 03 fe", "kena.bad_subframe_number", 2..4),
        ("fb 81 a1 b2 d2 fc 1a 02 fd 7a 7b fe", "kena.unprotected_data", 9..11),
        ("fb fe", "kena.empty_frame", 0..2),
    ] {
        let rows = decode(frame);
        assert_eq!((diagnostic_ids(&rows[0]), rows[0].diagnostics[0].span()), (vec![id], span), "{frame}");
    }
    assert!(decode("fb f0 f3 f0 f3 f5 fe")[0].diagnostics.is_empty());
}

#[test]
fn a_filter_finds_an_address_in_either_form() {
    let capture = Capture::from_bytes(hex("fb a2 f0 fe  fb af 02 f0 fe  fb a1 b2 f0 fe  fb af 12 f0 fe"));
    let index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
    let filter = Filter::parse("kena.from == 2").unwrap();
    assert_eq!(index.views(&capture).map(|row| filter.matches(&row)).collect::<Vec<_>>(), [true, true, false, false]);
}

fn samples(header: &str, text: &str) -> Vec<String> {
    let rows = decode(&format!("fb {header} {} fe", to_hex(text.as_bytes())));
    let spelled = |sample: &crate::Sample| {
        format!("{}/{}={}{}", sample.source, sample.channel, sample.value, sample.unit.as_deref().unwrap_or_default())
    };
    rows[0].samples.iter().map(spelled).collect()
}

#[test]
fn numbers_between_commas_are_samples() {
    assert_eq!(samples("a2 fd", "Garage T, +25.00, C"), ["2/Garage T=25C"]);
    assert_eq!(samples("fd", ",12.41,-3,05.01\r\n"), ["/1=12.41", "/2=-3", "/3=5.01"]);
    assert_eq!(samples("", "T,21.5,H,40"), ["/T=21.5", "/H=40"]);
    assert_eq!(samples("", "T,21.5,C,H,40,%"), ["/T=21.5C", "/H=40%"]);
    assert_eq!(samples("af 31 f9 02 02 fd", ",02.21,01.25"), ["49/2.1=2.21", "49/2.2=1.25"]);
    assert!(samples("fd", "34").is_empty() && samples("fd", "inf,nan,T1,1e999").is_empty());
    assert!(samples("d1 fd", "1,2").is_empty(), "a bad frame has no samples");
}

#[test]
fn nibble_groups_and_12_bit_values_are_samples() {
    assert_eq!(samples("a3 f4 31 22 13 04 05", ""), ["3/1=4660", "3/2=5"]);
    assert_eq!(samples("a3 f6 52 25 48 34", ""), ["3/1=1189", "3/2=564"]);
}

#[test]
fn summaries_say_who_sent_what() {
    for (frame, summary) in [
        ("fb 97 a1 b2 fd 48 69 fe", "1 → 2  \"Hi\"  seq 7"),
        ("fb a2 b1 ea fe", "2 → 1  ack"),
        ("fb a0 b0 f5 fe", "unassigned → all  ping"),
        ("fb bf 00 d2 f8 81 85 fe", "to 0  binary 81 85"),
        ("fb a2 f9 01 03 f6 52 25 fe", "from 2  12-bit data 1189  part 1/3"),
    ] {
        assert_eq!(decode(frame)[0].summary, summary);
    }
}

#[test]
fn only_the_second_example_has_faults() {
    for (index, example) in examples::EXAMPLES.iter().enumerate() {
        let rows = decode(example.text);
        assert_eq!(rows.len(), example.text.lines().count());
        let mut severities = rows.iter().flat_map(|row| &row.diagnostics).map(|diagnostic| diagnostic.severity);
        assert_eq!(severities.any(|severity| severity > crate::Severity::Note), index == 1, "{}", example.title);
    }
}
