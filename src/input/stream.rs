//! Reads an input as it arrives.

use super::file::OpenFile;
use super::lines::Lines;
use super::output::Output;
use super::registry::Reader;
use super::sniff::{self, Extent, Reading};
use super::{FileFormat, HEAD, InputError, Loaded, RAW, Source, Supply, formats};
use crate::model::text::Printable;

/// Takes an input in chunks of any size, and appends to a growing capture as each line or record completes.
pub struct Stream {
    name: Option<String>,
    format: Option<&'static str>,
    files: Vec<&'static FileFormat>,
    state: State,
    /// The head, while the format is open.
    held: Vec<u8>,
    out: Output,
}

enum State {
    Undecided,
    Raw,
    File(OpenFile),
    /// All of the file has been fed.
    EndedFile(OpenFile),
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
        self.decide(Extent::SoFar)?;
        match &mut self.state {
            State::File(file) => file.read(Supply::Silent, &mut self.out.loaded),
            _ => Ok(()),
        }
    }

    /// What has been read so far. `format` is empty until it is decided; remarks are complete only after `finish`.
    pub fn loaded(&self) -> &Loaded {
        &self.out.loaded
    }

    /// The growing capture, from which the caller may discard what it is done with.
    pub fn capture_mut(&mut self) -> &mut crate::capture::Capture {
        &mut self.out.loaded.capture
    }

    /// The notes that were read since the last call, which `finish` then leaves out.
    pub fn take_notes(&mut self) -> Vec<(u64, String)> {
        std::mem::take(&mut self.out.loaded.notes)
    }

    /// Ends the input, and does a little of what had to wait for that. Returns whether more is left for another call,
    /// or for `finish`.
    pub fn wind_up(&mut self) -> Result<bool, InputError> {
        self.decide(Extent::All)?;
        self.state = match std::mem::replace(&mut self.state, State::Undecided) {
            State::File(mut file) => file.read(Supply::Ended, &mut self.out.loaded).map(|()| State::EndedFile(file))?,
            other => other,
        };
        let State::EndedFile(file) = &mut self.state else { return Ok(false) };
        Ok(file.catch_up(&mut self.out.loaded))
    }

    /// Ends the input. The capture is the growing one, finished.
    pub fn finish(mut self) -> Result<Loaded, InputError> {
        while self.wind_up()? {}
        match self.state {
            State::EndedFile(file) => return file.finish(&mut self.out.loaded).map(|()| self.out.loaded),
            State::Failed(error) => return Err(error),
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
            Reading::File(file) => ((file.id, file.name), State::File(OpenFile::new(file, head.name))),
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
        let outcome = match &mut self.state {
            State::Undecided | State::EndedFile(_) => Ok(()),
            State::Raw => {
                self.out.push(bytes);
                Ok(())
            }
            State::File(file) => file.feed(bytes, &mut self.out.loaded),
            State::Text(lines, reader) => lines.feed(bytes, &mut |line| reader.take(line, &mut self.out)),
            State::Failed(error) => Err(error.clone()),
        };
        outcome.inspect_err(|error| self.state = State::Failed(error.clone()))
    }
}

fn known_id(id: &str, files: &[&'static FileFormat]) -> Result<&'static str, InputError> {
    let ids: Vec<&str> = formats(files).into_iter().map(|(id, _)| id).collect();
    ids.iter().copied().find(|known| *known == id).ok_or_else(|| {
        let id = Printable(id.as_bytes());
        InputError::new(format!("unknown input format \"{id}\"; the formats are auto, {}", ids.join(", ")))
    })
}
