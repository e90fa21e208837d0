//! What a long run is doing, on the terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};
use root_extract_engine::internal::Activity;

/// How long the workers must be busy without a pause before anything is drawn.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Does the `work` of one request, and shows its progress if that takes long.
pub fn with_progress<T>(work: impl FnOnce() -> T) -> T {
    let mut progress = Progress::new(true);
    if !progress.is_enabled {
        return work();
    }
    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the work ends, even by a panic.
        let (_working, ended) = mpsc::channel::<()>();
        let draw = move || {
            while ended.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                progress.update(0, false);
            }
        };
        // Without that thread only the display is lost.
        thread::Builder::new().spawn_scoped(scope, draw).ok();
        work()
    })
}

pub(super) struct Progress {
    is_enabled: bool,
    is_within_line: bool,
    busy_since: Instant,
    spinner: Option<ProgressBar>,
}

impl Progress {
    pub(super) fn new(is_wanted: bool) -> Self {
        let is_enabled = is_wanted && io::stderr().is_terminal();
        Self { is_enabled, is_within_line: false, busy_since: Instant::now(), spinner: None }
    }

    /// Draws the count and the activity, or erases them if the run is only waiting for input.
    pub(super) fn update(&mut self, answered: u64, is_idle: bool) {
        if is_idle {
            self.erase();
            self.busy_since = Instant::now();
        } else if self.is_enabled && !self.is_within_line && self.busy_since.elapsed() >= PATIENCE {
            let seconds = self.busy_since.elapsed().as_secs();
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            let count = if answered > 0 {
                format!("{} answered, ", HumanCount(answered))
            } else {
                String::new()
            };
            let activity =
                Activity::current().map_or(String::new(), |activity| format!(": {activity}"));
            spinner.set_message(format!("{count}busy for {seconds} s{activity}"));
            spinner.tick();
        }
    }

    /// Writes answers with the count off the screen, which they may share.
    pub(super) fn write(&mut self, text: &[u8], output: &mut impl Write) -> io::Result<()> {
        let mut write = || output.write_all(text).and_then(|()| output.flush());
        let is_screen_shared = self.is_enabled && io::stdout().is_terminal();
        // Drawing the count would erase an unfinished line.
        self.is_within_line = is_screen_shared && text.last().is_some_and(|&last| last != b'\n');
        if self.is_within_line {
            self.erase();
        }
        match &self.spinner {
            Some(spinner) if is_screen_shared => spinner.suspend(write),
            _ => write(),
        }
    }

    fn erase(&mut self) {
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.erase();
    }
}
