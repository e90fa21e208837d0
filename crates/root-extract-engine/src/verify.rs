//! Checks an outcome against its request, by the group law.
//!
//! The operands come from the request as it was written, never from the resolved problem. So a list
//! that was miscounted, or a scalar that was reduced by the wrong number, fails here.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::answer::Outcome;
use crate::fault::Fault;
use crate::integer::reduce;
use crate::request::{Member, Operation, Scalar};

/// What a group can tell about elements in the form in which they are printed.
pub(crate) trait GroupLaw {
    fn rank(&self) -> usize;

    fn exponent(&self) -> BigUint;

    /// Whether the group is (Z/N)², for its exponent N.
    fn is_full_torsion(&self) -> bool;

    /// Whether the `terms` are in the group and combine to `sum`, or to zero for `None`. There is a
    /// scalar below the exponent for each.
    fn combines(&self, sum: Option<&Member>, terms: &[Member], scalars: &[BigUint]) -> bool;

    /// Whether each of the `roots` is in the group, and k times it is `point`. Takes variable time.
    fn are_roots(
        &self,
        point: &Member,
        k: &BigUint,
        roots: &mut dyn Iterator<Item = Member>,
    ) -> bool;

    fn is_basis(&self, members: &[Member]) -> Result<bool, Fault>;

    fn order(&self, member: &Member) -> Result<BigUint, Fault>;

    /// Whether `order` kills the element and no proper divisor does, without [finding](Self::order) it.
    fn has_order(&self, member: &Member, order: &BigUint) -> Result<bool, Fault>;
}

/// Whether the outcome answers the operation. That there is no solution is checked only for one
/// equation in E\[N\], and otherwise passes.
pub(crate) fn confirms(
    group: &dyn GroupLaw,
    operation: &Operation,
    outcome: &Outcome,
) -> Result<bool, Fault> {
    let is_basis =
        |basis: &[Member]| Ok::<_, Fault>(basis.len() == group.rank() && group.is_basis(basis)?);
    Ok(match (operation, outcome) {
        (Operation::Solve { equations }, Outcome::Solution(basis)) => {
            equations.iter().all(|row| holds(group, &row.point, basis, &row.coefficients))
                && is_basis(basis)?
        }
        (Operation::Basis { point }, Outcome::Basis { basis, orders }) => {
            is_basis(basis)?
                && point.as_ref().is_none_or(|point| starts_with(group, basis, point))
                && basis.iter().map(|member| group.order(member)).collect::<Result<Vec<_>, _>>()?
                    == *orders
        }
        (Operation::Root { point, k }, Outcome::Root(root)) => {
            holds(group, point, std::slice::from_ref(root), std::slice::from_ref(k))
        }
        (Operation::AllRoots { point, k }, Outcome::Roots(roots)) => {
            let exponent = group.exponent();
            k.modulus.as_ref().is_none_or(|modulus| modulus.is_multiple_of(&exponent))
                && roots.are_distinct()
                && group.are_roots(point, &reduce(&k.value, &exponent), &mut roots.iter())
        }
        (Operation::Dlog { basis, .. }, _) if basis.len() != group.rank() => false,
        (
            Operation::Dlog { point, basis: terms }
            | Operation::LogInSpan { point, generators: terms },
            Outcome::Coefficients(logs),
        ) => {
            let exponent = group.exponent();
            logs.len() == terms.len()
                && logs.iter().all(|log| *log < exponent)
                && group.combines(Some(point), terms, logs)
        }
        (Operation::Order { point }, Outcome::Order(order)) => {
            *order <= group.exponent() && group.has_order(point, order)?
        }
        // The existence theorem: K = mP + nQ has a solution exactly if K has order N/gcd(m, n, N).
        (Operation::Solve { equations }, Outcome::NoSolution(_))
            if group.is_full_torsion() && equations.len() == 1 =>
        {
            let exponent = group.exponent();
            let coefficients = equations[0].coefficients.iter();
            let common =
                coefficients.fold(exponent.clone(), |gcd, k| gcd.gcd(&reduce(&k.value, &exponent)));
            group.order(&equations[0].point)? != exponent / common
        }
        (Operation::Basis { point: Some(point) }, Outcome::NoSolution(_))
            if group.is_full_torsion() =>
        {
            group.order(point)? != group.exponent()
        }
        (_, outcome) => matches!(outcome, Outcome::NoSolution(_)),
    })
}

/// Whether `sum` = Σ `scalars[j]`·`terms[j]`, for every integer that a residue stands for.
fn holds(group: &dyn GroupLaw, sum: &Member, terms: &[Member], scalars: &[Scalar]) -> bool {
    let exponent = group.exponent();
    let is_unambiguous = |(term, scalar): (_, &Scalar)| {
        let kills = |n| group.combines(None, std::slice::from_ref(term), &[n % &exponent]);
        scalar.modulus.as_ref().is_none_or(kills)
    };
    let reduced: Vec<_> = scalars.iter().map(|scalar| reduce(&scalar.value, &exponent)).collect();
    terms.len() == scalars.len()
        && terms.iter().zip(scalars).all(is_unambiguous)
        && group.combines(Some(sum), terms, &reduced)
}

fn starts_with(group: &dyn GroupLaw, basis: &[Member], point: &Member) -> bool {
    let one = Scalar::from(num_bigint::BigInt::from(1));
    basis.get(..1).is_some_and(|first| holds(group, point, first, &[one]))
}
