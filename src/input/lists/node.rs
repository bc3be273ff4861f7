//! Buffers as Node.js prints them: `<Buffer fb 8a ... 79 more bytes>`.

use super::prefix::stamping;
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::is_comment;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::words;

const OPENING: &str = "<Buffer ";

#[derive(Default)]
struct Node {
    /// Where a buffer began that is wrapped over lines.
    open: Option<(usize, usize)>,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    stamping(head, Box::new(Node::default()))
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    content(head).any(|text| text.contains(OPENING)).then_some("node")
}

impl Reader for Node {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        if self.open.is_none() && (!line.text.contains(OPENING) || is_comment(line.text)) {
            return out.pass_over(line, "a Node.js buffer");
        }
        let mut text = line.text;
        loop {
            if self.open.is_none() {
                let (label, rest) = text.split_once(OPENING).map_or((text, None), |(label, rest)| (label, Some(rest)));
                if words(label).next().is_some() {
                    out.ignore(line, label, "label");
                }
                let Some(rest) = rest else { return Ok(()) };
                (self.open, text) = (Some((line.number, line.text.len() - text.len() + label.len() + 1)), rest);
                out.line_break();
            }
            let (body, rest) = text.split_once('>').map_or((text, None), |(body, rest)| (body, Some(rest)));
            let cut = body.split_once("... ").and_then(|(hex, more)| Some((hex, words(more).next()?.parse().ok()?)));
            out.push_hex(line, cut.map_or(body, |(hex, _)| hex))?;
            if let Some((_, more)) = cut {
                out.loss(None, more, "Node.js prints only the start of a buffer; print toString('hex')");
            }
            let Some(rest) = rest else { return Ok(()) };
            (self.open, text) = (None, rest);
            out.line_break();
        }
    }

    fn finish(&mut self, _: &mut Output) -> Result<(), InputError> {
        let message = "this buffer is never closed; its end may be cut off".into();
        self.open.map_or(Ok(()), |place| Err(InputError { place: Some(place), message }))
    }
}
