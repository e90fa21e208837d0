//! Masks that the optimiser cannot see through, and so cannot turn into branches.

/// Hides a value from the optimiser.
#[inline(always)]
pub fn opaque(mut word: u64) -> u64 {
    #[cfg(all(
        any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64"),
        not(miri)
    ))]
    // SAFETY: the template is empty, so the register is left as it was.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
    }
    #[cfg(any(
        not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")),
        miri
    ))]
    {
        word = core::hint::black_box(word);
    }
    word
}

/// All ones if the condition holds, and else zero.
#[inline(always)]
pub fn mask(condition: bool) -> u64 {
    opaque(u64::from(condition).wrapping_neg())
}

/// All ones if `word` is zero, and else zero.
#[inline(always)]
pub fn zero_mask(word: u64) -> u64 {
    opaque(((!word & word.wrapping_sub(1)).cast_signed() >> 63).cast_unsigned())
}
