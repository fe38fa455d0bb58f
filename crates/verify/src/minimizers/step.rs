//! One Newton step on the conditions for a local minimum in a box, at any precision.
//!
//! Let the cost be smooth on a box `W`. A variable whose derivative keeps a strict sign on `W` is
//! *pinned*: at a local minimizer it lies on one face. If the Hessian in the other variables is
//! positive definite on `W`, the cost has just one minimizer over the allowed points of `W` on
//! those faces, and nothing else in `W` is a local minimizer. That point is a local minimizer over
//! the whole domain if no face of `W` holds it back, other than the domain's own.

use infimum_autodiff::Derivatives;
use infimum_expr::Evaluator;
use infimum_expr::analysis::components;
use infimum_interval::{Interval, Regularity};
use infimum_newton::RealInterval;
use infimum_newton::internal::{Bounds, Place};
use infimum_newton::internal::{Budget, Definite, Row, Tests, common, has_shrunk};

/// A box that holds every local minimizer of the box that was examined.
pub(crate) struct Image<E> {
    pub sides: Vec<E>,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    /// Nothing more is known.
    Enclosure,
    /// There is at most one.
    Convex,
    /// There is exactly one.
    Proved,
}

#[derive(Clone, Debug)]
pub(crate) struct Stepper<E> {
    derivatives: Derivatives,
    values: Evaluator<E>,
    pub bounds: Vec<Bounds<E>>,
    pub budget: Budget,
}

/// Free variables that the Hessian links, with their part of it.
struct Block<E> {
    variables: Vec<usize>,
    hessian: Vec<Row<E>>,
}

impl<E: RealInterval> Stepper<E> {
    pub fn new(derivatives: &Derivatives, values: Evaluator<E>, bounds: Vec<Bounds<E>>) -> Self {
        Self { derivatives: derivatives.clone(), values, bounds, budget: Budget::unlimited() }
    }

    pub fn fit(&self, region: &[E]) -> Vec<E> {
        self.bounds.iter().zip(region).map(|(bounds, side)| bounds.fit(side)).collect()
    }

    /// Examines a [fitted](Self::fit) box, and moves the point `guess` towards its minimizer.
    /// `None` proves that there is no local minimizer in it.
    pub fn step(&mut self, region: &[E], guess: &mut [E]) -> Option<Image<E>> {
        let mut image = Image { sides: region.to_vec(), strength: Strength::Enclosure };
        let cost = 3 * self.values.tape().slot_count() + 50 * region.len();
        if !region.iter().all(E::is_finite) || self.budget.spend(cost).is_none() {
            return Some(image);
        }
        self.values.run(region);
        let all_fixed = self.bounds.iter().all(|bounds| bounds.is_fixed);
        let needed = if all_fixed { Regularity::Defined } else { Regularity::Smooth };
        if self.values.regularity(1).lane(0) < needed {
            return Some(image);
        }
        let free = self.pin(&mut image.sides)?;
        let Some(blocks) = self.blocks(&free) else { return Some(image) };
        let place = |i: usize| match free[i] {
            true => self.bounds[i].place(&guess[i], &region[i]),
            false => Place::Between(image.sides[i].clone()),
        };
        let centre: Vec<Place<E>> = (0..region.len()).map(place).collect();
        for (i, place) in centre.iter().enumerate() {
            self.values.inputs_mut()[i] = place.value().clone();
            guess[i] = place.value().center();
        }
        self.values.compute(0..1 + region.len());
        image.strength = Strength::Proved;
        for block in &blocks {
            let strength = self.solve(block, &centre, &mut image.sides, guess);
            image.strength = image.strength.min(strength.unwrap_or(Strength::Enclosure));
        }
        Some(image)
    }

    /// Takes steps for as long as they narrow a box that holds a local minimizer.
    pub fn narrow(&mut self, mut region: Vec<E>, guess: &mut [E]) -> Vec<E> {
        let mut stalls = 0;
        for _ in 0..40 {
            let image = self.step(&self.fit(&region), guess);
            let Some(next) = image.and_then(|image| common(&image.sides, &region)) else { break };
            // Next to a face, a step profits only from the guess of the step before.
            let undecided = |(bounds, side): (&Bounds<E>, &E)| {
                !bounds.surround(side)
                    && ![&bounds.lower, &bounds.upper].contains(&&Some(side.clone()))
            };
            stalls = if has_shrunk(&region, &next, 1.0) { 0 } else { stalls + 1 };
            region = next;
            if stalls > 3 * usize::from(self.bounds.iter().zip(&region).any(undecided)) {
                break;
            }
        }
        region
    }

    /// Moves each pinned side to its face and tells which are free. `None` if a face is missing.
    fn pin(&self, sides: &mut [E]) -> Option<Vec<bool>> {
        let mut free = vec![true; sides.len()];
        for (i, (side, bounds)) in sides.iter_mut().zip(&self.bounds).enumerate() {
            let face = match self.values.output(1 + i) {
                slope if bounds.is_fixed || slope.is_positive() => &bounds.lower,
                slope if slope.below(0.0) != 0 => &bounds.upper,
                _ => continue,
            };
            *side = face.clone().filter(|face| face.touches(side))?;
            free[i] = false;
        }
        Some(free)
    }

    /// The reduced Hessian, in independent parts. `None` if it is needed and was not compiled.
    fn blocks(&self, free: &[bool]) -> Option<Vec<Block<E>>> {
        if !free.contains(&true) {
            return Some(Vec::new());
        }
        let entries = self.derivatives.hessian_entries()?;
        let entries = entries.iter().zip(self.derivatives.hessian_outputs());
        let entries = entries.filter(|&(&(i, j), _)| free[i] && free[j]);
        let mut rows: Vec<Row<E>> = vec![Vec::new(); free.len()];
        for (&(i, j), output) in entries.clone() {
            rows[i].push((j, self.values.output(output).clone()));
            if i != j {
                rows[j].push((i, self.values.output(output).clone()));
            }
        }
        let mut position = vec![0; free.len()];
        let block = |mut variables: Vec<usize>| {
            // A variable that is linked to many would fill the matrix if it came early.
            variables.sort_by_key(|&i| rows[i].len() > 16);
            variables.iter().enumerate().for_each(|(local, &i)| position[i] = local);
            let localize = |&i: &usize| {
                let mut row = std::mem::take(&mut rows[i]);
                row.iter_mut().for_each(|(column, _)| *column = position[*column]);
                row.sort_by_key(|&(column, _)| column);
                row
            };
            Block { hessian: variables.iter().map(localize).collect(), variables }
        };
        let linked = components(free.len(), entries.map(|(&link, _)| link));
        Some(linked.into_iter().filter(|group| free[group[0]]).map(block).collect())
    }

    /// Replaces the block's sides by their image. The gradient at `centre` has been computed.
    fn solve(
        &mut self,
        block: &Block<E>,
        centre: &[Place<E>],
        sides: &mut [E],
        guess: &mut [E],
    ) -> Option<Strength> {
        let variables = &block.variables;
        let gradient: Vec<E> =
            variables.iter().map(|i| self.values.output(1 + i).clone()).collect();
        let newton = |factors: &Definite<E>| -> Option<Vec<E>> {
            let steps = variables.iter().zip(factors.solve(&gradient));
            let image = steps.map(|(&i, step)| centre[i].value().clone() - step);
            image.map(|side| side.is_finite().then_some(side)).collect()
        };
        let fits = |image: &[E]| variables.iter().zip(image).all(|(&i, x)| x.is_within(&sides[i]));
        let factors = Definite::new(&block.hessian, &mut self.budget)?;
        let mut image = newton(&factors)?;
        if variables.len() > 2 && !fits(&image) && block.is_dense() {
            let sharper = Definite::preconditioned(&block.hessian, &mut self.budget);
            image = sharper.and_then(|factors| common(&newton(&factors)?, &image)).unwrap_or(image);
        }
        let clear = |i: usize, side: &E| self.bounds[i].surround(side);
        let stationary = fits(&image) && variables.iter().zip(&image).all(|(&i, x)| clear(i, x));
        // Away from the faces a minimizer is a zero of the gradient, which Newton's image holds.
        if stationary || variables.iter().all(|&i| clear(i, &sides[i])) {
            for (&i, side) in variables.iter().zip(image) {
                (guess[i], sides[i]) = (side.center(), side);
            }
            return Some(if stationary { Strength::Proved } else { Strength::Convex });
        }
        // A step from a face can only go inward, so a slope that pushes outward cannot drive it.
        let drive = |(&i, slope): (&usize, &E)| match centre[i] {
            Place::Lower(_) => slope.min(&E::exact(0.0)),
            Place::Upper(_) => slope.max(&E::exact(0.0)),
            Place::Between(_) => slope.clone(),
        };
        let drive: Vec<E> = variables.iter().zip(&gradient).map(drive).collect();
        block.descend(centre, &gradient, guess, &mut self.budget);
        let mut strength = Strength::Proved;
        for (&i, reach) in variables.iter().zip(block.reach(&factors, &drive)?) {
            let side = centre[i].value().clone() + reach;
            if !self.bounds[i].confine(&side, &sides[i]) {
                strength = Strength::Convex;
            }
            sides[i] = self.bounds[i].fit(&side);
        }
        Some(strength)
    }
}

impl<E: RealInterval> Block<E> {
    /// Whether elimination may have overestimated much, which it does not on a tridiagonal matrix.
    fn is_dense(&self) -> bool {
        self.hessian.iter().any(|row| row.len() > 3)
            || self.hessian.iter().all(|row| row.len() == 3)
    }

    /// Encloses the step `d` from an allowed point to the minimizer, on a face or not.
    ///
    /// At the minimizer no allowed direction descends, so `dᵀ H d ≤ -driveᵀ d` for the mean
    /// Hessian `H`. Hence `‖S d‖₂ ≤ ‖S H⁻¹ S‖∞ ‖S⁻¹ drive‖₂` for any positive diagonal `S`.
    fn reach(&self, factors: &Definite<E>, drive: &[E]) -> Option<Vec<E>> {
        let unit = || E::constant(Interval::new(-1.0, 1.0));
        let scale = |(k, row): (usize, &Row<E>)| {
            let (_, diagonal) = row.iter().find(|&&(column, _)| column == k)?;
            Some(diagonal.outer().mid().sqrt()).filter(|scale| scale.is_normal())
        };
        let scales: Vec<f64> = self.hessian.iter().enumerate().map(scale).collect::<Option<_>>()?;
        let signs: Vec<E> = scales.iter().map(|&scale| unit() * scale).collect();
        let row_sums = factors.solve(&signs).into_iter().zip(&scales).map(|(x, &s)| x.abs() * s);
        let norm = row_sums.reduce(|a, b| a.max(&b))?;
        let squares = drive.iter().zip(&scales).map(|(slope, &s)| (slope.clone() / s).sqr());
        let radius = unit() * norm * squares.reduce(E::add)?.sqrt();
        radius.is_finite().then(|| scales.iter().map(|&scale| radius.clone() / scale).collect())
    }

    /// Moves `guess` by a Newton step in the variables that no face holds. A face holds those
    /// that the gradient, or else the step, would push through it.
    fn descend(&self, centre: &[Place<E>], gradient: &[E], guess: &mut [E], budget: &mut Budget) {
        let leaves = |k: usize, against: &E| match centre[self.variables[k]] {
            Place::Lower(_) => against.is_positive(),
            Place::Upper(_) => against.below(0.0) != 0,
            Place::Between(_) => false,
        };
        let mut held: Vec<bool> = gradient.iter().enumerate().map(|(k, x)| leaves(k, x)).collect();
        let steps = loop {
            let reduce = |(k, row): (usize, &Row<E>)| match held[k] {
                true => (vec![(k, E::exact(1.0))], E::exact(0.0)),
                false => {
                    let kept = row.iter().filter(|&&(column, _)| !held[column]);
                    (kept.map(|(column, x)| (*column, x.center())).collect(), gradient[k].center())
                }
            };
            let (rows, slopes): (Vec<Row<E>>, Vec<E>) =
                self.hessian.iter().enumerate().map(reduce).unzip();
            let factors = budget.spend(20 * rows.len()).and_then(|()| Definite::new(&rows, budget));
            let Some(steps) = factors.map(|factors| factors.solve(&slopes)) else { return };
            let blocked: Vec<usize> =
                (0..held.len()).filter(|&k| !held[k] && leaves(k, &steps[k])).collect();
            if blocked.is_empty() {
                break steps;
            }
            blocked.into_iter().for_each(|k| held[k] = true);
        };
        for (&i, step) in self.variables.iter().zip(steps).filter(|(_, step)| step.is_finite()) {
            guess[i] = (guess[i].clone() - step).center();
        }
    }
}
