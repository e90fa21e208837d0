//! Extraction on curves.

mod any_curve;
mod composite;
mod large_primes;
mod new_curve;
mod shortcuts;
mod support;
mod torsion;
