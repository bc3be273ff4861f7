//! Raw MQTT, as recorded between `mosquitto_sub` and Mosquitto 2.0.11 with a made-up account.

use super::{MAC, all, lines, stream, template, unmarked, valid_frames};
use crate::analysis::filter::Filter;
use crate::analysis::{Index, Plan};
use crate::capture::Capture;
use crate::protocol::Settings;
use crate::testkit::cases::assert_round_trip;
use crate::testkit::{diagnostic_ids, hex};

const SESSION_3: &str = "
    102b00044d51545404c6003c00067669657765720004676f6e6500036279650003616e6e00076d6164652d7570 20020000
    820f0001000a2b2f53454e534f522f2302 9003000102 a207000200036f6c64 b0020002
    32270019303241314232433344344535303030302f53454e534f522f33000105010380e14e68e20400 40020001
    34270019303241314232433344344535303030302f53454e534f522f33000205010380e14e68e20400 50020002 62020002 70020002 e000";

const SESSION_5: &str = "
    103000044d51545405c6003c032100020006766965776572000004676f6e6500036279650003616e6e00076d6164652d7570
    200900000622000a210014 82130001030bac02000a2b2f53454e534f522f2302 900400010002 a20800020000036f6c64 b00400020011
    322b0019303241314232433344344535303030302f53454e534f522f330001030bac0205010380e14e68e20400 40020001
    343e0019303241314232433344344535303030302f53454e534f522f330002160bac022600047369746500056e6f727468020000003c\
    05010380e14e68e20400 50020002 62020002 70020002 e000";

fn publish(topic: &str, properties: &[u8], message: &[u8]) -> Vec<u8> {
    let body = [&[0, topic.len() as u8], topic.as_bytes(), properties, message].concat();
    [vec![0x30], super::super::packet::to_varint(body.len() as u64).unwrap(), body].concat()
}

#[test]
fn a_filter_sees_the_topic_of_a_raw_packet() {
    let packets = ["north/tilt", "south/tilt"].map(|topic| publish(topic, &[], &stream(0)));
    let capture = Capture::from_bytes(packets.concat());
    let index = Index::build(Plan::single(&super::PROTOCOL, Settings::default()), &capture);
    let filter = Filter::parse("topic contains \"south\"").unwrap();
    assert_eq!(index.views(&capture).map(|row| filter.matches(&row)).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn whole_sessions_decode_and_encode() {
    for (session, version) in [(SESSION_3, "3.1.1"), (SESSION_5, "5")] {
        let packets: Vec<_> = session.split_whitespace().map(hex).collect();
        let rows = unmarked(&packets);
        assert_eq!(valid_frames(&rows), packets);
        assert_eq!(valid_frames(&lines(&packets)), packets);
        assert_eq!(rows[0].summary, format!("MQTT CONNECT: client \"viewer\", version {version}"));
        assert_eq!(rows[2].summary, "MQTT SUBSCRIBE: id 1, \"+/SENSOR/#\"");
        assert_eq!(all(&rows[3].fields, "packet.reason").len(), 1);
        for row in [&rows[6], &rows[8]] {
            assert_eq!(row.summary, format!("Reading: INC_X = 1.25 deg on \"{MAC}/SENSOR/3\""));
            assert_eq!(row.samples[0].source, MAC);
            assert_eq!(row.topic, Some(format!("{MAC}/SENSOR/3")));
        }
        for row in &rows {
            assert_eq!(row.diagnostics, []);
            assert_round_trip(row, &Settings::default());
        }
    }
}

#[test]
fn properties_are_fields() {
    let rows = lines(SESSION_5.split_whitespace().map(hex));
    let values = |id| all(&rows[8].fields, id).iter().map(|field| field.value.to_string()).collect::<Vec<_>>();
    assert_eq!(values("packet.property_number"), ["300", "60"]);
    assert_eq!(values("packet.property_text"), ["site", "north"]);
}

#[test]
fn every_message_is_found_in_either_version() {
    let templates = super::PROTOCOL.templates.iter().filter(|known| known.group != "MQTT packets");
    for message in templates.map(|known| template(known.title)) {
        let packets =
            [publish("a", &[], &message), publish("a", &[0], &message), publish("", &[3, 0x23, 0, 1], &message)];
        let (rows, bare) = (unmarked(&packets), lines([&message]).remove(0).summary);
        assert_eq!(valid_frames(&rows), packets);
        assert!(rows.iter().all(|row| row.summary.starts_with(&bare)), "{bare}");
    }
}

#[test]
fn sequence_numbers_and_topics_are_checked_inside_packets() {
    let topic = format!("{MAC}/STREAMING");
    let rows = unmarked(&[stream(0), stream(2), template("Reset")].map(|message| publish(&topic, &[], &message)));
    assert_eq!(
        rows.iter().map(diagnostic_ids).collect::<Vec<_>>(),
        [vec![], vec!["wilow.sequence_gap"], vec!["wilow.topic"]]
    );
}

#[test]
fn a_damaged_packet_is_one_row_with_its_message() {
    let packet = publish(&format!("{MAC}/STREAMING"), &[], &stream(0));
    let mut miscounted = packet.clone();
    miscounted[1] += 2;
    for (damaged, samples) in [(&miscounted[..], 12), (&packet[..packet.len() - 4], 10)] {
        let rows = lines([damaged]);
        assert_eq!((rows.len(), diagnostic_ids(&rows[0])[0], rows[0].samples.len()), (1, "wilow.length", samples));
    }
}
