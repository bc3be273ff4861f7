use super::{lines, published, template, unmarked};
use crate::model::text::to_hex;
use crate::model::{Field, Row};
use crate::testkit::hex;

const PASSWORD: &[u8] = b"change-me";

/// Wherever most of the password is, it lies in secret fields, and nothing spells it out.
#[track_caller]
fn assert_hidden(rows: &[Row]) {
    let spelled = || rows.iter().map(|row| to_hex(&row.bytes)).collect::<Vec<_>>().join(" ");
    for row in rows {
        let secret = row.secret_spans();
        for at in memchr::memmem::find_iter(&row.bytes, &PASSWORD[..4]) {
            let mut bytes = (at..row.bytes.len()).zip(PASSWORD).take_while(|(at, byte)| row.bytes[*at] == **byte);
            assert!(bytes.all(|(at, _)| secret.iter().any(|span| span.contains(&at))), "{}", spelled());
        }
        let shown = Field::walk(&row.fields).map(|field| &field.display);
        let mut shown = shown.chain(row.diagnostics.iter().map(|diagnostic| &diagnostic.message)).chain([&row.summary]);
        assert!(shown.all(|text| !text.contains("chang") && !text.contains("63 68 61 6E")), "{}", spelled());
    }
}

/// The frame with one bit flipped, a byte lost or added, or its end missing.
fn damaged(frame: &[u8]) -> Vec<Vec<u8>> {
    let password = memchr::memmem::find(frame, PASSWORD).unwrap();
    let places = (0..24.min(password)).chain(password - 2..password);
    let mut all = vec![frame.to_vec(), frame[..password + 6].to_vec(), [frame, &[0]].concat()];
    for at in places {
        let (before, after) = frame.split_at(at);
        all.extend([0, 3].map(|bit| [before, &[after[0] ^ 1 << bit], &after[1..]].concat()));
        all.extend([[before, &after[1..]].concat(), [before, &[0x55], after].concat()]);
    }
    all
}

#[test]
fn a_password_stays_secret_whatever_the_damage() {
    for frame in
        [template("User name and password"), template("Credentials profile")].iter().flat_map(|frame| damaged(frame))
    {
        assert_hidden(&lines([&frame]));
        assert_hidden(&unmarked(&[template("Reset"), frame, template("Reset")]));
    }
}

#[test]
fn a_password_stays_secret_when_padding_is_lost() {
    let mut frame = template("Credentials profile");
    frame.drain(40..43);
    let rows = published(&[("site/profiles", frame.clone())]);
    assert_hidden(&rows);
    assert_eq!(Field::find(&rows[0].fields, "wilow.user").unwrap().value, "sensor".into());
    assert_hidden(&lines(frame.chunks(16)));
}

#[test]
fn the_password_of_a_connect_packet_is_secret() {
    let connect = [hex("101d 00044d515454 04 c2 003c 000163 0003626f62 0009"), PASSWORD.to_vec()].concat();
    assert_eq!(lines([&connect])[0].secret_spans(), [22..31; 1]);
    for (at, byte) in [(1, 0x1c), (9, 0x82), (9, 0xc6), (13, 17), (16, 14), (21, 2)] {
        let mut damaged = connect.clone();
        damaged[at] = byte;
        assert_hidden(&lines([damaged]));
    }
}
