//! A user's library without `std`. Generic code is compiled only where it is used, so this uses every layer.

#![no_std]

extern crate alloc;

use core::alloc::{GlobalAlloc, Layout};
use core::sync::atomic::{AtomicUsize, Ordering};

use root_extract::fp2::{Fp2, P248, crypto_bigint::U256};
use root_extract::ss_curve::{Curve, Supersingular};
use root_extract::{Batch, Equation, Error, Extractor};

const HEAP_BYTES: usize = 8 << 20;

/// Hands out its bytes once each.
struct Bump(AtomicUsize);

static mut HEAP: [u8; HEAP_BYTES] = [0; HEAP_BYTES];

// SAFETY: each block is aligned, within `HEAP`, and past all earlier ones.
unsafe impl GlobalAlloc for Bump {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let length = layout.size() + layout.align();
        let start = self.0.fetch_add(length, Ordering::Relaxed);
        assert!(start + length <= HEAP_BYTES);
        let block = (&raw mut HEAP).cast::<u8>().wrapping_add(start);
        block.wrapping_add(block.align_offset(layout.align()))
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: Bump = Bump(AtomicUsize::new(0));

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    #[cfg(target_arch = "wasm32")]
    core::arch::wasm32::unreachable();
    #[cfg(not(target_arch = "wasm32"))]
    loop {}
}

fn solve(m: u32, n: u32) -> Result<Option<u32>, Error> {
    let curve = Supersingular::new(Curve::montgomery(Fp2::from_u64(P248, 6))?)?;
    let mut extractor = Extractor::new(&curve, 2, 248)?;
    let (k, m, n) =
        (extractor.basis().combine(&[U256::from(20_u8), U256::from(8_u8)]), m.into(), n.into());
    let equation = Equation::new(k, m, n);
    let [p, q] = extractor.solve(&equation)?;
    extractor.prepare()?;
    let is_right = p * m + q * n == k && Batch::new(&extractor).solve(&[equation]) == [Ok([p, q])];
    let [x, _] = curve.curve().coordinates(&(p + q))?.unwrap();
    Ok(is_right.then(|| x.real().to_uint().as_words()[0] as u32))
}

/// The low bits of x(P + Q), for a solution of the README's problem; 0 if there is none, and 1 if it is wrong.
#[unsafe(no_mangle)]
pub extern "C" fn extract(m: u32, n: u32) -> u32 {
    solve(m, n).map_or(0, |bits| bits.unwrap_or(1))
}
