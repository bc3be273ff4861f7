//! What a default topic, `<MAC>/<NAME>`, says about its messages.

use super::layout::Mac;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carries {
    Otacs,
    Profiles,
    Updates,
    /// Single values of the channel with this id.
    Points(u8),
    Streams,
    Will,
}

impl Carries {
    pub fn name(self) -> &'static str {
        match self {
            Self::Otacs => "OTACs",
            Self::Profiles => "profiles",
            Self::Updates => "diagnostics",
            Self::Points(_) => "single readings",
            Self::Streams => "streams",
            Self::Will => "the last will",
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Topic<'a> {
    /// Empty if the message came without a topic.
    pub name: &'a [u8],
    pub mac: Option<Mac>,
    pub carries: Option<Carries>,
}

impl<'a> Topic<'a> {
    /// A bridge may have put levels in front of the MAC.
    #[inline]
    pub fn parse(name: &'a [u8]) -> Self {
        let mut rest = name;
        while rest.len() >= 16 {
            let (level, after) =
                memchr::memchr(b'/', rest).map_or((rest, &[][..]), |at| (&rest[..at], &rest[at + 1..]));
            if let Some(mac) = parse_mac(level) {
                return Self { name, mac: Some(mac), carries: carried_by(after) };
            }
            rest = after;
        }
        Self { name, ..Self::default() }
    }
}

fn parse_mac(level: &[u8]) -> Option<Mac> {
    let append = |mac: u64, digit: &u8| Some(mac << 4 | u64::from(char::from(*digit).to_digit(16)?));
    <&[u8; 16]>::try_from(level).ok()?.iter().try_fold(0, append).map(Mac)
}

fn carried_by(suffix: &[u8]) -> Option<Carries> {
    Some(match suffix {
        b"OTAC" => Carries::Otacs,
        b"CREATE" => Carries::Profiles,
        b"UPDATE" => Carries::Updates,
        b"STREAMING" => Carries::Streams,
        b"LWT" => Carries::Will,
        _ => match suffix.strip_prefix(b"SENSOR/")? {
            [digit @ b'0'..=b'4'] => Carries::Points(digit - b'0'),
            _ => return None,
        },
    })
}
