//! What frames show together.

use std::fmt::Arguments;

use super::{PROTOCOL, decode, messages, values};
use crate::analysis::{Index, Plan};
use crate::capture::Capture;
use crate::model::{DiagnosticDef, Fact, LengthClaim, Row, Sink, Span, Wants};
use crate::protocol::Settings;
use crate::testkit::{self, diagnostic_ids, hex};

/// Decodes frames that are given without their flags and separated by commas.
fn frames(bodies: &str) -> Vec<Row> {
    decode(&bodies.split(',').map(|body| format!("fb {body} fe\n")).collect::<String>())
}

/// One field over all rows, with a dash where it is absent.
fn column(rows: &[Row], id: &str) -> String {
    let cells = rows.iter().map(|row| Some(values(row, id)).filter(|cell| !cell.is_empty()).unwrap_or("-".into()));
    cells.collect::<Vec<_>>().join(",")
}

#[test]
fn each_sender_has_its_own_sequence() {
    let rows = frames("91 a1, 97 a2, 92 af 01, 98 a2, 95 a1, 95 a1, 90 a1, 96 a1");
    assert_eq!(column(&rows, "kena.lost"), "-,-,-,-,2,-,-,-");
    assert_eq!(column(&rows, "kena.repeated"), "-,-,-,-,-,true,-,-");
    assert_eq!(messages(&rows[4]), ["2 frames lost before sequence number 5"]);
}

#[test]
fn acks_and_damaged_frames_do_not_move_a_sequence() {
    assert_eq!(column(&frames("91 a1, 99 a1 ea, 92 a1, 93 a1 d1, 94 a1"), "kena.lost"), "-,-,-,-,1");
}

#[test]
fn the_rollover_is_learned_or_given() {
    assert_eq!(column(&frames("9e, 91, 92, 9d, 92"), "kena.lost"), "-,-,-,10,2");
    assert_eq!(column(&frames("9f 7f, 9f 00, 9f 01, 9f 7f, 9f 01"), "kena.lost"), "-,-,-,125,1");
    let early = frames("92, 93, 91, 92, 93, 91, 92, 91");
    assert_eq!(column(&early, "kena.lost"), "-,-,-,-,-,-,-,1");
    assert_eq!([diagnostic_ids(&early[2]), diagnostic_ids(&early[5])], [vec!["kena.early_rollover"], vec![]]);
    let given = testkit::decode("kena", "fb 9c fe fb 91 fe", &[("kena.rollover", "14")]);
    assert_eq!(column(&given, "kena.lost"), "-,2");
    assert!(Settings::default().set("kena.rollover", "128").is_err());
}

#[test]
fn a_late_frame_is_no_loss_and_does_not_move_the_count() {
    let swapped = frames("91, 92, 94, 93, 95");
    assert_eq!(column(&swapped, "kena.lost"), "-,-,1,-,-");
    assert_eq!(messages(&swapped[3]), ["Sequence number 3 comes after 4"]);
    assert_eq!(column(&frames("9e, 91, 92, 93, 94, 92, 93, 94, 95"), "kena.lost"), "-,-,-,-,-,-,-,-,-");
    let over_the_top = testkit::decode("kena", "fb9dfe fb91fe fb9efe fb92fe", &[("kena.rollover", "14")]);
    assert_eq!(column(&over_the_top, "kena.lost"), "-,1,-,-");
    assert_eq!(diagnostic_ids(&over_the_top[2]), ["kena.late_frame"]);
}

#[test]
fn a_loss_at_an_assumed_rollover_says_so() {
    assert_eq!(diagnostic_ids(&frames("98, 99, 92")[2]), ["kena.lost_frames", "kena.early_rollover"]);
}

#[test]
fn answers_find_their_requests_by_address_and_sequence() {
    let pings = frames("a1 b2 f5, a1 b3 f5, a2 b1 fa, a3 b1 fa, a3 b1 fa");
    assert_eq!(column(&pings, "kena.answers"), "-,-,0,1,-");
    assert_eq!(messages(&pings[4]), ["No ping waits for this answer"]);
    assert_eq!(column(&frames("a1 b0 f5, a2 b1 fa, a3 b1 fa, a1 fa"), "kena.answers"), "-,0,0,-");
    assert_eq!(column(&frames("f5, fa, b2 f1, a2 f2 04"), "kena.answers"), "-,0,-,2");
    assert_eq!(column(&frames("91 a1 b2 e5, 92 a1 b2 e5, 91 a2 b1 ea, 92 a2 b1 ee"), "kena.answers"), "-,-,0,1");
    assert_eq!(column(&frames("a1 b2 f5, a1 b2 e5, a2 b1 ea fa"), "kena.answers"), "-,-,0 1");
    assert_eq!(column(&frames("81 a1 b2 e5 fc 10 00, a2 b1 ec"), "kena.answers"), "-,0");
}

/// Spells out facts and length claims.
#[derive(Default)]
struct Findings(Vec<String>);

impl Sink for Findings {
    fn wants(&self) -> Wants {
        Wants { facts: true, claims: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn fact(&mut self, fact: Fact<'_>) {
        if !matches!(fact, Fact::Evidence(_) | Fact::Detail(..)) {
            self.0.push(format!("{fact:?}"));
        }
    }

    fn length(&mut self, claim: &LengthClaim) {
        let fits = claim.mistakes.iter().find(|(_, change)| claim.expected as isize + change == claim.found as isize);
        self.0.push(format!("{} for {}: {}", claim.found, claim.expected, fits.map_or("?", |(name, _)| name)));
    }
}

fn findings(text: &str) -> Vec<String> {
    let (capture, mut findings) = (Capture::from_bytes(hex(text)), Findings::default());
    let index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
    index.views(&capture).for_each(|row| row.dissect(&mut findings));
    findings.0
}

#[test]
fn statistics_learn_of_losses_and_of_answers_however_late() {
    let text = format!("fb 91 f5 fe {} fb 94 fa fe", "fb f0 fe ".repeat(5000));
    assert_eq!(findings(&text), ["Asks", "Lost(2)", "Answers(0)"]);
}

#[test]
fn a_wrong_length_comes_with_the_mistake_that_fits() {
    assert_eq!(findings("fb d3 f8 81 85 fe"), ["3 for 2: counts the data flag"]);
    assert_eq!(findings("fb d2 f6 52 25 48 34 fe"), ["2 for 4: counts values instead of bytes"]);
}

#[test]
fn each_pair_of_stations_has_its_connection() {
    let rows =
        frames("a1 b2 ca, a1 b3 ca, a2 b1 cc, a3 b1 ce, a1 b2 f0, a1 b2 cb, a2 b1 cc, a2 b1 cd, a1 b2 cc, a1 b4");
    let state = |row: &Row| crate::Field::find(&row.fields, "kena.connection_state").map(|it| it.display.clone());
    assert_eq!(
        rows.iter().filter_map(state).collect::<Vec<_>>().join(" "),
        "connecting connecting connected failed connected disconnecting disconnecting disconnected connected"
    );
    assert_eq!(column(&rows, "kena.answers"), "-,-,0,1,-,-,-,5,-,-");
    assert_eq!(diagnostic_ids(&rows[8]), ["kena.not_connected"]);
}

#[test]
fn subframes_are_put_together_for_each_sender() {
    let rows = frames("a1 f9 01 02 fd 48, a2 f9 01 02 d1 f8 fb, a1 f9 02 02 fd 69, a2 f9 02 02 d1 f8 fe");
    assert_eq!(column(&rows, "kena.message"), "-,-,Hi,fbfe");
    assert_eq!(column(&rows, "kena.first_subframe"), "-,-,0,1");
    assert_eq!(rows[2].summary, "from 1  \"i\"  part 2/2, completes \"Hi\"");
    let messages_of = |bodies: &str| column(&frames(bodies), "kena.message");
    assert_eq!(messages_of("f9 01 03 61, f9 03 03 63, f9 02 03 62"), "-,-,abc");
    assert_eq!(messages_of("f9 01 03 61, f9 02 03 62, f9 02 03 62, f9 03 03 63"), "-,-,-,abc");
    assert_eq!(messages_of("f9 01 00 61, f9 02 00 62, f9 03 03 63, f9 01 00 64, f9 02 00 65"), "-,ab,abc,-,de");
}

#[test]
fn a_message_that_lost_a_subframe_is_not_completed_by_the_next() {
    let rows = frames("f9 02 02 78, f9 01 02 61, f9 01 02 62, f9 02 02 63, f9 02 02 64");
    assert_eq!(column(&rows, "kena.message"), "-,-,-,bc,-");
    let lacks = ["1 sub-frame missing before this one"];
    assert_eq!(rows.iter().map(messages).collect::<Vec<_>>(), [&[][..], &[], &lacks, &[], &lacks]);
}

#[test]
fn a_number_split_between_subframes_is_put_together_and_marked() {
    let parts = |first: &str, second: &str| {
        let [first, second] = [first, second].map(|text| crate::model::text::to_hex(text.as_bytes()));
        frames(&format!("f9 01 02 fd {first}, f9 02 02 fd {second}")).pop().unwrap()
    };
    let numbers = |row: &Row| row.samples.iter().map(|sample| sample.value.to_string()).collect::<Vec<_>>();
    let split = parts(",7,12.4", "1,8");
    assert_eq!(
        (diagnostic_ids(&split), numbers(&split)),
        (vec!["kena.split_number"], vec!["12.41".into(), "8".into()])
    );
    for whole in [parts(",7,12.4", ",1,8"), parts(",7,12.4,", "1,8")] {
        assert_eq!((messages(&whole).len(), numbers(&whole)), (0, vec!["1".to_owned(), "8".into()]));
    }
}

#[test]
fn the_protocol_type_grows_with_the_capture() {
    let types = |bodies: &str| column(&frames(bodies), "kena.protocol_type");
    assert_eq!(types("fd 4f 4b, a3 b4 fd 4f 4b"), "KEN-A:00-00-20-00,KEN-A:0C-00-20-00");
    assert_eq!(types("88 af 20 bf 21 df 02 ff 05 fd 4f 4b fc 1c 03"), "KEN-A:2D-AC-20-00");
    assert_eq!(types("80 90 c0 e0, d1 f5"), "KEN-A:00-00-00-00,KEN-A:00-00-00-00");
    let everything = "8f 01 9f 01 af 01 bf 02 cf 01 df 00 ef 01 ff 01 f8 fc 00, f0 f1 f2 00 f9 01 01 f5 f4, f6, f7, fd";
    assert!(types(everything).ends_with("KEN-A:7F-FF-F8-37"));
    assert_eq!(values(&decode("f3 fb f0 fe")[1], "kena.protocol_type"), "KEN-A:00-00-00-09");
}
