//! The paper's steps on one problem, as lines of text.

use num_bigint::BigUint;
use root_extract::Case;

use crate::factor::PrimePower;
use crate::request::Member;

/// What is said in place of the steps, outside the paper's setting.
pub(super) const OTHER_GROUPS: &str = "The paper's steps are for E[l^e], and this group is solved \
    prime by prime. To see them on a curve, give one prime power l^e as `torsion`, with the points \
    multiplied by N/l^e.";

/// [`root_extract::Steps`], in the request's notation.
pub(crate) struct Explanation {
    pub torsion: PrimePower,
    pub case: Case,
    pub known_basis: [Member; 2],
    pub equations: Vec<EquationExplanation>,
    pub smith_valuations: Vec<u32>,
    pub is_solvable: bool,
}

/// [`root_extract::EquationSteps`], in the request's notation.
pub(crate) struct EquationExplanation {
    pub order_exponent: u32,
    pub valuation: u32,
    pub log: [BigUint; 2],
    pub root: Option<Member>,
}

impl Explanation {
    pub(super) fn lines(&self) -> Vec<String> {
        let PrimePower { prime: l, exponent: e } = self.torsion;
        let mut lines = vec![
            format!("Group: E[{l}^{e}], so l = {l} and e = {e}. Its known basis is"),
            format!("  P' = {}", self.known_basis[0]),
            format!("  Q' = {}", self.known_basis[1]),
        ];
        for (index, equation) in self.equations.iter().enumerate() {
            lines.push(format!("Equation {index}: K = m*P + n*Q"));
            lines.extend(equation.lines(self.torsion));
        }
        if self.equations.len() > 1 {
            let diagonal: Vec<String> =
                self.smith_valuations.iter().map(|r| format!("{l}^{r}")).collect();
            lines.push(format!("Smith form of the coefficients: diag({})", diagonal.join(", ")));
        }
        lines.push(format!("Case: {}", self.case()));
        lines.push(format!(
            "Verdict: {}",
            if self.is_solvable { "solvable" } else { "no solution" }
        ));
        lines
    }

    fn case(&self) -> &'static str {
        match self.case {
            Case::Algorithm1 => {
                "Algorithm 1, since r = 0: complete K to a basis, then solve one linear equation"
            }
            Case::Algorithm2 => {
                "Algorithm 2, since 0 < r < e: take the root R, then run Algorithm 1 on \
                 R = (m/l^r)*P + (n/l^r)*Q"
            }
            Case::Algorithm3Invertible => {
                "Algorithm 3, with a determinant that is a unit: apply the inverse matrix to the points"
            }
            Case::Algorithm3Singular => {
                "Algorithm 3, with a determinant that l divides: eliminate one unknown, then take a root"
            }
            _ => {
                "beyond the paper's algorithms: bring the coefficients to Smith form, take a root in \
                 each row, and complete the roots to a basis"
            }
        }
    }
}

impl EquationExplanation {
    fn lines(&self, PrimePower { prime: l, exponent: e }: PrimePower) -> Vec<String> {
        let u = self.order_exponent;
        let r = self.valuation;
        let (relation, verdict) = if u + r == e { ("=", "passes") } else { ("!=", "fails") };
        vec![
            format!("  K has order {l}^{u}, so u = {u}"),
            format!("  gcd(m, n, {l}^{e}) = {l}^{r}, so r = {r}"),
            format!("  Existence test: u + r = {} {relation} e, so it {verdict}", u + r),
            "  Logs: K = k1*P' + k2*Q', with".to_owned(),
            format!("    k1 = {}", self.log[0]),
            format!("    k2 = {}", self.log[1]),
            match &self.root {
                Some(root) => format!("  Root: R = (k1/{l}^{r})*P' + (k2/{l}^{r})*Q' = {root}"),
                None => format!("  Root: none, since {l}^{r} does not divide both logs"),
            },
        ]
    }
}
