//! The post, carried by MPI. One thread makes every call, and it sleeps between them where MPI itself would spin.

use std::collections::HashMap;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use escalier_cluster::Post;
use mpi::Threading;
use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};

const IDLE_PAUSE: Duration = Duration::from_millis(1);
const SENDING_PAUSE: Duration = Duration::from_micros(50);

/// MPI counts bytes in an `int`, so a message goes in parts. All but the last have the tag `MORE`.
const PART_BYTES: usize = 1 << 26;
const LAST: i32 = 0;
const MORE: i32 = 1;

/// This process's place among the others.
pub struct Place {
    /// Its rank.
    pub rank: usize,
    /// The processes on its machine, with itself.
    pub neighbours: usize,
    /// It ends once every rank has dropped its outbox. The process must wait for that before it exits.
    pub carrier: JoinHandle<()>,
}

/// Starts MPI, which a process can do once.
pub fn join() -> Option<(Place, Post)> {
    let ((outbox, outgoing), (incoming, inbox), (started, start)) = (mpsc::channel(), mpsc::channel(), mpsc::channel());
    let carrier = thread::spawn(move || {
        let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else { return };
        let world = universe.world();
        let neighbours = world.split_shared(world.rank()).size();
        let _ = started.send([world.rank(), world.size(), neighbours].map(|count| count as usize));
        Carrier { world: &world, incoming, parts: HashMap::new() }.carry(&outgoing);
    });
    let [rank, ranks, neighbours] = start.recv().ok()?;
    Some((Place { rank, neighbours, carrier }, Post { ranks, outbox, inbox }))
}

struct Carrier<'a> {
    world: &'a SimpleCommunicator,
    incoming: Sender<(usize, Vec<u8>)>,
    /// What has come of each rank's message.
    parts: HashMap<usize, Vec<u8>>,
}

impl Carrier<'_> {
    fn carry(mut self, outgoing: &Receiver<(usize, Vec<u8>)>) {
        let world = self.world;
        loop {
            match outgoing.recv_timeout(IDLE_PAUSE) {
                Ok((rank, bytes)) => {
                    let (to, mut parts) = (world.process_at_rank(rank as i32), bytes.chunks(PART_BYTES).peekable());
                    while let Some(part) = parts.next() {
                        let tag = if parts.peek().is_some() { MORE } else { LAST };
                        request::scope(|scope| {
                            self.wait(to.immediate_synchronous_send_with_tag(scope, part, tag), SENDING_PAUSE)
                        });
                    }
                }
                Err(RecvTimeoutError::Timeout) => self.receive(),
                // A send ends only when it is received, so none is under way once all have come this far.
                Err(RecvTimeoutError::Disconnected) => return self.wait(world.immediate_barrier(), IDLE_PAUSE),
            }
        }
    }

    /// It goes on receiving, or two ranks that send to each other would wait for ever.
    fn wait<'a, D: ?Sized, S: Scope<'a>>(&mut self, mut request: Request<'a, D, S>, pause: Duration) {
        while let Err(pending) = request.test() {
            request = pending;
            self.receive();
            thread::sleep(pause);
        }
    }

    fn receive(&mut self) {
        // A probe that finds nothing may still have fetched a message, so it takes two to know.
        let probe = || self.world.any_process().immediate_matched_probe();
        while let Some((message, status)) = probe().or_else(probe) {
            let (rank, mut part) =
                (status.source_rank() as usize, vec![0u8; status.count(u8::equivalent_datatype()) as usize]);
            message.matched_receive_into(&mut part[..]);
            self.parts.entry(rank).or_default().append(&mut part);
            if status.tag() == LAST {
                let _ = self.incoming.send((rank, self.parts.remove(&rank).unwrap_or_default()));
            }
        }
    }
}
