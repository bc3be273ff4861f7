//! Packets are written out as in the MQTT 3.1.1 standard.

use super::*;

fn broker_at(address: &str) -> Broker {
    Broker { address: address.into(), topics: "a, b/#".into(), at_least_once: true, ..Broker::default() }
}

#[test]
fn a_faulty_form_is_explained() {
    let form = |change: fn(&mut Broker)| {
        let mut broker = broker_at("broker.example");
        change(&mut broker);
        broker
    };
    let faults = [
        (broker_at(" "), "Give the broker's address"),
        (broker_at("mqtt://broker.example:1883"), "cannot open plain TCP"),
        (broker_at("ws://ann:se/cret@broker.example"), "their own boxes"),
        (form(|broker| broker.topics = "a/b+".into()), "\"a/b+\" is no topic filter"),
        (form(|broker| broker.topics = "#/a".into()), "\"#/a\" is no topic filter"),
        (form(|broker| broker.topics = ",".into()), "Give a topic filter"),
        (form(|broker| broker.keep_alive = "0".into()), "Keep-alive"),
        (form(|broker| broker.password = "x".into()), "needs a user name"),
    ];
    for (broker, words) in faults {
        assert!(broker.check(false).unwrap_err().contains(words), "{words}");
    }
}

#[test]
fn only_a_secure_page_is_told_of_mixed_content() {
    let address = broker_at("broker.example:9001/mqtt?token=1").check(true).unwrap();
    assert_eq!((&*address.url, &*address.host), ("wss://broker.example:9001/mqtt?token=1", "broker.example:9001"));
    let blames_https = |is_secure| {
        let failure = broker_at("ws://broker.example").check(is_secure).unwrap().unreachable();
        failure.causes.iter().any(|cause| cause.contains("came over https"))
    };
    assert_eq!([true, false].map(blames_https), [true, false]);
}

#[test]
fn retries_back_off_to_half_a_minute() {
    assert_eq!([0, 1, 2, 6, u32::MAX].map(retry_delay), [500, 1000, 2000, 30_000, 30_000]);
}

#[test]
fn packets_are_read_across_socket_messages() {
    let from_broker = b"\x20\x02\x00\x00\x90\x04\x00\x01\x01\x80\x32\x06\x00\x01a\x00\x07\xff";
    for size in 1..=from_broker.len() {
        let mut client = Client::new(&broker_at("broker.example"), "id".into());
        assert_eq!(client.take_outbox(), b"\x10\x0e\x00\x04MQTT\x04\x02\x00\x3c\x00\x02id"[..]);
        let incoming: Vec<_> = from_broker.chunks(size).flat_map(|chunk| client.receive(chunk)).collect();
        assert_eq!(incoming, [Incoming::Subscribed(vec!["b/#".into()]), Incoming::Message("a".into(), vec![0xff])]);
        assert_eq!(client.take_outbox(), b"\x82\x0c\x00\x01\x00\x01a\x01\x00\x03b/#\x01\x40\x02\x00\x07"[..]);
    }
}

#[test]
fn a_message_counts_as_unconfirmed_until_its_answer() {
    let mut client = Client::new(&broker_at("broker.example"), "id".into());
    client.take_outbox();
    client.publish("t", &[9], false);
    assert_eq!((&client.take_outbox()[..], client.unconfirmed()), (&b"\x32\x06\x00\x01t\x00\x02\x09"[..], 1));
    client.receive(b"\x40\x02\x00\x02");
    assert_eq!(client.unconfirmed(), 0);
}

#[test]
fn a_packet_past_the_limit_is_refused_by_its_header() {
    let receive = |header: &[u8]| Client::new(&broker_at("broker.example"), "id".into()).receive(header);
    // Lengths of 2^25 and one more, in groups of seven bits.
    assert_eq!(receive(b"\x30\x80\x80\x80\x10"), []);
    assert_eq!(receive(b"\x30\x81\x80\x80\x10"), [Incoming::Broken("The broker sent a message of more than 32 MiB")]);
}

#[test]
fn no_short_packet_makes_the_codec_panic() {
    let bodies: [&[u8]; 6] = [&[], &[0], &[0, 0], &[0, 1, 0xff], &[0, 1, 0, 9], b"\x00\x04MQTT\x04\xff"];
    let mut broken = 0;
    for (first, body) in (0..=255).flat_map(|first| bodies.map(|body| (first, body))) {
        let mut client = Client::new(&broker_at("broker.example"), "id".into());
        let incoming = client.receive(&[&[first, body.len() as u8], body].concat());
        broken += usize::from(matches!(incoming[..], [Incoming::Broken(_)]));
    }
    // The packet types 0 and 15 are reserved.
    assert!(broken >= 2 * 16 * bodies.len());
}
