//! The unit of input that gets one answer.

use crate::error::Error;

/// The text of one request, or of a stretch of input that is none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// UTF-8 unless the input was invalid, without comments, and with `\n` for every line end.
    pub(crate) text: Vec<u8>,
    /// The line of the input on which the text starts, from 1.
    pub(crate) line: u64,
    /// Where the value of the `id` key starts, so that text that is not valid JSON keeps its id.
    pub(crate) id_start: Option<usize>,
    /// What is wrong with the text, if that is known without parsing it.
    pub(crate) fault: Option<Error>,
}

impl Frame {
    /// The memory that the text takes.
    pub fn size(&self) -> usize {
        self.text.len()
    }
}
