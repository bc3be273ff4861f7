use super::PROTOCOL;
crate::testkit::properties::protocol_properties!(&PROTOCOL);
