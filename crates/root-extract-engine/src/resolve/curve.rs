//! Which group of points a request means.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use root_extract::group::Over;
use root_extract::ph2d;

use super::{Problem, Resolution, Resolved, Shape, TorsionGroup};
use crate::engine::Engine;
use crate::error::{Code, Error};
use crate::factor::irreducible_field;
use crate::fault::{Fault, needs_variable_time};
use crate::request::{CurveSpec, GroupSpec, Member, Operation, Point, Request};
use crate::settings::Settings;
use crate::solve;
use crate::solve::curves::RationalGroup;
use crate::solve::fields::HeldField;

/// Up to this many bits, testing p and validating the curve take less than a second.
const QUICK_BITS: u64 = 2048;

pub(super) fn resolve<'r>(
    engine: &Engine,
    request: &'r Request,
    spec: &'r CurveSpec,
    settings: Settings,
) -> Resolution<'r> {
    let resolver = Resolver { engine, request, spec, settings };
    let is_pairing = request.operation.kind().is_pairing();
    match spec.over {
        Some(Over::Fp2) => resolver.over_fp2(),
        Some(over) => resolver.any_curve(over),
        None if spec.is_printed_over_fp && !is_pairing => resolver.any_curve(Over::Fp),
        None if spec.cardinality.is_some() => resolver.over_fp2(),
        None => resolver.supersingular(),
    }
}

struct Resolver<'e, 'r> {
    engine: &'e Engine,
    request: &'r Request,
    spec: &'r CurveSpec,
    settings: Settings,
}

impl<'r> Resolver<'_, 'r> {
    /// Without `over`: E\[N\] for an N that divides p ± 1.
    fn supersingular(&self) -> Resolution<'r> {
        self.refuse_before_testing_p()?;
        let field = self.engine.field(&self.spec.field)?;
        let order = match &self.spec.torsion {
            Some(torsion) => torsion.clone(),
            // The curve is validated, and kept, in the type of field that will compute on it.
            None if self.request.operation.kind().is_pairing() => {
                field.tuned().exponent(&self.spec.curve)?
            }
            None => field.curves().tuned().exponent(&self.spec.curve)?,
        };
        Ok(self.torsion(field, order))
    }

    /// A curve with (p ± 1)² points keeps its pairings and constant time here, and N may be any.
    fn over_fp2(&self) -> Resolution<'r> {
        let field = self.engine.field(&self.spec.field)?;
        let Ok(exponent) = field.tuned().exponent(&self.spec.curve) else {
            return self.any_curve(Over::Fp2);
        };
        if self.spec.cardinality.as_ref().is_some_and(|claim| *claim != exponent.pow(2)) {
            return Err(ph2d::Error::WrongCardinality.into());
        }
        let order = match &self.spec.torsion {
            // The value of a pairing depends on N itself.
            Some(torsion) if self.request.operation.kind().is_pairing() => {
                return Ok(self.torsion(field, torsion.clone()));
            }
            Some(torsion) => torsion.gcd(&exponent),
            None => exponent,
        };
        if order.is_one() {
            return self.only_infinity(&field);
        }
        Ok(self.torsion(field, order))
    }

    fn any_curve(&self, over: Over) -> Resolution<'r> {
        let spec = self.spec;
        // Points over Fp are computed in some Fp2, so they need no modulus from the request.
        let field = if over == Over::Fp && spec.field.has_default_modulus() {
            self.engine.field(&irreducible_field(&spec.field.p))?
        } else {
            self.engine.field(&spec.field)?
        };
        if self.request.operation.kind().is_pairing() {
            let cause = "a pairing needs a curve with (p + 1)^2 or (p - 1)^2 points over Fp2";
            return Err(Error::new(Code::Unsupported, cause).in_key("op").into());
        }
        let group = RationalGroup {
            curve: spec.curve.clone(),
            over,
            torsion: spec.torsion.clone(),
            cardinality: spec.cardinality.clone(),
            hints: self.request.factor_hints.clone(),
        };
        let (rank, exponent) =
            field.charging(|field| field.any_curves().rank_and_exponent(&group))?;
        if rank < 2 && self.needs_fp2(&field) {
            return self.supersingular();
        }
        if self.settings.constant_time {
            return Err(needs_variable_time("curve"));
        }
        Ok((Resolved::Rational(field, Box::new(group)), Shape::uniform(rank, exponent)))
    }

    /// Whether a request in a cyclic group over Fp only printed that field, has operands for rank 2,
    /// and makes sense over Fp2.
    fn needs_fp2(&self, field: &HeldField) -> bool {
        let spec = self.spec;
        let length = match &self.request.operation {
            Operation::Solve { equations } => equations[0].coefficients.len(),
            Operation::Dlog { basis, .. } => basis.len(),
            _ => return false,
        };
        let has_torsion =
            |exponent: BigUint| spec.torsion.as_ref().is_none_or(|n| exponent.is_multiple_of(n));
        length == 2
            && spec.over.is_none()
            && spec.cardinality.is_none()
            && field.description == spec.field
            && field.tuned().exponent(&spec.curve).is_ok_and(has_torsion)
    }

    fn torsion(&self, field: HeldField, order: BigUint) -> (Resolved<'r>, Shape) {
        let shape = Shape::uniform(2, order.clone());
        let is_factored = !self.request.operation.kind().is_pairing();
        let prime_power = is_factored.then(|| self.engine.prime_powers.of(&order)).flatten();
        let group = TorsionGroup { field, curve: &self.spec.curve, order, prime_power };
        (Resolved::Torsion(group), shape)
    }

    fn only_infinity(&self, field: &HeldField) -> Resolution<'r> {
        let members = self.request.operation.members();
        field.curves().require_on_curve(&self.spec.curve, &members)?;
        let is_finite = |member: &&Member| **member != Member::Point(Point::Infinity);
        if let Some(index) = members.iter().position(is_finite) {
            return Err(Fault::Outside(index));
        }
        let product = self.engine.products.open(&[], &BigUint::one(), &[])?;
        Ok((Resolved::Infinity(product), Shape::uniform(0, BigUint::one())))
    }

    /// Refuses a request that is past the limit on ℓ whichever order its curve turns out to have.
    fn refuse_before_testing_p(&self) -> Result<(), Fault> {
        if self.spec.field.p.bits() <= QUICK_BITS {
            return Ok(());
        }
        let plus = &self.spec.field.p + 1u8;
        let minus = &self.spec.field.p - 1u8;
        match &self.spec.torsion {
            Some(n) if plus.is_multiple_of(n) || minus.is_multiple_of(n) => {
                self.refuse_large_primes(n)
            }
            Some(_) => Ok(()),
            None => (self.refuse_large_primes(&plus))
                .or_else(|fault| self.refuse_large_primes(&minus).or(Err(fault))),
        }
    }

    /// Asks the same kind of question in Z/`exponent`, which has the same limits and needs no field.
    fn refuse_large_primes(&self, exponent: &BigUint) -> Result<(), Fault> {
        let element = |x: u8| Member::Vector(vec![x % exponent]);
        let operation = match &self.request.operation {
            Operation::Solve { .. } | Operation::Basis { .. } => Operation::Basis { point: None },
            Operation::Dlog { .. } => {
                Operation::Dlog { point: element(0), basis: vec![element(1)] }
            }
            Operation::Root { k, .. } | Operation::AllRoots { k, .. } => {
                Operation::Root { point: element(0), k: k.clone() }
            }
            _ => return Ok(()),
        };
        let mut request = Request::new(GroupSpec::Cyclic(vec![exponent.clone()]), operation);
        request.factor_hints.clone_from(&self.request.factor_hints);
        let problem = Problem::new(self.engine, &request, 0, self.settings);
        match problem.and_then(|problem| solve::outcome(&problem)) {
            Err(fault @ Fault::Library(root_extract::Error::TooLarge(_))) => Err(fault),
            _ => Ok(()),
        }
    }
}
