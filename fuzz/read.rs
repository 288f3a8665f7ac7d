//! Fuzzes the reader that `SFDKIT_FUZZ` names by an extension, through to every emitter. `fuzz/run` starts it.

#![no_main]

#[path = "../tests/it/exercise.rs"]
mod exercise;

use std::sync::LazyLock;

static EXTENSION: LazyLock<String> = LazyLock::new(|| std::env::var("SFDKIT_FUZZ").expect("SFDKIT_FUZZ is not set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exercise::exercise(&EXTENSION, bytes));
