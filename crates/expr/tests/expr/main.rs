//! Graphs, tapes and problems, against MPFR and against cases worked out by hand.

mod conditional;
mod evaluation;
mod problem;
mod simplification;
mod size;
mod stop;
