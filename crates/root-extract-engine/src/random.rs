//! Seeded problems that have a solution, on random supersingular curves.
//!
//! A problem is made from its solution: a uniform basis P, Q, random coefficients, and K = mP + nQ.

use std::fmt::{self, Debug, Formatter};

use chacha20::ChaCha20Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;
use rand_core::{Rng, SeedableRng};

use crate::answer::Outcome;
use crate::engine::Engine;
use crate::error::{Code, Error, Result};
use crate::factor::{PrimePower, evident_powers, irreducible_field};
use crate::fault::Fault;
use crate::request::{Combination, Curve, CurveSpec, GroupSpec, Id, Operation, Request};
use crate::settings::Settings;
use crate::solve::fields::HeldField;

/// A step takes a square root, so above this many bits a walk as long as p would take minutes.
const LONG_WALK_BITS: u64 = 1024;
const SHORT_WALK_STEPS: u32 = 16;

/// The problems to make.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The characteristic.
    pub p: BigUint,
    /// N, or `None` for the largest power of a prime below 2^16 that divides p + 1 or p − 1.
    pub torsion: Option<BigUint>,
    /// Numbers that help to factor N.
    pub factor_hints: Vec<BigUint>,
    /// The equations of a problem.
    pub equations: usize,
    /// Each gcd(m, n, N) is ℓ^r, for the least prime ℓ of N. `None` is e/2 for one equation, and
    /// otherwise 0.
    pub r: Option<u32>,
    /// Whether each problem has its own curve.
    pub fresh_curves: bool,
    /// The 2-isogenies of a walk, or `None` for a default by the size of p.
    pub steps: Option<u32>,
    /// The seed of every choice.
    pub seed: u64,
}

/// Makes the problems of a [`Recipe`], one after another.
pub struct Problems {
    recipe: Recipe,
    engine: Engine,
    settings: Settings,
    rng: ChaCha20Rng,
    field: HeldField,
    curve: Curve,
    torsion: BigUint,
    /// ℓ^r.
    divisor: BigUint,
    steps: u32,
    made: u64,
}

impl Problems {
    /// Finds the field and the first curve.
    ///
    /// # Errors
    ///
    /// If p is composite, N or r does not suit it, or no supersingular curve is known over it.
    pub fn new(recipe: Recipe) -> Result<Self> {
        let mut rng = ChaCha20Rng::seed_from_u64(recipe.seed);
        // Another seed than the recipe's, which a user may well give to `run` too.
        let settings = Settings { seed: Some(rng.next_u64()), ..Settings::default() };
        let engine = Engine::new();
        let field = engine.field(&irreducible_field(&recipe.p))?;
        let torsion = torsion(&recipe)?;
        let divisor = divisor(&recipe, &torsion)?;
        let bits = recipe.p.bits();
        let steps = recipe.steps.unwrap_or(if bits <= LONG_WALK_BITS {
            bits as u32
        } else {
            SHORT_WALK_STEPS
        });
        let curve =
            field.curves().walk(None, &torsion, steps, &mut rng).map_err(Fault::into_error)?;
        Ok(Self { recipe, engine, settings, rng, field, curve, torsion, divisor, steps, made: 0 })
    }

    /// The next problem. Its `id` counts from 1.
    ///
    /// # Errors
    ///
    /// `too_large`, if N has a prime past the limit.
    pub fn make(&mut self) -> Result<Request> {
        if self.recipe.fresh_curves && self.made > 0 {
            let walked = self.field.curves().walk(
                Some(&self.curve),
                &self.torsion,
                self.steps,
                &mut self.rng,
            );
            self.curve = walked.map_err(Fault::into_error)?;
        }
        self.made += 1;
        let asked = self.request(Operation::Basis { point: None });
        let basis = match self.engine.answer_at(&asked, self.made, self.settings).outcome {
            Outcome::Basis { basis, .. } => basis,
            Outcome::Error(error) => return Err(error),
            _ => return Err(Error::internal("no basis was drawn")),
        };
        let mut equations = Vec::new();
        for _ in 0..self.recipe.equations {
            let scalars = self.coefficients();
            let sum = self.field.curves().combine(&self.curve, &scalars, &basis);
            let coefficients = scalars.map(|scalar| BigInt::from(scalar).into());
            equations.push(Combination::new(sum.map_err(Fault::into_error)?, coefficients.into()));
        }
        Ok(self.request(Operation::Solve { equations }))
    }

    fn request(&self, operation: Operation) -> Request {
        let mut spec = CurveSpec::new(self.field.description.clone(), self.curve.clone());
        spec.torsion = Some(self.torsion.clone());
        Request {
            id: Some(Id::from_text(&format!("random-{}", self.made))),
            group: GroupSpec::Curve(spec),
            operation,
            factor_hints: self.recipe.factor_hints.clone(),
        }
    }

    /// A uniform pair with gcd(m, n, N) = ℓ^r.
    fn coefficients(&mut self) -> [BigUint; 2] {
        let quotient = &self.torsion / &self.divisor;
        let mut bytes = vec![0; quotient.bits() as usize / 8 + 17];
        loop {
            let [m, n] = std::array::from_fn(|_| {
                self.rng.fill_bytes(&mut bytes);
                BigUint::from_bytes_le(&bytes) % &quotient
            });
            if m.gcd(&n).gcd(&quotient).is_one() {
                return [m * &self.divisor, n * &self.divisor];
            }
        }
    }
}

impl Debug for Problems {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problems").field("recipe", &self.recipe).finish_non_exhaustive()
    }
}

fn torsion(Recipe { p, torsion, .. }: &Recipe) -> Result<BigUint> {
    let exponents = [p + 1u8, p - 1u8];
    let found = match torsion {
        Some(n) => exponents.iter().any(|m| m.is_multiple_of(n)).then(|| n.clone()),
        None => {
            let powers = exponents.iter().flat_map(|exponent| evident_powers(exponent, &[]));
            powers.filter(|power| power.is_small()).map(PrimePower::value).max()
        }
    };
    let cause = "this divides neither p + 1 nor p - 1";
    found.ok_or_else(|| Error::new(Code::BadTorsion, cause).in_key("torsion"))
}

fn divisor(recipe: &Recipe, torsion: &BigUint) -> Result<BigUint> {
    let least = evident_powers(torsion, &recipe.factor_hints).first().copied();
    let PrimePower { prime, exponent } = least.unwrap_or(PrimePower { prime: 1, exponent: 0 });
    match recipe.r.unwrap_or(if recipe.equations == 1 { exponent / 2 } else { 0 }) {
        r if r <= exponent => Ok(BigUint::from(prime).pow(r)),
        _ => Err(Error::syntax(format!("this is more than e = {exponent}")).in_key("r")),
    }
}
