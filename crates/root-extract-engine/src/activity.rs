//! What the threads are doing, for a terminal to show while a request takes long.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// The activities that have begun and not ended, the oldest first.
static OPEN: Mutex<Vec<(ThreadId, &'static str)>> = Mutex::new(Vec::new());

fn open() -> MutexGuard<'static, Vec<(ThreadId, &'static str)>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An activity of this thread, which lasts until it is dropped.
#[derive(Debug)]
#[must_use]
pub struct Activity(ThreadId);

impl Activity {
    /// `description` completes "it is …".
    pub fn begin(description: &'static str) -> Self {
        let thread = thread::current().id();
        open().push((thread, description));
        Self(thread)
    }

    /// The innermost activity of the thread that has been busy longest.
    pub fn current() -> Option<&'static str> {
        let open = open();
        let (longest, _) = open.first()?;
        open.iter().rfind(|(thread, _)| thread == longest).map(|&(_, description)| description)
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        let mut open = open();
        if let Some(innermost) = open.iter().rposition(|(thread, _)| *thread == self.0) {
            open.remove(innermost);
        }
    }
}
