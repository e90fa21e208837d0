//! Makes memcheck see divisions, whose time depends on their operands.
//!
//! Memcheck does not report a division of secrets, but it does mark the quotient as secret. So in a
//! copy of the harness, each division that objdump finds is moved to a stub that then branches on
//! the quotient. A division is too short to be replaced by a jump: a breakpoint takes its place,
//! and `xtask/audit/src/traps.rs` sends that to the stub. Divisions of public values stay silent,
//! so there is no list of exceptions.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell;

/// The bytes in a stub and the number of stubs, as `traps.rs` reserves them in `division_stubs`.
const STUB_SIZE: usize = 32;
const CAPACITY: usize = 4096;

const BREAKPOINT: u8 = 0xcc;
/// `test al, al; jz +1; nop`. The flags are free: a division leaves them undefined.
const BRANCH_ON_QUOTIENT: [u8; 5] = [0x84, 0xc0, 0x74, 0x01, 0x90];
/// The opcode of `jmp` with a 32-bit displacement.
const JUMP: u8 = 0xe9;

/// A division instruction.
struct Site {
    /// Its offset in the file. All code is in one section, so a jump can be computed from offsets.
    offset: usize,
    length: usize,
    description: String,
}

/// A copy of the harness with a breakpoint in place of each division.
pub struct Trapped {
    pub path: PathBuf,
    sites: Vec<Site>,
}

impl Trapped {
    pub fn new(harness: &Path) -> Result<Self> {
        let listing = shell::read(
            Command::new("objdump")
                .args(["--disassemble", "--demangle", "--wide", "--file-offsets", "-Mintel"])
                .arg("--section=.text")
                .arg(harness)
                .env("LC_ALL", "C"),
        )?;
        // A masked load touches memory according to its mask, which may be secret. Valgrind cannot
        // run AVX-512 to tell, so no instruction may have a mask, which objdump prints as `{k1}`.
        ensure!(!listing.contains("{k"), "the harness has an instruction under a mask register");
        let (sites, stubs) = parse(&listing)?;
        ensure!(sites.len() <= CAPACITY, "{} divisions need more stubs", sites.len());
        let mut image = fs::read(harness)?;
        for (index, site) in sites.iter().enumerate() {
            site.move_to(stubs + index * STUB_SIZE, &mut image)?;
        }
        let path = harness.with_file_name("audit-trapped");
        // Copying first makes the file executable.
        fs::copy(harness, &path)?;
        fs::write(&path, image)?;
        Ok(Self { path, sites })
    }

    /// Describes the division whose stub is `distance` bytes into `division_stubs`.
    pub fn describe(&self, distance: usize) -> Option<&str> {
        Some(&self.sites.get(distance / STUB_SIZE)?.description)
    }
}

impl Site {
    /// Replaces the division with breakpoints, and writes its stub at the offset `stub`: the
    /// division, a branch on the quotient, and a jump back. The last four bytes lead from the stub
    /// to the byte after the breakpoint, which is how the handler finds the stub.
    fn move_to(&self, stub: usize, image: &mut [u8]) -> Result<()> {
        let distance = |from, to: usize| {
            i32::try_from(to.wrapping_sub(from).cast_signed()).map(i32::to_le_bytes)
        };
        let end = self.offset + self.length;
        let mut code = [&image[self.offset..end], &BRANCH_ON_QUOTIENT, &[JUMP]].concat();
        code.extend(distance(stub + code.len() + 4, end)?);
        code.resize(STUB_SIZE - 4, BREAKPOINT);
        code.extend(distance(stub, self.offset + 1)?);
        image[stub..][..STUB_SIZE].copy_from_slice(&code);
        image[self.offset..end].fill(BREAKPOINT);
        Ok(())
    }
}

/// The divisions in objdump's listing, and the offset of `division_stubs` in the file.
fn parse(listing: &str) -> Result<(Vec<Site>, usize)> {
    let hexadecimal = |text: &str| usize::from_str_radix(text.trim_matches([' ', ':', ')']), 16);
    let (mut sites, mut stubs) = (Vec::new(), None);
    let (mut function, mut function_address, mut function_offset) = ("", 0, 0);
    for line in listing.lines() {
        if let [address, bytes, instruction] = line.split('\t').collect::<Vec<_>>()[..] {
            let divides = instruction.split(' ').any(|word| matches!(word, "div" | "idiv"));
            if divides {
                let address = hexadecimal(address)?;
                let description = format!("`{instruction}` at {address:#x}, in {function}");
                ensure!(!instruction.contains("rip"), "cannot move {description}");
                let offset = function_offset + (address - function_address);
                sites.push(Site { offset, length: bytes.split_whitespace().count(), description });
            }
        } else if let Some((symbol, offset)) = line.split_once("> (File Offset: 0x")
            && let Some((address, name)) = symbol.split_once(" <")
        {
            function = name;
            (function_address, function_offset) = (hexadecimal(address)?, hexadecimal(offset)?);
            stubs = stubs.or((name == "division_stubs").then_some(function_offset));
        }
    }
    Ok((sites, stubs.context("the harness has no `division_stubs`")?))
}
