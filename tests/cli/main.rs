//! Runs the real binary.

mod decode;
mod encode;
#[cfg(target_os = "linux")]
mod limits;
mod stream;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value as Json;

/// Two KEN-A frames with the text "Hi": from 1 to 2, and from 2 to 1.
const GREETINGS: &str = "FB A1 B2 FD 48 69 FE\nFB A2 B1 FD 48 69 FE\n";

struct Finished {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Finished {
    #[track_caller]
    fn text(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.stderr);
        std::str::from_utf8(&self.stdout).unwrap()
    }

    #[track_caller]
    fn rows(&self) -> Vec<Json> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(self.status == 2 && self.stderr.contains(words), "status {}: {}", self.status, self.stderr);
    }
}

fn in_tests(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", path].iter().collect()
}

/// Runs in the folder `tests`.
fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_framescope"));
    command.args(arguments).current_dir(in_tests(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    let (mut child, input) = (spawn(arguments), input.as_ref());
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A refused call leaves its input unread.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8(output.stderr).unwrap();
    Finished { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
}

fn decode(protocol: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    run(&[&["decode", "--protocol", protocol], arguments].concat(), input)
}
