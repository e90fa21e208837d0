//! Constant-time Montgomery and Weierstrass curves over Fp2, and their torsion bases.
