//! Logs and Algorithm 2 take e·log e multiplications, not e².

use root_extract_benches::counts::{PRIMES, count};

#[test]
fn tenfold_exponents_cost_e_log_e() {
    for [small, large] in [[0, 2], [4, 6]].map(|pair| pair.map(|index| count::<8>(PRIMES[index]))) {
        assert_eq!((large.prime, large.exponent), (small.prime, 10 * small.exponent));
        // About 16, where a quadratic cost gives 100. Windows cover more of a short log, hence the slack.
        let e_log_e = 10.0 * f64::from(large.exponent).ln() / f64::from(small.exponent).ln();
        for (before, after) in [(small.log, large.log), (small.extraction, large.extraction)] {
            let growth = after as f64 / before as f64;
            assert!((5.0..1.5 * e_log_e).contains(&growth), "from {small:?} to {large:?}");
        }
    }
}
