//! `weil`, and the logs of `ph2d`. All points are secret.

use fp2::Field;
use fp2::crypto_bigint::Uint;
use ph2d::{Basis, RootsOfUnity};
use ss_curve::{Point, Supersingular};
use weil::Pairing;

use crate::report::{check, refused};
use crate::secret::{encoded, hide, hide_element};

pub fn pairings<F: Field>(curve: &Supersingular<F>, order: &F::Uint, [p, q]: &[Point<F>; 2]) {
    let pairing = Pairing::new(curve, order).unwrap();
    check("Pairing::tate", &pairing.tate(p, q));
    check("Pairing::weil", &pairing.weil(p, q));
    check("Pairing::weil_unchecked", &pairing.weil_unchecked(p, q));
}

pub fn roots<F: Field<Uint = Uint<N>>, const N: usize>(roots: &RootsOfUnity<F>) {
    let element = hide_element(roots.generator().square());
    check("RootsOfUnity::log", &roots.log(&element));
    refused("RootsOfUnity::log", roots.log(&element.double()));
}

/// The secret basis of two points, without tables and with them.
pub fn bases<F: Field<Uint = Uint<N>>, const N: usize>(
    public: &Basis<F>,
    points: &[Point<F>; 2],
    outsider: &Point<F>,
) -> [Basis<F>; 2] {
    let new = |points: &[Point<F>; 2]| Basis::new(public.torsion(), public.roots(), points);
    refused("Basis::new", new(&[points[0]; 2]));
    let plain = new(points).unwrap();
    check("Basis::new", &plain.points());
    let pairing =
        Pairing::new(public.torsion().supersingular(), public.torsion().ring().modulus()).unwrap();
    let known = Basis::with_pairing_unchecked(
        public.torsion(),
        public.roots(),
        points,
        &pairing.weil(&points[0], &points[1]).unwrap(),
    );
    check("Basis::with_pairing_unchecked", &known.unwrap().log(&points[1]));
    let bytes = encoded("Basis::compress", public.compressed_len(), |bytes| {
        public.compress(&points[1], bytes)
    });
    check("Basis::decompress", &public.decompress(&bytes));
    let mut prepared = plain.clone();
    prepared.prepare().unwrap();
    check("Basis::prepare", &prepared.points());
    for basis in [&plain, &prepared] {
        check("Basis::points", &basis.points());
        check("Basis::log", &basis.log(&points[1]));
        check("Basis::log_unchecked", &basis.log_unchecked(&points[1]));
        refused("Basis::log", basis.log(outsider));
        check("Basis::change_of_basis", &basis.change_of_basis(points));
        check("Basis::combine", &basis.combine(&hide([Uint::MAX; 2])));
    }
    [plain, prepared]
}
