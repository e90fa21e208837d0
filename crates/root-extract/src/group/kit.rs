//! What a solver brings to [`Group::shortcuts`]: the paper's algorithms, and a memory for charts.

use alloc::boxed::Box;
use alloc::sync::Arc;

use fp2::Field;
use once_cell::race::OnceBox;
use ph2d::internal::ChartSource;
use ss_curve::Torsion;

use super::torsion::Tuned;
use super::{Chart, CurveGroup, Group, Kit, Shortcuts};

#[derive(Clone, Copy)]
pub(super) struct SolverKit;

/// A link in the list of the primes that have been charted. The list only grows, so threads need no lock.
struct Link<'g, G: Group + ?Sized> {
    prime: u64,
    chart: Arc<dyn Chart<G> + 'g>,
    next: OnceBox<Self>,
}

impl Kit for SolverKit {
    fn for_torsion<'g, F: Field + 'g>(
        self,
        torsion: Torsion<F>,
    ) -> Option<Shortcuts<'g, CurveGroup<F>>> {
        Some(Tuned::shortcuts(torsion, OnceBox::new()))
    }

    fn chart_source<'g, G: Group + ?Sized + 'g>(self) -> ChartSource<'g, G> {
        let first = OnceBox::new();
        Box::new(move |group, prime| {
            let make = || {
                let link =
                    |chart| Box::new(Link { prime, chart: Arc::from(chart), next: OnceBox::new() });
                group.chart_vartime(prime).map(link)
            };
            let mut link = first.get_or_try_init(make)?;
            while link.prime != prime {
                link = link.next.get_or_try_init(make)?;
            }
            Ok(link.chart.clone())
        })
    }
}
