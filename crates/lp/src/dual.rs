//! The dual simplex method, with bound flipping and Harris's ratio test (Koberstein 2005).

use crate::tolerances::{DUAL_TOLERANCE, LEAST_PIVOT, PRIMAL_TOLERANCE};
use crate::vertex::agree;
use crate::{Outcome, Program, State};

/// Multipliers start at least this far from 0, by amounts that differ, so that few ratios tie.
const PERTURBATION: f64 = 1e-7;
/// A constraint whose true weight is this many times its estimate may not be the best to take.
const MISJUDGED: f64 = 2.0;
/// After a test of the cutoff fails, this many pivots go by before the next.
const CUTOFF_PAUSE: usize = 5;
/// A violation that nothing can mend counts only beyond this, as no proof would follow from less.
const LEAST_CONTRADICTION: f64 = 3.0 * PRIMAL_TOLERANCE;

impl Program {
    /// Reaches a feasible vertex that is optimal for costs near the true ones.
    pub(crate) fn dual_simplex(&mut self, cutoff: f64) -> Outcome {
        self.make_dual_feasible();
        let mut next_test = self.pivots_left;
        while let Some((id, state)) = self.most_violated() {
            if self.pivots_left <= next_test && self.objective() > cutoff {
                if self.lagrangian_bound() > cutoff {
                    return Outcome::CutOff;
                }
                next_test = self.pivots_left.saturating_sub(CUTOFF_PAUSE);
            }
            self.express(id);
            let exact = 1.0 + self.alpha.iter().map(|(_, a)| a * a).sum::<f64>();
            if exact > MISJUDGED * std::mem::replace(&mut self.weights[id], exact)
                && self.most_violated() != Some((id, state))
            {
                self.operations += 2 * self.states.len();
                continue;
            }
            let Some(left) = self.pivots_left.checked_sub(1) else { return Outcome::Unfinished };
            self.pivots_left = left;
            let sign = if state == State::Lower { 1.0 } else { -1.0 };
            let target = self.bounds[id][usize::from(state == State::Upper)];
            match self.ratio_test(sign, (target - self.values[id]).abs()) {
                Ok((line, alpha, flips)) => {
                    self.dual_pivot((id, state), target, (line, alpha), flips)
                }
                Err(left) if left > LEAST_CONTRADICTION || left.is_nan() => {
                    self.note_ray(id, sign);
                    return Outcome::Infeasible;
                }
                Err(_) => {
                    self.bounds[id][usize::from(state == State::Upper)] -=
                        sign * LEAST_CONTRADICTION
                }
            }
        }
        Outcome::Optimal
    }

    /// Moves each active constraint to the bound that its multiplier asks for. Where that is
    /// missing, the costs are shifted instead; the primal method undoes that.
    fn make_dual_feasible(&mut self) {
        let mut has_flipped = false;
        for line in 0..self.active.len() {
            let id = self.active[line] as usize;
            let ([lower, upper], dual) = (self.bounds[id], self.duals[id]);
            let least =
                PERTURBATION * (1.0 + (id.wrapping_mul(2_654_435_761) % 1024) as f64 / 1024.0);
            let is_column = id < self.costs.len();
            self.duals[id] = match self.freedom(id) {
                [false, false] => dual,
                [true, true] => 0.0,
                [up, _]
                    if is_column
                        && (upper - lower).is_finite()
                        && dual * if up { -1.0 } else { 1.0 } > least =>
                {
                    self.states[id] = if up { State::Upper } else { State::Lower };
                    has_flipped = true;
                    dual
                }
                [true, false] => dual.max(least),
                [false, true] => dual.min(-least),
            };
        }
        if has_flipped {
            self.compute_values();
        }
    }

    /// The bound that the multipliers of the true costs give.
    fn lagrangian_bound(&mut self) -> f64 {
        self.scratch.clone_from(&self.costs);
        self.factor.solve_transposed(&mut self.scratch);
        self.operations += self.factor.operations() + 4 * self.costs.len();
        let term = |(&id, &dual): (&u32, &f64)| match dual.abs() > DUAL_TOLERANCE {
            true => dual * self.bounds[id as usize][usize::from(dual < 0.0)],
            false => dual * self.values[id as usize],
        };
        self.active.iter().zip(&self.scratch).map(term).sum()
    }

    /// The line that leaves, its pivot, and from where on the `candidates` go to their other
    /// bounds. If no line can mend the `violation`, what is left of it.
    fn ratio_test(&mut self, sign: f64, mut violation: f64) -> Result<(usize, f64, usize), f64> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        candidates.extend(self.alpha.iter().filter(|&&(line, alpha)| {
            alpha.abs() > LEAST_PIVOT
                && self.freedom(self.active[line as usize] as usize)
                    [usize::from(sign * alpha < 0.0)]
        }));
        let id = |line: u32| self.active[line as usize] as usize;
        let slack = |line: u32, alpha: f64| (self.duals[id(line)] * sign * alpha.signum()).max(0.0);
        let (mut open, mut found) = (candidates.len(), None);
        while open > 0 && found.is_none() {
            self.operations += 8 * open;
            let ratio =
                |&(line, alpha): &(u32, f64)| (slack(line, alpha) + DUAL_TOLERANCE) / alpha.abs();
            let step = candidates[..open].iter().map(ratio).fold(f64::INFINITY, f64::min);
            let (flips, mut largest) = (open, (0, 0.0_f64));
            for place in (0..flips).rev() {
                let (line, alpha) = candidates[place];
                if slack(line, alpha) <= step * alpha.abs() {
                    let [lower, upper] = self.bounds[id(line)];
                    violation -= alpha.abs() * (upper - lower);
                    largest = if alpha.abs() > largest.1.abs() { (line, alpha) } else { largest };
                    open -= 1;
                    candidates.swap(place, open);
                }
            }
            if open == flips {
                // Only a NaN leaves the group empty.
                break;
            } else if violation <= PRIMAL_TOLERANCE {
                found = Some((largest.0 as usize, largest.1, flips));
            }
        }
        self.candidates = candidates;
        found.ok_or(violation)
    }

    fn dual_pivot(
        &mut self,
        entering: (usize, State),
        target: f64,
        (line, alpha): (usize, f64),
        flips: usize,
    ) {
        if flips < self.candidates.len() {
            self.scratch.fill(0.0);
            for place in flips..self.candidates.len() {
                let other = self.candidates[place].0 as usize;
                let id = self.active[other] as usize;
                let before = self.values[id];
                self.states[id] =
                    if self.states[id] == State::Lower { State::Upper } else { State::Lower };
                self.settle(id);
                self.scratch[other] = self.values[id] - before;
            }
            self.compute_rates();
            self.advance(1.0);
        }
        self.compute_edge(line);
        let (id, leaving) = (entering.0, self.active[line] as usize);
        if !agree(alpha, self.rates[id]) && self.factor.updates() > 0 {
            return self.renew();
        }
        let step = (target - self.values[id]) / alpha;
        self.advance(step);
        self.values[leaving] += step;
        let weight = self.weights[id] / (alpha * alpha);
        for (old, rate) in self.weights.iter_mut().zip(&self.rates) {
            let new = rate * rate * weight;
            *old = if new > *old { new } else { *old };
        }
        self.weights[leaving] = weight.max(1.0);
        let dual = self.duals[leaving] / alpha;
        let has_right_sign = (dual > 0.0) == (entering.1 == State::Lower);
        self.exchange(line, entering, if has_right_sign { dual } else { 0.0 });
    }

    fn note_ray(&mut self, id: usize, sign: f64) {
        let others = self
            .alpha
            .iter()
            .map(|&(line, alpha)| (self.active[line as usize] as usize, -sign * alpha));
        let row = |(id, factor): (usize, f64)| Some((id.checked_sub(self.costs.len())?, factor));
        self.multipliers.clear();
        self.multipliers.extend(
            others
                .filter(|(_, factor)| factor.abs() > DUAL_TOLERANCE)
                .chain([(id, sign)])
                .filter_map(row),
        );
    }
}
