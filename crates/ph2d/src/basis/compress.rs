//! A point as its two coordinates, in about half the bytes of its abscissa.

use fp2::Field;
use ss_curve::Point;

use super::Basis;
use crate::error::Error;

impl<F: Field> Basis<F> {
    /// The number of bytes in a compressed point.
    pub fn compressed_len(&self) -> usize {
        2 * self.torsion.ring().encoded_len()
    }

    /// Writes the a and then the b of `point` = aP + bQ, each [as a residue](zle_arith::Residue::encode).
    ///
    /// # Errors
    ///
    /// As for [`log`](Self::log), and [`Error::Arithmetic`] unless `bytes` has the
    /// [compressed length](Self::compressed_len).
    pub fn compress(&self, point: &Point<F>, bytes: &mut [u8]) -> Result<(), Error> {
        let half = self.half_of(bytes)?;
        for (log, bytes) in self.log(point)?.iter().zip(bytes.chunks_mut(half)) {
            self.torsion.ring().residue(log).encode(bytes)?;
        }
        Ok(())
    }

    /// Reads what [`compress`](Self::compress) writes.
    ///
    /// # Errors
    ///
    /// [`Error::Arithmetic`] for another length, or a coordinate of ℓ^e or more.
    pub fn decompress(&self, bytes: &[u8]) -> Result<Point<F>, Error> {
        let (ring, (a, b)) = (self.torsion.ring(), bytes.split_at(self.half_of(bytes)?));
        Ok(self.combine(&[ring.decode(a)?.value(), ring.decode(b)?.value()]))
    }

    fn half_of(&self, bytes: &[u8]) -> Result<usize, zle_arith::Error> {
        let (expected, found) = (self.compressed_len(), bytes.len());
        if found == expected {
            Ok(found / 2)
        } else {
            Err(zle_arith::Error::WrongLength { expected, found })
        }
    }
}
