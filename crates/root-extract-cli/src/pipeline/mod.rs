//! Answers a stream of requests on several threads, in order and in constant memory.
//!
//! One thread reads and frames. Each worker takes a share of the frames that have arrived, and prints
//! their answers into a channel of that share's own. The calling thread drains those channels in order.
//! They are short, so a worker with much to say waits for its turn. Nothing waits for a share to fill,
//! so a script can hold a dialogue.

mod printer;
mod progress;
mod queue;

use std::io::{self, ErrorKind, Read, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;

use root_extract_engine::internal::{Frame, Splitter};
use root_extract_engine::{Answer, STACK_BYTES, Status};

use printer::{Printed, Printer};
pub use progress::with_progress;
use progress::{PROGRESS_INTERVAL, Progress};
use queue::{Queue, SHARES_PER_JOB, Share};

const READ_BYTES: usize = 256 << 10;

/// Takes an answer. It fails once no more are wanted.
pub type Emit<'a> = &'a mut dyn FnMut(Answer) -> io::Result<()>;

/// Emits an answer to each of consecutive frames, given the position of the first in the input.
pub type Respond<'a> = &'a (dyn Fn(Vec<Frame>, u64, Emit) -> io::Result<()> + Sync);

/// How to run.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The threads that compute.
    pub jobs: NonZeroUsize,
    /// Whether a long run may show its progress, if standard error is a terminal.
    pub progress: bool,
}

/// Why a run stopped before the end of its input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The input could not be read. The requests before the fault were answered.
    #[error("cannot read the requests: {0}")]
    Read(io::Error),
    /// The output could not be written, for another reason than a closed pipe.
    #[error("cannot write the answers: {0}")]
    Write(io::Error),
    /// The system refused a thread.
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
}

/// Stops the other threads when the one that holds it ends, even by a panic.
struct AbandonOnDrop<'a>(&'a Queue);

impl Drop for AbandonOnDrop<'_> {
    fn drop(&mut self) {
        self.0.abandon();
    }
}

/// Answers every request of `input` on `output`, and returns the most severe status.
///
/// If `output` is a pipe that closes, the run ends quietly with the status so far. The reading
/// thread is then left behind, since a read cannot be interrupted.
///
/// # Errors
///
/// A [`Failure`] to read, to write or to start a thread.
pub fn run(
    input: impl Read + Send + 'static,
    output: impl Write,
    respond: Respond,
    options: Options,
) -> Result<Status, Failure> {
    let queue = Arc::new(Queue::new(options.jobs.get()));
    let reader = {
        let queue = Arc::clone(&queue);
        let read_all = move || {
            let result = read(input, &queue);
            queue.close();
            result
        };
        thread::Builder::new().spawn(read_all).map_err(Failure::Thread)?
    };

    let queue = &queue;
    let mut status = Status::Ok;
    let written = thread::scope(|scope| {
        let _guard = AbandonOnDrop(queue);
        let (turns, shares) = mpsc::sync_channel(SHARES_PER_JOB * options.jobs.get());
        let turns = Arc::new(Mutex::new(turns));
        for _ in 0..options.jobs.get() {
            let turns = Arc::clone(&turns);
            let work = move || {
                let _guard = AbandonOnDrop(queue);
                while take(queue, &turns)
                    .is_some_and(|(share, printer)| answer(share, respond, printer).is_ok())
                {
                }
            };
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)
                .map_err(Failure::Thread)?;
        }
        drop(turns);
        let mut writer =
            Writer { output, queue, progress: Progress::new(options.progress), answered: 0 };
        Ok(writer.write_all(&shares, &mut status))
    })?;
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(status),
        Err(error) => Err(Failure::Write(error)),
        Ok(()) => match reader.join() {
            Ok(result) => result.map(|()| status).map_err(Failure::Read),
            Err(panic) => std::panic::resume_unwind(panic),
        },
    }
}

fn read(mut input: impl Read, queue: &Queue) -> io::Result<()> {
    let mut splitter = Splitter::default();
    let mut buffer = vec![0; READ_BYTES];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(length) if queue.push(splitter.push(&buffer[..length])) => {}
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    queue.push(splitter.finish());
    Ok(())
}

/// The next share, with its place in the order of the output; `None` at the end.
fn take(queue: &Queue, turns: &Mutex<SyncSender<Receiver<Printed>>>) -> Option<(Share, Printer)> {
    // The lock makes the turns come in the order in which the shares were taken.
    let turns = turns.lock().ok()?;
    let share = queue.take()?;
    let (printer, printed) = Printer::new();
    turns.send(printed).ok()?;
    Some((share, printer))
}

fn answer(
    Share { first, frames }: Share,
    respond: Respond,
    mut printer: Printer,
) -> io::Result<()> {
    let request_bytes = frames.iter().map(Frame::size).sum();
    respond(frames, first, &mut |answer| printer.print(&answer))?;
    printer.finish(request_bytes)
}

struct Writer<'q, W> {
    output: W,
    queue: &'q Queue,
    progress: Progress,
    answered: u64,
}

impl<W: Write> Writer<'_, W> {
    /// Writes each share in its turn, until the workers have ended.
    fn write_all(
        &mut self,
        shares: &Receiver<Receiver<Printed>>,
        status: &mut Status,
    ) -> io::Result<()> {
        while let Some(share) = self.receive(shares) {
            while let Some(printed) = self.receive(&share) {
                self.progress.write(&printed.text, &mut self.output)?;
                *status = printed.status.max(*status);
                self.answered += printed.count as u64;
                self.queue.release(printed.count, printed.request_bytes);
            }
        }
        Ok(())
    }

    /// Waits for a message, and meanwhile shows the progress. `None` once the channel is closed.
    fn receive<T>(&mut self, channel: &Receiver<T>) -> Option<T> {
        loop {
            self.progress.update(self.answered, self.queue.is_idle());
            match channel.recv_timeout(PROGRESS_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return received.ok(),
            }
        }
    }
}
