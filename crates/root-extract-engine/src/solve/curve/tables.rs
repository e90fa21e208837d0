//! The tables of prime-power torsion: a field's for its logs, and a curve's once it recurs.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use root_extract::fp2::{Field, Natural};
use root_extract::ph2d::{Basis, RootsOfUnity};
use root_extract::{Batch, Extractor};

use super::opened::Opened;
use crate::activity::Activity;
use crate::cache::{Cache, Held};
use crate::factor::PrimePower;
use crate::fault::Fault;
use crate::request::{Curve, Kind, Member};

/// A basis is prepared once it has been used as often as its tables take to pay.
const USES_BEFORE_PREPARING: usize = 10;
/// In wider fields one curve's tables would fill the cache.
const MOST_PREPARED_WORDS: usize = 32;

/// What all the curves over a field share at one prime power.
pub(super) struct Shared<F: Field> {
    pub roots: RootsOfUnity<F>,
    pub across_curves: OnceLock<Box<Batch<F>>>,
}

/// A basis of one curve's torsion.
pub(super) struct KeptBasis<F: Field> {
    pub plain: Extractor<F>,
    shared: Arc<Held<Shared<F>>>,
    uses: AtomicUsize,
    prepared: OnceLock<Option<Box<Extractor<F>>>>,
    batch: OnceLock<Box<Batch<F>>>,
}

pub(super) type HeldBasis<F> = Arc<Held<KeptBasis<F>>>;

pub(super) struct Tables<F: Field> {
    shared: Cache<PrimePower, Shared<F>, Fault>,
    /// The points are those of a basis that a request gave, or none for the curve's own.
    bases: Cache<(Curve, PrimePower, Vec<Member>), KeptBasis<F>, Fault>,
}

impl<F: Field> Tables<F> {
    pub(super) fn new() -> Self {
        Self { shared: Cache::new(16, 32 << 20), bases: Cache::new(128, 64 << 20) }
    }

    pub(super) fn bytes(&self) -> usize {
        self.shared.bytes() + self.bases.bytes()
    }

    #[inline(never)]
    pub(super) fn shared(
        &self,
        field: F,
        power: PrimePower,
    ) -> Result<Arc<Held<Shared<F>>>, Fault> {
        self.shared.get(power, || {
            let roots = RootsOfUnity::new(field, power.prime, power.exponent)?;
            let bytes = roots.table_size();
            Ok(Held::new(Shared { roots, across_curves: OnceLock::new() }, bytes))
        })
    }

    /// The basis that a task works in: the given one for `dlog`, and otherwise the curve's.
    pub(super) fn basis(
        &self,
        opened: &Opened<F>,
        power: PrimePower,
    ) -> Result<HeldBasis<F>, Fault> {
        let task = opened.task;
        if task.kind == Kind::Dlog && task.settings.constant_time {
            // That basis is secret, so it is not kept.
            return self.new_basis(opened, power);
        }
        let key = (
            task.group.curve.clone(),
            power,
            task.given_basis().iter().copied().cloned().collect(),
        );
        self.bases.get(key, || self.new_basis(opened, power))
    }

    #[inline(never)]
    fn new_basis(&self, opened: &Opened<F>, power: PrimePower) -> Result<HeldBasis<F>, Fault> {
        let _activity = Activity::begin("finding a basis and building its tables");
        let torsion = opened.torsion(power)?;
        let shared = self.shared(torsion.curve().field(), power)?;
        let points = &opened.operands.elements;
        let basis = match (opened.task.kind, points.last_chunk()) {
            (Kind::Dlog, Some(given)) if opened.task.settings.constant_time => {
                Basis::new(&torsion, &shared.roots, given)
            }
            (Kind::Dlog, Some(given)) => Basis::new_vartime(&torsion, &shared.roots, given),
            _ => Basis::find(&torsion, &shared.roots),
        }?;
        // A basis keeps the field's tables alive, so it is charged for them too.
        let bytes = basis.table_size();
        shared.set_bytes(bytes + shared.across_curves.get().map_or(0, |batch| batch.table_size()));
        let kept = KeptBasis {
            plain: basis.into(),
            shared,
            uses: AtomicUsize::new(0),
            prepared: OnceLock::new(),
            batch: OnceLock::new(),
        };
        Ok(Held::new(kept, bytes))
    }
}

impl<F: Field> Held<KeptBasis<F>> {
    /// Counts a use, and returns the prepared extractor once there are enough uses to pay for it.
    pub(super) fn extractor(&self, has_company: bool) -> &Extractor<F> {
        let recurs = self.uses.fetch_add(1, Ordering::Relaxed) >= USES_BEFORE_PREPARING;
        if (has_company || recurs) && F::Uint::WORDS <= MOST_PREPARED_WORDS {
            self.prepared.get_or_init(|| {
                let mut extractor = Box::new(self.plain.clone());
                extractor.prepare().ok()?;
                self.set_bytes(extractor.basis().table_size());
                Some(extractor)
            });
        }
        self.prepared.get().and_then(Option::as_deref).unwrap_or(&self.plain)
    }

    /// The lanes for many problems on this curve, or else for problems on any curves with this torsion.
    pub(super) fn batch(&self, has_company: bool) -> &Batch<F> {
        let cell = if has_company { &self.batch } else { &self.shared.across_curves };
        cell.get_or_init(|| {
            let extractor = if has_company { self.extractor(true) } else { &self.plain };
            let batch = Box::new(Batch::new(extractor));
            self.add_bytes(batch.table_size());
            batch
        })
    }
}
