//! Reads an input as it arrives.

use std::fmt::Arguments;

use super::lines::Lines;
use super::output::Output;
use super::pcap::{self, SerialPcap};
use super::registry::Reader;
use super::sniff::{self, Extent, Reading};
use super::{FileFormat, HEAD, InputError, Loaded, RAW, Source, formats};
use crate::capture::make_room;
use crate::model::text::Printable;

/// Takes an input in chunks of any size, and appends to a growing capture as each line completes.
pub struct Stream {
    name: Option<String>,
    format: Option<&'static str>,
    files: Vec<&'static FileFormat>,
    state: State,
    /// The head while the format is open, a partial record, or all of a file that cannot be read in parts.
    held: Vec<u8>,
    out: Output,
}

enum State {
    Undecided,
    Raw,
    File(&'static FileFormat),
    SerialPcap(SerialPcap),
    Text(Lines, Box<dyn Reader>),
    Failed(InputError),
}

impl Stream {
    /// `name` and `format` are as for `read`. An unknown format is refused at once.
    pub fn new(name: Option<&str>, format: Option<&str>, files: &[&'static FileFormat]) -> Result<Self, InputError> {
        let format = format.filter(|id| *id != "auto").map(|id| known_id(id, files)).transpose()?;
        let (name, files) = (name.map(str::to_owned), files.to_vec());
        Ok(Self { name, format, files, state: State::Undecided, held: Vec::new(), out: Output::new() })
    }

    /// Takes the next chunk. After an error the capture keeps what came before it, and the stream is of no more use.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<(), InputError> {
        let rest = self.fill_head(chunk)?;
        self.take(rest)?;
        InputError::unless_whole(&self.out.loaded.capture)
    }

    /// Says that the source has gone quiet, so the format is decided from the whole lines so far, if they hold bytes.
    /// It may be called any number of times.
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "the page reads no pipe"))]
    pub fn quiet(&mut self) -> Result<(), InputError> {
        self.decide(Extent::SoFar)
    }

    /// What has been read so far. `format` is empty until it is decided; remarks are complete only after `finish`.
    pub fn loaded(&self) -> &Loaded {
        &self.out.loaded
    }

    /// The growing capture, from which the caller may discard what it is done with.
    pub fn capture_mut(&mut self) -> &mut crate::capture::Capture {
        &mut self.out.loaded.capture
    }

    /// Ends the input. The capture is the growing one, finished, unless that is still empty.
    pub fn finish(self) -> Result<Loaded, InputError> {
        self.finish_with(&[])
    }

    pub(super) fn finish_with(mut self, last: &[u8]) -> Result<Loaded, InputError> {
        let is_all = matches!(self.state, State::Undecided) && self.held.is_empty();
        let rest = self.fill_head(last)?;
        self.decide(Extent::All)?;
        // A file that came in one piece is read where it lies.
        if let (State::File(file), true) = (&self.state, is_all) {
            return file.load(Source { bytes: last, name: self.name.as_deref() });
        }
        self.take(rest)?;
        match self.state {
            State::File(file) => return file.load(Source { bytes: &self.held, name: self.name.as_deref() }),
            State::SerialPcap(file) => self.out.loaded.remarks.extend(file.remark_on(&self.held)),
            State::Text(mut lines, mut reader) => {
                lines.finish(&mut |line| reader.take(line, &mut self.out))?;
                reader.finish(&mut self.out)?;
                self.out.count(lines.retyped, "unusual character", "tidied");
            }
            _ => {}
        }
        self.out.finish()
    }

    /// Adds to the head while the format is open, and returns the rest of the chunk.
    fn fill_head<'a>(&mut self, chunk: &'a [u8]) -> Result<&'a [u8], InputError> {
        if !matches!(self.state, State::Undecided) {
            return Ok(chunk);
        }
        let (head, rest) = chunk.split_at(chunk.len().min(HEAD - self.held.len()));
        self.held.extend_from_slice(head);
        if self.held.len() == HEAD || self.format == Some(RAW.0) {
            self.decide(Extent::Head)?;
        }
        Ok(rest)
    }

    fn decide(&mut self, extent: Extent) -> Result<(), InputError> {
        if !matches!(self.state, State::Undecided) || self.held.is_empty() {
            return Ok(());
        }
        let head = Source { bytes: &self.held, name: self.name.as_deref() };
        let Some(reading) = sniff::decide(head, extent, self.format, &self.files) else { return Ok(()) };
        let loaded = &mut self.out.loaded;
        let ((id, name), state) = match reading {
            Reading::Raw => (RAW, State::Raw),
            Reading::File(file) => {
                let in_parts = file.id == pcap::FORMAT.id && extent != Extent::All;
                let serial = in_parts.then(|| SerialPcap::start(&mut self.held)).flatten();
                ((file.id, file.name), serial.map_or(State::File(file), State::SerialPcap))
            }
            Reading::Text { encoding, format, reader, alternatives } => {
                loaded.alternatives = alternatives;
                let name = reader.name().unwrap_or(format.name);
                ((format.id, name), State::Text(Lines::new(encoding, reader.takes_parts()), reader))
            }
        };
        (loaded.format, loaded.format_name, self.state) = (id, name.into(), state);
        let head = std::mem::take(&mut self.held);
        self.take(&head)
    }

    fn take(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        match &mut self.state {
            State::Undecided => {}
            State::Raw => self.out.push(bytes),
            State::File(file) => hold(&mut self.held, bytes, format_args!("this {}, which is read whole", file.name))?,
            State::SerialPcap(file) => {
                for part in bytes.chunks(HEAD) {
                    hold(&mut self.held, part, format_args!("a packet of this pcap file"))?;
                    file.take(&mut self.held, &mut self.out.loaded);
                }
            }
            State::Failed(error) => return Err(error.clone()),
            State::Text(lines, reader) => {
                let outcome = lines.feed(bytes, &mut |line| reader.take(line, &mut self.out));
                return outcome.inspect_err(|error| self.state = State::Failed(error.clone()));
            }
        }
        Ok(())
    }
}

fn hold(held: &mut Vec<u8>, bytes: &[u8], what: Arguments<'_>) -> Result<(), InputError> {
    if !make_room(held, bytes.len(), 0) {
        return Err(InputError::new(format!("there is not enough memory for {what}")));
    }
    held.extend_from_slice(bytes);
    Ok(())
}

fn known_id(id: &str, files: &[&'static FileFormat]) -> Result<&'static str, InputError> {
    let ids: Vec<&str> = formats(files).into_iter().map(|(id, _)| id).collect();
    ids.iter().copied().find(|known| *known == id).ok_or_else(|| {
        let id = Printable(id.as_bytes());
        InputError::new(format!("unknown input format \"{id}\"; the formats are auto, {}", ids.join(", ")))
    })
}
