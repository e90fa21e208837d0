//! Each error and each reason, on a problem small enough to check by hand.

use root_extract::group::{CyclicProduct, Product, Solver};
use root_extract::{Error, NoSolution, TooLarge};
use zle_arith::crypto_bigint::U64;

use crate::support::*;

fn reason(orders: &[u64], equations: &[(&[u64], &[u64])]) -> NoSolution {
    let equations: Vec<_> = equations.iter().map(|(point, row)| equation(point, row)).collect();
    match solver(orders).solve_vartime(&equations) {
        Err(Error::NoSolution(reason)) => reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn unsolvable_equations_have_reasons() {
    let order =
        |prime, equation, found, needed| NoSolution::WrongOrder { prime, equation, found, needed };
    assert_eq!(reason(&[8, 8], &[(&[1, 0], &[0, 1]), (&[4, 0], &[2, 6])]), order(2, 1, 1, 2));
    assert_eq!(reason(&[6, 9], &[(&[3, 1], &[1, 3])]), order(3, 0, 2, 1));
    assert_eq!(
        reason(
            &[4, 4],
            &[(&[1, 0], &[1, 0]), (&[0, 0], &[0, 0]), (&[0, 2], &[2, 0]), (&[0, 1], &[0, 1])]
        ),
        NoSolution::BrokenRelation { prime: 2, equation: 2 }
    );
    assert_eq!(
        reason(&[4, 4], &[(&[2, 0], &[2, 0]), (&[2, 0], &[0, 2])]),
        NoSolution::DependentPoints { prime: 2 }
    );
    assert_eq!(
        reason(&[2, 8], &[(&[1, 0], &[0, 4])]),
        NoSolution::WrongHeight { prime: 2, position: 0, found: 0, needed: 2 }
    );
}

#[test]
fn missing_roots_have_reasons() {
    let (solver, element) = (solver(&[8, 3]), wide(&[2, 1]));
    let not_divisible = NoSolution::NotDivisible { prime: 2, exponent: 2 };
    assert_eq!(solver.root_vartime(&element, &4u64.into()), Err(not_divisible.into()));
    assert_eq!(solver.root_vartime(&element, &3u64.into()), Err(NoSolution::KilledPart.into()));
    assert_eq!(solver.root(&element, &4u64.into()), Err(NoSolution::Undisclosed.into()));
}

#[test]
fn invalid_problems_are_named() {
    let (mixed, zero) = (solver(&[3, 18]), equation(&[0, 0], &[0, 0]));
    let count = Error::CoefficientCount { equation: 1, found: 1, needed: 2 };
    let short = [zero.clone(), equation(&[0, 0], &[0])];
    assert_eq!(mixed.solve(&short), Err(count));
    assert_eq!(black_box(&[3, 18]).solve_vartime(&short), Err(count));
    assert_eq!(mixed.solve(&[zero.clone(), zero]), Err(Error::Unsupported { prime: 3 }));

    let basis = mixed.basis().unwrap();
    assert_eq!(basis, [wide(&[1, 0]), wide(&[0, 1])]);
    assert_eq!(mixed.log(&basis[0], &basis[..1]), Err(Error::NotABasis));
    assert_eq!(mixed.verify_vartime(&[], &basis[..1]), Ok(false));
    assert!(!mixed.verify_log_vartime(&basis[0], &basis, &[U64::ONE]));
    for outsider in [&[3, 0][..], &[0], &[0, 0, 0]] {
        assert_eq!(mixed.solve(&[equation(outsider, &[1, 1])]), Err(Error::NotInGroup));
        assert_eq!(mixed.root(&wide(outsider), &U64::ONE), Err(Error::NotInGroup));
        assert_eq!(mixed.order(&wide(outsider)), Err(Error::NotInGroup));
        assert_eq!(mixed.log(&wide(outsider), &basis), Err(Error::NotInGroup));
        assert_eq!(mixed.verify_vartime(&[], &[wide(outsider), basis[1].clone()]), Ok(false));
    }
    assert_eq!(solver(&[]).complete_basis(&vec![]), Err(Error::NotABasis));
}

#[test]
fn black_boxes_that_break_their_word_are_caught() {
    let mut half = BlackBox::<U64>::new(wide(&[8]), 8u64.into());
    half.generators = vec![wide(&[2])];
    let outside = Solver::new(half).unwrap().log_vartime(&wide(&[1]), &[wide(&[2])]);
    assert_eq!(outside, Err(Error::NotInGroup));

    let stating = |exponent: u64| Solver::new(BlackBox::<U64>::new(wide(&[8]), exponent.into()));
    let inconsistent = Error::InvalidInput(ph2d::Error::InconsistentGroup);
    assert_eq!(stating(4).unwrap().basis_vartime(), Err(inconsistent));
    assert_eq!(stating(0).err(), Some(Error::InvalidInput(ph2d::Error::ZeroOrder)));
}

#[test]
fn a_chart_of_the_wrong_length_is_refused_alone_and_in_a_product() {
    let inconsistent = Err(Error::InvalidInput(ph2d::Error::InconsistentGroup));
    for (rank, is_short) in [(Some(1), false), (Some(2), true), (None, true)] {
        let broken = || {
            let mut group = BlackBox::<U64>::new(wide(&[8, 8]), 8u64.into());
            (group.rank, group.is_short) = (rank, is_short);
            group
        };
        let (element, k) = (wide(&[2, 6]), U64::from(2u8));
        let alone = Solver::new(broken()).unwrap();
        assert_eq!(alone.root_vartime(&element, &k).map(drop), inconsistent);
        let product = Product::new(broken(), CyclicProduct::new(wide(&[4])).unwrap()).unwrap();
        let root = Solver::new(product).unwrap().root_vartime(&(element, wide(&[2])), &k);
        assert_eq!(root.map(drop), inconsistent);
    }
}

#[test]
fn each_family_has_its_limit() {
    let prime = |bits, limit_bits| Err(TooLarge::Prime { bits, limit_bits }.into());
    assert!(solver(&[65_521]).basis().is_ok());
    assert_eq!(solver(&[65_537]).basis(), prime(17, 16));
    let log = |prime| solver(&[prime]).log_vartime(&wide(&[6]), &[wide(&[2])]).map(|log| vec![log]);
    assert_eq!([log((1 << 52) - 47), log((1 << 52) + 21)], [Ok(vec![wide(&[3])]), prime(53, 52)]);
    let search = TooLarge::Search { prime: 44_988_859, rank: 2 };
    assert_eq!(black_box(&[44_988_859; 2]).basis_vartime(), Err(search.into()));
}
