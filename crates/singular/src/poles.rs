//! Clearing the surroundings of a pole.

use crate::block::Block;
use crate::blowup::Blowup;
use crate::rewrite::Value;
use crate::survey::Survey;
use infimum_expr::NodeId;
use infimum_interval::{Interval, IntervalBox};

/// How far beyond a box a proof is tried to reach, the farthest first. Beside a pole the search is
/// slow too, since terms cancel there.
const REACHES: [f64; 4] = [0.2, 0.02, 1e-3, 1e-5];
/// The work of preparing the blow-ups, for each node.
const PREPARATION_WORK: u64 = 300;

impl Block {
    /// The likely values of the variables in which the equations are singular on `region`.
    pub(crate) fn singular_point(
        &self,
        survey: &Survey,
        region: &[Interval],
    ) -> Vec<Option<Value>> {
        let quantities = survey.small_quantities();
        let sources: Vec<NodeId> = match quantities.is_empty() {
            true => survey.flaws().map(|(id, _)| id).collect(),
            false => quantities.clone(),
        };
        let (place, mut values) = (self.locate(&quantities, region), vec![None; region.len()]);
        for index in self.graph.variables_of(&sources) {
            values[index] = self.likely_value(index, place[index]);
        }
        values
    }

    /// A box that contains `region` and is proved to hold no root, if a formula is singular there.
    /// The block should be without tangents.
    ///
    /// Conditions: a blow-up confines the roots in the box to where its quantities are 0. With
    /// 0 put in for those, some equation as it is written is undefined or has no 0 on the box.
    #[doc(hidden)]
    pub fn clear_pole(&self, region: &[Interval], work: &mut u64) -> Option<IntervalBox> {
        let survey = Survey::new(&self.graph, &self.equations, region);
        let quantities = survey.small_quantities();
        // No series reaches that far.
        quantities.iter().all(|&quantity| survey.value(quantity).mag() <= 1.0).then_some(())?;
        *work += PREPARATION_WORK * self.graph.node_count() as u64;
        let values = self.singular_point(&survey, region);
        let section = self.section(&values);
        let at_point = |sides: &[Interval]| section.block.excludes(&section.project(sides));
        let by_point = || widest(region, &self.blow_up_point(&values), &at_point, work);
        if let Some(cleared) = values.iter().any(Option::is_some).then(by_point).flatten() {
            return Some(cleared);
        }
        let first = quantities.get(..1)?;
        let centre = self.at_zeros(&quantities);
        widest(region, &self.blow_up(&quantities), &|sides| centre.excludes(sides), work).or_else(
            || {
                let plane = self.blow_up_plane(first[0], work)?;
                let centre = self.at_zeros(first);
                widest(region, &plane, &|sides| centre.excludes(sides), work)
            },
        )
    }
}

/// The widest of some boxes around `region` in which `blowup` confines the roots to a centre that
/// is `excluded`.
fn widest(
    region: &[Interval],
    blowup: &Blowup,
    excluded: &dyn Fn(&[Interval]) -> bool,
    work: &mut u64,
) -> Option<IntervalBox> {
    let mut is_clear = |sides: &IntervalBox| excluded(sides) && blowup.confines(sides, work);
    let own = Some(IntervalBox::from(region)).filter(&mut is_clear)?;
    let widen =
        |reach: f64| region.iter().map(|&side| side + Interval::new(-reach, reach)).collect();
    Some(REACHES.into_iter().map(widen).find(is_clear).unwrap_or(own))
}
