//! The caches: their bounds, and their use by threads.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use root_extract_engine::internal::{Cache, Held};

#[test]
fn the_cache_drops_what_was_used_least_recently() {
    let cache: Cache<usize, (), ()> = Cache::new(3, 100);
    let is_cached = |key, bytes| {
        let was_made = Cell::new(false);
        let make = || {
            was_made.set(true);
            Ok(Held::new((), bytes))
        };
        cache.get(key, make).unwrap();
        !was_made.get()
    };
    let by_count = [1, 2, 3, 1, 4, 1, 3, 2].map(|key| is_cached(key, 1));
    assert_eq!(by_count, [false, false, false, true, false, true, true, false]);
    let by_bytes = [5, 6, 6, 5].map(|key| is_cached(key, 60));
    assert_eq!(by_bytes, [false, false, true, false]);
    assert_eq!([7, 7].map(|key| is_cached(key, 1000)), [false, true]);
    assert_eq!(cache.bytes(), 1000);
}

#[test]
fn threads_make_a_cached_value_once() {
    let (cache, made) = (Cache::<u8, usize, ()>::new(3, 100), AtomicUsize::new(0));
    let make = || {
        std::thread::yield_now();
        Ok(Held::new(made.fetch_add(1, Ordering::Relaxed), 0))
    };
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(**cache.get(1, make).unwrap(), 0));
        }
    });
    assert_eq!(made.into_inner(), 1);
}
