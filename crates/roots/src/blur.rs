//! How far interval constants spread a root, and so how finely a box is worth cutting.

use crate::clusters::overlap;
use crate::limits::Tolerance;
use infimum_interval::{Interval, IntervalBox};
use infimum_newton::{System, Verdict};

/// Newton's method is given a box that is at most this many times as wide as its blur.
const NEAR: f64 = 8.0;

/// Where the interval constants blur a system, so that cutting a box gains nothing.
pub(crate) enum Blur {
    /// The box holds no root.
    NoRoot,
    /// This holds exactly one root for each value of the constants, and the box no other.
    Unique(Vec<Interval>),
    /// The box with a point for each side that is no wider than the roots' spread.
    Masked(Vec<Interval>),
}

impl Blur {
    /// A mask only steers the search. The rest is proved by the natural extension, or by
    /// [`System::isolate`].
    pub fn of(system: &mut System, region: &[Interval], tolerance: Tolerance) -> Self {
        // The contractor multiplies a constant into a sum, and may so miss what the formula shows.
        let own = values(system, region);
        if own.iter().any(|value| !value.contains(0.0)) {
            return Self::NoRoot;
        }
        let centre = IntervalBox::point(&IntervalBox::from(region).mid());
        let Some(image) = system.newton_image(&centre) else {
            let least = values(system, &centre);
            let is_blurred = own
                .iter()
                .zip(least)
                .all(|(own, least)| least.contains(0.0) && own.width() < 2.0 * least.width());
            return Self::Masked(if is_blurred { centre.to_vec() } else { region.to_vec() });
        };
        let is_within = |i: usize, times: f64| region[i].width() <= times * image[i].width();
        let is_near = (0..region.len()).all(|i| is_within(i, NEAR) || tolerance.is_met(region[i]));
        match is_near.then(|| system.isolate(region)) {
            Some(Verdict::NoRoot) => return Self::NoRoot,
            Some(Verdict::Unique(root)) => return Self::Unique(root),
            _ => {}
        }
        // A cut may still part two roots, or trim the box, if the middle is surely no root.
        let times = if centre.is_subset(&image) { 1.0 } else { 1.0 / NEAR };
        let may_hold = overlap(&image, region);
        let mask = |i: usize| if may_hold && is_within(i, times) { centre[i] } else { region[i] };
        Self::Masked((0..region.len()).map(mask).collect())
    }
}

/// The natural extension of each equation.
fn values(system: &mut System, region: &[Interval]) -> Vec<Interval> {
    system.jacobian(region);
    system.values().copied().collect()
}
