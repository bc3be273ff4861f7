use super::{PROTOCOL, lines, template};
use crate::analysis::encode::encode;
use crate::model::{Cursor, EncodeError, Fact, Field, Sink, Value, Wants};
use crate::protocol::{Frame, Settings};
use crate::testkit::{diagnostic_ids, hex, value};

fn edited(title: &str, changes: &[(&str, Value)], keep_computed: bool) -> Result<Vec<u8>, EncodeError> {
    let mut fields = lines([template(title)]).remove(0).fields;
    for (id, value) in changes {
        Field::find_mut(&mut fields, &format!("wilow.{id}")).unwrap().value = value.clone();
    }
    encode(&PROTOCOL, &fields, &Settings::default(), keep_computed)
}

#[track_caller]
fn refusal(title: &str, id: &str, value: impl Into<Value>) -> String {
    edited(title, &[(id, value.into())], false).unwrap_err().to_string()
}

#[test]
fn a_password_without_a_user_name_is_refused_on_the_password() {
    for title in ["User name and password", "Credentials profile"] {
        assert_eq!(refusal(title, "uses_user", 0), "wilow.password: A password needs a user name");
        assert_eq!(refusal(title, "user", ""), "wilow.password: A password needs a user name");
        assert!(edited(title, &[("uses_user", 0.into()), ("uses_password", 0.into())], false).is_ok());
    }
}

#[test]
fn refusals_name_the_field() {
    assert_eq!(
        refusal("Clock", "ntp_server", "x".repeat(31)),
        "wilow.ntp_server: the text has 31 bytes, but only 30 fit"
    );
    assert!(edited("Clock profile", &[("ntp_server", "x".repeat(31).into())], false).is_ok());
    assert_eq!(refusal("Streaming", "rate", 65536), "wilow.rate: 65536 is outside the range 0 to 65535");
    assert!(refusal("Streaming", "has_y", false).starts_with("wilow.channels: this selects 2 channels"));
    assert!(refusal("Streaming", "acquisition", "SET").starts_with("wilow.value: this does not belong"));
    assert!(refusal("Reset", "otac", "System").starts_with("wilow.otac: Too short"));
    assert!(refusal("Reset", "otac", 0x77).starts_with("wilow.otac: Unknown command"));
    assert_eq!(refusal("System", "otac", "Reset"), "wilow.system_flags: this does not belong to \"Reset\"");
    assert!(refusal("Diagnostic", "magic", "4f02").starts_with("wilow.magic: Signature is 4F 01"));
    let retained = edited("Last will", &[("uses_will", 0.into()), ("retain", 1.into())], false);
    assert_eq!(retained.unwrap_err().field.as_deref(), Some("wilow.retain"));
}

#[test]
fn a_code_may_change_to_one_with_the_same_layout() {
    assert_eq!(edited("Reset", &[("otac", "Request profiles".into())], false), Ok(template("Request all profiles")));
}

#[test]
fn lengths_follow_an_edit_unless_they_are_kept() {
    let changes = [("packet.topic", "t".repeat(130).into())];
    let packet = edited("OTAC in a PUBLISH, MQTT 3.1.1", &changes, false).unwrap();
    assert_eq!(packet[..5], hex("30 8e01 0082"));
    let renamed = &lines([edited("Broker", &[("broker", "b".into())], false).unwrap()])[0];
    assert_eq!((value(renamed, "wilow.text_length"), renamed.bytes.len()), (&1.into(), 69));
    let wrong = edited("System profile", &[("total_length", 23.into())], true).unwrap();
    assert_eq!((wrong[0], diagnostic_ids(&lines([&wrong])[0])), (23, vec!["wilow.length"]));
    assert!(edited("User name and password", &[("uses_user", 0.into())], true).is_err());
}

#[test]
fn download_data_that_outgrows_the_short_header_is_refused() {
    let mut fields = lines([template("Download, data")]).remove(0).fields;
    fields.extend(vec![Field::new("wilow.value", 1); 65]);
    let error = encode(&PROTOCOL, &fields, &Settings::default(), false).unwrap_err();
    assert_eq!(error.to_string(), "wilow.total_length: a message of 257 bytes needs the long header");
}

#[test]
fn only_harmful_commands_ask_first() {
    struct Harm(bool);
    impl Sink for Harm {
        fn wants(&self) -> Wants {
            Wants { facts: true, ..Wants::NOTHING }
        }
        fn diagnostic(
            &mut self,
            _: &'static crate::model::DiagnosticDef,
            _: crate::model::Span,
            _: std::fmt::Arguments<'_>,
        ) {
        }
        fn fact(&mut self, fact: Fact<'_>) {
            self.0 |= matches!(fact, Fact::Destructive(_));
        }
    }
    let harms = |bytes: &[u8]| {
        let (decoder, mut harm) = ((PROTOCOL.decoder)(&Settings::default()), Harm(false));
        decoder.dissect(&Frame { bytes, ..Frame::default() }, &mut Cursor::new(bytes, &mut harm)).unwrap();
        harm.0
    };
    let harmful = PROTOCOL.templates.iter().map(|known| known.title).filter(|title| harms(&template(title)));
    assert_eq!(harmful.collect::<Vec<_>>(), ["Reset", "Restart MQTT", "Stop MQTT"]);
    let erases = |action: &u8| harms(&edited("Datalogger", &[("logger_action", (*action).into())], false).unwrap());
    assert_eq!((1..=7).filter(erases).collect::<Vec<_>>(), [3, 4, 6]);
}
