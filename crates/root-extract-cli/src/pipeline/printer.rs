//! Prints the answers of one share in pieces, so that no long answer is held as text.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};

use root_extract_engine::{Answer, Status};

/// A piece is sent at the first line end past this length, or within a line at twice that.
const PIECE_BYTES: usize = 32 << 10;
/// A worker waits once this many of its pieces are unwritten.
const UNWRITTEN_PIECES: usize = 32;

/// A piece of output, and the requests that are done with once it is written.
#[derive(Default)]
pub(super) struct Printed {
    pub text: Vec<u8>,
    pub count: usize,
    pub request_bytes: usize,
    pub status: Status,
}

pub(super) struct Printer {
    piece: Printed,
    /// Whether the start of the current line has been sent.
    is_line_cut: bool,
    sender: SyncSender<Printed>,
}

impl Printer {
    pub(super) fn new() -> (Self, Receiver<Printed>) {
        let (sender, receiver) = mpsc::sync_channel(UNWRITTEN_PIECES);
        (Self { piece: Printed::default(), is_line_cut: false, sender }, receiver)
    }

    pub(super) fn print(&mut self, answer: &Answer) -> io::Result<()> {
        writeln!(self, "{answer}")?;
        self.piece.count += 1;
        self.piece.status = answer.outcome.status().max(self.piece.status);
        if std::mem::take(&mut self.is_line_cut) || self.piece.text.len() >= PIECE_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    /// Sends the last piece of a share whose requests held `request_bytes` of text.
    pub(super) fn finish(mut self, request_bytes: usize) -> io::Result<()> {
        self.piece.request_bytes = request_bytes;
        self.flush()
    }
}

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.piece.text.len() >= 2 * PIECE_BYTES {
            self.is_line_cut = true;
            self.flush()?;
        }
        self.piece.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sender.send(std::mem::take(&mut self.piece)).map_err(|_| ErrorKind::BrokenPipe.into())
    }
}
