//! Curves, points and x-only bases as bytes, each made of [those of Fp2](Fp2::encode). Only what is
//! written can be read.

use fp2::internal::check_length;
use fp2::{Field, Fp2};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zle_arith::internal::declassify;

use crate::formulas::jacobian::Affine;
use crate::{Curve, Error, Model, Point, XBasis};

fn write<F: Field>(elements: &[Fp2<F>], bytes: &mut [u8]) -> Result<(), Error> {
    let length = Fp2::encoded_len(elements[0].field());
    check_length(elements.len() * length, bytes.len())?;
    Ok(elements
        .iter()
        .zip(bytes.chunks_mut(length))
        .try_for_each(|(element, bytes)| element.encode(bytes))?)
}

fn read<F: Field, const COUNT: usize>(field: F, bytes: &[u8]) -> Result<[Fp2<F>; COUNT], Error> {
    let (length, mut elements) = (Fp2::encoded_len(field), [Fp2::zero(field); COUNT]);
    check_length(COUNT * length, bytes.len())?;
    for (element, bytes) in elements.iter_mut().zip(bytes.chunks(length)) {
        *element = Fp2::decode(field, bytes)?;
    }
    Ok(elements)
}

impl<F: Field> Curve<F> {
    /// The coefficients that are written.
    fn written(&self) -> &[Fp2<F>] {
        match self.model() {
            Model::Montgomery(both @ [_, b]) => {
                &both[..1 + usize::from(*b != Fp2::one(self.field()))]
            }
            Model::Weierstrass(all) => all,
        }
    }

    /// The number of bytes that [`encode`](Self::encode) writes.
    pub fn encoded_len(&self) -> usize {
        self.written().len() * Fp2::encoded_len(self.field())
    }

    /// Writes the model, which the length tells: A alone if B = 1, as SIKE and SQIsign do; or A and B;
    /// or a₁, a₂, a₃, a₄ and a₆.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless `bytes` has the [encoded length](Self::encoded_len).
    pub fn encode(&self, bytes: &mut [u8]) -> Result<(), Error> {
        write(self.written(), bytes)
    }

    /// Reads what [`encode`](Self::encode) writes.
    ///
    /// # Errors
    ///
    /// [`Error::Field`], [`Error::Singular`], or [`Error::NotCanonical`] for a B = 1 that is written out.
    pub fn decode(field: F, bytes: &[u8]) -> Result<Self, Error> {
        let curve = Self::new(match bytes.len() / Fp2::encoded_len(field) {
            ..=1 => Model::Montgomery([read::<F, 1>(field, bytes)?[0], Fp2::one(field)]),
            2 => Model::Montgomery(read(field, bytes)?),
            _ => Model::Weierstrass(read(field, bytes)?),
        })?;
        if curve.encoded_len() == bytes.len() { Ok(curve) } else { Err(Error::NotCanonical) }
    }

    /// The number of bytes that [`encode_point`](Self::encode_point) writes.
    pub fn encoded_point_len(&self) -> usize {
        Fp2::encoded_len(self.field()) + 1
    }

    /// Writes x and then one byte: 2 for the point that [`lift_x`](Self::lift_x) gives, and 3 for its
    /// opposite. O is all zeros.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentCurves`], or [`Error::Field`] unless `bytes` has the
    /// [encoded length](Self::encoded_point_len).
    pub fn encode_point(&self, point: &Point<F>, bytes: &mut [u8]) -> Result<(), Error> {
        check_length(self.encoded_point_len(), bytes.len())?;
        let (zero, (abscissa, flag)) =
            (Fp2::zero(self.field()), bytes.split_at_mut(bytes.len() - 1));
        self.coordinates(point)?.unwrap_or([zero; 2])[0].encode(abscissa)?;
        flag[0] = flag_of(&point.affine);
        Ok(())
    }

    /// Reads what [`encode_point`](Self::encode_point) writes.
    ///
    /// # Errors
    ///
    /// [`Error::Field`], [`Error::NotOnCurve`], or [`Error::NotCanonical`] for a wrong last byte.
    pub fn decode_point(&self, bytes: &[u8]) -> Result<Point<F>, Error> {
        check_length(self.encoded_point_len(), bytes.len())?;
        let (abscissa, flag) = (&bytes[..bytes.len() - 1], bytes[bytes.len() - 1]);
        let x = Fp2::decode(self.field(), abscissa)?;
        let (is_identity, (lifted, exists)) = (flag.ct_eq(&0) & x.is_zero(), self.lift(&x));
        let point = Affine::select(
            &lifted.negate_if(Choice::from(flag & 1)),
            &Affine::identity(self.field()),
            is_identity,
        );
        let point = self.accept(point, exists | is_identity)?;
        if declassify(
            flag_of(&point.affine).ct_eq(&flag),
            "validity: the last byte of a point is its own",
        ) {
            Ok(point)
        } else {
            Err(Error::NotCanonical)
        }
    }
}

fn flag_of<F: Field>(point: &Affine<F>) -> u8 {
    u8::conditional_select(&(2 | point.y.is_other_root().unwrap_u8()), &0, point.is_identity)
}

impl<F: Field> XBasis<F> {
    /// The number of bytes in an encoding.
    pub fn encoded_len(field: F) -> usize {
        3 * Fp2::encoded_len(field)
    }

    /// Writes x(P), x(Q) and x(P − Q), as a public key of SIKE has them.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless `bytes` has the [encoded length](Self::encoded_len).
    pub fn encode(&self, bytes: &mut [u8]) -> Result<(), Error> {
        write(&[self.p, self.q, self.difference], bytes)
    }

    /// Reads what [`encode`](Self::encode) writes.
    ///
    /// # Errors
    ///
    /// [`Error::Field`].
    pub fn decode(field: F, bytes: &[u8]) -> Result<Self, Error> {
        let [p, q, difference] = read(field, bytes)?;
        Ok(Self { p, q, difference })
    }
}
