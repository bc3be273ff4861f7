//! Topics, sequence numbers and downloads.

use super::{MAC, PROTOCOL, lines, published, stream, template};
use crate::model::{Row, Time};
use crate::protocol::Link;
use crate::testkit::{diagnostic_ids, hex, value};

fn messages(rows: &[Row]) -> Vec<&str> {
    rows.iter().map(|row| row.diagnostics.first().map_or("", |diagnostic| &diagnostic.message)).collect()
}

#[test]
fn gaps_and_repeats_are_reported_once() {
    let rows = lines([3, 4, 7, 7, 5, 8].map(stream));
    let lost = "2 frames lost: expected 5, found 7";
    assert_eq!(messages(&rows), ["", "", lost, "Frame 7 is repeated", "Frame 5 comes after frame 7", ""]);
    assert!(rows.iter().all(|row| row.valid));
}

#[test]
fn a_math_result_keeps_its_channel_and_names_its_statistic_in_the_unit() {
    // An X-Inc's maximum, minimum and average of Z and of INC_X.
    let result = |(channel, code)| [&[5, 5, channel, code][..], &hex("80e14e68 00e14e68 ffe14e68 e20400")].concat();
    let rows = lines([(0, 1), (0, 2), (3, 3)].map(result));
    let named = |row: &Row| format!("{} in {}", row.samples[0].channel, row.samples[0].unit.as_deref().unwrap());
    assert_eq!(rows.iter().map(named).collect::<Vec<_>>(), ["Z in g max", "Z in g min", "INC_X in deg avg"]);
    assert_eq!(rows[1].summary, "Math result: Z = 1.25 g min");
}

#[test]
fn each_device_and_acquisition_counts_for_itself() {
    let (ours, theirs) = (&*format!("{MAC}/STREAMING"), "site/02A1B2C3D4E60000/STREAMING");
    let later = |sequence, seconds: u8| {
        let mut frame = stream(sequence);
        frame[2] += seconds;
        (ours, frame)
    };
    let rows =
        published(&[later(0, 0), (theirs, stream(9)), later(1, 0), (theirs, stream(10)), later(0, 5), later(2, 9)]);
    assert_eq!(messages(&rows), ["", "", "", "", "", "2 frames lost: expected 0, found 2"]);
    assert_eq!([&*rows[0].samples[0].source, &*rows[1].samples[0].source], [MAC, "02A1B2C3D4E60000"]);
}

#[test]
fn a_topic_is_only_a_hint() {
    let topic = |name: &str| format!("{MAC}/{name}");
    let reading = template("Low duty cycle reading");
    let rows = published(&[
        (&topic("SENSOR/3"), reading.clone()),
        ("site/tilt", reading.clone()),
        (&topic("UPDATE"), template("System profile")),
        (&topic("LWT"), b"DEAD".to_vec()),
        (&topic("STREAMING"), reading.clone()),
        (&topic("SENSOR/0"), reading),
        ("02A1B2C3D4E60000/OTAC", template("Reset")),
    ]);
    assert!(rows.iter().all(|row| row.valid));
    assert_eq!(messages(&rows)[..4], [""; 4]);
    assert_eq!(rows[3].summary, "Last will: \"DEAD\"");
    assert_eq!(
        messages(&rows)[4..],
        [
            "Topic is for streams, but this is \"Reading\"",
            "Topic is for channel Z, but this is INC_X",
            "Topic names 02A1B2C3D4E60000, but the message names 02A1B2C3D4E50000"
        ]
    );
}

#[test]
fn an_otac_is_published_to_its_device() {
    let Link::Mqtt { publish, .. } = PROTOCOL.link else { panic!("not MQTT") };
    assert_eq!(publish(&template("Reset")), Some(format!("{MAC}/OTAC")));
    assert_eq!(publish(&stream(0)), None);
}

/// A data frame of file 0 with this many of the template's twelve values.
fn data(sequence: u8, values: u8) -> Vec<u8> {
    let mut frame = template("Download, data");
    frame.truncate(26 + 3 * usize::from(values));
    (frame[0], frame[16], frame[20]) = (25 + 3 * values, 9 + 3 * values, sequence);
    frame
}

fn first_sample(row: &Row) -> String {
    format!("{} {}", row.samples[0].channel, row.samples[0].time.unwrap())
}

#[test]
fn download_data_takes_channels_and_times_from_the_first_frame() {
    let first = template("Download, first frame");
    let rows = lines([first, data(1, 4), data(2, 4), data(2, 4), data(4, 4), data(5, 2)]);
    // Three channels at 50 Hz: value 4 is X of row 1, value 12 is Z of row 4, value 16 is X of row 5.
    let expected = [("Z", "000"), ("X", "020"), ("X", "020"), ("Z", "080"), ("X", "100")];
    let expected = expected.map(|(channel, millis)| format!("{channel} 2025-06-15T15:06:40.{millis}"));
    assert_eq!(rows[1..].iter().map(first_sample).collect::<Vec<_>>(), expected);
    assert_eq!(
        [diagnostic_ids(&rows[3]), diagnostic_ids(&rows[4])],
        [["wilow.sequence_repeat"], ["wilow.sequence_gap"]]
    );
    assert_eq!((value(&rows[5], "wilow.first_frame"), &*rows[5].samples[0].source), (&0.into(), MAC));
}

#[test]
fn a_slow_log_has_one_row_per_cycle() {
    let mut first = template("Download, first frame");
    (first[29 + 529], first[29 + 530]) = (2, 60);
    assert_eq!(first_sample(&lines([first, data(1, 12), data(2, 3)])[2]), "Z 2025-06-15T15:10:40.000");
}

#[test]
fn another_file_or_device_does_not_borrow_a_first_frame() {
    for changed in [18, 8] {
        let mut other = data(1, 3);
        other[changed] += 1;
        let rows = lines([template("Download, first frame"), other]);
        assert!(rows[1].valid && rows[1].samples.is_empty());
        assert_eq!(diagnostic_ids(&rows[1]), ["wilow.no_first_frame"]);
    }
}

#[test]
fn the_demo_runs_on_evenly() {
    let steps = (0..50)
        .flat_map(|step| (PROTOCOL.demo)(step, Time::unix_millis(1_750_000_000_123 + 200 * step as i64).unwrap()));
    let sent: Vec<_> = steps.collect();
    let rows =
        published(&sent.iter().map(|sent| (sent.topic.as_deref().unwrap(), sent.bytes.clone())).collect::<Vec<_>>());
    assert_eq!(messages(&rows), [""; 52]);
    let z = rows.iter().flat_map(|row| &row.samples).filter(|sample| sample.channel == "Z");
    let times: Vec<i64> = z.map(|sample| sample.time.unwrap().nanos).collect();
    assert!(times.len() == 1000 && times.windows(2).all(|pair| pair[1] - pair[0] == 10_000_000));
}
