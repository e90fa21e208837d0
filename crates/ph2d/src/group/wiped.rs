//! Intermediate elements, which their group [wipes](Group::wipe) once they are no longer needed.

use core::ops::Deref;

use super::Group;

/// An element that is wiped when dropped.
#[allow(missing_debug_implementations, reason = "elements have none")]
pub struct Wiped<'a, G: Group + ?Sized> {
    group: &'a G,
    element: G::Element,
}

impl<'a, G: Group + ?Sized> Wiped<'a, G> {
    /// Takes the element over.
    pub fn new(group: &'a G, element: G::Element) -> Self {
        Self { group, element }
    }

    /// The sum of some terms, each of which is wiped, as every partial sum is.
    pub fn sum(group: &'a G, terms: impl IntoIterator<Item = G::Element>) -> Self {
        let terms = terms.into_iter().map(|term| Self::new(group, term));
        let sum = terms.reduce(|sum, term| Self::new(group, group.add(&sum, &term)));
        sum.unwrap_or_else(|| Self::new(group, group.identity()))
    }
}

impl<G: Group + ?Sized> Deref for Wiped<'_, G> {
    type Target = G::Element;

    fn deref(&self) -> &G::Element {
        &self.element
    }
}

impl<G: Group + ?Sized> Drop for Wiped<'_, G> {
    fn drop(&mut self) {
        self.group.wipe(&mut self.element);
    }
}
