//! The form-encoded bodies that clients post to a gateway, and its replies: one to a line, with or without headers.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::take_as_bare_frames;
use crate::capture::Stamp;
use crate::input::{FileReader, InputError, Loaded, MAX_IGNORED, Source, Supply, excerpt, text_of};
use crate::model::text::Counted;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// More lines than this that are neither body nor header make a text about the format, not a body.
const MAX_OTHER_LINES: usize = 4;

/// A stretch of a body on one line.
struct Part<'a> {
    line: usize,
    column: usize,
    text: &'a str,
}

/// The bodies in a text, each in the parts that it was wrapped into, and the other lines.
#[derive(Default)]
struct Paste<'a> {
    bodies: Vec<Vec<Part<'a>>>,
    others: Vec<(usize, &'a str)>,
}

impl<'a> Paste<'a> {
    fn of(text: &'a str) -> Self {
        let mut paste = Self::default();
        for (line, whole) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
            let up_to_quote = |at: usize| whole[at..].split(['\'', '"']).next().unwrap_or_default().trim_end();
            let part = |at: usize| Part { line, column: whole[..at].chars().count() + 1, text: up_to_quote(at) };
            let (trimmed, indent) = (whole.trim(), whole.len() - whole.trim_start().len());
            let is_form = |byte: u8| byte.is_ascii_alphanumeric() || b"%&=+/[]".contains(&byte);
            let open = paste.bodies.last_mut().filter(|body| body.last().is_some_and(|last| last.line + 1 == line));
            let after_quote =
                whole.match_indices(['\'', '"']).map(|(at, _)| at + 1).find(|at| is_body(up_to_quote(*at)));
            match open {
                _ if trimmed.is_empty() => {}
                Some(body) if trimmed.bytes().all(is_form) && !begins_with_key(trimmed) => body.push(part(indent)),
                _ if is_body(trimmed) => {
                    paste.bodies.push(vec![Part { text: trimmed, ..part(indent) }]);
                }
                _ => match after_quote {
                    Some(at) => paste.bodies.push(vec![part(at)]),
                    None => paste.others.push((line, trimmed)),
                },
            }
        }
        paste
    }
}

/// `bayeosframe`, or `bayeosframes[]` with its brackets encoded or not and perhaps an index in them.
fn is_frame_key(key: &str) -> bool {
    matches!(key, "bayeosframe" | "bayeosframes")
        || key.starts_with("bayeosframes[")
        || key.starts_with("bayeosframes%5")
}

fn begins_with_key(text: &str) -> bool {
    let key = text.split_once('=').map_or("", |(key, _)| key);
    is_frame_key(key) || matches!(key, "sender" | "password")
}

/// Whether `text` begins with a pair that gateways read, or with any pair and has a frame later.
fn is_body(text: &str) -> bool {
    let is_name = |key: &str| key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let has_frame = || text.split('&').any(|pair| pair.split_once('=').is_some_and(|(key, _)| is_frame_key(key)));
    begins_with_key(text) || (text.split_once('=').is_some_and(|(key, _)| is_name(key)) && has_frame())
}

fn is_header(line: &str) -> bool {
    let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    line.contains("HTTP/1.") || line.starts_with("-H ") || line.split_once(": ").is_some_and(|(name, _)| is_name(name))
}

fn joined(body: &[Part<'_>]) -> String {
    body.iter().map(|part| part.text).collect()
}

/// The line and column of a byte of the joined body.
fn place_of(body: &[Part<'_>], mut offset: usize) -> Option<(usize, usize)> {
    body.iter().find_map(|part| {
        let before = part.text.get(..offset).filter(|_| offset < part.text.len());
        offset = offset.saturating_sub(part.text.len());
        Some((part.line, part.column + before?.chars().count()))
    })
}

pub fn recognise(source: Source<'_>) -> bool {
    // Every input comes by here, so look for a part of the key, narrow or in UTF-16, before decoding any.
    let is_in_key = |at: usize| [&b"yeos"[..], b"y\0e\0o\0s"].iter().any(|part| source.bytes[at..].starts_with(part));
    if !memchr::memchr_iter(b'y', source.bytes).any(is_in_key) {
        return false;
    }
    let text = text_of(source.bytes);
    let paste = Paste::of(&text);
    let has_frame = |body: &Vec<Part<'_>>| {
        form_urlencoded::parse(joined(body).as_bytes()).any(|(key, value)| is_frame_key(&key) && !value.is_empty())
    };
    paste.bodies.iter().any(has_frame)
        && paste.others.iter().filter(|(_, line)| !is_header(line)).count() <= MAX_OTHER_LINES
        && !text.contains(|character: char| character.is_control() && !character.is_whitespace())
}

/// A body's sender may follow its frames, so the text is read whole.
pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, bytes: &[u8], supply: Supply, loaded: &mut Loaded) -> Result<usize, InputError> {
        take_as_bare_frames(loaded);
        if supply == Supply::Ended { read(bytes, loaded).map(|()| bytes.len()) } else { Ok(0) }
    }
}

fn read(bytes: &[u8], Loaded { capture, remarks, ignored, .. }: &mut Loaded) -> Result<(), InputError> {
    let text = text_of(bytes);
    let paste = Paste::of(&text);
    let (mut sender, mut left_out) = (None, 0);
    for parts in &paste.bodies {
        let body = joined(parts);
        // A body without a sender is the reply to the one before, or the rest of it.
        let named = form_urlencoded::parse(body.as_bytes()).find(|(key, _)| key == "sender");
        sender = named.map(|(_, name)| name.into_owned()).or(sender);
        let mut offset = 0;
        for pair in body.split('&') {
            match form_urlencoded::parse(pair.as_bytes()).next() {
                Some((key, value)) if is_frame_key(&key) && !value.is_empty() => {
                    let place = || place_of(parts, offset + pair.find('=').map_or(0, |at| at + 1));
                    let frame = frame_of(&value).map_err(|message| InputError { place: place(), message })?;
                    capture.push_message(Stamp { sender: sender.as_deref(), ..Stamp::default() }, &frame);
                }
                Some((key, _)) if key != "sender" => left_out += 1,
                _ => {}
            }
            offset += pair.len() + 1;
        }
    }
    if capture.is_empty() {
        return Err(InputError::new("found no bayeosframes[] or bayeosframe field with a value in this text"));
    }
    let counts = [(left_out, "form field", "without a frame"), (paste.others.len(), "line", "outside the body")];
    let remark = |(count, noun, what)| format!("{} {what} ignored", Counted(count as u64, noun));
    *remarks = counts.into_iter().filter(|(count, ..)| *count > 0).map(remark).collect();
    let shown = |(number, line): &(usize, &str)| (*number, excerpt(&without_credentials(line), MAX_IGNORED));
    *ignored = paste.others.iter().take(MAX_IGNORED).map(shown).collect();
    Ok(())
}

fn frame_of(value: &str) -> Result<Vec<u8>, String> {
    // Older PHP clients leave base64's `+` unescaped, and form decoding has made it a space.
    BASE64.decode(value.replace(' ', "+")).map_err(|error| match error {
        base64::DecodeError::InvalidByte(at, _) => format!("this frame is not base64 at its character {}", at + 1),
        _ => "this frame's base64 is cut short".into(),
    })
}

/// Requests carry the gateway's password, which must not reach the screen.
fn without_credentials(line: &str) -> String {
    let lower = line.to_ascii_lowercase();
    let ends = ["authorization:", "cookie:", "password", "-u ", "--user"].map(|cue| Some(lower.find(cue)? + cue.len()));
    ends.into_iter().flatten().min().map_or_else(|| line.into(), |end| format!("{} …", line[..end].trim_end()))
}
