//! Constant-time Weil and Tate pairings on supersingular curves.
