//! Sets of places, which stay finite as they grow.

use super::Place;
use crate::catalog::Catalog;
use crate::limits;

/// The places that one value may point to. A null pointer has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Places(Vec<Place>);

impl Places {
    pub fn one(place: Place) -> Places {
        Places(vec![place])
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Place> {
        self.0.iter()
    }

    /// Adds a place, and says whether that changed anything.
    pub fn add(&mut self, catalog: &Catalog, mut place: Place) -> bool {
        // Past the limit, later places lose their hops, so that the set is finite and only grows.
        if self.0.len() >= limits::PLACES && !place.hops.is_empty() && !self.0.iter().any(|known| known.is_like(&place))
        {
            place = place.loosened(1);
        }
        let Some(known) = self.0.iter_mut().find(|known| known.is_like(&place)) else {
            self.0.push(place);
            return true;
        };
        let joined = known.join(catalog, &place);
        std::mem::replace(known, joined) != *known
    }

    pub fn add_all(&mut self, catalog: &Catalog, places: impl IntoIterator<Item = Place>) -> bool {
        places.into_iter().fold(false, |changed, place| self.add(catalog, place) | changed)
    }

    pub fn of(catalog: &Catalog, places: impl IntoIterator<Item = Place>) -> Places {
        let mut all = Places::default();
        all.add_all(catalog, places);
        all
    }
}

impl IntoIterator for Places {
    type Item = Place;
    type IntoIter = std::vec::IntoIter<Place>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
