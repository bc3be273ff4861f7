//! What OTACs set and profiles report about Wi-Fi, the clock and the device's MQTT client.

use super::{Codes, NO_YES};
use crate::model::{FieldDef, Role, Style, Wire};

/// The specification lists 4 as connected, and a device sends 8.
const MQTT_STATES: Codes = &[
    (0, "Waiting for a socket"),
    (1, "Waiting for the link"),
    (2, "Stopped"),
    (3, "Connecting"),
    (4, "Connected"),
    (5, "Disconnecting"),
    (6, "Stopped by bad settings"),
    (8, "Connected (code 8)"),
];

const CONNACK_CODES: Codes = &[
    (0, "Accepted"),
    (1, "Wrong protocol version"),
    (2, "Client id rejected"),
    (3, "Broker unavailable"),
    (4, "Wrong user name or password"),
    (5, "Not authorised"),
    (0xFF, "No answer"),
];

const TOPIC_TARGETS: Codes = &[(0, "Z"), (1, "X"), (2, "Y"), (3, "INC_X"), (4, "INC_Y"), (250, "Streaming")];

fields! {
    NETWORK;
    IP_MODE: "ip_mode", "IP configuration", Control, Wire::U8,
        "Whether the address is fixed or from DHCP.", codes(&[(0, "Static"), (1, "Dynamic")]);
    IP: "ip", "IP address", Address, Wire::FixedBytes(4), "The device's own address.", style(Style::Ipv4);
    WIFI_SECURITY: "wifi_security", "Wi-Fi security", Control, Wire::U8,
        "How the device authenticates to the access point.", codes(&[(0, "Open"), (1, "WEP"), (2, "WPA"), (3, "WPA2")]);
    SSID: "ssid", "SSID", Payload, Wire::Varying, "The name of the Wi-Fi network.";

    TIME_ZONE: "time_zone", "Time zone", Time, Wire::I16_LE, "The offset of the device's clock from UTC.", unit("min");
    PORT: "port", "Port", Address, Wire::U16_LE, "The port of the broker or time server.";
    USES_DNS: "dns", "Use the name", Control, Wire::U8,
        "Whether the server is found by its name rather than its IP address.", codes(NO_YES);
    SERVER_IP: "server_ip", "Server address", Address, Wire::FixedBytes(4),
        "The IP address of the broker or time server.", style(Style::Ipv4);
    NTP_SERVER: "ntp_server", "Time server", Address, Wire::Varying, "The host name of the NTP server.";

    MQTT_STATUS: "mqtt_status", "MQTT status", Control, Wire::U8,
        "The state of the device's connection to its broker.", codes(MQTT_STATES);
    CONNACK: "connack", "Broker's answer", Control, Wire::U8,
        "The return code of the broker's CONNACK packet.", codes(CONNACK_CODES);
    KEEP_ALIVE: "keep_alive", "Keep-alive", Payload, Wire::U16_LE,
        "The longest silence before the device pings the broker.", unit("s");
    MQTT_VERSION: "mqtt_version", "MQTT version", Control, Wire::U8,
        "The version that the device speaks to its broker.", codes(&[(3, "3.1"), (4, "3.1.1")]);
    GENERATED_ID: "generated_id", "Generated client id", Control, Wire::U8,
        "Whether the device makes up its own client id.", codes(NO_YES);
    CLIENT_ID: "client_id", "Client id", Address, Wire::Varying, "The name by which the broker tells clients apart.";
    BROKER: "broker", "Broker", Address, Wire::Varying, "The host name of the broker.";
    USES_USER: "uses_user", "Send the user name", Control, Wire::U8,
        "Whether the device gives the broker a user name.", codes(NO_YES);
    USES_PASSWORD: "uses_password", "Send the password", Control, Wire::U8,
        "Whether the device gives the broker a password. That needs a user name.", codes(NO_YES);
    USER: "user", "User name", Payload, Wire::Varying, "The device's account at the broker.";
    PASSWORD: "password", "Password", Payload, Wire::Varying, "The password of that account.", secret();
    USES_WILL: "uses_will", "Last will", Control, Wire::U8,
        "Whether the broker announces that the device has dropped off.", codes(NO_YES);
    RETAIN: "retain", "Retain", Control, Wire::U8,
        "Whether the broker keeps the message for later subscribers.", codes(NO_YES);
    WILL_QOS: "will_qos", "Will QoS", Control, Wire::U8,
        "How hard the broker tries to deliver the will.", codes(super::packet::QOS_LEVELS);
    WILL_TOPIC: "will_topic", "Will topic", Address, Wire::Varying, "Where the broker publishes the will.";
    WILL_MESSAGE: "will_message", "Will message", Payload, Wire::Varying, "The text that the broker is to publish.";
    WILL: "will", "Last will", Payload, Wire::Text, "What the broker published when it lost the device.";
    TOPIC_FOR: "topic_for", "Topic for", Control, Wire::U8,
        "The channel that publishes on this topic, or all streams.", codes(TOPIC_TARGETS);
    PUBLISHES: "publishes", "Publish", Control, Wire::U8, "Whether anything is published on the topic.", codes(NO_YES);
    TOPIC: "topic_name", "Topic name", Address, Wire::Varying, "The topic that the device publishes or listens on.";
    LISTENS: "listens", "Accept OTACs", Control, Wire::U8, "Whether the device takes OTACs over MQTT.", codes(NO_YES);
    CLEAN_SESSION: "clean_session", "Clean session", Control, Wire::U8,
        "Whether the broker forgets the device's session between connections.", codes(NO_YES);
}
