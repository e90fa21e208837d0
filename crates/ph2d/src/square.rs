//! 2 × 2 matrices over Z/ℓ^e, whose rows are coordinates.

use zle_arith::internal::declassify;
use zle_arith::{Natural, Ring};

use crate::error::Error;

/// The two rows.
pub type Square<U> = [[U; 2]; 2];

/// `row`·`matrix`.
#[inline(never)]
pub fn row_times<U: Natural>(ring: &Ring<U>, row: &[U; 2], [upper, lower]: &Square<U>) -> [U; 2] {
    let x = ring.residue(&row[0]);
    let y = ring.residue(&row[1]);
    let column = |k: usize| (x * ring.residue(&upper[k]) + y * ring.residue(&lower[k])).value();
    [column(0), column(1)]
}

/// The inverse of a matrix whose rows should be the coordinates of a basis.
#[inline(never)]
pub fn invert<U: Natural>(
    ring: &Ring<U>,
    [[a, b], [c, d]]: &Square<U>,
) -> Result<Square<U>, Error> {
    let a = ring.residue(a);
    let b = ring.residue(b);
    let c = ring.residue(c);
    let d = ring.residue(d);
    let inverse = (a * d - b * c).invert();
    require_basis(inverse.is_some())?;
    let scale = inverse.unwrap_or(ring.zero());
    Ok([[(d * scale).value(), (-b * scale).value()], [(-c * scale).value(), (a * scale).value()]])
}

/// Makes it public whether two points are a basis.
pub fn require_basis(is_basis: subtle::Choice) -> Result<(), Error> {
    if declassify(is_basis, "validity: two points are a basis") {
        Ok(())
    } else {
        Err(ss_curve::Error::NotABasis.into())
    }
}
