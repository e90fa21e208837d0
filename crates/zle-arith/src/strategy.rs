//! *Optimal strategies*, as De Feo, Jao and Plût call them, for chains of isogenies and for logs.
//!
//! A run of n steps is cut after the first i. Reaching those costs `descent` for each of the other
//! n − i, and each of them then costs `correction` to carry over to the others. So a strategy is a
//! binary tree in which each leaf pays for the edges above it, and the best one always expands its
//! cheapest leaf. With every node below the cost c expanded it has F(c) = F(c − `descent`) +
//! F(c − `correction`) leaves, the two terms being its subtrees.

/// The costs are scaled to at most this, so that a short table of F serves long runs.
const MAX_COST: usize = 32;
const LEVELS: usize = 16 * MAX_COST;

/// The best cuts for one pair of costs, in runs of up to 2^16 steps.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// F(c) at index c + [`MAX_COST`].
    leaves: [u32; MAX_COST + LEVELS + 1],
    descent: usize,
    correction: usize,
}

impl Strategy {
    /// For two positive costs.
    pub fn new(descent: usize, correction: usize) -> Self {
        let scaled = |cost: usize| (cost * MAX_COST).div_ceil(descent.max(correction));
        let (descent, correction) = (scaled(descent), scaled(correction));
        let mut leaves = [1_u32; MAX_COST + LEVELS + 1];
        for level in MAX_COST + 1..leaves.len() {
            leaves[level] = leaves[level - descent].saturating_add(leaves[level - correction]);
        }
        Self { leaves, descent, correction }
    }

    /// The i for a run of `steps` ≥ 2. A run that is too long is halved.
    pub fn cut(&self, steps: u32) -> u32 {
        let level = self.leaves.partition_point(|&leaves| leaves < steps);
        if level == self.leaves.len() {
            return steps / 2;
        }
        // Between two levels, each subtree is between its own two.
        let least = self.leaves[level - 1 - self.correction];
        least.max(steps.saturating_sub(self.leaves[level - self.descent]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_cost_what_the_dynamic_programme_finds() {
        for (descent, correction) in [(32, 22), (32, 16), (32, 32), (1, 32), (32, 5), (19, 32)] {
            let (strategy, mut best) = (Strategy::new(descent, correction), [0; 300]);
            for n in 2..best.len() {
                let cost = |i: usize| best[i] + best[n - i] + (n - i) * descent + i * correction;
                let least = (1..n).map(cost).min().unwrap();
                assert_eq!(cost(strategy.cut(n as u32) as usize), least, "{n} steps");
                best[n] = least;
            }
        }
    }
}
