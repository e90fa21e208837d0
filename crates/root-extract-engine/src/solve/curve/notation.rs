//! Elements, curves and points, between the request's generator and the field's own.

use std::sync::Arc;

use num_bigint::BigUint;
use root_extract::fp2::{Field, Fp, Fp2, Generator};
use root_extract::ss_curve::{Curve, Model, Point, Supersingular, XBasis};

use crate::cache::Held;
use crate::error::Error;
use crate::fault::{Fault, require_torsion};
use crate::integer::{narrow, widen};
use crate::request::{self, Element, Member};
use crate::resolve::TorsionGroup;
use crate::solve::group::Notation;

const ONE_FIELD: &str = "every value here is made from this field and this curve";

#[derive(Clone, Copy)]
pub(super) struct Elements<F: Field> {
    pub field: F,
    generator: Generator<F>,
}

#[inline(never)]
fn constant<F: Field>(field: F, value: &BigUint) -> Fp<F> {
    Fp::from_uint(field, &narrow::<F::Uint>(value))
}

impl<F: Field> Elements<F> {
    /// `None` if the modulus is reducible.
    pub(super) fn new(field: F, request::Field { c0, c1, .. }: &request::Field) -> Option<Self> {
        let generator = Generator::new(&constant(field, c1), &constant(field, c0)).ok()?;
        Some(Self { field, generator })
    }

    #[inline(never)]
    pub(super) fn read(&self, Element { real, imaginary }: &Element) -> Fp2<F> {
        let a = constant(self.field, real);
        let b = constant(self.field, imaginary);
        self.generator.element(&a, &b).expect(ONE_FIELD)
    }

    #[inline(never)]
    pub(super) fn write(&self, element: &Fp2<F>) -> Element {
        let [a, b] = self.generator.coordinates(element).expect(ONE_FIELD);
        Element { real: widen(&a.to_uint()), imaginary: widen(&b.to_uint()) }
    }

    pub(super) fn read_model(&self, curve: &request::Curve) -> Model<F> {
        match curve {
            request::Curve::Montgomery([a, b]) => Model::Montgomery([self.read(a), self.read(b)]),
            request::Curve::Weierstrass(a) => {
                Model::Weierstrass(a.each_ref().map(|a| self.read(a)))
            }
        }
    }

    #[inline(never)]
    pub(super) fn read_point(&self, curve: &Curve<F>, member: &Member) -> Option<Point<F>> {
        let Member::Point(point) = member else { return None };
        match point {
            request::Point::Infinity => Some(curve.identity()),
            request::Point::Affine([x, y]) => curve.point(&self.read(x), &self.read(y)).ok(),
            request::Point::Abscissa(x) => curve.lift_x(&self.read(x)).ok(),
            request::Point::OfPair { abscissas, is_second } => {
                let [p, q, difference] = abscissas.each_ref().map(|x| self.read(x));
                Some(XBasis { p, q, difference }.to_points(curve).ok()?[usize::from(*is_second)])
            }
        }
    }

    #[inline(never)]
    pub(super) fn write_point(&self, curve: &Curve<F>, point: &Point<F>) -> Member {
        Member::Point(match curve.coordinates(point).expect(ONE_FIELD).into_option() {
            Some([x, y]) => request::Point::Affine([self.write(&x), self.write(&y)]),
            None => request::Point::Infinity,
        })
    }

    /// The model that a walk ends in.
    pub(super) fn write_model(&self, model: &Model<F>) -> Result<request::Curve, Fault> {
        let Model::Montgomery([a, b]) = model else {
            return Err(Error::internal("a walk left Montgomery's model").into());
        };
        Ok(request::Curve::Montgomery([self.write(a), self.write(b)]))
    }
}

/// The points of one curve, in the model that was given.
pub(super) struct Points<'e, F: Field> {
    pub elements: &'e Elements<F>,
    pub curve: Arc<Held<Supersingular<F>>>,
}

impl<F: Field> Points<'_, F> {
    /// Checks that the curve has all of the group's torsion.
    pub(super) fn require_torsion(&self, group: &TorsionGroup) -> Result<(), Error> {
        require_torsion(&group.field.description.p, widen(&self.curve.exponent()), &group.order)
    }
}

impl<F: Field> Notation<Point<F>> for Points<'_, F> {
    fn read(&self, member: &Member) -> Option<Point<F>> {
        self.elements.read_point(self.curve.curve(), member)
    }

    fn write(&self, point: &Point<F>) -> Member {
        self.elements.write_point(self.curve.curve(), point)
    }
}
