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

pub struct Recorder {
    remains: [Vec<u8>; 2],
}

impl Recorder {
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
            let secret = black_box(secret.clone());
            let marked = || {
                audit_begin();
                call(black_box(&secret));
                audit_end();
            };
            // SAFETY: the call returns nothing, and has built all that it keeps.
            unsafe { arena::borrow(marked, &mut self.remains[index.min(1)]) };
            if index > 0 {
                // Padding holds whatever was on the stack, and never starts a word.
                let [first, this] = self.remains.each_ref().map(|bytes| bytes.iter().step_by(8));
                differences += first.zip(this).filter(|(a, b)| a != b).count();
            }
        }
        println!("{function}\t{subject}\t{}\t{differences}", secrets.len());
    }
}

fn main() {
    calls::all(&mut Recorder { remains: [(); 2].map(|()| Vec::with_capacity(HEAP_BYTES)) });
}
