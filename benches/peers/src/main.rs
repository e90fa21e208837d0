//! Times our layers beside the peer crates, GMP and PARI, and prints the report as JSON.
//!
//! `cargo xtask compare` runs it, with the seconds to spend and then the words of a filter.

mod fields;
mod gmp;
mod pari;
mod schemes;
mod sqisign;

use std::error::Error;
use std::time::Duration;

use root_extract::fp2::{P248, P324, P434, P500, P664};
use root_extract_benches::report::{COUNTS, IN_D, Report, Sizes, WITHOUT_D};
use root_extract_benches::{Instance, Race, counts, rows};
use sqisign_verify::{P324_3, P500_27, P664_17};

use crate::sqisign::Peer;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (seconds, filter) = arguments.split_first().ok_or("run this with `cargo xtask compare`")?;
    let budget = Duration::try_from_secs_f64(seconds.parse()?)?;

    let (mut race, mut long_race) = (Race::new(filter), Race::new(filter));
    let sizes = plan(&mut race);
    schemes::rows(&mut race, &mut long_race);
    let mut report = Report { sizes, ..race.measure(budget)? };
    let long = long_race.measure(budget)?;
    if report.rows.is_empty() {
        report.rounds = long.rounds;
    }
    report.rows.extend(long.rows);
    if race.keeps(COUNTS) {
        report.counts = counts::PRIMES.map(counts::count::<{ counts::WORDS }>).into();
    }
    if report.rows.is_empty() && report.sizes.is_empty() && report.counts.is_empty() {
        return Err(format!("no row holds every word of: {}", filter.join(" ")).into());
    }
    println!("{}", serde_json::to_string_pretty(&report)?);
    Ok(())
}

/// Adds every row, and returns the sizes of the tables.
fn plan(race: &mut Race) -> Vec<Sizes> {
    let p248 = Instance::new("p248", P248, 2, 248);
    let p500 = Instance::new("p500", P500, 2, 500);
    let p434 = [Instance::new("p434", P434, 2, 216), Instance::new("p434, 3^137", P434, 3, 137)];

    let peer = Peer::<P500_27, P500>::new(p500);
    peer.layers(race);
    rows::extraction(race, IN_D, p500, Some(&peer.logs()));
    Peer::<P324_3, P324>::new(Instance::new("p324", P324, 2, 324)).summary(race);
    fields::rows(race);

    rows::extraction(race, WITHOUT_D, p248, None);
    rows::extraction(race, WITHOUT_D, p434[1], None);
    rows::run_time(race, p248);
    rows::run_time(race, p500);
    rows::threads(race, p248);
    rows::threads(race, p500);
    rows::miller(race, p248);
    p434.into_iter().for_each(|instance| rows::miller(race, instance));

    let mut sizes = vec![rows::tables(race, p248), rows::tables(race, p500)];
    sizes.extend(p434.map(|instance| rows::tables(race, instance)));
    if cfg!(feature = "all-primes") {
        Peer::<P664_17, P664>::new(Instance::new("p664", P664, 2, 664)).summary(race);
        sizes.extend(rows::tables_at_other_primes(race));
    }
    sizes.into_iter().flatten().collect()
}
