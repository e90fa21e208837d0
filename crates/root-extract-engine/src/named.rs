//! The primes that a request may give by name.

/// A prime with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamedPrime {
    /// The name as it is printed.
    pub name: &'static str,
    /// The value, as an integer expression.
    pub expression: &'static str,
}

/// Every named prime.
pub const NAMED_PRIMES: [NamedPrime; 9] = [
    NamedPrime { name: "sqisign-p248", expression: "5*2^248 - 1" },
    NamedPrime { name: "sqisign-p324", expression: "3*2^324 - 1" },
    NamedPrime { name: "sqisign-p376", expression: "65*2^376 - 1" },
    NamedPrime { name: "sqisign-p500", expression: "27*2^500 - 1" },
    NamedPrime { name: "sqisign-p664", expression: "17*2^664 - 1" },
    NamedPrime { name: "sike-p434", expression: "2^216*3^137 - 1" },
    NamedPrime { name: "sike-p503", expression: "2^250*3^159 - 1" },
    NamedPrime { name: "sike-p610", expression: "2^305*3^192 - 1" },
    NamedPrime { name: "sike-p751", expression: "2^372*3^239 - 1" },
];

impl NamedPrime {
    /// The prime of this name, in any case, with any separator, and with or without its scheme:
    /// `sike-p434`, `SIKEp434`, `sike_p434` or `p434`.
    pub fn find(spelling: &str) -> Option<Self> {
        fn letters(text: &str) -> impl Iterator<Item = u8> {
            text.bytes().filter(|byte| !b"-_ ".contains(byte)).map(|byte| byte.to_ascii_lowercase())
        }
        let matches = |name| letters(name).eq(letters(spelling));
        NAMED_PRIMES.into_iter().find(|prime| {
            matches(prime.name) || prime.name.split_once('-').is_some_and(|(_, end)| matches(end))
        })
    }
}
