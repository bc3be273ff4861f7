//! The annotations of sigrok-cli's UART decoder: a byte to a line, among lines for single bits.

use super::are_several;
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::lists::prefix::direction_in;
use crate::input::output::Output;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{is_decimal, is_hex, split_while};
use crate::model::Direction;

struct Sigrok {
    several_decoders: bool,
    /// The direction and decoder of the last byte.
    channel: (Option<Direction>, String),
}

struct Annotation<'a> {
    decoder: &'a str,
    /// Such as `rx-data`. Empty without `--protocol-decoder-ann-class`.
    class: &'a str,
    value: &'a str,
}

fn annotation(text: &str) -> Option<Annotation<'_>> {
    let after_samples = split_while(text, |byte| byte.is_ascii_digit() || *byte == b'-').1;
    let (decoder, rest) = after_samples.trim_start().split_once(": ")?;
    let classed = rest.split_once(": ").filter(|(class, _)| class.starts_with("rx-") || class.starts_with("tx-"));
    let (class, value) = classed.unwrap_or(("", rest));
    let is_decoder = decoder.rsplit_once('-').is_some_and(|(_, number)| is_decimal(number)) && !decoder.contains(' ');
    is_decoder.then_some(Annotation { decoder, class, value: value.trim().trim_matches('"') })
}

fn decoders<'a>(head: Head<'a>) -> impl Iterator<Item = &'a str> {
    content(head).filter_map(annotation).map(|annotation| annotation.decoder).filter(|name| name.starts_with("uart-"))
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(Sigrok { several_decoders: are_several(decoders(head)), channel: (None, String::new()) })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    decoders(head).next().map(|_| "sigrok")
}

impl Reader for Sigrok {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let Some(Annotation { decoder, class, value }) = annotation(line.text.trim_ascii()) else {
            return out.pass_over(line, "an annotation of sigrok-cli");
        };
        let is_uart = decoder.starts_with("uart-");
        let is_data = is_uart && (class.is_empty() || class.ends_with("-data"));
        match value {
            _ if is_data && value.len() == 2 && is_hex(value) => {
                let (direction, topic) = (direction_in(class), if self.several_decoders { decoder } else { "" });
                if (self.channel.0, self.channel.1.as_str()) != (direction, topic) {
                    self.channel = (direction, topic.into());
                    out.stamp(None, direction, self.several_decoders.then_some(decoder));
                }
                out.push_hex(line, value)?;
            }
            "Frame error" | "Parity error" | "Break condition" if is_uart => out.link_fault(None, value),
            _ if is_data && !matches!(value, "0" | "1") && !value.contains(' ') => {
                return Err(line.error(value, "this is not a byte in hex; run the UART decoder with format=hex"));
            }
            _ => out.ignore(line, line.text, "other annotation"),
        }
        Ok(())
    }
}
