//! Where the input comes from: a file, or a pipe that may fall silent.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::{Stop, tell};
use crate::model::text::Printable;

/// Small enough to stay in the processor's cache from reading to decoding.
const CHUNK: usize = 64 * 1024;
/// How far a pipe is read ahead.
const CHUNKS_AHEAD: usize = 8;
/// A pipe that gives nothing for this long has fallen silent.
const SILENCE: Duration = Duration::from_millis(200);

pub(super) enum Arrival<'a> {
    Bytes(&'a [u8]),
    Silence,
    End,
}

pub(super) struct Source {
    /// The file's name without its folder.
    pub name: Option<String>,
    /// `None` for a pipe.
    pub size: Option<u64>,
    /// For messages.
    place: String,
    origin: Origin,
    chunk: Vec<u8>,
}

enum Origin {
    File(File),
    Memory(Cursor<Vec<u8>>),
    /// A thread does the reading, since a read cannot be given a deadline.
    Pipe(Receiver<io::Result<Vec<u8>>>),
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Stop> {
        let chunk = vec![0; CHUNK];
        if path == Path::new("-") {
            if io::stdin().is_terminal() {
                tell("reading standard input: paste or type, then press Ctrl-D");
            }
            return Ok(Self {
                name: None,
                size: None,
                place: "standard input".into(),
                origin: pipe(io::stdin()),
                chunk,
            });
        }
        let place = Printable(path.as_os_str().as_encoded_bytes()).to_string();
        let file = File::open(path).map_err(|error| unreadable(&place, &error))?;
        let size = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        let name = path.file_name().map(|name| name.to_string_lossy().into_owned());
        Ok(Self { name, size, place, origin: if size.is_some() { Origin::File(file) } else { pipe(file) }, chunk })
    }

    pub fn next(&mut self) -> Result<Arrival<'_>, Stop> {
        let length = match &mut self.origin {
            Origin::File(file) => read(file, &mut self.chunk),
            Origin::Memory(bytes) => read(bytes, &mut self.chunk),
            Origin::Pipe(chunks) => match chunks.recv_timeout(SILENCE) {
                Ok(chunk) => chunk.map(|chunk| self.chunk = chunk).map(|()| self.chunk.len()),
                Err(RecvTimeoutError::Timeout) => return Ok(Arrival::Silence),
                Err(RecvTimeoutError::Disconnected) => Ok(0),
            },
        };
        match length.map_err(|error| unreadable(&self.place, &error))? {
            0 => Ok(Arrival::End),
            length => Ok(Arrival::Bytes(&self.chunk[..length])),
        }
    }

    /// Goes back to the start. A pipe, which must be unread, is taken into memory for that.
    pub fn rewind(&mut self) -> Result<(), Stop> {
        match &mut self.origin {
            Origin::File(file) => io::Seek::rewind(file).map_err(|error| unreadable(&self.place, &error))?,
            Origin::Memory(bytes) => bytes.set_position(0),
            Origin::Pipe(chunks) => {
                let mut bytes = Vec::new();
                for chunk in chunks.iter() {
                    bytes.extend(chunk.map_err(|error| unreadable(&self.place, &error))?);
                }
                (self.size, self.origin) = (Some(bytes.len() as u64), Origin::Memory(Cursor::new(bytes)));
            }
        }
        Ok(())
    }
}

pub(super) fn unreadable(place: &str, error: &io::Error) -> Stop {
    Stop::Refused(format!("cannot read {place}: {error}"))
}

fn read(reader: &mut dyn Read, chunk: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

fn pipe(mut reader: impl Read + Send + 'static) -> Origin {
    let (sender, receiver) = sync_channel(CHUNKS_AHEAD);
    std::thread::spawn(move || {
        let mut buffer = vec![0; CHUNK];
        loop {
            match read(&mut reader, &mut buffer) {
                Ok(length) if length > 0 && sender.send(Ok(buffer[..length].to_vec())).is_ok() => {}
                Ok(_) => return,
                Err(error) => return drop(sender.send(Err(error))),
            }
        }
    });
    Origin::Pipe(receiver)
}
