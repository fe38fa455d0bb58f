//! A search for roots, with threads for ranks.

use crate::{lose_a_rank, team};
use infimum_mpi::checkpoint::LongRun;
use infimum_mpi::checkpoint::team::{Helper, Lead, Member};
use infimum_mpi::expr::Problem;
use infimum_mpi::{Channels, Leader};
use infimum_roots::{Limit, RootFinder, Roots, RootsRun};
use std::sync::Arc;
use std::time::Duration;

const LATTICE: &str = include_str!("../../../../testdata/checkpoints/lattice.bch");

fn read(text: &str) -> Problem {
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

fn start(finder: RootFinder, text: &str) -> RootsRun {
    finder.start(&read(text)).unwrap()
}

fn helpers(count: usize, text: &str) -> Vec<RootsRun> {
    (0..count).map(|_| start(RootFinder::new(), text)).collect()
}

fn to_the_end(mut leader: Leader<'_, Channels, RootsRun>) -> Roots {
    while leader.advance().unwrap().is_none() {}
    leader.finish().unwrap().0
}

fn holds(answer: &Roots, point: &[f64]) -> bool {
    answer.roots.iter().any(|root| root.region.contains(point))
}

#[track_caller]
fn assert_holds_lattice(answer: &Roots) {
    for index in 0..343 {
        assert!(holds(answer, &[index / 49, index / 7 % 7, index % 7].map(f64::from)), "{index}");
    }
}

#[track_caller]
fn assert_solves_lattice(answer: &Roots) {
    assert_holds_lattice(answer);
    assert_eq!((answer.limit, answer.roots.len()), (None, 343));
    assert!(answer.roots.iter().all(|root| root.unique));
}

#[test]
fn any_number_of_ranks_proves_each_root_once() {
    for (count, threads) in [(0, 1), (1, 2), (4, 1)] {
        let run = start(RootFinder::new().threads(threads), LATTICE);
        assert_solves_lattice(&team(run, helpers(count, LATTICE), to_the_end));
    }
}

#[test]
fn a_root_that_two_ranks_prove_is_reported_once() {
    let mut lead = start(RootFinder::new(), LATTICE).lead(2);
    let mut twins: Vec<_> = helpers(2, LATTICE).into_iter().map(LongRun::help).collect();
    while !lead.has_lent() {
        Lead::work(&mut lead, Duration::ZERO);
        assert_eq!(lead.status(), None);
        let plan = lead.plan();
        twins.iter_mut().for_each(|helper| helper.follow(&plan).unwrap());
    }
    // Both helpers get the same box.
    let parcel = lead.give(1);
    for helper in &mut twins {
        helper.take(&parcel).unwrap();
    }
    let reports: Vec<_> = twins.iter_mut().map(|one| Helper::work(one, Duration::MAX)).collect();
    Lead::work(&mut lead, Duration::MAX);
    assert!(lead.merge(&reports).unwrap() && lead.progress().proved > 400);
    lead.recall(&twins.iter_mut().map(Helper::give_back).collect::<Vec<_>>()).unwrap();
    Lead::work(&mut lead, Duration::ZERO);
    assert_solves_lattice(&lead.finish().unwrap());
}

#[test]
fn the_undecided_boxes_of_each_block_reach_the_leader() {
    // Neither block is square, so nothing is proved.
    let text = "variables x in [0.5, 1500.5]; y in [0.5, 3000]; constraints
        sin(pi*x) = 0; sin(3*pi*x) = 0; sin(pi*y) = 0; sin(pi*y/1499.5) + sin(3*pi*y) = 0; end";
    let answer = team(start(RootFinder::new(), text), helpers(2, text), to_the_end);
    assert_eq!((answer.limit, answer.roots.len()), (None, 1500));
    assert!((1..=1500).all(|x| holds(&answer, &[f64::from(x), 2999.0])));
}

#[test]
fn curves_and_surfaces_end_on_many_ranks_too() {
    for (text, point) in [
        ("variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 1; end", &[-1.0, 0.0][..]),
        (
            "variables x[3] in [-2, 2]; constraints x(1)^2 + x(2)^2 + x(3)^2 = 1; end",
            &[0.0, 0.0, 1.0],
        ),
    ] {
        let alone = RootFinder::new().solve(&read(text)).unwrap();
        // Each rank takes about as many boxes as one alone.
        let finder = RootFinder::new().max_boxes(40 * alone.boxes);
        let answer = team(start(finder, text), helpers(3, text), to_the_end);
        assert!(
            answer.limit.is_none() && answer.roots.len() <= 4 && holds(&answer, point),
            "{answer}"
        );
    }
}

#[test]
fn a_checkpoint_holds_the_boxes_and_roots_of_all_ranks() {
    let limit = 2000;
    let run = start(RootFinder::new().max_boxes(limit), LATTICE);
    let (running, stopped) = team(run, helpers(3, LATTICE), |mut leader| {
        let mut running = Vec::new();
        while leader.advance().unwrap().is_none() {
            running.push(leader.checkpoint().unwrap());
        }
        // The last is from after the recall.
        (running.swap_remove(running.len() - 2), leader.finish().unwrap().0)
    });
    assert!(stopped.limit == Some(Limit::Boxes) && stopped.boxes < limit + 10);
    assert_holds_lattice(&stopped);
    let resumed = RootFinder::new().resume(&read(LATTICE), &running).unwrap();
    assert_solves_lattice(&team(resumed, helpers(1, LATTICE), to_the_end));
}

#[test]
fn a_limit_on_one_helper_stops_all() {
    for (helper, limit) in [
        (RootFinder::new().cancel_on(Arc::new(true.into())), Limit::Interrupted),
        (RootFinder::new().time_limit(Duration::ZERO), Limit::Time),
        (RootFinder::new().memory_limit(100), Limit::Memory),
    ] {
        let answer =
            team(start(RootFinder::new(), LATTICE), vec![start(helper, LATTICE)], to_the_end);
        assert_eq!(answer.limit, Some(limit));
        assert_holds_lattice(&answer);
    }
}

#[test]
fn a_helper_with_another_problem_gives_no_answer() {
    let (run, other) = (start(RootFinder::new(), LATTICE), LATTICE.replace("6.5", "6.6"));
    assert!(team(run, helpers(1, &other), |mut leader| leader.advance().is_err()));
}

#[test]
fn a_lost_rank_gives_no_answer_and_the_checkpoint_does() {
    // Only a parcel of boxes is this long.
    let last = lose_a_rank(|| start(RootFinder::new(), LATTICE), 100, 1);
    let resumed = RootFinder::new().resume(&read(LATTICE), &last).unwrap();
    assert_solves_lattice(&team(resumed, Vec::new(), to_the_end));
}
