//! Makes each call on several secrets, and looks for what differs between them. It runs on any CPU.
//!
//! It compares the heap that each call has freed, where a secret that was not wiped shows. And it puts each
//! call between two marks, so that an emulator's trace of the instructions can be compared too.

mod arena;
mod calls;

use std::hint::black_box;

#[global_allocator]
static ALLOCATOR: arena::Arena = arena::Arena;

/// The most that one call allocates.
const HEAP_BYTES: usize = 32 << 20;

/// The call that frees tables in lanes, whose elements end in seven words of padding.
const WITH_PADDING: &str = "Batch::drop";

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn audit_begin() {
    black_box(1);
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn audit_end() {
    black_box(2);
}

/// Never inlined, so that every secret takes the same copy of the code.
#[inline(never)]
fn between_marks(call: &dyn Fn()) {
    clear_the_stack();
    audit_begin();
    black_box(call)();
    audit_end();
}

/// So that no padding holds anything of an earlier secret.
#[inline(never)]
fn clear_the_stack() {
    black_box(&mut [0_u8; 1 << 18]);
}

pub struct Recorder {
    remains: [Vec<u8>; 2],
}

impl Recorder {
    /// The aligned runs of so many words that all differ. Padding holds whatever was on the stack, and outside
    /// the lanes never starts a word, so only first bytes are compared.
    fn count_differences(&self, words: usize) -> usize {
        let [first, second] = self.remains.each_ref().map(|bytes| bytes.chunks(8 * words));
        first.zip(second).filter(|(a, b)| a.iter().zip(*b).step_by(8).all(|(a, b)| a != b)).count()
    }

    /// Prints the call, the number of secrets, and how many words of the heap depend on which it had.
    pub fn run<T: Clone>(
        &mut self,
        function: &str,
        subject: &str,
        secrets: &[T],
        call: impl Fn(&T),
    ) {
        // What is built at the first use is public, and is kept.
        call(&secrets[0]);
        let mut differences = 0;
        for (index, secret) in secrets.iter().enumerate() {
            let remains = &mut self.remains[index.min(1)];
            remains.clear();
            let keep = |bytes: &[u8]| {
                assert!(bytes.len() <= HEAP_BYTES);
                remains.extend_from_slice(bytes);
            };
            // Every secret is copied to the same addresses.
            let on_a_copy = || {
                let secret = secret.clone();
                let marked = || between_marks(&|| call(black_box(&secret)));
                // SAFETY: the call returns nothing and has built all that it keeps, and `remains` has room.
                unsafe { arena::borrow(marked, keep) };
            };
            // SAFETY: the copy is dropped.
            unsafe { arena::borrow(on_a_copy, |_| ()) };
            if index > 0 {
                differences += self.count_differences(if function == WITH_PADDING { 8 } else { 1 });
            }
        }
        println!("{function}\t{subject}\t{}\t{differences}", secrets.len());
    }
}

fn main() {
    calls::all(&mut Recorder { remains: [(); 2].map(|()| Vec::with_capacity(HEAP_BYTES)) });
}
