//! Everything that has packed formulas gives the same bytes with them, real or emulated, as with the plain ones.

use fp2::internal::{Emulating, Quads};
use fp2::{Backend, Field, Fp2, Natural, RuntimePrime};
use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use root_extract::ph2d::Basis;
use root_extract::ss_curve::{Point, Supersingular, XBasis, XPoint};
use root_extract::weil::Pairing;
use root_extract::{Equation, Extractor};

use crate::{power, runtime, with_backends};

/// What each operation gave in E[ℓ^e], on a curve with (p + 1)² points or on its twist.
fn transcript<F: Field>(field: F, is_twist: bool, ell: u64, e: u32) -> Vec<(&'static str, String)> {
    let rng = &mut ChaCha8Rng::seed_from_u64(e.into());
    let start = Supersingular::with_complex_multiplication(field).unwrap().to_montgomery();
    let start = if is_twist { start.quadratic_twist() } else { start };
    let supersingular = &start.random_walk_vartime(3, rng).unwrap();
    let curve = supersingular.curve();
    let mut extractor = Extractor::new(supersingular, ell, e).unwrap();
    let known = extractor.basis().clone();
    let (ring, roots) = (known.torsion().ring(), known.roots());
    let [p, q] = extractor.solve_random(&[], rng).unwrap();
    let [m, n] = [ring.random(rng).value(), ring.random(rng).value()];
    let bits = ring.modulus().bit_length_vartime();
    let outside = curve.random_point_vartime(rng);

    let mut lines = Vec::new();
    let mut note = |name, value: &dyn std::fmt::Debug| lines.push((name, format!("{value:?}")));
    let coordinates = |point: Point<F>| curve.coordinates(&point).unwrap().into_option();

    let x_basis = XBasis::from_points(curve, &[p, q]).unwrap();
    let [xp, xq, _] = x_basis.to_x_points(curve).unwrap();
    let origin = XPoint::new(curve, &Fp2::zero(field)).unwrap();
    let identity = XPoint::identity(curve).unwrap();
    for point in [xp, origin, identity] {
        note("ladder", &point.multiply(&m, bits).to_projective());
        note("doublings", &point.double_repeatedly(11).to_projective());
        note("triplings", &point.triple_repeatedly(11).to_projective());
    }
    for scalars in [[m, n], [n, 0.into()]] {
        note(
            "three-point",
            &x_basis.three_point_ladder(curve, &scalars[1], bits).unwrap().to_projective(),
        );
        note("two-scalar", &x_basis.combine(curve, &scalars, bits).unwrap().to_projective());
    }
    note("Jacobian doublings", &coordinates(outside.multiply_vartime(&F::Uint::from(3 << 40))));

    for k in [1_u64, 6, 3 << 40] {
        let affine = curve.unwrap(&outside).unwrap();
        let multiple = supersingular.kummer().multiply_vartime(curve.short_a(), affine, k.into());
        assert_eq!(curve.wrap(multiple), outside * k);
    }

    // More points than the lanes hold at once, a kernel above (0, 0) among the three, an odd length for ℓ = 2, and one step.
    for (kernel, count, exponent) in [
        (p, 17, e),
        (q, 2, e),
        (p + q, 0, e),
        (p * ell, 3, e - 1),
        (p * ring.prime_power(e - 1).value(), 1, 1),
    ] {
        let mut images = Vec::from_iter([xq, origin, xp, identity].into_iter().cycle().take(count));
        let kernel = XPoint::from_point(curve, &kernel).unwrap();
        let codomain = supersingular.isogeny(&kernel, ell, exponent, &mut images).unwrap();
        note("codomain", &codomain.curve().montgomery_a());
        note("images", &Vec::from_iter(images.iter().map(XPoint::to_projective)));
    }

    let pairing = Pairing::new(supersingular, ring.modulus()).unwrap();
    let value = pairing.weil(&p, &q).unwrap();
    note(
        "pairings",
        &[Ok(value), pairing.tate(&p, &outside), pairing.weil(&p, &p), pairing.tate(&outside, &p)],
    );
    let stranger = Fp2::random(field, rng);
    let of_norm_one = stranger.conjugate() * stranger.invert_or_zero();
    note(
        "logs",
        &[value, Fp2::one(field), stranger, of_norm_one].map(|element| roots.log(&element)),
    );
    note(
        "own basis",
        &Basis::new(known.torsion(), roots, &[p, q]).unwrap().change_of_basis(&known.points()),
    );

    let scale = ring.prime_power(e / 2);
    let short = [m, n].map(|scalar| (ring.residue(&scalar) * scale).value());
    let equations = [[m, n], short, [0.into(); 2]].map(|[m, n]| Equation::new(p * m + q * n, m, n));
    for equation in [equations.as_slice(), &[Equation::new(outside, m, n)]].concat() {
        let solution = Extractor::solve_on_new_curve(roots, curve, &equation);
        assert_eq!(solution, Extractor::solve_on_new_curve_vartime(roots, curve, &equation));
        assert_eq!(solution.is_ok(), equation.point != outside);
        assert!(solution.iter().all(|solution| extractor.verify(&[equation], solution).into()));
        note("new curve", &solution.map(|solution| solution.map(coordinates)));
    }
    for _ in 0..2 {
        let basis = extractor.basis();
        note("log", &[p, curve.identity(), outside].map(|point| basis.log(&point)));
        note(
            "combination",
            &[[m, n], [0.into(); 2]].map(|scalars| coordinates(basis.combine(&scalars))),
        );
        note("solution", &extractor.solve(&equations[1]).unwrap().map(coordinates));
        extractor.prepare().unwrap();
    }
    lines
}

fn check(p: BigUint, is_twist: bool, torsions: &[(u64, u32)], is_emulated: bool) {
    let field: &RuntimePrime<22> = &runtime(p);
    for &(ell, e) in torsions {
        with_backends(&[Backend::Ifma], |real| {
            if real.is_empty() && !is_emulated {
                return;
            }
            Backend::Adx.activate().or_else(|_| Backend::Portable.activate()).unwrap();
            assert!(Quads::of(field).is_none());
            let plain = transcript(field, is_twist, ell, e);
            let compare = |packed: Vec<_>| {
                assert_eq!(packed.len(), plain.len());
                packed
                    .iter()
                    .zip(&plain)
                    .for_each(|(packed, plain)| assert_eq!(packed, plain, "{ell}^{e}"));
            };
            if is_emulated {
                assert!(Quads::of(Emulating(field)).is_some());
                compare(transcript(Emulating(field), is_twist, ell, e));
            }
            for backend in real {
                backend.activate().unwrap();
                assert!(Quads::of(field).is_some());
                compare(transcript(field, is_twist, ell, e));
            }
        });
    }
}

#[test]
fn packed_formulas_give_the_plain_ones_bytes() {
    // Its 2-part proves a curve's order, and 257 has no table of digits.
    let short = power(2, 90) * power(3, 20) * (257_u32 * 257 * 145) - 1_u32;
    check(short, false, &[(2, 90), (2, 33), (3, 20), (257, 2)], true);
    check(power(2, 129) * power(3, 164) * power(5, 18) - 1_u32, false, &[(5, 18), (3, 164)], false);
    check(power(2, 1279) - 1_u32, false, &[(2, 40)], false);
}

#[test]
fn they_do_where_the_exponent_is_p_minus_1_and_i_squared_is_not_minus_1() {
    check(
        power(2, 70) * power(3, 40) * (257_u32 * 257 * 85) + 1_u32,
        true,
        &[(2, 70), (3, 11)],
        true,
    );
}

#[test]
fn the_back_end_may_change_after_tables_are_made_and_during_a_call() {
    with_backends(&[Backend::Ifma], |real| {
        let [lanes] = *real else { return };
        let field: &RuntimePrime<22> =
            &runtime(power(2, 129) * power(3, 164) * power(5, 18) - 1_u32);
        let curve = &Supersingular::with_complex_multiplication(field).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let extractors = [Backend::Adx, lanes].map(|backend| {
            backend.activate().unwrap();
            let mut extractor = Extractor::new(curve, 3, 20).unwrap();
            extractor.prepare().unwrap();
            extractor
        });
        let [p, q] = extractors[0].solve_random(&[], rng).unwrap();
        let [kernel, other] =
            [p, q].map(|point| XPoint::from_point(curve.curve(), &point).unwrap());
        let work = || {
            let mut images = [other; 40];
            let codomain = curve.isogeny(&kernel, 3, 20, &mut images).unwrap();
            (codomain, images, extractors.each_ref().map(|extractor| extractor.basis().log(&q)))
        };
        let expected = work();
        assert_eq!(expected.2[0], expected.2[1]);
        std::thread::scope(|scope| {
            let worker = scope.spawn(|| (0..40).for_each(|_| assert!(work() == expected)));
            for backend in
                [Backend::Adx, lanes].iter().cycle().take_while(|_| !worker.is_finished())
            {
                backend.activate().unwrap();
                std::thread::sleep(std::time::Duration::from_micros(300));
            }
        });
    });
}
