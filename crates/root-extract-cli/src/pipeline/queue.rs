//! The bounded queue between the reader and the workers.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use root_extract_engine::internal::Frame;

/// The engine solves this many requests at once with AVX-512, so large shares are multiples of it.
const LANES: usize = 8;
/// The most requests that an engine gets at once.
const LARGEST_SHARE: usize = 32;
/// How far each worker may run ahead of the output, in shares.
pub(super) const SHARES_PER_JOB: usize = 8;
/// The reader pauses while this many requests for each worker are unanswered.
const WINDOW_PER_JOB: usize = SHARES_PER_JOB * LARGEST_SHARE;
/// It also pauses while unanswered requests hold this much text.
const WINDOW_BYTES: usize = 16 << 20;

/// Consecutive frames, for one worker.
pub(super) struct Share {
    /// The position of the first in the input, from 0.
    pub first: u64,
    pub frames: Vec<Frame>,
}

#[derive(Default)]
struct State {
    waiting: VecDeque<Frame>,
    taken: u64,
    unanswered: usize,
    unanswered_bytes: usize,
    is_closed: bool,
}

pub(super) struct Queue {
    jobs: usize,
    state: Mutex<State>,
    has_frames: Condvar,
    has_room: Condvar,
}

impl Queue {
    pub(super) fn new(jobs: usize) -> Self {
        Self { jobs, state: Mutex::default(), has_frames: Condvar::new(), has_room: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds frames, then waits for room for more. False once no more are wanted.
    pub(super) fn push(&self, frames: Vec<Frame>) -> bool {
        let mut state = self.lock();
        if !(frames.is_empty() || state.is_closed) {
            state.unanswered += frames.len();
            state.unanswered_bytes += frames.iter().map(Frame::size).sum::<usize>();
            state.waiting.extend(frames);
            self.has_frames.notify_all();
        }
        let must_wait = |state: &mut State| {
            let is_full = state.unanswered >= WINDOW_PER_JOB * self.jobs
                || state.unanswered_bytes >= WINDOW_BYTES;
            is_full && !state.is_closed
        };
        state = self.has_room.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        !state.is_closed
    }

    /// A worker's share of what has arrived. It waits only if nothing has; `None` at the end.
    pub(super) fn take(&self) -> Option<Share> {
        let mut state = self
            .has_frames
            .wait_while(self.lock(), |state| state.waiting.is_empty() && !state.is_closed)
            .unwrap_or_else(PoisonError::into_inner);
        // Shares shrink as the queue drains, so that a few slow requests still use every thread.
        let most = state.waiting.len().div_ceil(self.jobs).min(LARGEST_SHARE);
        let count = if most < LANES { most } else { most - most % LANES };
        let share = Share { first: state.taken, frames: state.waiting.drain(..count).collect() };
        state.taken += count as u64;
        (count > 0).then_some(share)
    }

    /// Makes room, once the answers to `count` frames of `bytes` bytes are written.
    pub(super) fn release(&self, count: usize, bytes: usize) {
        let mut state = self.lock();
        state.unanswered -= count;
        state.unanswered_bytes -= bytes;
        self.has_room.notify_one();
    }

    /// Whether every request that has arrived is answered.
    pub(super) fn is_idle(&self) -> bool {
        self.lock().unanswered == 0
    }

    /// Ends the input. The frames that wait are still given out.
    pub(super) fn close(&self) {
        self.lock().is_closed = true;
        self.has_frames.notify_all();
        self.has_room.notify_all();
    }

    /// Ends the input, and drops the frames that wait.
    pub(super) fn abandon(&self) {
        self.close();
        self.lock().waiting.clear();
    }
}
