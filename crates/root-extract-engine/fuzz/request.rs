//! Frames and parses any bytes. The engine's README has the command.
#![no_main]

#[path = "../tests/engine/frame_laws.rs"]
mod frame_laws;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| frame_laws::check(bytes, 1 + bytes.len() % 9));
