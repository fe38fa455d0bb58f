//! The bounds of variables and of constraints.

use super::cursor::Read;
use super::segment::Reader;
use crate::ErrorKind;
use crate::builder::{Bounds, Built};
use crate::text::quoted;
use infimum_expr::NodeId;
use infimum_interval::Binary;

impl Reader<'_> {
    /// A number, or nothing if it is this infinity.
    fn bound(&mut self, infinity: f64) -> Read<Option<NodeId>> {
        match self.cursor.real()? {
            bound if bound.nearest == infinity && bound.decimal.is_none() => Ok(None),
            bound => self.constant(bound).map(Some),
        }
    }

    fn bounds(&mut self) -> Read<Bounds> {
        let expected = "a kind of bounds, from 0 to 4";
        let bounds = match self.cursor.letter(expected)? {
            b'0' => [self.bound(f64::NEG_INFINITY)?, self.bound(f64::INFINITY)?],
            b'1' => [None, self.bound(f64::INFINITY)?],
            b'2' => [self.bound(f64::NEG_INFINITY)?, None],
            b'3' => [None, None],
            b'4' => [Some(self.cursor.real().and_then(|value| self.constant(value))?); 2],
            _ => return Err(self.cursor.unexpected(expected)),
        };
        self.cursor.end_line().map(|()| bounds)
    }

    pub fn variables(&mut self) -> Read<()> {
        self.cursor.end_line()?;
        for index in 0..self.header.variables {
            let mut bounds = self.bounds()?;
            if let Some(recovery) = &mut self.recovery {
                recovery.end_variable(&self.builder, &mut bounds);
            }
            if self.header.binary.contains(&index) {
                for (bound, (op, end)) in
                    bounds.iter_mut().zip([(Binary::Max, 0.0), (Binary::Min, 1.0)])
                {
                    let end = self.builder.float(end);
                    *bound = Some(self.binary(op, bound.unwrap_or(end), end)?);
                }
            }
            let name = match &mut self.names {
                Some(names) => std::mem::take(&mut names[index]),
                None => format!("x({})", index + 1),
            };
            self.declare(name, bounds).map_err(|kind| self.cursor.fault(kind))?;
            if self.header.integer.iter().any(|group| group.contains(&index)) {
                self.builder.problem.set_integer(index);
            }
        }
        Ok(())
    }

    /// Bounds that cross are no error here, as a tool may have tightened them. The upper one
    /// becomes a constraint, which no point meets.
    fn declare(&mut self, name: String, bounds: Bounds) -> Built<()> {
        match (self.builder.variable(name.clone(), bounds), bounds) {
            (Err(ErrorKind::ReversedBounds), [lower, Some(upper)]) => {
                let note = format!("the lower bound of {} is above its upper bound", quoted(&name));
                if self.crossed.is_empty() {
                    self.builder.problem.add_note(note);
                }
                self.crossed.push([self.builder.variable(name, [lower; 2])?, upper]);
                Ok(())
            }
            (declared, _) => declared.map(drop),
        }
    }

    pub fn ranges(&mut self) -> Read<()> {
        self.cursor.end_line()?;
        for row in 0..self.header.constraints {
            let range = self.bounds()?;
            self.ranges.push(range);
            self.track(|recovery| recovery.end_range(row));
        }
        Ok(())
    }
}
