//! The command line: a thin shell over the library.

mod arguments;
mod decode;
mod encode;
mod notice;
mod pump;
mod source;
mod stats;

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::input::InputError;
use arguments::Command;

/// With `--check`, there are bad frames or noise.
const FAULTS_FOUND: u8 = 1;
const REFUSED: u8 = 2;

/// Why a command ends early.
enum Stop {
    /// Whoever reads the output has seen enough.
    PipeClosed,
    Refused(String),
}

pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Decode(arguments) => decode::run(&arguments),
        Command::Encode(settings) => encode::run(&settings.options()).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|stop| match stop {
        Stop::PipeClosed => ExitCode::SUCCESS,
        Stop::Refused(why) => {
            tell(format_args!("error: {why}"));
            ExitCode::from(REFUSED)
        }
    })
}

/// Writes a line to standard error, which may be closed.
fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "framescope: {message}");
}

fn buffered_output() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(64 * 1024, io::stdout().lock())
}

/// For errors of the output. Those of the input name their file.
impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Refused(format!("cannot write the output: {error}")),
        }
    }
}

impl From<crate::Error> for Stop {
    fn from(error: crate::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<InputError> for Stop {
    fn from(error: InputError) -> Self {
        Self::Refused(error.to_string())
    }
}
