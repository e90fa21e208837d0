//! `zle-arith`.

use fp2::crypto_bigint::Uint;
use zle_arith::subtle::ConstantTimeEq;
use zle_arith::{Matrix, Natural, Residue, Ring};

use crate::report::{check, refused, subject, wiped};
use crate::secret::{SecretRng, check_subtle, encoded, hashed, hide};

pub fn audit<const N: usize>(prime: u64, exponent: u32) {
    subject(&format!("Z/{prime}^{exponent}"));
    let ring: &Ring<Uint<N>> = &Ring::new(prime, exponent).unwrap();
    residues(ring);
    matrices(ring);
}

fn residues<const N: usize>(ring: &Ring<Uint<N>>) {
    let mut integer = hide(Uint::MAX);
    check("Natural::words", &(integer.words()[0] as u32));
    check("Natural::words_mut", &(integer.words_mut()[0] as u32));
    let a = ring.residue(&integer);
    check("Ring::residue", &a);
    let b = ring.random(&mut SecretRng::new());
    check("Ring::random", &b);
    check("Ring::prime_power", &ring.prime_power(hide(1)));
    check("Residue::value", &a.value());
    check("Residue::is_zero", &a.is_zero());
    check("Residue::is_unit", &a.is_unit());
    check("Residue::invert", &a.invert());
    check("Residue::valuation", &a.valuation());
    check("Residue::divide_by_prime_power", &a.divide_by_prime_power(hide(1)));
    check("Residue::add", &(a + b));
    check("Residue::sub", &(a - b));
    check("Residue::mul", &(a * b));
    check("Residue::neg", &-a);
    let mut c = a;
    c += b;
    check("Residue::add_assign", &c);
    c *= b;
    check("Residue::mul_assign", &c);
    c -= b;
    check("Residue::sub_assign", &c);
    check("Residue::sum", &[a, b].iter().sum::<Residue<'_, _>>());
    check("Residue::product", &[a, b].iter().product::<Residue<'_, _>>());
    check("Residue::eq", &(a == b));
    check("Residue::ne", &(a != b));
    check("Residue::hash", &hashed(&a));
    let mut bytes = encoded("Residue::encode", ring.encoded_len(), |bytes| a.encode(bytes));
    check("Ring::decode", &ring.decode(&bytes));
    if ring.prime() > 2 {
        bytes.fill(hide(u8::MAX));
        refused("Ring::decode", ring.decode(&bytes));
    }
    let bytes = encoded("Natural::write_le_bytes", 8 * N, |bytes| integer.write_le_bytes(bytes));
    check("Natural::read_le_bytes", &Uint::<N>::read_le_bytes(&bytes));
    refused("Natural::write_le_bytes", integer.write_le_bytes(&mut [0]));
    check_subtle("Residue", a, b);
    wiped("Residue::zeroize", a);
}

fn matrices<const N: usize>(ring: &Ring<Uint<N>>) {
    let mut rng = SecretRng::new();
    let mut square = Matrix::new(ring, 3, 3, (0..9).map(|_| ring.random(&mut rng))).unwrap();
    check("Matrix::new", &square);
    let wide = Matrix::from_fn(ring, 3, 4, |_, _| hide(Uint::MAX));
    check("Matrix::from_fn", &wide);
    check("Matrix::row", &square.row(1)[2]);
    check("Matrix::row_mut", &square.row_mut(1)[2]);
    check("Matrix::index", &square[(1, 2)]);
    square[(1, 2)] = wide[(0, 0)];
    check("Matrix::index_mut", &square);
    check("Matrix::product", &square.product(&wide));
    check("Matrix::invert", &square.invert());
    check("Matrix::ct_eq", &square.ct_eq(&square.clone()));
    check("Matrix::ct_ne", &square.ct_ne(&square.clone()));
    let form = wide.smith_form();
    check("Matrix::smith_form", &form);
    check("SmithForm::left", form.left());
    check("SmithForm::valuations", &form.valuations().to_vec());
    check("SmithForm::right", form.right());
    wiped("SmithForm::zeroize", form);
    wiped("Matrix::zeroize", square);
}
