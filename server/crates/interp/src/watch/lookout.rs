//! Notes which of many conditions hold somewhere in a stretch of a run.

use faultline_ir::{FunctionId, Label};

use super::{Action, Watch, Watchable, When};

/// Something that may hold before an instruction runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Condition {
    pub at: (FunctionId, Label),
    pub when: When,
    /// It holds only where this action would change something.
    pub action: Option<Action>,
}

impl Condition {
    pub fn new(at: (FunctionId, Label), when: When, action: Option<Action>) -> Self {
        Self { at, when, action }
    }
}

/// A condition at one instruction, and what the stretch in hand has shown of it.
pub(crate) struct Sought {
    pub op: u32,
    pub condition: Condition,
    /// Its position in the caller's list.
    index: usize,
    pub is_reached: bool,
    pub has_held: bool,
    pub is_retired: bool,
}

#[derive(Default)]
pub(crate) struct Lookout {
    /// In the order of their ops.
    pub sought: Vec<Sought>,
    /// Those that the stretch has reached, as indices into `sought`.
    pub reached: Vec<usize>,
}

impl Watchable<'_> {
    /// From now on `watch` looks out for each condition, before its instruction runs. It must have
    /// no other job.
    pub fn look_for(&self, watch: &mut Watch, conditions: &[Condition]) {
        let all = conditions.iter().enumerate();
        let mut sought = Vec::from_iter(all.map(|(index, &condition)| Sought {
            op: self.code.spots[condition.at.0][condition.at.1].op,
            condition,
            index,
            is_reached: false,
            has_held: false,
            is_retired: false,
        }));
        sought.sort_by_key(|it| it.op);
        sought
            .iter()
            .for_each(|it| watch.stops[it.op as usize] = true);
        watch.lookout = Some(Lookout {
            sought,
            reached: Vec::new(),
        });
    }
}

impl Watch {
    /// Ends a stretch. `note` gets the index of each condition whose instruction was reached, and
    /// whether it held; it says whether that condition is still of interest.
    pub fn take_sightings(&mut self, mut note: impl FnMut(usize, bool) -> bool) {
        let Some(Lookout { sought, reached }) = &mut self.lookout else {
            return;
        };
        for it in reached.drain(..) {
            let it = &mut sought[it];
            it.is_retired = !note(it.index, it.has_held);
            (it.is_reached, it.has_held) = (false, false);
            self.stops[it.op as usize] |= !it.is_retired;
        }
    }
}
