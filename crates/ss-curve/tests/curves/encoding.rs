//! Each curve and point has one encoding, and nothing else is read.

use std::collections::HashSet;

use ss_curve::fp2::{self, Fp2};
use ss_curve::*;

use crate::tiny::*;

#[test]
fn exactly_the_written_points_are_read() {
    let field = &prime(7);
    for curve in curves(field, 20).iter().rev().step_by(4) {
        let read: Vec<_> = (0..9 * 9 * 5_u16)
            .map(|k| [k % 9, k / 9 % 9, k / 81].map(|byte| byte as u8))
            .filter_map(|bytes| Some((bytes, curve.decode_point(&bytes).ok()?)))
            .collect();
        let distinct: HashSet<_> = read.iter().map(|(_, point)| *point).collect();
        assert_eq!((read.len(), &distinct), (distinct.len(), &points(curve).into_iter().collect()));
        for (bytes, point) in read {
            let mut written = [9; 3];
            curve.encode_point(&point, &mut written).unwrap();
            assert_eq!(written, bytes);
        }
    }
}

#[test]
fn curves_and_bases_come_back_from_their_bytes() {
    let field = &prime(7);
    for curve in curves(field, 20) {
        let mut bytes = vec![0; curve.encoded_len()];
        curve.encode(&mut bytes).unwrap();
        assert_eq!(Curve::decode(field, &bytes), Ok(curve));
    }
    let basis = XBasis::decode(field, &[1, 2, 3, 4, 5, 6]).unwrap();
    assert_eq!(basis.q, Fp2::from_u64(field, 3) + Fp2::i(field).double().double());
    let mut bytes = [0; 6];
    basis.encode(&mut bytes).unwrap();
    assert_eq!(bytes, [1, 2, 3, 4, 5, 6]);

    let length = |expected, found| Error::Field(fp2::Error::WrongLength { expected, found });
    assert_eq!(basis.encode(&mut [0; 5]), Err(length(6, 5)));
    assert_eq!(Curve::decode(field, &[]), Err(length(2, 0)));
    assert_eq!(Curve::decode(field, &[7, 0]), Err(Error::Field(fp2::Error::NotCanonical)));
    assert_eq!(Curve::decode(field, &[2, 0]), Err(Error::Singular));
    assert_eq!(Curve::decode(field, &[0, 0, 1, 0]), Err(Error::NotCanonical));
    assert_eq!(Curve::decode(field, &[0, 0]).unwrap().decode_point(&[]), Err(length(3, 0)));
}
