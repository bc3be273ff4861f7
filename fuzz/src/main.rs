//! Runs the target that `FUZZ_TARGET` names, after writing its seeds into the folder `FUZZ_CORPUS`.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use framescope::fuzzing;

static TARGET: LazyLock<String> = LazyLock::new(|| env::var("FUZZ_TARGET").expect("FUZZ_TARGET names the target"));

fn write_seeds() {
    let Some(corpus) = env::var_os("FUZZ_CORPUS").map(PathBuf::from) else { return };
    for (number, seed) in fuzzing::seeds(&TARGET).iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("the corpus folder can be written");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| fuzzing::run(&TARGET, input));
