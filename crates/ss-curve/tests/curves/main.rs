//! Curves, their x-lines, isogenies and bytes: against enumeration in tiny fields, and PARI at full size.

mod encoding;
mod group_law;
mod isogenies;
mod tiny;
mod x_line;
