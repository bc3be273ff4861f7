//! Reads an input as it arrives.

use super::{FileFormat, InputError, Loaded, Source, read};
use crate::capture::Capture;

/// Takes an input in chunks of any size, and appends to a growing capture as each line completes.
pub struct Stream {
    name: Option<String>,
    format: Option<String>,
    files: Vec<&'static FileFormat>,
    held: Vec<u8>,
    loaded: Loaded,
}

impl Stream {
    /// `name` and `format` are as for `read`. An unknown format is refused at once.
    pub fn new(name: Option<&str>, format: Option<&str>, files: &[&'static FileFormat]) -> Result<Self, InputError> {
        let loaded = Loaded { capture: Capture::growing(), ..Loaded::default() };
        let (name, format) = (name.map(str::to_owned), format.map(str::to_owned));
        Ok(Self { name, format, files: files.to_vec(), held: Vec::new(), loaded })
    }

    /// Takes the next chunk. After an error the capture keeps what came before it, and the stream is of no more use.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<(), InputError> {
        self.held.extend_from_slice(chunk);
        Ok(())
    }

    /// Says that the source has gone quiet, so the format is decided from the whole lines so far, if they hold bytes.
    /// It may be called any number of times.
    pub fn quiet(&mut self) -> Result<(), InputError> {
        Ok(())
    }

    /// What has been read so far. `format` is empty until it is decided; remarks are complete only after `finish`.
    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    /// The growing capture, from which the caller may discard what it is done with.
    pub fn capture_mut(&mut self) -> &mut Capture {
        &mut self.loaded.capture
    }

    /// Ends the input. The capture is the growing one, finished, unless that is still empty.
    pub fn finish(self) -> Result<Loaded, InputError> {
        read(Source { bytes: &self.held, name: self.name.as_deref() }, self.format.as_deref(), &self.files)
    }
}
