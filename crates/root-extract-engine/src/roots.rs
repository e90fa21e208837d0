//! A long list of elements, in as little memory as their coordinates take.

use std::collections::HashSet;

use num_bigint::BigUint;

use crate::request::{Element, Member, Point};

/// Every root of an element, once each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roots {
    /// For each root its integers, each as a length of two bytes and that many digits in base 256.
    bytes: Vec<u8>,
    /// Where each root ends.
    ends: Vec<usize>,
    are_points: bool,
}

impl Roots {
    /// The roots, in a fixed order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Member> {
        self.packed().map(|mut bytes| {
            let mut integers = std::iter::from_fn(|| {
                let length = bytes.split_off(..2)?;
                let digits =
                    bytes.split_off(..usize::from(u16::from_le_bytes([length[0], length[1]])))?;
                Some(BigUint::from_bytes_le(digits))
            });
            if !self.are_points {
                return Member::Vector(integers.collect());
            }
            let mut element = || Some(Element::new(integers.next()?, integers.next()?));
            Member::Point(
                element().zip(element()).map_or(Point::Infinity, |xy| Point::Affine(xy.into())),
            )
        })
    }

    pub(crate) fn pack(roots: &mut dyn Iterator<Item = Member>) -> Self {
        let mut packed = Self { bytes: Vec::new(), ends: Vec::new(), are_points: false };
        roots.for_each(|root| packed.push(&root));
        packed
    }

    fn push(&mut self, root: &Member) {
        self.are_points = matches!(root, Member::Point(_));
        for integer in root.integers() {
            let digits = integer.to_bytes_le();
            self.bytes.extend((digits.len() as u16).to_le_bytes());
            self.bytes.extend(digits);
        }
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn are_distinct(&self) -> bool {
        self.packed().collect::<HashSet<_>>().len() == self.ends.len()
    }

    fn packed(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.bytes[std::mem::replace(&mut start, end)..end])
    }
}
