//! Which components may be unhealthy, and the terms that all replicas share.

use faultline_ir::{ComponentId, Deviation, PointId, SiteId};
use faultline_logic::{Bool, Word};
use rustc_hash::FxHashMap;

use crate::window::Prefix;

#[derive(Clone, Debug, Default)]
pub struct Relaxation {
    unhealthy: Vec<Bool>,
    pub(crate) is_modest: bool,
    pub(crate) prefix: Option<Prefix>,
    constants: FxHashMap<ComponentId, Word>,
    formats: FxHashMap<SiteId, Vec<(Bool, Vec<u8>)>>,
}

impl Relaxation {
    /// Lets a component deviate when `unhealthy` holds.
    pub fn relax(&mut self, component: ComponentId, unhealthy: Bool) {
        if self.unhealthy.len() <= component.index() {
            self.unhealthy.resize(component.index() + 1, Bool::FALSE);
        }
        self.unhealthy[component.index()] = unhealthy;
    }

    /// No `Skip` jumps, and a whole number only changes to a small one.
    pub fn keep_modest(&mut self) {
        self.is_modest = true;
    }

    /// Offers no choice until these arrivals have passed, in which the known `deviations` happen. A
    /// replica then ends with the case of a suite that it is in, and is not exact. Its own
    /// deviations count the arrivals from there.
    pub fn open_after(
        &mut self,
        arrivals: impl IntoIterator<Item = PointId>,
        deviations: &[Deviation],
    ) {
        let mut prefix = Prefix {
            deviations: deviations.to_vec(),
            ..Prefix::default()
        };
        for point in arrivals {
            *prefix.arrivals.entry(point).or_default() += 1;
        }
        self.prefix = Some(prefix);
    }

    /// The value that a `Constant` has at every use while it is unhealthy.
    pub fn set_constant(&mut self, component: ComponentId, value: Word) {
        self.constants.insert(component, value);
    }

    /// The other formats of a site, each with when it is used. At most one condition may hold.
    pub fn set_formats(&mut self, site: SiteId, formats: Vec<(Bool, Vec<u8>)>) {
        self.formats.insert(site, formats);
    }

    #[inline]
    pub fn unhealthy(&self, component: ComponentId) -> Bool {
        self.unhealthy
            .get(component.index())
            .copied()
            .unwrap_or(Bool::FALSE)
    }

    pub fn constant(&self, component: ComponentId) -> Option<Word> {
        self.constants.get(&component).copied()
    }

    pub fn formats(&self, site: SiteId) -> &[(Bool, Vec<u8>)] {
        self.formats.get(&site).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn unhealthy_if_any(&self, component: Option<ComponentId>) -> Bool {
        component.map_or(Bool::FALSE, |component| self.unhealthy(component))
    }
}
