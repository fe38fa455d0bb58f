//! `cargo xtask paper-tables`: recomputes the papers' tables and figures.
//!
//! A table is a function that returns a [`Page`], listed in [`TABLES`]. It may hold only what is the
//! same on every run and machine: counts and enclosures, never times.

mod agreement;
mod figueiredo;
mod iwaarden;
mod kearfott;
mod madsen;
mod markdown;
mod messine;
mod page;
mod runner;
mod search;
mod store;

use markdown::Grid;
use page::Page;
pub use runner::Args;
use runner::Table;

/// Every table. Threads take them in this order, so the slow ones come first.
const TABLES: &[Table] = &[
    madsen::BASELINES,
    madsen::SECTION_4_2,
    madsen::SECTION_4_3,
    madsen::DEFAULT,
    Table {
        name: "messine-1",
        about: "Lower bounds of random polynomials",
        compute: messine::ranges::table,
    },
    Table {
        name: "iwaarden-problems",
        about: "Plain search against Back-Boxing on 35 problems",
        compute: iwaarden::problems,
    },
    Table {
        name: "iwaarden-dimensions",
        about: "The same in up to 32 variables",
        compute: iwaarden::dimensions,
    },
    Table {
        name: "iwaarden-orders",
        about: "Eight orders of the queue",
        compute: iwaarden::orders,
    },
    Table {
        name: "figueiredo-4",
        about: "IA, AA and the hybrid on Levy3, with its figure",
        compute: figueiredo::levy3,
    },
    Table {
        name: "figueiredo-3",
        about: "The same on Goldstein-Price",
        compute: figueiredo::goldstein_price,
    },
    Table { name: "figueiredo-2", about: "The same on Exp2", compute: figueiredo::exp2 },
    Table { name: "figueiredo-1", about: "The same on Booth", compute: figueiredo::booth },
    Table {
        name: "kearfott",
        about: "Four preconditioner strategies on 11 problems",
        compute: kearfott::tables,
    },
    Table {
        name: "messine-2",
        about: "Searches with the standard inclusion functions",
        compute: messine::searches::standard,
    },
    Table {
        name: "messine-3",
        about: "Searches with affine and quadratic forms",
        compute: messine::searches::affine,
    },
];

pub fn run(args: &Args) -> crate::Outcome {
    runner::run(args, TABLES, root())
}

/// For `cargo insta test`. CI runs `paper-tables --check`, which asserts the same snapshots.
#[test]
#[ignore = "computes every table"]
fn the_tables_match_their_snapshots() {
    run(&Args::check_all()).unwrap();
}

/// The root of the repository.
fn root() -> &'static std::path::Path {
    std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
