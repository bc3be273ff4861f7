//! Finds the TCP segment in a packet. Link types are listed at <https://www.tcpdump.org/linktypes.html>.

use std::net::IpAddr;

use etherparse::{IpNumber, LaxIpSlice, TcpSlice};

use super::container::Packet;
use crate::model::Time;

const BSD_LOOPBACK: [u32; 2] = [0, 108];
const ETHERNET: u32 = 1;
const RAW_IP: [u32; 5] = [12, 14, 101, 228, 229];
const LINUX_COOKED: u32 = 113;
const LINUX_COOKED_2: u32 = 276;

const IP_ETHER_TYPES: [u16; 2] = [0x0800, 0x86dd];
const VLAN_ETHER_TYPES: [u16; 3] = [0x8100, 0x88a8, 0x9100];

pub type Endpoint = (IpAddr, u16);

/// Equal only for equal endpoints.
pub fn key_of((address, port): &Endpoint) -> [u8; 19] {
    let mut key = [u8::from(address.is_ipv4()); 19];
    let address = match address {
        IpAddr::V4(address) => address.to_ipv6_mapped(),
        IpAddr::V6(address) => *address,
    };
    key[..16].copy_from_slice(&address.octets());
    key[16..18].copy_from_slice(&port.to_be_bytes());
    key
}

pub struct Segment<'a> {
    pub from: Endpoint,
    pub to: Endpoint,
    pub time: Option<Time>,
    pub tcp: TcpSlice<'a>,
    /// Bytes of the payload that were not stored.
    pub snapped: u64,
}

/// Why a packet is no TCP segment.
pub enum Other {
    Link,
    Protocol,
    Fragment,
    Damaged,
}

pub fn segment_of<'a>(packet: &'a Packet<'_>) -> Result<Segment<'a>, Other> {
    let bytes = ip_packet(packet.link, &packet.data)?;
    let (ip, _) = LaxIpSlice::from_slice(bytes).map_err(|_| Other::Damaged)?;
    let payload = ip.payload();
    if payload.ip_number != IpNumber::TCP {
        return Err(Other::Protocol);
    } else if payload.fragmented {
        return Err(Other::Fragment);
    }
    let tcp = TcpSlice::from_slice(payload.payload).map_err(|_| Other::Damaged)?;
    // The IP header knows better than the file, which also counts a link's padding.
    let stated = match &ip {
        LaxIpSlice::Ipv4(ip) => u64::from(ip.header().total_len()),
        LaxIpSlice::Ipv6(ip) => u64::from(ip.header().payload_length()) + ip.header().slice().len() as u64,
    };
    let (from, to) = ((ip.source_addr(), tcp.source_port()), (ip.destination_addr(), tcp.destination_port()));
    Ok(Segment { from, to, time: packet.time, tcp, snapped: stated.saturating_sub(bytes.len() as u64) })
}

fn ip_packet(link: u32, data: &[u8]) -> Result<&[u8], Other> {
    let (mut type_at, mut start) = match link {
        ETHERNET => (12, 14),
        LINUX_COOKED => (14, 16),
        LINUX_COOKED_2 => (0, 20),
        _ if BSD_LOOPBACK.contains(&link) => return data.get(4..).ok_or(Other::Damaged),
        _ if RAW_IP.contains(&link) => return Ok(data),
        _ => return Err(Other::Link),
    };
    loop {
        let (header, rest) = data.split_at_checked(start).ok_or(Other::Damaged)?;
        match u16::from_be_bytes([header[type_at], header[type_at + 1]]) {
            ether_type if IP_ETHER_TYPES.contains(&ether_type) => return Ok(rest),
            ether_type if VLAN_ETHER_TYPES.contains(&ether_type) => (type_at, start) = (start + 2, start + 4),
            _ => return Err(Other::Protocol),
        }
    }
}
