//! The ways in which text gets saved, and the characters that word processors put in place of plain ones.

const BELL: u8 = 7;
const BACKSPACE: u8 = 8;
const ESCAPE: u8 = 0x1b;
/// DOS programs end a file with this.
const END_OF_FILE: u8 = 0x1a;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    /// UTF-8, in which bytes that are not UTF-8 count as Windows-1252.
    Narrow,
    Utf16 {
        big_endian: bool,
    },
}

impl Encoding {
    pub fn of(head: &[u8]) -> Self {
        // Binary can begin like a byte-order mark, so the characters must agree.
        let fits = |big_endian: bool| {
            let units = || head.chunks_exact(2).map(|pair| unit([pair[0], pair[1]], big_endian));
            let plain = units().filter(|unit| (1..0x80).contains(unit)).count();
            match units().next() {
                Some(0xfeff) => plain * 3 >= head.len() / 2 - 1,
                _ => plain >= 4 && plain * 4 >= head.len() / 2 * 3,
            }
        };
        [false, true]
            .into_iter()
            .find(|order| fits(*order))
            .map_or(Self::Narrow, |big_endian| Self::Utf16 { big_endian })
    }

    /// Whether the head has control characters that no text has.
    pub fn is_binary(self, head: &[u8]) -> bool {
        let mut decoder = Decoder::new(self);
        let text = decoder.decode(head);
        // Serial monitors and fixed-width exports leave the odd NUL in text.
        let has_few_nuls = memchr::memchr_iter(0, text).count() * 64 <= text.len();
        let may_be_terminal = text.len() >= 12 && text.contains(&b'\n');
        text.iter().enumerate().any(|(at, byte)| match *byte {
            b'\t' | b'\n' | b'\r' | b'\x0c' => false,
            0 => !has_few_nuls,
            BELL | BACKSPACE => !may_be_terminal || at == 0,
            ESCAPE if may_be_terminal && text.get(at + 1).is_some_and(|next| b"]()=>78\\".contains(next)) => false,
            ESCAPE => text.get(at + 1).map_or(head.len() < 8, |next| *next != b'['),
            END_OF_FILE => at + 1 < text.len() || !text[..at].ends_with(b"\n"),
            _ => *byte < b' ',
        })
    }

    /// Whether the head shows that it is text in this encoding, whatever it says.
    pub fn is_certain(self, head: &[u8], may_go_on: bool) -> bool {
        match self {
            Self::Utf16 { big_endian } => head.first_chunk().is_some_and(|mark| unit(*mark, big_endian) == 0xfeff),
            Self::Narrow => match std::str::from_utf8(head) {
                Ok(text) => !text.contains('\x7f') && !text.contains('\0'),
                // A head may end in mid-character, or in half a byte-order mark.
                Err(error) => {
                    may_go_on && !head.contains(&0) && (error.error_len().is_none() || matches!(head, [0xfe | 0xff]))
                }
            },
        }
    }
}

/// All of a text, for a reader that does not go by lines.
pub fn text_of(bytes: &[u8]) -> String {
    let mut decoder = Decoder::new(Encoding::of(&bytes[..bytes.len().min(super::HEAD)]));
    let text: String = characters(decoder.decode(bytes)).collect();
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', END_OF_FILE.into()]).into()
}

fn characters(narrow: &[u8]) -> impl Iterator<Item = char> {
    narrow.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(windows_1252)))
}

fn unit(pair: [u8; 2], big_endian: bool) -> u16 {
    if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) }
}

/// Turns chunks of UTF-16 into UTF-8, and leaves narrow text as it is.
pub struct Decoder {
    encoding: Encoding,
    /// Ends with the bytes of a character that the last chunk cut in two.
    pending: Vec<u8>,
    text: String,
}

impl Decoder {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, pending: Vec::new(), text: String::new() }
    }

    pub fn decode<'a>(&'a mut self, chunk: &'a [u8]) -> &'a [u8] {
        let Encoding::Utf16 { big_endian } = self.encoding else { return chunk };
        self.pending.extend_from_slice(chunk);
        let units = |bytes| <[u8]>::chunks_exact(bytes, 2).map(move |pair| unit([pair[0], pair[1]], big_endian));
        let ends_in_half = units(&self.pending).next_back().is_some_and(|unit| (0xd800..0xdc00).contains(&unit));
        let whole = (self.pending.len() / 2 - usize::from(ends_in_half)) * 2;
        self.text.clear();
        let characters = char::decode_utf16(units(&self.pending[..whole]));
        self.text.extend(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)));
        self.pending.drain(..whole);
        self.text.as_bytes()
    }

    pub fn ends_in_mid_character(&self) -> bool {
        !self.pending.is_empty()
    }
}

/// Writes a line as plain text, without terminal codes and invisible characters. Returns how many characters it replaced.
pub fn tidy(line: &[u8], text: &mut String) -> u64 {
    text.clear();
    let mut replaced = 0;
    let mut characters = characters(line);
    while let Some(character) = characters.next() {
        match character {
            '\x1b' => match characters.next() {
                Some('[') => _ = characters.find(|last| ('@'..='~').contains(last)),
                // A window title. One that never ends could hide bytes, so it is left to be refused.
                Some(']') => match characters.find(|last| matches!(last, '\x07' | '\x1b')) {
                    Some('\x07') => {}
                    Some(_) => _ = characters.next(),
                    None => text.push(character),
                },
                Some('(' | ')') => _ = characters.next(),
                _ => {}
            },
            '\x08' => replaced += u64::from(text.pop().is_some()),
            '\0' => replaced += 1,
            '\x07'
            | '\x1a'
            | '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'
            | '\u{feff}' => {}
            _ => {
                let plain = plain_form(character);
                replaced += u64::from(plain != character);
                text.push(plain);
            }
        }
    }
    replaced
}

/// All Windows code pages have their punctuation here. Their letters differ, but only occur in text that is ignored.
fn windows_1252(byte: &u8) -> char {
    match byte {
        0x80 => '€',
        0x85 => '…',
        0x91 | 0x92 => '’',
        0x93 | 0x94 => '”',
        0x95 => '•',
        0x96 | 0x97 => '–',
        0xa0.. => char::from(*byte),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

fn plain_form(character: char) -> char {
    match character {
        '\t' => '\t',
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '‘' | '’' => '\'',
        '“' | '”' | '„' => '"',
        '→' => '>',
        '←' => '<',
        '│' => '|',
        '、' => ',',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        _ if character.is_whitespace() || character == '•' => ' ',
        _ => character,
    }
}
