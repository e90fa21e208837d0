//! Logs in a group of prime order ℓ by Pollard's rho method, in about 1.25·√ℓ additions.
//!
//! A walk keeps a sum a·g + b·h, and adds to it one of a few fixed such sums, which its fingerprint
//! chooses. Two walks that meet then stay together until a *distinguished* element, one with many zero
//! bits in its fingerprint. Only those are stored, and a repeated one gives a relation between g and h.
//! Many walks advance in step, since a curve adds many points for one inversion.
//!
//! The method can find a log, but never show that there is none.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use rand_core::{Rng, SeedableRng};
use ss_curve::internal::ChaCha20Rng;
use zle_arith::internal::Integer;

use super::{Group, mix};

const WALKS: usize = 64;
const JUMPS: usize = 64;
/// A walk of √ℓ steps meets about 2 to this power distinguished elements, whatever ℓ is.
const TABLE_BITS: u32 = 12;
/// Random walks fail to meet in this many times √ℓ steps with probability e^−98.
const PATIENCE: u64 = 14;
/// A meeting all but always gives the log. This many that do not are the work of colliding fingerprints.
const RESTARTS: u32 = 1024;

/// Looks for the x with `target` = x·`generator`, where both have the order `prime` > 2^32. `None` means
/// only that the walks gave up.
pub(super) fn find_log<G: Group + ?Sized>(
    group: &G,
    prime: u64,
    generator: &G::Element,
    target: &G::Element,
) -> Option<u64> {
    let times = |element, k: u64| group.multiply_vartime(element, &k.into());
    // With fixed jumps, some targets would make one of them zero, or two opposite, and trap every walk.
    let mut rng = ChaCha20Rng::seed_from_u64(group.fingerprint_vartime(target));
    let mut draw = || {
        let [a, b] = [rng.next_u64() % prime, rng.next_u64() % prime];
        (group.add(&times(generator, a), &times(target, b)), [a, b])
    };
    let jumps: Vec<_> = (0..JUMPS).map(|_| draw()).collect();
    let (mut sums, mut scalars): (Vec<_>, Vec<_>) = (0..WALKS).map(|_| draw()).unzip();
    let rarity = (1 << (prime.ilog2() / 2 - TABLE_BITS)) - 1;
    let mut seen = BTreeMap::new();
    let mut addends = Vec::with_capacity(WALKS);
    let mut restarts = 0..RESTARTS;

    for _ in 0..PATIENCE * prime.isqrt() / WALKS as u64 {
        addends.clear();
        for (sum, scalars) in sums.iter_mut().zip(&mut scalars) {
            let fingerprint = mix(0, group.fingerprint_vartime(sum));
            if fingerprint >> 32 & rarity == 0
                && let Some(earlier) = seen.insert(fingerprint, *scalars)
            {
                // Fingerprints may collide, so the log is confirmed by the group law.
                let log = relation(earlier, *scalars, prime);
                if group.equal(&times(generator, log), target).into() {
                    return Some(log);
                }
                restarts.next()?;
                (*sum, *scalars) = draw();
            }
            let (jump, shifts) = &jumps[(fingerprint >> 56) as usize % JUMPS];
            for (scalar, shift) in scalars.iter_mut().zip(shifts) {
                *scalar = (*scalar + shift).checked_sub(prime).unwrap_or(*scalar + shift);
            }
            addends.push(jump);
        }
        group.add_each_vartime(&mut sums, &addends);
    }
    None
}

/// From a·g + b·h = c·g + d·h, the log (a − c)/(d − b); or zero if b = d.
fn relation([a, b]: [u64; 2], [c, d]: [u64; 2], prime: u64) -> u64 {
    let (inverse, _) = Integer::from(d + prime - b).invert_mod(&prime.into());
    inverse.mul_mod(&(a + prime - c).into(), &prime.into()).words()[0]
}
