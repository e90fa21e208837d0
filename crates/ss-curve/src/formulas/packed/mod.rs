//! The formulas of the inner loops again, with their products side by side in the lanes of a [`Quad`].
//!
//! Each takes a few *rounds* of up to four products, and gives the point that its plain form does: on the x-line, where a
//! user can see it, with the same X and Z. A loop enters the lanes before its first step, if the back end has them, and leaves after its last. Comments list
//! what a round's four places hold, in the letters of the plain formula. A point on the x-line takes two places.

mod isogeny;
mod ladders;
mod x_line;
mod xyzz;

use fp2::Lanes;
use fp2::internal::Quad;

pub use self::ladders::{Chains, ThreePoint, TwoScalar};
pub use self::x_line::Line;
pub use self::xyzz::Xyzz;
use super::kummer::Xz;

/// The two points of a quad.
fn points<L: Lanes>(quad: &Quad<L::Field>, lanes: L) -> [Xz<L>; 2] {
    let [x1, z1, x2, z2] = quad.unpack(lanes);
    [Xz { x: x1, z: z1 }, Xz { x: x2, z: z2 }]
}
