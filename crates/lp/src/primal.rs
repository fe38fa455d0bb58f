//! The primal simplex method, for a feasible vertex whose costs have changed.

use crate::tolerances::{DUAL_TOLERANCE, LEAST_PIVOT, PRIMAL_TOLERANCE};
use crate::vertex::agree;
use crate::{Outcome, Program, State};

impl Program {
    pub(crate) fn primal_simplex(&mut self) -> Outcome {
        while let Some(line) = self.steepest_line() {
            let Some(left) = self.pivots_left.checked_sub(1) else { return Outcome::Unfinished };
            self.pivots_left = left;
            let leaving = self.active[line] as usize;
            let direction = -self.duals[leaving].signum();
            self.compute_edge(line);
            let far_end = self.bounds[leaving][usize::from(direction > 0.0)];
            let room = (far_end - self.values[leaving]).abs();
            match self.first_in_the_way(direction) {
                Some((entering, step)) if step < room => {
                    self.express(entering.0);
                    let alpha = self.scratch[line];
                    if !agree(alpha, self.rates[entering.0]) {
                        if self.factor.updates() == 0 {
                            return Outcome::Unfinished;
                        }
                        self.renew();
                        self.compute_duals();
                        continue;
                    }
                    self.advance(direction * step);
                    self.values[leaving] += direction * step;
                    self.exchange(line, entering, self.duals[leaving] / alpha);
                }
                _ if room.is_finite() => {
                    self.advance(direction * room);
                    self.states[leaving] =
                        if direction > 0.0 { State::Upper } else { State::Lower };
                    self.settle(leaving);
                }
                _ => {
                    self.rates.iter_mut().for_each(|rate| *rate *= direction);
                    return Outcome::Unbounded;
                }
            }
        }
        Outcome::Optimal
    }

    /// The line whose multiplier has the wrong sign by most (Dantzig's rule).
    fn steepest_line(&self) -> Option<usize> {
        let (mut steepest, mut greatest) = (None, DUAL_TOLERANCE);
        for (line, &id) in self.active.iter().enumerate() {
            let dual = self.duals[id as usize];
            if dual.abs() > greatest && self.freedom(id as usize)[usize::from(dual > 0.0)] {
                (steepest, greatest) = (Some(line), dual.abs());
            }
        }
        steepest
    }

    /// Harris's ratio test: of the constraints that the edge reaches first, within the tolerance,
    /// the one that changes fastest. Also returns the step to it.
    fn first_in_the_way(&mut self, direction: f64) -> Option<((usize, State), f64)> {
        let Self { candidates, rates, states, bounds, values, .. } = self;
        let room = |id: usize, rate: f64| {
            ((bounds[id][usize::from(rate > 0.0)] - values[id]) * rate.signum()).max(0.0)
        };
        let mut longest = f64::INFINITY;
        candidates.clear();
        for (id, &rate) in rates.iter().enumerate() {
            if rate.abs() > LEAST_PIVOT && states[id] == State::Basic {
                let room = room(id, direction * rate);
                if room < longest * rate.abs() {
                    longest = longest.min((room + 0.5 * PRIMAL_TOLERANCE) / rate.abs());
                    candidates.push((id as u32, direction * rate));
                }
            }
        }
        let near = candidates
            .iter()
            .filter(|&&(id, rate)| room(id as usize, rate) <= longest * rate.abs());
        let &(id, rate) = near.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let state = if rate > 0.0 { State::Upper } else { State::Lower };
        Some(((id as usize, state), room(id as usize, rate) / rate.abs()))
    }
}
