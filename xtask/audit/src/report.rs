//! What the xtask reads: lines of fields between tabs, among memcheck's own reports.
//!
//! A row is charged with every error since the row before it, so none goes uncounted.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::hint::black_box;

use zeroize::Zeroize;

use crate::secret::Observe;
use crate::valgrind;

thread_local! {
    static ERRORS: Cell<usize> = const { Cell::new(0) };
    static HAS_DECLASSIFIED: Cell<bool> = const { Cell::new(false) };
    static REASONS: RefCell<BTreeSet<&'static str>> = const { RefCell::new(BTreeSet::new()) };
}

/// Names the prime or the group of the rows that follow.
pub fn subject(name: &str) {
    println!("subject\t{name}");
}

/// A call that has just returned `output`. Unless secrets reached all of it, nothing was tested.
pub fn check(function: &str, output: &dyn Observe) {
    let parts = black_box(output).secrecy();
    row(function, if parts.is_empty() || parts.contains(&false) { "untainted" } else { "clean" });
}

/// A call that must have failed, on the strength of a secret that it declassified.
pub fn refused<T, E>(function: &str, output: Result<T, E>) {
    let is_refused = black_box(output).is_err() && HAS_DECLASSIFIED.get();
    row(function, if is_refused { "clean" } else { "not refused" });
}

/// Zeroises a secret, of which nothing may remain.
pub fn wiped<T: Observe + Zeroize>(function: &str, mut value: T) {
    assert!(value.secrecy().contains(&true), "{function} has nothing to wipe");
    value.zeroize();
    cleared(function, &value);
}

/// A call that has just wiped `value`.
pub fn cleared(function: &str, value: &dyn Observe) {
    row(function, if black_box(value).secrecy().contains(&true) { "not wiped" } else { "clean" });
}

/// A call that memcheck must have reported.
pub fn control(name: &str) {
    println!("control\t{name}\t{}", new_errors());
}

pub fn finish() {
    println!("end\t{}", new_errors());
}

/// The libraries' hook.
pub fn declassified(byte: &mut u8, reason: &'static str) {
    if valgrind::is_undefined(byte) {
        valgrind::make_defined(byte);
        HAS_DECLASSIFIED.set(true);
        if REASONS.with_borrow_mut(|reasons| reasons.insert(reason)) {
            println!("reason\t{reason}");
        }
    }
}

fn row(function: &str, verdict: &str) {
    HAS_DECLASSIFIED.set(false);
    println!("row\t{function}\t{}", if new_errors() > 0 { "LEAK" } else { verdict });
}

fn new_errors() -> usize {
    let count = valgrind::error_count();
    count - ERRORS.replace(count)
}
