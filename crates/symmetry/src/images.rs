//! From boxes that hold the leading minimizers to boxes that hold all.

use crate::symmetry::Rule;
use crate::{Map, Symmetry};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Cut, Piece};

impl Symmetry {
    /// Boxes that hold every global minimizer, from `pieces` that hold the leading ones. If there
    /// would be more than `most`, each piece gives the hull of its images, and the flag is true.
    ///
    /// An image stays [unique](Cut::Unique) if the bounds near it are the images of those near its
    /// piece. A piece that touches an image of itself is [joined](Self::joined) with it.
    pub fn unfold(
        &self,
        pieces: impl IntoIterator<Item = Piece>,
        most: usize,
    ) -> (Vec<Piece>, bool) {
        let may_lead = |piece: &Piece| !self.rules.iter().any(|rule| rule.drops(&piece.sides));
        let joined = |piece: Piece| match self.joined(&piece.sides) {
            sides if sides == piece.sides => piece,
            sides => Piece::new(sides, piece.lower),
        };
        let mut all: Vec<Piece> = pieces.into_iter().filter(may_lead).map(joined).collect();
        let (given, mut next) = (all.len(), 0);
        while next < all.len() && all.len() <= most {
            for (map, rule) in self.maps().iter().zip(self.rules.iter()) {
                let Some(image) = self.image(map, rule, &all[next]) else { continue };
                let covers = |old: &Piece| image.sides.is_subset(&old.sides);
                if !covers(&all[next]) && !all.iter().any(covers) {
                    all.push(image);
                }
            }
            next += 1;
        }
        if all.len() <= most {
            return (all, false);
        }
        let hull = |piece: &Piece| Piece::new(self.grown(&piece.sides, |_, _| true), piece.lower);
        (all[..given].iter().map(hull).collect(), true)
    }

    /// The hull of a box and those of its images that touch it.
    pub fn joined(&self, sides: &[Interval]) -> IntervalBox {
        self.grown(sides, |hull, image| hull.overlaps(image))
    }

    /// Adds to a box the images that it `takes`, until it stops growing. It does, since all ends
    /// are ends of the box or of the domain, up to sign.
    fn grown(
        &self,
        sides: &[Interval],
        takes: impl Fn(&IntervalBox, &IntervalBox) -> bool,
    ) -> IntervalBox {
        let mut hull = IntervalBox::from(sides);
        loop {
            let before = hull.clone();
            for map in self.maps() {
                let image = map.preimage(&hull).intersect(&self.domain);
                if !image.has_empty_side() && takes(&hull, &image) {
                    hull = hull.hull(&image);
                }
            }
            if hull == before {
                return hull;
            }
        }
    }

    /// The points of the domain that `map` sends into `piece`, if there are any.
    fn image(&self, map: &Map, rule: &Rule, piece: &Piece) -> Option<Piece> {
        let whole = map.preimage(&piece.sides);
        let is_alike = |&(variable, alike): &(usize, Interval)| {
            let side = whole[variable];
            (alike.lo() == f64::NEG_INFINITY || alike.lo() < side.lo())
                && (alike.hi() == f64::INFINITY || side.hi() < alike.hi())
        };
        let is_unique = piece.cut == Cut::Unique && rule.alike.iter().all(is_alike);
        let sides = Some(whole.intersect(&self.domain)).filter(|sides| !sides.has_empty_side())?;
        Some(if is_unique {
            Piece::unique(sides, piece.lower)
        } else {
            Piece::new(sides, piece.lower)
        })
    }
}
