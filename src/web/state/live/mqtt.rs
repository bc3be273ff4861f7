//! One connection of an MQTT 3.1.1 client, apart from its socket and its clock.

use bytes::BytesMut;
use mqttbytes::v4::{
    self, ConnAck, Connect, ConnectReturnCode, Disconnect, Packet, PingReq, PubAck, Publish, Subscribe,
    SubscribeReasonCode,
};
use mqttbytes::{Error, QoS};

use super::Broker;

const MAX_PACKET: usize = 32 << 20;
const SUBSCRIPTION_ID: u16 = 1;

#[derive(Debug, PartialEq, Eq)]
pub enum Incoming {
    /// The broker has answered the subscription, and refused these filters.
    Subscribed(Vec<String>),
    Message(String, Vec<u8>),
    /// Trying again would not help.
    Refused(&'static str),
    /// This connection is of no more use, but a new one may be.
    Broken(&'static str),
}

pub struct Client {
    filters: Vec<String>,
    qos: QoS,
    received: BytesMut,
    outbox: BytesMut,
    last_id: u16,
    unconfirmed: Vec<u16>,
}

// Writing fails only for a packet of 256 MiB or with the id 0, and neither is made here.
impl Client {
    /// For a broker that passed its check.
    pub fn new(broker: &Broker, client_id: String) -> Self {
        let mut connect = Connect::new(client_id);
        connect.keep_alive = broker.keep_alive_seconds().unwrap_or_default();
        if !broker.user.is_empty() {
            connect.set_login(broker.user.clone(), broker.password.clone());
        }
        let mut outbox = BytesMut::new();
        let _ = connect.write(&mut outbox);
        Self {
            filters: broker.filters().map(str::to_owned).collect(),
            qos: if broker.at_least_once { QoS::AtLeastOnce } else { QoS::AtMostOnce },
            received: BytesMut::new(),
            outbox,
            last_id: SUBSCRIPTION_ID,
            unconfirmed: Vec::new(),
        }
    }

    /// The bytes that are to go to the broker.
    pub fn take_outbox(&mut self) -> BytesMut {
        std::mem::take(&mut self.outbox)
    }

    /// How many messages published with QoS 1 the broker has not confirmed.
    pub fn unconfirmed(&self) -> usize {
        self.unconfirmed.len()
    }

    pub fn publish(&mut self, topic: &str, payload: &[u8], retain: bool) {
        let mut publish = Publish { retain, ..Publish::new(topic, self.qos, payload) };
        if self.qos == QoS::AtLeastOnce {
            self.last_id = self.last_id.checked_add(1).unwrap_or(SUBSCRIPTION_ID + 1);
            publish.pkid = self.last_id;
            self.unconfirmed.push(self.last_id);
        }
        let _ = publish.write(&mut self.outbox);
    }

    pub fn ping(&mut self) {
        let _ = PingReq.write(&mut self.outbox);
    }

    pub fn disconnect(&mut self) {
        let _ = Disconnect.write(&mut self.outbox);
    }

    /// A WebSocket message may hold several packets, or part of one.
    pub fn receive(&mut self, bytes: &[u8]) -> Vec<Incoming> {
        self.received.extend_from_slice(bytes);
        let mut incoming = Vec::new();
        loop {
            let fault = match v4::read(&mut self.received, MAX_PACKET) {
                Ok(packet) => {
                    incoming.extend(self.handle(packet));
                    continue;
                }
                Err(Error::InsufficientBytes(_)) => return incoming,
                Err(Error::PayloadSizeLimitExceeded(_)) => "The broker sent a message of more than 32 MiB",
                Err(_) => "The other end sent something that is not MQTT 3.1.1",
            };
            incoming.push(Incoming::Broken(fault));
            return incoming;
        }
    }

    fn handle(&mut self, packet: Packet) -> Option<Incoming> {
        match packet {
            Packet::ConnAck(ConnAck { code, .. }) => self.take_answer(code),
            Packet::SubAck(answer) => {
                let answers = self.filters.iter().zip(answer.return_codes);
                let refused = answers.filter(|(_, code)| *code == SubscribeReasonCode::Failure);
                let refused: Vec<String> = refused.map(|(filter, _)| filter.clone()).collect();
                Some(match refused.len() == self.filters.len() {
                    true => Incoming::Refused("The broker lets this user subscribe to none of these topics"),
                    false => Incoming::Subscribed(refused),
                })
            }
            Packet::Publish(message) => {
                if message.qos == QoS::AtLeastOnce {
                    let _ = PubAck::new(message.pkid).write(&mut self.outbox);
                }
                Some(Incoming::Message(message.topic, message.payload.to_vec()))
            }
            Packet::PubAck(answer) => {
                self.unconfirmed.retain(|id| *id != answer.pkid);
                None
            }
            _ => None,
        }
    }

    fn take_answer(&mut self, code: ConnectReturnCode) -> Option<Incoming> {
        Some(match code {
            ConnectReturnCode::Success => {
                let mut subscribe = Subscribe { pkid: SUBSCRIPTION_ID, filters: Vec::new() };
                for filter in &self.filters {
                    subscribe.add(filter.clone(), self.qos);
                }
                let _ = subscribe.write(&mut self.outbox);
                return None;
            }
            ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized => {
                Incoming::Refused("The broker refused the user name or password")
            }
            ConnectReturnCode::RefusedProtocolVersion => Incoming::Refused("The broker does not speak MQTT 3.1.1"),
            ConnectReturnCode::BadClientId => Incoming::Refused("The broker refused this page's client id"),
            ConnectReturnCode::ServiceUnavailable => Incoming::Broken("The broker says that it is unavailable"),
        })
    }
}
