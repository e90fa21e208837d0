//! What must hold for any input. The property tests and the fuzzer both check it.

use root_extract_engine::Answer;
use root_extract_engine::internal::{Splitter, parse, split};

/// The frames do not depend on how the bytes arrive. Each either reads back from its canonical form,
/// or gets one line of valid JSON.
pub fn check(bytes: &[u8], piece_length: usize) {
    let mut splitter = Splitter::default();
    let mut frames: Vec<_> =
        bytes.chunks(piece_length).flat_map(|piece| splitter.push(piece)).collect();
    frames.extend(splitter.finish());
    assert_eq!(frames, split(bytes));
    for frame in &frames {
        match parse::frame(frame) {
            Ok(request) => {
                let mut again = parse::text(&request.to_string()).unwrap();
                again.factor_hints.clone_from(&request.factor_hints);
                assert_eq!(again, request);
            }
            Err(refusal) => {
                let line = Answer::refusal(refusal.id, refusal.error).to_string();
                serde_json::from_str::<serde::de::IgnoredAny>(&line).unwrap();
                assert!(!line.contains(['\n', '\r']));
            }
        }
    }
}
