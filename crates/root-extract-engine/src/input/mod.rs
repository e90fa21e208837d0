//! Cuts a stream of bytes into requests, in constant memory and without reading ahead.
//!
//! A well-formed JSON object is one request, whatever its layout and whatever it holds. Other text
//! is *broken*, and gets one error. Two rules say where broken text ends:
//!
//! - It stops before the first object in it that is not a *part* of a request, and that object is
//!   read afresh. A part is the value of a key on the same line, or has only the keys of an
//!   equation or a curve. So a request that is cut short does not swallow the next one.
//! - If its brackets close too early, or its first line shows the fault, it is answered there. The
//!   text and parts that continue it, by JSON's punctuation, get no second error.
//!
//! `decode` gives UTF-8, `piece` applies the first rule, and `framer` the second.

mod decode;
mod framer;
mod piece;

use crate::frame::Frame;
use decode::Decoder;
use framer::Framer;

/// Takes the input as it arrives, and gives each frame as soon as its end is known.
///
/// The frames do not depend on how many bytes arrive at a time.
#[derive(Debug, Default)]
pub struct Splitter {
    decoder: Decoder,
    framer: Framer,
}

impl Splitter {
    /// Takes the next bytes, and returns the frames that they complete.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Frame> {
        self.decoder.push(bytes, &mut self.framer);
        std::mem::take(&mut self.framer.frames)
    }

    /// Ends the input, and returns the frames that were unfinished.
    pub fn finish(mut self) -> Vec<Frame> {
        self.decoder.finish(&mut self.framer);
        self.framer.finish()
    }
}

/// The frames of a whole input.
pub fn split(bytes: &[u8]) -> Vec<Frame> {
    let mut splitter = Splitter::default();
    let mut frames = splitter.push(bytes);
    frames.extend(splitter.finish());
    frames
}
