//! Laws that hold on arbitrary and on nearly valid input.

use num_bigint::{BigInt, BigUint};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use root_extract_engine::internal::{Id, parse, split};
use root_extract_engine::*;

use crate::framing::{good, utf16};
use crate::{element, frame_laws, parse_text, question};

const PIECES: [&str; 36] = [
    "{", "}", "[", "]", "\"", ",", ":", "\n", "\r", "\\", " ", "(", ")", "^", "*", "/", "-", "+",
    "0", "7", "99", "i", "x", "y", "=", "Mod(", "²", "−", "\0", "\u{FEFF}", "\"op\":", "\"id\":",
    "#", "//", "\u{A0}", "笊丢",
];

/// Requests in many spellings, one to a line. The fuzzer starts from them too.
const SAMPLES: &str = include_str!("samples/requests.jsonl");

fn natural() -> impl Strategy<Value = BigUint> {
    prop_oneof![
        (0u8..3).prop_map(BigUint::from),
        vec(any::<u8>(), 0..80).prop_map(|bytes| BigUint::from_bytes_le(&bytes)),
    ]
}

fn operation(choice: usize, points: [Member; 2], scalars: [Scalar; 2]) -> Operation {
    let point = points[0].clone();
    let k = scalars[0].clone();
    match choice {
        0 => Operation::Solve {
            equations: points.map(|point| Combination::new(point, scalars.to_vec())).into(),
        },
        1 => Operation::Root { point, k },
        2 => Operation::AllRoots { point, k: scalars[1].clone() },
        3 => Operation::Dlog { point, basis: points.into() },
        4 => Operation::LogInSpan { point, generators: points.into() },
        5 => Operation::Basis { point: Some(point) },
        6 => Operation::Order { point },
        7 => Operation::Weil { points },
        _ => Operation::Tate { points },
    }
}

fn any_request() -> impl Strategy<Value = Request> {
    (vec(natural(), 20), 0..16usize, any::<[bool; 3]>()).prop_map(|(n, choice, flags)| {
        let residue = Scalar::residue(n[1].clone().into(), &n[1] + 1u8);
        let scalars = [(-BigInt::from(n[0].clone())).into(), residue];
        if choice >= 9 {
            let orders = vec![&n[2] + 1u8, &n[3] + 1u8];
            let vectors =
                [4, 6].map(|at| Member::Vector(vec![&n[at] % &orders[0], &n[at + 1] % &orders[1]]));
            return Request::new(
                GroupSpec::Cyclic(orders),
                operation(choice - 9, vectors, scalars),
            );
        }
        let p = &n[2] + 5u8;
        let element = |at| Element::new(&n[at] % &p, &n[at + 1] % &p);
        let affine = |at| Point::Affine([element(at), element(at + 2)]);
        let points = [if flags[0] { Point::Infinity } else { affine(6) }, affine(10)];
        let curve = match flags[1] {
            true => Curve::Montgomery([14, 16].map(element)),
            false => Curve::Weierstrass([14, 15, 16, 17, 18].map(element)),
        };
        let mut spec = CurveSpec::new(Field::quadratic(p.clone(), &n[3] % &p, &n[4] % &p), curve);
        spec.torsion = flags[2].then(|| &n[5] + 1u8);
        Request::new(GroupSpec::Curve(spec), operation(choice, points.map(Member::Point), scalars))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn print_then_parse_is_the_identity(mut request in any_request(), id in any::<String>()) {
        request.id = Some(Id::from_text(&id));
        request.factor_hints = vec![2u8.into(), 3u8.into()];
        let again = parse_text(&request.to_string()).unwrap();
        prop_assert_eq!((again.id.clone(), question(again)), (request.id.clone(), question(request)));
    }

    #[test]
    fn arbitrary_bytes(bytes in vec(any::<u8>(), 0..200), piece_length in 1..9usize) {
        frame_laws::check(&bytes, piece_length);
    }

    #[test]
    fn nearly_valid_requests(
        sample in select(SAMPLES.lines().collect::<Vec<_>>()),
        edits in vec((any::<Index>(), 0..3usize, select(&PIECES[..])), 0..4),
        piece_length in 1..9usize,
    ) {
        let mut text = sample.to_owned();
        for (index, length, piece) in edits {
            let start = text.floor_char_boundary(index.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), piece);
        }
        frame_laws::check(text.as_bytes(), piece_length);
        frame_laws::check(&utf16(&text, u16::to_le_bytes), piece_length);
    }

    #[test]
    fn a_good_line_survives_what_precedes_it(pieces in vec(select(&PIECES[..]), 0..30)) {
        let text = format!("junk {}\n{}\n", pieces.concat(), good(1));
        let expected = parse_text(&good(1));
        prop_assert!(split(text.as_bytes()).iter().any(|frame| parse::frame(frame) == expected));
    }

    #[test]
    fn elements_obey_the_laws_of_the_field(a in 1..431u32, b in 0..431u32, n in any::<i32>()) {
        let value = |text: String| element(&text, "x^2 + 430*x + 7");
        let x = format!("({a}*i + {b})");
        prop_assert_eq!(value(format!("{x}^(p^2)")), Element::new(b, a));
        prop_assert_eq!(value(format!("{x}^({n} + 1)/{x}^{n}")), Element::new(b, a));
    }
}
