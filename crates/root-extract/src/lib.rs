//! Root extraction in the torsion of supersingular curves and in finite abelian groups.
