//! What the user says about an MQTT broker, and what to tell them when it cannot be reached.

use super::Failure;
use crate::protocol::{Link, PROTOCOLS};

const FIRST_RETRY_MILLIS: u32 = 500;
const LONGEST_RETRY_MILLIS: u32 = 30_000;

const PLAIN_TCP: &str = "The port may speak plain MQTT, as 1883 and 8883 do. A page can only use WebSocket: \
    give Mosquitto the lines `listener 9001` and `protocol websockets`.";
const MIXED_CONTENT: &str = "This page came over https, so the browser blocks `ws://` to other machines. \
    Use `wss://`, or serve the page from your own machine.";
const CERTIFICATE: &str =
    "The browser may not trust the broker's certificate. Open the same address with `https://` to see.";
const UNREACHABLE: &str = "The broker may be down or behind a firewall, or expect a path such as `/mqtt`.";

/// The form, as typed. It is never stored.
#[derive(Clone, PartialEq, Eq)]
pub struct Broker {
    pub address: String,
    pub user: String,
    pub password: String,
    /// Topic filters, separated by commas.
    pub topics: String,
    /// In seconds.
    pub keep_alive: String,
    /// QoS 1 rather than 0, for subscribing and publishing.
    pub at_least_once: bool,
}

impl Default for Broker {
    fn default() -> Self {
        let topics = PROTOCOLS.iter().find_map(|protocol| match protocol.link {
            Link::Mqtt { subscribe, .. } => Some(subscribe),
            _ => None,
        });
        let [address, user, password] = Default::default();
        Self {
            address,
            user,
            password,
            topics: topics.unwrap_or("#").into(),
            keep_alive: "60".into(),
            at_least_once: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub url: String,
    /// With the port. The rest of an address may hold a token, so this alone names the capture.
    pub host: String,
    page_is_secure: bool,
}

impl Broker {
    pub fn filters(&self) -> impl Iterator<Item = &str> {
        self.topics.split(',').map(str::trim).filter(|filter| !filter.is_empty())
    }

    pub fn keep_alive_seconds(&self) -> Option<u16> {
        self.keep_alive.trim().parse().ok().filter(|seconds| *seconds > 0)
    }

    /// Where to connect, or what is wrong with the form.
    pub fn check(&self, page_is_secure: bool) -> Result<Address, String> {
        let typed = self.address.trim();
        let (scheme, rest) = typed.split_once("://").unwrap_or((if page_is_secure { "wss" } else { "ws" }, typed));
        let (scheme, host) = (scheme.to_ascii_lowercase(), rest.split(['/', '?', '#']).next().unwrap_or_default());
        let is_sound = |filter: &str| {
            mqttbytes::valid_filter(filter) && filter.split('/').all(|level| level == "+" || !level.contains('+'))
        };
        if let Some(filter) = self.filters().find(|filter| !is_sound(filter)) {
            return Err(format!("\"{filter}\" is no topic filter: + and # stand for whole levels, and # comes last."));
        }
        let is_too_long = [&self.user, &self.password, &self.topics].iter().any(|text| text.len() > u16::MAX.into());
        let fault = match scheme.as_str() {
            _ if host.is_empty() => "Give the broker's address, such as ws://localhost:9001.",
            _ if rest.split('?').next().is_some_and(|place| place.contains('@')) => {
                "Put the user name and password in their own boxes, not in the address."
            }
            "mqtt" | "mqtts" | "tcp" | "ssl" => {
                "A page cannot open plain TCP. Give the broker's WebSocket listener, as ws:// or wss://."
            }
            other if other != "ws" && other != "wss" => "The address must begin with ws:// or wss://.",
            _ if self.filters().next().is_none() => "Give a topic filter; # takes every topic.",
            _ if self.keep_alive_seconds().is_none() => "Keep-alive is a number of seconds from 1 to 65,535.",
            _ if self.user.is_empty() && !self.password.is_empty() => "A password needs a user name.",
            _ if is_too_long => "User name, password and topics have 65,535 bytes each at most.",
            _ => return Ok(Address { url: format!("{scheme}://{rest}"), host: host.into(), page_is_secure }),
        };
        Err(fault.into())
    }
}

impl Address {
    /// Browsers keep from a page why a WebSocket did not open.
    pub fn unreachable(&self) -> Failure {
        let is_encrypted = self.url.starts_with("wss");
        let causes = [
            (self.page_is_secure && !is_encrypted).then_some(MIXED_CONTENT),
            Some(PLAIN_TCP),
            is_encrypted.then_some(CERTIFICATE),
            Some(UNREACHABLE),
        ];
        Failure {
            text: format!("No WebSocket answers at {}.", self.host),
            causes: causes.into_iter().flatten().collect(),
        }
    }
}

/// Milliseconds to wait after this many attempts in a row have failed.
pub fn retry_delay(failures: u32) -> u32 {
    (FIRST_RETRY_MILLIS << failures.min(8)).min(LONGEST_RETRY_MILLIS)
}
