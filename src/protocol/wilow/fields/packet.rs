//! The MQTT packets that Wilow messages travel in.

use super::Codes;
use crate::model::{FieldDef, Role, Wire};

const TYPES: Codes = &[
    (1, "CONNECT"),
    (2, "CONNACK"),
    (3, "PUBLISH"),
    (4, "PUBACK"),
    (5, "PUBREC"),
    (6, "PUBREL"),
    (7, "PUBCOMP"),
    (8, "SUBSCRIBE"),
    (9, "SUBACK"),
    (10, "UNSUBSCRIBE"),
    (11, "UNSUBACK"),
    (12, "PINGREQ"),
    (13, "PINGRESP"),
    (14, "DISCONNECT"),
    (15, "AUTH"),
];

pub(super) const QOS_LEVELS: Codes = &[(0, "At most once"), (1, "At least once"), (2, "Exactly once")];

const PROPERTY_IDS: Codes = &[
    (0x01, "Payload format"),
    (0x02, "Message expiry"),
    (0x03, "Content type"),
    (0x08, "Response topic"),
    (0x09, "Correlation data"),
    (0x0B, "Subscription id"),
    (0x11, "Session expiry"),
    (0x12, "Assigned client id"),
    (0x13, "Server keep-alive"),
    (0x15, "Authentication method"),
    (0x16, "Authentication data"),
    (0x17, "Request problem information"),
    (0x18, "Will delay"),
    (0x19, "Request response information"),
    (0x1A, "Response information"),
    (0x1C, "Server reference"),
    (0x1F, "Reason string"),
    (0x21, "Receive maximum"),
    (0x22, "Topic alias maximum"),
    (0x23, "Topic alias"),
    (0x24, "Maximum QoS"),
    (0x25, "Retain available"),
    (0x26, "User property"),
    (0x27, "Maximum packet size"),
    (0x28, "Wildcards available"),
    (0x29, "Subscription ids available"),
    (0x2A, "Shared subscriptions available"),
];

fields! {
    TYPE: "packet.type", "Packet type", Control, Wire::Bits(0xF0), "The kind of MQTT packet.", codes(TYPES);
    DUPLICATE: "packet.duplicate", "Duplicate", Control, Wire::Flag(0x08), "This PUBLISH has been sent before.";
    QOS: "packet.qos", "QoS", Control, Wire::Bits(0x06),
        "How hard delivery is tried. Above 0, a PUBLISH has a packet id.", codes(QOS_LEVELS);
    RETAIN: "packet.retain", "Retain", Control, Wire::Flag(0x01),
        "The broker keeps this PUBLISH for later subscribers.";
    HAS_USER: "packet.has_user", "User name", Control, Wire::Flag(0x80), "A user name follows.";
    HAS_PASSWORD: "packet.has_password", "Password", Control, Wire::Flag(0x40), "A password follows.";
    WILL_RETAIN: "packet.will_retain", "Retain the will", Control, Wire::Flag(0x20), "The broker keeps the will.";
    WILL_QOS: "packet.will_qos", "Will QoS", Control, Wire::Bits(0x18),
        "How hard the broker tries to deliver the will.", codes(QOS_LEVELS);
    HAS_WILL: "packet.has_will", "Last will", Control, Wire::Flag(0x04), "A will topic and message follow.";
    CLEAN_START: "packet.clean_start", "Clean start", Control, Wire::Flag(0x02), "Any earlier session is dropped.";
}

fields! {
    PACKET;
    GROUP: "packet", "MQTT packet", Framing, Wire::Group, "An MQTT packet, up to the Wilow message that it may carry.";
    CONTROL: "packet.control", "Control byte", Control, Wire::U8, "The packet's type.", hex(), bits(&[&TYPE]);
    PUBLISH: "packet.publish", "Control byte", Control, Wire::U8, "The type and flags of a PUBLISH packet.",
        hex(), bits(&[&TYPE, &DUPLICATE, &QOS, &RETAIN]);
    LENGTH: "packet.length", "Remaining length", Length, Wire::Varying,
        "The number of bytes after this field, seven bits to a byte.", computed();
    STRING_LENGTH: "packet.string_length", "Length", Length, Wire::U16_BE, "The size of the next field.", computed();
    TOPIC: "packet.topic", "Topic", Address, Wire::Text, "The topic to publish on, or a filter to subscribe to.";
    ID: "packet.id", "Packet id", Control, Wire::U16_BE, "Ties a packet to its acknowledgement.";
    REASON: "packet.reason", "Reason code", Control, Wire::U8, "The outcome; from 0x80 up, a failure.", hex();
    SESSION_PRESENT: "packet.session_present", "Session present", Control, Wire::U8,
        "Whether the broker has resumed an earlier session.", codes(super::NO_YES);
    SUBSCRIPTION: "packet.subscription", "Subscription options", Control, Wire::U8,
        "The two lowest bits are the highest QoS wanted.", hex();

    PROTOCOL_NAME: "packet.protocol", "Protocol name", Framing, Wire::Text, "MQTT, or MQIsdp in version 3.1.";
    VERSION: "packet.version", "MQTT version", Control, Wire::U8,
        "The version that the client speaks.", codes(&[(3, "3.1"), (4, "3.1.1"), (5, "5")]);
    CONNECT_FLAGS: "packet.connect_flags", "Connect flags", Control, Wire::U8, "Which optional parts follow.",
        hex(), bits(&[&HAS_USER, &HAS_PASSWORD, &WILL_RETAIN, &WILL_QOS, &HAS_WILL, &CLEAN_START]);
    KEEP_ALIVE: "packet.keep_alive", "Keep-alive", Payload, Wire::U16_BE,
        "The longest silence before the client pings the broker.", unit("s");
    CLIENT_ID: "packet.client_id", "Client id", Address, Wire::Text, "The name by which the broker knows the client.";
    WILL: "packet.will", "Will message", Payload, Wire::Text, "What the broker publishes if it loses the client.";
    USER: "packet.user", "User name", Payload, Wire::Text, "The client's account at the broker.";
    PASSWORD: "packet.password", "Password", Payload, Wire::Text, "The client's password or other proof.", secret();

    PROPERTIES_LENGTH: "packet.properties_length", "Properties length", Length, Wire::Varying,
        "The size of the properties that follow. Only MQTT 5 has it.", computed();
    PROPERTY: "packet.property", "Property", Control, Wire::Group, "One MQTT 5 property.";
    PROPERTY_ID: "packet.property_id", "Id", Control, Wire::U8, "Which property this is.", codes(PROPERTY_IDS);
    PROPERTY_NUMBER: "packet.property_number", "Value", Control, Wire::Varying, "The property's value, as a number.";
    PROPERTY_TEXT: "packet.property_text", "Text", Payload, Wire::Text,
        "The property's value, or a user property's name.";
}
