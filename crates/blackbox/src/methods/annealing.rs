//! Simulated annealing (Van Iwaarden 1996, sections 2.2.1 and 2.2.2). Both kinds finish a frozen
//! chain with a descent and start a new one, so that they can use any budget.

use crate::catalogue::Sample;
use crate::descent::{Ending, Iterate, Searcher};
use pxfm::{f_exp as exp, f_log as log, f_pow as pow};

/// The share of uphill moves accepted at first.
const FIRST_ACCEPTANCE: f64 = 0.9;
/// Dekkers and Aarts's distance parameter δ: the larger, the faster the cooling.
const DELTA: f64 = 0.1;
/// The share of their moves that are uniform draws. The others are steps of a descent.
const UNIFORM_SHARE: f64 = 0.75;
/// Ingber's schedule cools by this factor in this many steps, whatever the dimension.
const COOLING: (f64, f64) = (1e-5, 100.0);
/// A chain is frozen once its values vary by less than this share of the temperature.
const FROZEN: f64 = 1e-6;
/// A descent that is a move of the chain takes this many steps.
const MOVE_STEPS: usize = 3;
/// The first step of such a descent, as a share of a side, and of the one from a frozen chain.
const MOVE_RADIUS: f64 = 0.05;
const FINAL_RADIUS: f64 = 0.01;
/// Below this temperature, Ingber's moves are lost in rounding.
const COLDEST: f64 = 1e-15;
/// The moves for each variable between two reannealings.
const MOVES_PER_ROUND: usize = 100;
/// A round that lowers the value by less than this share ends the chain.
const LEAST_GAIN: f64 = 1e-3;

/// A Markov chain, and the lowest point it has visited.
struct Chain {
    state: Sample,
    lowest: Sample,
}

impl Chain {
    /// Starts at the last of some uniform draws. Returns also a temperature at which nearly all
    /// moves between them would be accepted.
    async fn heated(searcher: &mut Searcher) -> (Self, f64) {
        let x = searcher.random_point();
        let state = searcher.sample(x).await;
        let mut chain = Self { lowest: state.clone(), state };
        let (mut total, mut count) = (0.0, 0.0);
        for _ in 0..10 * searcher.dimension() {
            let (x, before) = (searcher.random_point(), chain.state.value);
            let draw = searcher.sample(x).await;
            if (draw.value - before).is_finite() {
                (total, count) = (total + (draw.value - before).abs(), count + 1.0);
            }
            chain.offer(draw, f64::INFINITY, searcher);
        }
        let temperature = total / count / -log(FIRST_ACCEPTANCE);
        (chain, if temperature.is_normal() { temperature } else { 1.0 })
    }

    /// Metropolis's rule. Returns whether the move was accepted.
    fn offer(&mut self, proposal: Sample, temperature: f64, searcher: &mut Searcher) -> bool {
        let rise = proposal.value - self.state.value;
        let accepted = proposal.value.is_finite()
            && (rise <= 0.0 || searcher.random.f64() < exp(-rise / temperature));
        if proposal.value < self.lowest.value {
            self.lowest = proposal.clone();
        }
        if accepted {
            self.state = proposal;
        }
        accepted
    }
}

/// Algorithm 3, with the moves and the schedule of Dekkers and Aarts.
pub(super) async fn simulated(mut searcher: Searcher) {
    loop {
        let (mut chain, mut temperature) = Chain::heated(&mut searcher).await;
        // A descent from the state it last ended at would only repeat itself.
        let mut resting = None;
        loop {
            let mut values = Vec::new();
            for _ in 0..10 * searcher.dimension() {
                if searcher.random.f64() < UNIFORM_SHARE {
                    let x = searcher.random_point();
                    chain.offer(searcher.sample(x).await, temperature, &mut searcher);
                } else if resting != Some(chain.state.value) {
                    match short_descent(&mut searcher, &chain.state).await {
                        Ending::Abandoned(lower) => {
                            _ = chain.offer(lower, temperature, &mut searcher)
                        }
                        Ending::Minimum(id) => {
                            let minimum = searcher.oracle.lock().minima.get(id).clone();
                            chain.offer(minimum, temperature, &mut searcher);
                            resting = Some(chain.state.value);
                        }
                        Ending::Nowhere => resting = Some(chain.state.value),
                    }
                }
                values.push(chain.state.value);
            }
            let deviation = standard_deviation(&values);
            if !deviation.is_normal() || deviation < FROZEN * temperature {
                break;
            }
            temperature /= 1.0 + temperature * log(1.0 + DELTA) / (3.0 * deviation);
        }
        searcher.descend(&chain.lowest, FINAL_RADIUS, |_| false).await;
    }
}

async fn short_descent(searcher: &mut Searcher, start: &Sample) -> Ending {
    let mut steps = 0;
    let is_enough = |_: Iterate| {
        steps += 1;
        steps == MOVE_STEPS
    };
    searcher.descend(start, MOVE_RADIUS, is_enough).await
}

fn standard_deviation(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count).sqrt()
}

/// Each variable moves on the scale of its own temperature, exp(-c k^(1/n)) at its time k.
pub(super) async fn adaptive(mut searcher: Searcher) {
    let n = searcher.dimension();
    let rate = -log(COOLING.0) / pow(COOLING.1, 1.0 / n as f64);
    let cooled = |time: f64| exp(-rate * pow(time, 1.0 / n as f64)).max(COLDEST);
    loop {
        let (mut chain, first_temperature) = Chain::heated(&mut searcher).await;
        let (mut times, mut acceptances) = (vec![0.0; n], 0.0);
        loop {
            let before = chain.lowest.value;
            for _ in 0..MOVES_PER_ROUND * n {
                let mut x = chain.state.x.clone();
                for (x, time) in x.iter_mut().zip(&mut times) {
                    *x = ingber_move(*x, cooled(*time), &mut searcher.random);
                    *time += 1.0;
                }
                let temperature = first_temperature * cooled(acceptances);
                acceptances +=
                    f64::from(chain.offer(searcher.sample(x).await, temperature, &mut searcher));
            }
            if chain.lowest.value >= before - LEAST_GAIN * before.abs()
                || chain.lowest.value.is_infinite()
            {
                break;
            }
            // Reannealing: a variable that matters less is heated, by turning back its time.
            let gradient = searcher.gradient(&chain.lowest).await;
            let steepest = gradient.iter().fold(0.0, |most, slope| slope.abs().max(most));
            for (time, slope) in times.iter_mut().zip(gradient) {
                let temperature = (cooled(*time) * steepest / slope.abs()).min(1.0);
                *time = pow(-log(temperature) / rate, n as f64);
            }
        }
        searcher.descend(&chain.lowest, FINAL_RADIUS, |_| false).await;
    }
}

/// A draw that is uniform in its logarithm between the temperature and 1, repeated until it is inside.
fn ingber_move(from: f64, temperature: f64, random: &mut fastrand::Rng) -> f64 {
    loop {
        let u = 2.0 * random.f64() - 1.0;
        let to = from + (temperature * (pow(1.0 + 1.0 / temperature, u.abs()) - 1.0)).copysign(u);
        if (0.0..=1.0).contains(&to) {
            return to;
        }
    }
}
