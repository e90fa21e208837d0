//! A cache that threads share, bounded in entries and in bytes.

use std::fmt::{self, Debug, Formatter};
use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// A cached value, with the memory that is charged for it. The charge may change as it grows tables.
#[derive(Debug)]
pub struct Held<V> {
    value: V,
    bytes: AtomicUsize,
}

impl<V> Held<V> {
    /// A value that owns `heap_bytes` besides its own size.
    pub fn new(value: V, heap_bytes: usize) -> Arc<Self> {
        Arc::new(Self { value, bytes: heap_bytes.into() })
    }

    /// Changes the charge for what the value owns.
    pub fn set_bytes(&self, heap_bytes: usize) {
        self.bytes.store(heap_bytes, Ordering::Relaxed);
    }
}

impl<V> Deref for Held<V> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.value
    }
}

type Slot<V, E> = Arc<OnceLock<Result<Arc<Held<V>>, E>>>;

/// The keys stand apart, so that their search is compiled once for all the types of values.
type Entries<K, V, E> = (Vec<K>, Vec<Slot<V, E>>);

/// The values used last, and the failures to make one.
///
/// It is a short list, searched from its most recent end: a request costs far more than a search.
pub struct Cache<K, V, E> {
    entries: Mutex<Entries<K, V, E>>,
    most_entries: usize,
    most_bytes: usize,
}

impl<K: PartialEq, V, E: Clone> Cache<K, V, E> {
    /// An empty cache. It passes its bounds only by the value in use, which always stays.
    pub fn new(most_entries: usize, most_bytes: usize) -> Self {
        Self { entries: Mutex::default(), most_entries, most_bytes }
    }

    /// The value of `key`. While one thread makes it, those that want the same key wait, and the
    /// others go on.
    ///
    /// # Errors
    ///
    /// That of `make`, now or when it was last called for this key.
    pub fn get(
        &self,
        key: K,
        make: impl FnOnce() -> Result<Arc<Held<V>>, E>,
    ) -> Result<Arc<Held<V>>, E> {
        self.slot(key).0.get_or_init(make).clone()
    }

    /// Whether the key has not been asked for lately. From now on it has.
    pub fn is_new(&self, key: K) -> bool {
        self.slot(key).1
    }

    /// The memory charged for all the values.
    pub fn bytes(&self) -> usize {
        self.lock().1.iter().map(charge).sum()
    }

    /// The key's slot, and whether it had none.
    fn slot(&self, key: K) -> (Slot<V, E>, bool) {
        let (keys, slots) = &mut *self.lock();
        let known = move_to_front(keys, key);
        let slot = known.map_or_else(Slot::default, |index| slots.remove(index));
        slots.insert(0, slot);
        let kept = fitting(slots.len().min(self.most_entries), self.most_bytes, &|index| {
            charge(&slots[index])
        });
        keys.truncate(kept);
        slots.truncate(kept);
        (Arc::clone(&slots[0]), known.is_none())
    }

    fn lock(&self) -> MutexGuard<'_, Entries<K, V, E>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Puts a key first, and returns where it was.
fn move_to_front<K: PartialEq>(keys: &mut Vec<K>, key: K) -> Option<usize> {
    let index = keys.iter().position(|known| *known == key);
    index.map(|index| keys.remove(index));
    keys.insert(0, key);
    index
}

/// How many of the first `count` entries fit the memory, but at least one.
fn fitting(count: usize, most_bytes: usize, charge: &dyn Fn(usize) -> usize) -> usize {
    let mut bytes = 0;
    let fits = |&index: &usize| {
        bytes += charge(index);
        bytes <= most_bytes
    };
    (0..count).take_while(fits).count().max(1)
}

fn charge<V, E>(slot: &Slot<V, E>) -> usize {
    match slot.get() {
        Some(Ok(held)) => size_of::<V>() + held.bytes.load(Ordering::Relaxed),
        _ => 0,
    }
}

impl<K, V, E> Debug for Cache<K, V, E> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}
