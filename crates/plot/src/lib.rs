//! SVG pictures of a branch and bound search.
//!
//! The pictures take plain data and return the text of an SVG file. A [`SearchPlot`] shows a
//! function, the boxes coloured by the test that removed them, and the two bounds over time.
//!
//! ```
//! use infimum_interval::Interval;
//! use infimum_plot::SearchPlot;
//!
//! let side = Interval::new;
//! let svg = SearchPlot::new(&[side(-4.0, 4.0)])
//!     .title("x² < 1")
//!     .function(|x| x[0] * x[0])
//!     .removed("bound", &[side(1.0, 4.0)])
//!     .removed("monotonicity", &[side(-4.0, -1.0)])
//!     .remaining(&[side(-1.0, 1.0)])
//!     .bounds(0.1, side(-3.0, 2.0))
//!     .bounds(0.2, side(0.0, 0.5))
//!     .svg()?;
//! assert!(svg.contains("x² &lt; 1") && svg.contains("monotonicity (1)"));
//! # Ok::<(), infimum_plot::PlotError>(())
//! ```
//!
//! A [`PavingPlot`] shows the inner and boundary boxes of a set.
//! [`Decompositions`] sets searches of one plane side by side, in white and grey. A [`LineChart`]
//! draws named series, such as a performance profile:
//!
//! ```
//! let svg = infimum_plot::LineChart::new("Problems solved")
//!     .labels("seconds", "solved")
//!     .log_x()
//!     .steps()
//!     .series("bisection", [(0.001, 1.0), (0.03, 2.0), (4.0, 3.0)])
//!     .series("Newton", [(0.002, 1.0), (0.004, 3.0)])
//!     .svg();
//! assert!(svg.starts_with("<svg") && svg.contains("Newton"));
//! ```

mod canvas;
mod chart;
mod decompositions;
mod frame;
mod function;
mod outlines;
mod paving;
mod raster;
mod scale;
mod search;
mod tiles;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_interval as interval;

pub use chart::LineChart;
pub use decompositions::Decompositions;
pub use paving::{Membership, PavingPlot};
pub use search::{PlotError, SearchPlot};
