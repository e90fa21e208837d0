//! `fp2`.

use fp2::crypto_bigint::{U2048, Uint};
use fp2::ff::{self, PrimeField};
use fp2::{Field, Fp, Fp2, Generator, P248};

use crate::controls;
use crate::report::{check, refused, subject, wiped};
use crate::secret::{Observe, SecretRng, check_subtle, hashed, hide, hide_element};

/// The methods that `Fp` and `Fp2` share by name and not by a trait.
macro_rules! shared {
    ($element:ident, $field:ident, $a:ident, $b:ident) => {
        let name = |method: &str| format!("{}::{method}", stringify!($element));
        let call = |method: &str, output: &dyn Observe| check(&name(method), output);
        call("random", &$element::random($field, &mut SecretRng::new()));
        call("from_u64", &$element::from_u64($field, hide(5)));
        call("add", &($a + $b, &$a + &$b));
        call("sub", &($a - $b, &$a - &$b));
        call("mul", &($a * $b, &$a * &$b));
        call("neg", &(-$a, -&$a));
        let mut c: $element<F> = $a;
        c += $b;
        call("add_assign", &c);
        c *= $b;
        call("mul_assign", &c);
        c -= $b;
        call("sub_assign", &c);
        call("double", &$a.double());
        call("half", &$a.half());
        call("square", &$a.square());
        call("is_zero", &$a.is_zero());
        call("invert", &$a.invert());
        call("invert_or_zero", &$a.invert_or_zero());
        let mut all: [$element<F>; 3] = [$a, c - c, $b];
        $element::invert_all_or_zero(&mut all);
        call("invert_all_or_zero", &all);
        call("is_square", &$a.is_square());
        call("sqrt", &$a.sqrt());
        call("pow_vartime", &$a.pow_vartime(&$field.characteristic()));
        call("pow", &$a.pow(&hide($field.characteristic())));
        call("sum", &[$a, $b].iter().sum::<$element<F>>());
        call("product", &[$a, $b].iter().product::<$element<F>>());
        call("hash", &hashed(&$a));
        call("eq", &($a == $b));
        call("ne", &($a != $b));
        check_subtle(stringify!($element), $a, $b);
        let mut bytes: Vec<u8> = vec![0; $element::encoded_len($field)];
        $a.encode(&mut bytes).unwrap();
        call("encode", &bytes);
        call("decode", &$element::decode($field, &bytes));
        bytes.fill(hide(u8::MAX));
        refused(&name("decode"), $element::decode($field, &bytes));
        wiped(&name("zeroize"), $a);
    };
}

pub fn audit<F: Field<Uint = Uint<N>>, const N: usize>(name: &str, field: F) {
    subject(name);
    controls::name_kernel(field);
    let mut rng = crate::fixture::rng();
    let [x, y] = [(); 2].map(|()| hide_element(Fp2::random(field, &mut rng)));
    base(field, x.real(), y.real());
    extension(field, x, y);
}

fn base<F: Field<Uint = Uint<N>>, const N: usize>(field: F, a: Fp<F>, b: Fp<F>) {
    shared!(Fp, field, a, b);
    check("Fp::from_uint", &Fp::from_uint(field, &hide(U2048::MAX)));
    check("Fp::to_uint", &a.to_uint());
}

fn extension<F: Field>(field: F, x: Fp2<F>, y: Fp2<F>) {
    shared!(Fp2, field, x, y);
    let (a, b) = (y.real(), y.imaginary());
    check("Fp2::real", &a);
    check("Fp2::imaginary", &b);
    check("Fp2::new", &Fp2::new(a, b));
    // Rustdoc shows the one conversion under both types.
    ["Fp::from", "Fp2::from"].into_iter().for_each(|name| check(name, &Fp2::from(a)));
    check("Fp2::mul", &(x * a));
    check("Fp2::conjugate", &x.conjugate());
    check("Fp2::norm", &x.norm());
    // The minimal polynomial of 1 + i.
    let generator =
        Generator::new(&-Fp::from_u64(field, 2), &Fp::from_u64(field, 1 + field.beta())).unwrap();
    check("Generator::element", &generator.element(&a, &b));
    check("Generator::coordinates", &generator.coordinates(&x));
}

/// What the traits of `ff` do beside calling the methods above.
pub fn traits_of_ff() {
    subject("P248");
    let x = hide_element(Fp2::random(P248, &mut crate::fixture::rng()));
    let (a, b) = (x.real(), x.imaginary());
    check("ff::Field::random", &<Fp<P248> as ff::Field>::random(&mut SecretRng::new()));
    check(
        "ff::Field::sqrt_ratio",
        &(ff::Field::sqrt_ratio(&a, &b), ff::Field::sqrt_ratio(&x, &x.conjugate())),
    );
    check("ff::PrimeField::from_repr", &Fp::<P248>::from_repr(a.to_repr()));
    check("ff::PrimeField::is_odd", &a.is_odd());
}
