//! Cuts a filter into tokens. Any text has tokens, so that a half-typed filter can be completed.

use crate::model::text::Printable;

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 20] =
    ["==", "!=", "<=", ">=", "&&", "||", "..", "<", ">", "!", "(", ")", "{", "}", "[", "]", ",", "=", "&", "|"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A name, a keyword or a value without quotes.
    Word,
    Quoted,
    /// Quoted text that runs to the end of the filter.
    Unclosed,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub shape: Shape,
    /// As written, with any quotes.
    pub text: &'a str,
    /// In bytes.
    pub start: usize,
}

/// What is wrong, and with which token.
pub(super) struct Fault<'a> {
    pub token: Token<'a>,
    pub message: String,
    pub suggestion: Option<String>,
}

impl Fault<'_> {
    pub fn suggesting(self, suggestion: Option<String>) -> Self {
        Self { suggestion, ..self }
    }
}

/// The last token is `Shape::End`.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    loop {
        let (shape, length) = front(rest);
        tokens.push(Token { shape, text: &rest[..length], start: text.len() - rest.len() });
        if shape == Shape::End {
            return tokens;
        }
        rest = rest[length..].trim_start();
    }
}

fn symbol_at(text: &str) -> Option<&'static str> {
    SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol))
}

fn front(text: &str) -> (Shape, usize) {
    match (text.chars().next(), symbol_at(text)) {
        (None, _) => (Shape::End, 0),
        (_, Some(symbol)) => (Shape::Symbol, symbol.len()),
        (Some(quote @ ('"' | '\'')), _) => {
            let mut escaped = false;
            for (at, character) in text.char_indices().skip(1) {
                if character == quote && !escaped {
                    return (Shape::Quoted, at + 1);
                }
                escaped = character == '\\' && !escaped;
            }
            (Shape::Unclosed, text.len())
        }
        _ => {
            let ends = |&(at, c): &(usize, char)| c.is_whitespace() || c == '"' || symbol_at(&text[at..]).is_some();
            (Shape::Word, text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
        }
    }
}

impl<'a> Token<'a> {
    /// Whether this is one of these symbols or keywords.
    pub fn is(&self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.text.eq_ignore_ascii_case(spelling))
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn fault(self, message: impl Into<String>) -> Fault<'a> {
        Fault { token: self, message: message.into(), suggestion: None }
    }

    /// A fault for when this token stands where something else should.
    pub fn instead_of(self, expected: &str) -> Fault<'a> {
        match self.shape {
            Shape::End => self.fault(format!("the filter ends where {expected} should follow")),
            Shape::Unclosed => self.fault("this text has no closing quote"),
            _ if self.is(&["=", "&", "|"]) => {
                self.fault(format!("{} is no operator", self.text)).suggesting(Some(self.text.repeat(2)))
            }
            _ => self.fault(format!("expected {expected}, found {}", Printable(self.text.as_bytes()))),
        }
    }

    /// The bytes that a word or quoted text spells.
    pub fn spelling(self) -> Result<Vec<u8>, Fault<'a>> {
        if self.shape != Shape::Quoted {
            return Ok(self.text.into());
        }
        let (mut bytes, mut rest) = (Vec::new(), &self.text[1..self.text.len() - 1]);
        while let Some((plain, escape)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            rest = unescape(escape, &mut bytes).ok_or_else(|| {
                self.fault(r#"a backslash starts one of \\ \" \' \n \r \t \x1B \u{202E}; write \\ for itself"#)
            })?;
        }
        bytes.extend_from_slice(rest.as_bytes());
        Ok(bytes)
    }
}

/// Appends what the escape at the front of `text` stands for, and returns the text behind it.
fn unescape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let (letter, rest) = text.split_at_checked(1)?;
    let (character, rest) = match letter {
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "\\" | "\"" | "'" => (letter.chars().next()?, rest),
        "x" => {
            bytes.push(u8::from_str_radix(rest.get(..2)?, 16).ok()?);
            return rest.get(2..);
        }
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest)
        }
        _ => return None,
    };
    bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    Some(rest)
}
