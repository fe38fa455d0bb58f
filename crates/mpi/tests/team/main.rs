//! The protocol, with threads for ranks.

mod roots;

use infimum_mpi::checkpoint::LongRun;
use infimum_mpi::{Channels, Error, Leader, Transport, serve};
use infimum_optimize::{Checkpoint, Limit, Run, Solution, Solver, Status};
use std::sync::{Arc, atomic::AtomicBool};
use std::{io, time::Duration};

const WELLS: &str = include_str!("../../../../testdata/checkpoints/wells.bch");

fn solver() -> Solver {
    Solver::new().threads(1)
}

fn start(solver: &Solver, text: &str) -> Run {
    solver.start(&infimum_model::read_minibex(text.as_bytes()).unwrap()).unwrap()
}

fn resume(checkpoint: &Checkpoint) -> Run {
    solver().resume(&infimum_model::read_minibex(WELLS.as_bytes()).unwrap(), checkpoint).unwrap()
}

/// Lets `lead` drive `run`, with a helper on each of `helpers`.
fn team<R: LongRun + Send, V>(
    run: R,
    helpers: Vec<R>,
    lead: impl FnOnce(Leader<'_, Channels, R>) -> V,
) -> V {
    let mut ranks = Channels::connect(helpers.len() + 1);
    std::thread::scope(|scope| {
        let mut first = ranks.remove(0);
        for (mut rank, run) in ranks.into_iter().zip(helpers) {
            scope.spawn(move || serve(&mut rank, run));
        }
        lead(Leader::new(&mut first, run))
    })
}

fn helpers(count: usize, text: &str) -> Vec<Run> {
    (0..count).map(|_| start(&solver(), text)).collect()
}

fn to_the_end(mut leader: Leader<'_, Channels>) -> Solution {
    while leader.advance().unwrap().is_none() {}
    leader.finish().unwrap().0
}

#[track_caller]
fn assert_encloses_wells(solution: &Solution) {
    assert!(solution.minimum.contains(0.0), "{}", solution.minimum);
    for signs in 0..32 {
        let point = [0, 1, 2, 3, 4].map(|bit| if signs >> bit & 1 == 1 { 1.0 } else { -1.0 });
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)), "{point:?}");
    }
}

#[track_caller]
fn assert_solves_wells(solution: &Solution) {
    assert_encloses_wells(solution);
    assert_eq!((solution.status, solution.minimizers.len()), (Status::Optimal, 32));
    assert!(solution.minimum.width() <= 1e-6);
}

#[test]
fn any_number_of_ranks_finds_every_minimizer() {
    let alone = team(start(&solver(), WELLS), Vec::new(), to_the_end);
    assert_solves_wells(&alone);
    for count in [1, 4] {
        let (solution, traffic) =
            team(start(&solver(), WELLS), helpers(count, WELLS), |mut leader| {
                while leader.advance().unwrap().is_none() {}
                leader.finish().unwrap()
            });
        assert_solves_wells(&solution);
        assert!(traffic.bytes > 1000 * traffic.rounds, "no boxes moved: {traffic:?}");
        // The helpers' boxes are counted, and none is searched twice.
        assert!((0.6..1.6).contains(&(solution.counts.boxes as f64 / alone.counts.boxes as f64)));
    }
}

#[test]
fn blocks_threads_and_a_width_tolerance_work_together() {
    let text = WELLS
        .replace("minimize", "z in [-3, 3]; minimize abs(z - 2) +")
        .replace("w = 1.05", "w = 0.55");
    let solver = solver().threads(2).x_tol(1e-7);
    let solution = team(start(&solver, &text), vec![start(&solver, &text)], to_the_end);
    assert_eq!((solution.status, solution.minimizers.len()), (Status::Optimal, 32));
    assert!(solution.minimum.contains(0.0));
    assert!(
        solution
            .minimizers
            .iter()
            .all(|one| one.region.width() <= 1e-7 && one.region[5].contains(2.0))
    );
}

#[test]
fn constraints_are_shared_too() {
    let text = WELLS.replace("w = 1.05", "w = 0.3") + "constraints a*b*c >= 0.5; end";
    let solution = team(start(&solver(), &text), helpers(2, &text), to_the_end);
    assert!(solution.status == Status::Optimal && solution.minimum.contains(0.0));
    for signs in (0..32_u32).filter(|signs| (signs & 7).count_ones() % 2 == 0) {
        let point = [0, 1, 2, 3, 4].map(|bit| if signs >> bit & 1 == 1 { -1.0 } else { 1.0 });
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)), "{point:?}");
    }
}

#[test]
fn blocks_with_and_without_constraints_are_shared() {
    let text = WELLS
        .replace("minimize", "z in [-3, 3]; k in [-3, 3]; minimize z + 1 + k^2 +")
        .replace("w = 1.05", "w = 0.3")
        + "constraints a*b*c >= 0.5; z^2 = 1; integer(k); end";
    let solution = team(start(&solver(), &text), helpers(2, &text), to_the_end);
    assert!(solution.status == Status::Optimal && solution.minimum.contains(0.0));
    assert_eq!((solution.factors.len(), solution.minimizers.len()), (3, 16));
}

#[test]
fn a_checkpoint_holds_the_boxes_of_all_ranks() {
    let limited = solver().max_boxes(30_000);
    let (running, stopped) = team(start(&limited, WELLS), helpers(3, WELLS), |mut leader| {
        let mut running = None;
        while leader.advance().unwrap().is_none() {
            running = Some(leader.checkpoint().unwrap());
        }
        (running.unwrap(), leader.finish().unwrap().0)
    });
    assert_eq!(stopped.status, Status::Limit(Limit::Boxes));
    assert!(stopped.counts.boxes < 31_000);
    assert_encloses_wells(&stopped);
    assert_solves_wells(&team(resume(&running), helpers(1, WELLS), to_the_end));
}

#[test]
fn finishing_early_brings_the_boxes_back() {
    let solution = team(start(&solver(), WELLS), helpers(3, WELLS), |mut leader| {
        while leader.progress().counts.boxes < 30_000 && leader.advance().unwrap().is_none() {}
        leader.finish().unwrap().0
    });
    assert_encloses_wells(&solution);
}

#[test]
fn a_limit_on_one_helper_stops_all() {
    let cancelled = solver().cancel_on(Arc::new(AtomicBool::new(true)));
    for (helper, limit) in
        [(cancelled, Limit::Interrupted), (solver().memory_limit(100), Limit::Memory)]
    {
        let solution = team(start(&solver(), WELLS), vec![start(&helper, WELLS)], to_the_end);
        assert_eq!(solution.status, Status::Limit(limit));
        assert_encloses_wells(&solution);
    }
}

#[test]
fn a_helper_with_another_problem_gives_no_answer() {
    let other = helpers(1, &WELLS.replace("w = 1.05", "w = 5"));
    assert!(team(start(&solver(), WELLS), other, |mut leader| leader.advance().is_err()));
}

/// A rank that dies once it has been given some boxes.
struct Mortal {
    channels: Channels,
    /// Each message of more bytes than this costs it a life.
    long: usize,
    lives: usize,
}

impl Transport for Mortal {
    fn rank(&self) -> usize {
        self.channels.rank()
    }

    fn size(&self) -> usize {
        self.channels.size()
    }

    fn send(&mut self, to: usize, message: &[u8]) -> io::Result<()> {
        self.channels.send(to, message)
    }

    fn receive(&mut self, from: usize, patience: Option<Duration>) -> io::Result<Vec<u8>> {
        let message = self.channels.receive(from, patience)?;
        self.lives -= usize::from(message.len() > self.long);
        if self.lives > 0 { Ok(message) } else { Err(io::ErrorKind::BrokenPipe.into()) }
    }
}

/// The last checkpoint of a team whose helper is a [`Mortal`]. The team must give no answer.
fn lose_a_rank<R: LongRun + 'static>(start: fn() -> R, long: usize, lives: usize) -> R::Checkpoint {
    let [mut first, second] = Channels::connect(2).try_into().unwrap();
    let mut second = Mortal { channels: second, long, lives };
    let helper = std::thread::spawn(move || serve(&mut second, start()));
    let mut leader = Leader::new(&mut first, start());
    let mut last = leader.checkpoint().unwrap();
    let error = loop {
        match leader.advance() {
            Ok(status) => assert!(status.is_none()),
            Err(error) => break error,
        }
        last = leader.checkpoint().unwrap();
    };
    assert!(matches!(error, Error::Lost { rank: 1, .. }) && helper.join().unwrap().is_err());
    assert!(leader.checkpoint().is_err() && leader.finish().is_err());
    last
}

#[test]
fn a_lost_rank_gives_no_answer_and_the_checkpoint_does() {
    let last = lose_a_rank(|| start(&solver(), WELLS), 1000, 2);
    assert_solves_wells(&team(resume(&last), Vec::new(), to_the_end));
}

#[test]
fn a_silent_rank_is_lost() {
    let [mut first, _silent] = Channels::connect(2).try_into().unwrap();
    let mut leader = Leader::new(&mut first, start(&solver(), WELLS)).patience(Duration::ZERO);
    assert!(matches!(leader.advance(), Err(Error::Lost { rank: 1, .. })));
}
