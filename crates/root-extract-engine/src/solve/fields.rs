//! From a request's field to the types that compute in it.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use root_extract::fp2::{self, P248, P324, P376, P434, P500, P503, P610, P664, P751, RuntimePrime};
use self_cell::self_cell;

use super::curve::general::CurvesOver;
use super::curve::tuned::TunedCurvesOver;
use super::curves::{AnyCurves, Curves, TunedCurves};
use crate::activity::Activity;
use crate::cache::Held;
use crate::error::{Code, Error};
use crate::integer::{narrow, widen};
use crate::request::Field;

/// The capacities of a prime given at run time, in words. The kernels follow the length of p, and a
/// capacity only sets the room that an element takes. Each compiles every algorithm once more, so there
/// are few, and the middle one has supersingular curves alone.
const NARROW: usize = 12;
const MIDDLE: usize = 32;
const WIDE: usize = 128;

type BoxedCurves<'p> = Box<dyn Curves + 'p>;

/// A prime given at run time, which the elements of its field borrow.
trait Prime: Send + Sync {
    fn curves(&self, field: &Field) -> Option<BoxedCurves<'_>>;
}

impl<const WORDS: usize> Prime for RuntimePrime<WORDS> {
    fn curves(&self, field: &Field) -> Option<BoxedCurves<'_>> {
        let curves = CurvesOver::new(self, field)?;
        Some(Box::new(if const { WORDS == MIDDLE } { curves } else { curves.with_any_curves() }))
    }
}

self_cell!(
    struct AtRunTime {
        owner: Box<dyn Prime>,
        #[covariant]
        dependent: BoxedCurves,
    }
);

/// A field that is known to be one, and what is kept for its curves.
pub(crate) struct OpenField {
    pub description: Field,
    /// The type of a named prime. Its field at run time is then opened only if it is needed.
    named: Option<Box<dyn TunedCurves>>,
    at_run_time: OnceLock<AtRunTime>,
    /// For the curves that the middle capacity leaves out.
    widened: OnceLock<AtRunTime>,
}

pub(crate) type HeldField = Arc<Held<OpenField>>;

impl Held<OpenField> {
    /// Runs `work` in the field, and then charges the field for what it has kept.
    pub(crate) fn charging<T>(&self, work: impl FnOnce(&OpenField) -> T) -> T {
        let result = work(self);
        self.set_bytes(self.cached_bytes());
        result
    }
}

impl OpenField {
    pub(crate) fn open(field: &Field) -> Result<Self, Error> {
        let named = named(field).transpose()?;
        let at_run_time =
            if named.is_some() { OnceLock::new() } else { at_run_time(field, 0)?.into() };
        Ok(Self { description: field.clone(), named, at_run_time, widened: OnceLock::new() })
    }

    pub(crate) fn tuned(&self) -> &dyn TunedCurves {
        self.named.as_deref().unwrap_or_else(|| self.curves().tuned())
    }

    pub(crate) fn curves(&self) -> &dyn Curves {
        self.at_least(0, &self.at_run_time)
    }

    pub(crate) fn any_curves(&self) -> &dyn AnyCurves {
        let widened = || self.at_least(WIDE, &self.widened).any_curves();
        self.curves().any_curves().or_else(widened).expect("the widest capacity has them")
    }

    fn at_least<'c>(&self, words: usize, cell: &'c OnceLock<AtRunTime>) -> &'c dyn Curves {
        let open =
            || at_run_time(&self.description, words).expect("another type accepted this field");
        cell.get_or_init(open).borrow_dependent().as_ref()
    }

    /// The memory charged for the curves and tables that are kept.
    fn cached_bytes(&self) -> usize {
        let opened = [&self.at_run_time, &self.widened].into_iter().filter_map(OnceLock::get);
        self.named.as_ref().map_or(0, |curves| curves.cached_bytes())
            + opened.map(|cell| cell.borrow_dependent().cached_bytes()).sum::<usize>()
    }
}

/// `None` unless p is a named prime.
fn named(field: &Field) -> Option<Result<Box<dyn TunedCurves>, Error>> {
    fn open<F: fp2::Field + 'static>(
        prime: F,
        field: &Field,
    ) -> Option<Result<Box<dyn TunedCurves>, Error>> {
        let open = || {
            Ok(Box::new(TunedCurvesOver::new(prime, field).ok_or_else(|| reducible(field))?) as _)
        };
        (widen(&prime.characteristic()) == field.p).then(open)
    }
    macro_rules! first_of {
        ($($prime:ident)+) => { None$(.or_else(|| open($prime, field)))+ };
    }
    first_of!(P248 P324 P376 P500 P664 P434 P503 P610 P751)
}

/// The field in the least capacity that holds p and has `words`.
fn at_run_time(field: &Field, words: usize) -> Result<AtRunTime, Error> {
    fn prime<const WORDS: usize>(p: &BigUint) -> Option<Box<dyn Prime>> {
        Some(Box::new(RuntimePrime::<WORDS>::new(&narrow(p)).ok()?))
    }
    let _activity = Activity::begin("testing that p is prime");
    let prime = match words.max(field.p.bits().div_ceil(64) as usize) {
        ..=NARROW => prime::<NARROW>(&field.p),
        words if words <= MIDDLE => prime::<MIDDLE>(&field.p),
        _ => prime::<WIDE>(&field.p),
    };
    let prime = prime.ok_or_else(|| composite(&field.p))?;
    AtRunTime::try_new(prime, |prime| prime.curves(field).ok_or_else(|| reducible(field)))
}

fn composite(p: &BigUint) -> Error {
    let cause = if p.sqrt().pow(2) == *p {
        "this number is a square; p is the characteristic, not the size of Fp2"
    } else {
        "this number is composite"
    };
    Error::new(Code::NotPrime, cause).in_key("p")
}

fn reducible(field: &Field) -> Error {
    let cause = if field.has_default_modulus() {
        "x^2 + 1, the default, has a root modulo p, since p = 1 mod 4; give the irreducible \
         quadratic that your Fp2 is defined by, or for points over Fp, \"over\": \"Fp\" (--over Fp)"
    } else {
        "this has a root modulo p, so it does not define Fp2"
    };
    Error::new(Code::BadModulus, cause).in_key("modulus")
}
