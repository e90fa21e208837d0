//! From what a request says to the [`Problem`] that it means.
//!
//! This is the one place that decides which group a request is about. Only then are its rank and
//! exponent known, so this is also where lists are counted and scalars reduced. Nothing else can make
//! a `Problem`, and the solvers take nothing else.

pub(crate) mod bounds;
mod curve;

use chacha20::ChaCha20Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use rand_core::SeedableRng;

use crate::engine::Engine;
use crate::error::{Error, Excerpt};
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::integer::reduce;
use crate::request::{Curve, GroupSpec, Kind, Member, Operation, Request, Scalar};
use crate::settings::Settings;
use crate::solve::curves::RationalGroup;
use crate::solve::cyclic::HeldProduct;
use crate::solve::fields::HeldField;

/// The group that a request turned out to mean.
pub(crate) enum Resolved<'r> {
    /// A product of cyclic groups.
    Product(HeldProduct),
    /// E\[N\] = (Z/N)², on a curve with (p ± 1)² points over Fp2.
    Torsion(TorsionGroup<'r>),
    /// The group {O} of such a curve. Unlike E\[1\], it has rank 0.
    Infinity(HeldProduct),
    /// Points of any other curve.
    Rational(HeldField, Box<RationalGroup>),
}

/// E\[N\]. If the request stated N, the curve's order is checked when the problem is solved, because
/// an extraction can prove it on the way.
pub(crate) struct TorsionGroup<'r> {
    pub field: HeldField,
    pub curve: &'r Curve,
    /// N.
    pub order: BigUint,
    /// N as ℓ^e, if logs at ℓ have tables. A pairing does not look.
    pub prime_power: Option<PrimePower>,
}

/// What the operands are checked against.
struct Shape {
    exponent: BigUint,
    /// For each element of a basis, the number modulo which its coefficient must be known.
    moduli: Vec<BigUint>,
}

type Resolution<'r> = Result<(Resolved<'r>, Shape), Fault>;

/// A request whose lists have the lengths that its group needs, and whose scalars are reduced.
pub(crate) struct Problem<'r> {
    /// As it was written, for messages and for the verifier.
    pub request: &'r Request,
    pub group: Resolved<'r>,
    pub kind: Kind,
    pub settings: Settings,
    members: Vec<&'r Member>,
    scalars: Vec<BigUint>,
    position: u64,
}

impl<'r> Problem<'r> {
    /// Resolves the request at this `position` of a run.
    pub(crate) fn new(
        engine: &Engine,
        request: &'r Request,
        position: u64,
        settings: Settings,
    ) -> Result<Self, Fault> {
        let (group, shape) = group_and_shape(engine, request, settings)?;
        Ok(Self {
            request,
            group,
            kind: request.operation.kind(),
            settings,
            members: request.operation.members(),
            scalars: shape.scalars(&request.operation)?,
            position,
        })
    }

    /// A point for each equation, or else the point and then any basis or generators.
    pub(crate) fn members(&self) -> &[&'r Member] {
        &self.members
    }

    /// k, or a row of coefficients for each member, all below the group's exponent. The point that a
    /// basis must start with has the row (1, 0, …).
    pub(crate) fn scalars(&self) -> &[BigUint] {
        &self.scalars
    }

    /// Under a seed, the stream of this request alone.
    pub(crate) fn rng(&self) -> Option<ChaCha20Rng> {
        let mut rng = ChaCha20Rng::seed_from_u64(self.settings.seed?);
        rng.set_stream(self.position);
        Some(rng)
    }
}

/// The group that a request means, whether or not its operands suit it.
pub(crate) fn group<'r>(
    engine: &Engine,
    request: &'r Request,
    settings: Settings,
) -> Result<Resolved<'r>, Fault> {
    Ok(group_and_shape(engine, request, settings)?.0)
}

fn group_and_shape<'r>(
    engine: &Engine,
    request: &'r Request,
    settings: Settings,
) -> Resolution<'r> {
    bounds::check(request)?;
    match &request.group {
        GroupSpec::Curve(spec) => curve::resolve(engine, request, spec, settings),
        GroupSpec::Cyclic(orders) => product(engine, request, orders),
    }
}

fn product<'r>(engine: &Engine, request: &Request, orders: &[BigUint]) -> Resolution<'r> {
    bounds::without_pairing(request.operation.kind())?;
    let exponent = bounds::exponent(orders)?;
    let hints = [&request.factor_hints, orders].concat();
    let product = engine.products.open(orders, &exponent, &hints)?;
    Ok((Resolved::Product(product), Shape { exponent, moduli: orders.to_vec() }))
}

impl Shape {
    /// The shape of a group whose coefficients are all taken modulo its exponent.
    fn uniform(rank: usize, exponent: BigUint) -> Self {
        Self { moduli: vec![exponent.clone(); rank], exponent }
    }

    /// Checks the lengths of an operation's lists, and returns its [scalars](Problem::scalars).
    fn scalars(&self, operation: &Operation) -> Result<Vec<BigUint>, Error> {
        let rank = self.moduli.len();
        match operation {
            Operation::Solve { equations } => {
                let mut scalars = Vec::with_capacity(equations.len() * rank);
                for (index, equation) in equations.iter().enumerate() {
                    let locate = |error: Error| {
                        error.in_key("coefficients").in_item(index).in_key("equations")
                    };
                    scalars.extend(self.row(&equation.coefficients).map_err(locate)?);
                }
                Ok(scalars)
            }
            Operation::Root { k, .. } | Operation::AllRoots { k, .. } => {
                Ok(vec![self.reduce(k, &self.exponent).map_err(|error| error.in_key("k"))?])
            }
            Operation::Dlog { basis, .. } if basis.len() != rank => {
                let cure = "for any other elements, use the key `generators`";
                Err(self.wrong_length(cure).in_key("basis"))
            }
            Operation::Basis { point: Some(_) } if rank == 0 => {
                let cause = "the group has one element, so its basis is empty; leave this key out";
                Err(Error::syntax(cause).in_key("point"))
            }
            Operation::Basis { point: Some(_) } => {
                Ok((0..rank).map(|slot| BigUint::from(slot == 0) % &self.exponent).collect())
            }
            _ => Ok(Vec::new()),
        }
    }

    fn row(&self, coefficients: &[Scalar]) -> Result<Vec<BigUint>, Error> {
        if coefficients.len() != self.moduli.len() {
            let cure =
                "give one for each element of a basis, whose orders the operation `basis` shows";
            return Err(self.wrong_length(cure));
        }
        let reduce = |(slot, (scalar, modulus))| {
            self.reduce(scalar, modulus).map_err(|error| error.in_item(slot))
        };
        coefficients.iter().zip(&self.moduli).enumerate().map(reduce).collect()
    }

    /// The scalar modulo the exponent, if it is known modulo `needed`.
    fn reduce(&self, scalar: &Scalar, needed: &BigUint) -> Result<BigUint, Error> {
        require_unambiguous(scalar, needed)?;
        Ok(reduce(&scalar.value, &self.exponent))
    }

    fn wrong_length(&self, cure: &str) -> Error {
        let rank = self.moduli.len();
        let reason = match rank {
            0 => "this group has one element",
            1 => "this group is cyclic",
            _ => "that is the rank of this group",
        };
        Error::syntax(format!("expected a list of length {rank}, since {reason}; {cure}"))
    }
}

/// Refuses a `Mod(a, n)` that leaves its residue modulo `needed` open.
pub(crate) fn require_unambiguous(scalar: &Scalar, needed: &BigUint) -> Result<(), Error> {
    if scalar.modulus.as_ref().is_none_or(|n| !n.is_zero() && n.is_multiple_of(needed)) {
        return Ok(());
    }
    Err(Error::syntax(format!(
        "this residue is ambiguous, since its modulus is not a multiple of {}, the order that it is \
         taken by; write the integer that you mean",
        Excerpt(&needed.to_string())
    )))
}
