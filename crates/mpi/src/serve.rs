//! What each rank but the first does.

use crate::balance::Trade;
use crate::link::{COPY, GIVE_BACK, Link, STOP, WORK, Words};
use crate::{Error, Transport};
use infimum_checkpoint::LongRun;
use infimum_checkpoint::team::{Helper, Member};
use std::time::Duration;

/// Works for the [`Leader`](crate::Leader) on rank 0 until it has finished.
///
/// `run` is newly started, on the leader's problem with the leader's algorithm. Its threads,
/// memory limit and cancel flag count. Its tolerances and its limit on boxes do not.
pub fn serve(transport: &mut impl Transport, run: impl LongRun) -> Result<(), Error> {
    let size = transport.size() as u64;
    // The leader may work alone for any time.
    let (mut link, mut helper) = (Link::new(transport, None), run.help());
    loop {
        let body = match link.receive(0)? {
            ([WORK, slice, partner, give], plan) if partner < size => {
                helper.follow(&plan)?;
                let trade = Trade { partner: partner as usize, give: give as usize };
                link.trade(&mut helper, trade)?;
                helper.work(Duration::from_micros(slice))
            }
            ([COPY, ..], _) => helper.copy(),
            ([GIVE_BACK, ..], _) => helper.give_back(),
            ([STOP, ..], _) => return Ok(()),
            _ => return Err(Error::Garbled(0)),
        };
        let waiting = helper.waiting() as u64;
        let bytes = link.sent.bytes + (body.len() + size_of::<Words>()) as u64;
        link.send(0, [waiting, link.sent.messages + 1, bytes, 0], body)?;
    }
}
