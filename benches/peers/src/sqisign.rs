//! The crate `sqisign-verify`. It is given its best case: a normalised curve and affine abscissas.

use root_extract::fp2::{Field, Fp2, Natural};
use root_extract_benches::report::{IN_D, LAYERS};
use root_extract_benches::{
    CASES, CURVES, Case, Instance, Job, Logs, Operands, Operation, Race, Secrecy, Setting, decode,
    encode, repeat,
};
use sqisign_verify::ec::basis::ec_curve_to_basis_2f_to_hint;
use sqisign_verify::ec::isogeny::iso_isogeny_2chain_from;
use sqisign_verify::ec::pairing::{ec_dlog_2_tate, reduced_tate, weil};
use sqisign_verify::ec::point::{ec_biscalar_mul, ec_ladder3pt, ec_mul};
use sqisign_verify::ec::{EcBasis, EcCurve, EcPoint};
use sqisign_verify::{Fp as PeerFp, Fp2 as PeerFp2, FpBackend, PrimePrecomp};

const NAME: &str = "sqisign-verify";

type PairingFunction<L> =
    fn(u32, &EcPoint<L>, &EcPoint<L>, &EcPoint<L>, &mut EcCurve<L>) -> PeerFp2<L>;

/// An instance, and its inputs in the peer's types at the peer's prime `L`.
pub struct Peer<L: FpBackend + 'static, F: Field + 'static> {
    instance: &'static Instance<F>,
    curves: &'static [EcCurve<L>],
    /// For each case, P, Q and then R, S.
    bases: &'static [[EcBasis<L>; 2]],
}

impl<L: FpBackend + PrimePrecomp + 'static, F: Field + 'static> Peer<L, F> {
    pub fn new(instance: &'static Instance<F>) -> Self {
        let curves = (0..CURVES).map(|index| {
            let mut curve =
                EcCurve::from_a(&theirs(&instance.coefficient(index))).expect("A is not ±2");
            curve.normalize_curve_and_a24();
            curve
        });
        let bases = (0..CASES).map(|case| {
            instance.cases[case].abscissas().map(|abscissas| {
                let [p, q, difference] = abscissas.map(|x| EcPoint::from_x(theirs(&x)));
                EcBasis::new(p, q, difference)
            })
        });
        Self { instance, curves: Vec::leak(curves.collect()), bases: Vec::leak(bases.collect()) }
    }

    /// The rows of the field, the curve and the pairings.
    pub fn layers(&self, race: &mut Race) {
        let instance = self.instance;
        self.field(race);
        self.main_layers(race);
        race.row(LAYERS, &instance.three_point_ladder(), &self.three_point_ladder());
        race.row(LAYERS, &instance.two_scalar_ladder(), &self.combination());
        race.row(LAYERS, &instance.combination::<F::Uint>(), &self.combination());
        let weil = self.pairing("weil", weil, Case::weil);
        race.row(LAYERS, &instance.weil_unchecked(), &weil);
        race.row(LAYERS, &instance.weil(), &weil);
        race.row(LAYERS, &instance.basis(), &self.basis());
    }

    /// A ladder, a pairing and an isogeny.
    fn main_layers(&self, race: &mut Race) {
        let instance = self.instance;
        race.row(LAYERS, &instance.ladder(), &self.ladder());
        race.row(LAYERS, &instance.tate(), &self.pairing("reduced_tate", reduced_tate, Case::tate));
        race.row(LAYERS, &instance.isogeny(), &self.isogeny());
    }

    /// The main layers, and the main rows in D.
    pub fn summary(&self, race: &mut Race) {
        let instance = self.instance;
        self.main_layers(race);
        for job in
            [instance.logs(), instance.solve(Setting::New), instance.solve(Setting::Prepared)]
        {
            race.row(IN_D, &job, &self.logs());
        }
    }

    /// D, the unit of the logs and extractions: the peer's logs of two points.
    pub fn logs(&self) -> Job {
        let Self { instance, curves, bases } = *self;
        let e = instance.ring().exponent();
        let work = move |case: usize| {
            ec_dlog_2_tate(&bases[case][0], &bases[case][1], &mut curves[case].clone(), e)
        };
        Job::new(format!("{NAME} ec_dlog_2_tate"), instance.prime, work, move |case, words| {
            words.is_some_and(|words| {
                let mut logs = Logs::<F>::default();
                for (log, words) in logs.as_flattened_mut().iter_mut().zip(words) {
                    log.words_mut().copy_from_slice(&words[..F::Uint::WORDS]);
                }
                instance.cases[case].are_x_logs(&logs)
            })
        })
        .secrecy(Secrecy::VariableTime)
    }

    fn field(&self, race: &mut Race) {
        use Operation::{Product, Square};

        let [prime, quadratic] = Operands::new(self.instance.prime, self.instance.field());
        let read = |bytes: &[u8]| PeerFp::<L>::decode(bytes).expect("below p");
        let write = |x: &PeerFp<L>| x.encode().to_vec();
        let product = prime.job(Product, NAME, read, write, repeat(PeerFp::mul_assign));
        race.row(LAYERS, &prime.ours(Product), &product);

        let read = |bytes: &[u8]| PeerFp2::<L>::decode(bytes).expect("below p");
        let write = |x: &PeerFp2<L>| x.encode().to_vec();
        let product = quadratic.job(Product, NAME, read, write, repeat(PeerFp2::mul_assign));
        race.row(LAYERS, &quadratic.ours(Product), &product);
        let by_value = repeat(|x: &mut PeerFp2<L>, y| *x = x.mul(y));
        let product = quadratic.job(Product, NAME, read, write, by_value).suffixed("by value");
        race.row(LAYERS, &quadratic.by_value(), &product);
        let square = repeat(|x: &mut PeerFp2<L>, _| x.sqr_assign());
        let square = quadratic.job(Square, NAME, read, write, square);
        race.row(LAYERS, &quadratic.ours(Square), &square);
    }

    fn ladder(&self) -> Job {
        let Self { instance, curves, bases } = *self;
        let bits = instance.scalar_bits() as usize;
        let work = move |case: usize| {
            let k = instance.cases[case].logs[0][0].words();
            ec_mul(&bases[case][0].p, k, bits, &mut curves[case].clone())
        };
        Job::new(format!("{NAME} ec_mul"), instance.prime, work, move |case, point| {
            abscissa(instance.field(), &point) == instance.cases[case].multiple()
        })
    }

    /// It takes all the bits of the words that it is given.
    fn three_point_ladder(&self) -> Job {
        let Self { instance, curves, bases } = *self;
        let work = move |case: usize| {
            let EcBasis { p, q, pmq } = &bases[case][0];
            ec_ladder3pt(instance.cases[case].logs[0][0].words(), p, q, pmq, &curves[case])
        };
        Job::new(format!("{NAME} ec_ladder3pt"), instance.prime, work, move |case, sum| {
            sum.map(|sum| abscissa(instance.field(), &sum))
                == Some(instance.cases[case].shifted_multiple())
        })
    }

    /// It stops one step of degree 4 short, and uses the last kernel to normalise the curve.
    fn isogeny(&self) -> Job {
        let Self { instance, curves, .. } = *self;
        let kernels = instance.each(|case| EcPoint::from_x(theirs(&case.kernel())));
        let work = move |case: usize| {
            iso_isogeny_2chain_from(&curves[case], &kernels[case], instance.ring().exponent())
        };
        Job::new(
            format!("{NAME} iso_isogeny_2chain"),
            instance.prime,
            work,
            move |case, codomain| {
                codomain.map(|curve| ours(instance.field(), &curve.j_inv()))
                    == Some(instance.cases[case].codomain(2))
            },
        )
        .secrecy(Secrecy::VariableTime)
    }

    fn combination(&self) -> Job {
        let Self { instance, curves, bases } = *self;
        let bits = instance.scalar_bits() as usize;
        let work = move |case: usize| {
            let [m, n] = &instance.cases[case].logs[0];
            ec_biscalar_mul(m.words(), n.words(), bits, &bases[case][0], &curves[case])
        };
        Job::new(format!("{NAME} ec_biscalar_mul"), instance.prime, work, move |case, sum| {
            sum.map(|sum| abscissa(instance.field(), &sum))
                == Some(instance.cases[case].abscissas()[1][0])
        })
    }

    /// Conventions differ by an inversion, which is a conjugation.
    fn pairing(
        &self,
        name: &str,
        pair: PairingFunction<L>,
        expected: fn(&Case<F>) -> Fp2<F>,
    ) -> Job {
        let Self { instance, curves, bases } = *self;
        let work = move |case: usize| {
            let EcBasis { p, q, pmq } = &bases[case][0];
            pair(instance.ring().exponent(), p, q, pmq, &mut curves[case].clone())
        };
        Job::new(format!("{NAME} {name}"), instance.prime, work, move |case, value| {
            let value = ours(instance.field(), &value);
            [value, value.conjugate()].contains(&expected(&instance.cases[case]))
        })
    }

    fn basis(&self) -> Job {
        let Self { instance, curves, .. } = *self;
        let e = instance.ring().exponent();
        instance.search_job(
            &format!("{NAME} basis, x-only"),
            move |curve| ec_curve_to_basis_2f_to_hint(&mut curves[curve].clone(), e, 0),
            move |curve, found| {
                found.as_ref().is_some_and(|(basis, _)| {
                    let points = [&basis.p, &basis.q];
                    instance.is_x_basis(curve, &points.map(|p| abscissa(instance.field(), p)))
                })
            },
        )
    }
}

fn theirs<L: FpBackend, F: Field>(element: &Fp2<F>) -> PeerFp2<L> {
    PeerFp2::decode(&encode(element)).expect("both sides have the same prime")
}

fn ours<L: FpBackend, F: Field>(field: F, element: &PeerFp2<L>) -> Fp2<F> {
    decode(field, &element.encode())
}

fn abscissa<L: FpBackend, F: Field>(field: F, point: &EcPoint<L>) -> Fp2<F> {
    ours(field, &point.x) * ours(field, &point.z).invert_or_zero()
}
