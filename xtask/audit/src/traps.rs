//! The run-time half of the division check. `xtask/src/ct/division.rs` has the other half.
//!
//! That one replaces each division instruction with a breakpoint, and writes a stub for it into
//! `division_stubs`. This one sends each breakpoint to its stub.

use std::ffi::{c_int, c_void};

const CAPACITY: usize = 4096;

#[repr(C)]
struct Stub {
    code: [u8; 28],
    /// From this stub to the byte after its breakpoint. Zero if the stub is unused.
    distance: i32,
}

std::arch::global_asm!(
    ".pushsection .text.division_stubs, \"ax\"",
    ".balign 32",
    ".globl division_stubs",
    ".type division_stubs, @function",
    "division_stubs: .skip {size}",
    ".size division_stubs, {size}",
    ".popsection",
    size = const CAPACITY * size_of::<Stub>(),
);

// SAFETY: the assembly above defines it with this size, it is read-only, and any bytes are a `Stub`.
unsafe extern "C" {
    #[link_name = "division_stubs"]
    safe static STUBS: [Stub; CAPACITY];
}

pub fn print_address() {
    println!("stubs\t{}", STUBS.as_ptr().addr());
}

/// The loader calls it before any Rust code, some of which divides.
#[used]
// SAFETY: the section holds pointers to functions, and this one needs nothing of the runtime.
#[unsafe(link_section = ".init_array")]
static INSTALL: extern "C" fn() = install;

extern "C" fn install() {
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature of `SA_SIGINFO`.
    let status = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = (enter_stub as *const ()).addr();
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGTRAP, &action, std::ptr::null_mut())
    };
    assert_eq!(status, 0, "cannot handle breakpoints");
}

extern "C" fn enter_stub(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: a handler's third argument is the interrupted context, which is the handler's to
    // change. The stub does what the instruction did, and goes back to the one after it.
    let context: &mut libc::ucontext_t = unsafe { &mut *context.cast() };
    let next = &mut context.uc_mcontext.gregs[libc::REG_RIP as usize];
    let address = |stub: &Stub| stub.code.as_ptr().addr() as i64;
    let stub = STUBS.iter().find(|stub| address(stub) + i64::from(stub.distance) == *next);
    *next = stub.map_or_else(|| std::process::abort(), address);
}
