//! File formats that other modules contribute, and the feeding of their readers.

use super::{HEAD, InputError, Loaded, Source};
use crate::capture::make_room;

/// A format that a module to the right of this one contributes, such as a protocol's log files.
#[derive(Debug)]
pub struct FileFormat {
    pub id: &'static str,
    pub name: &'static str,
    /// Whether the source is surely in this format. It is given only the first `HEAD` bytes.
    pub recognise: fn(Source<'_>) -> bool,
    /// Takes the file's name.
    pub start: fn(Option<&str>) -> Box<dyn FileReader>,
}

/// What follows the bytes at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supply {
    Flowing,
    /// A live source has paused, so nothing should wait that need not.
    Silent,
    Ended,
}

/// Reads a file as it arrives. The result must not depend on how the file was chunked.
pub trait FileReader {
    /// Reads from the front of `bytes` and returns how many it has used. The rest comes again, with more behind it.
    fn read(&mut self, bytes: &[u8], supply: Supply, loaded: &mut Loaded) -> Result<usize, InputError>;

    /// Does a little of what had to wait for the end of the file. Returns whether more is left.
    fn catch_up(&mut self, _: &mut Loaded) -> bool {
        false
    }

    /// Adds the remarks. It is told how many bytes were never used.
    fn finish(self: Box<Self>, _left: usize, _: &mut Loaded) -> Result<(), InputError> {
        Ok(())
    }
}

/// A reader, and the bytes that it has yet to use.
pub(super) struct OpenFile {
    reader: Box<dyn FileReader>,
    held: Vec<u8>,
}

impl OpenFile {
    pub fn new(format: &FileFormat, name: Option<&str>) -> Self {
        Self { reader: (format.start)(name), held: Vec::new() }
    }

    pub fn feed(&mut self, bytes: &[u8], loaded: &mut Loaded) -> Result<(), InputError> {
        bytes.chunks(HEAD).try_for_each(|part| {
            if !make_room(&mut self.held, part.len(), 0) {
                return Err(InputError::new(
                    "there is not enough memory for a part of this file that must be read in one piece",
                ));
            }
            self.held.extend_from_slice(part);
            self.read(Supply::Flowing, loaded)
        })
    }

    pub fn read(&mut self, supply: Supply, loaded: &mut Loaded) -> Result<(), InputError> {
        let used = self.reader.read(&self.held, supply, loaded)?;
        self.held.drain(..used);
        Ok(())
    }

    pub fn catch_up(&mut self, loaded: &mut Loaded) -> bool {
        self.reader.catch_up(loaded)
    }

    pub fn finish(self, loaded: &mut Loaded) -> Result<(), InputError> {
        InputError::unless_whole(&loaded.capture)?;
        self.reader.finish(self.held.len(), loaded)?;
        loaded.capture.finish();
        InputError::unless_whole(&loaded.capture)
    }
}
