//! Several machines, through MPI.

use std::fmt;
use std::sync::Arc;
use std::thread::JoinHandle;

use escalier_lift::cluster::mpi::{self, Membership};
use escalier_lift::cluster::{Channels, Coordinator};
use escalier_runtime::Context;

use crate::{Error, Options, Result};

/// The processes of an MPI job. Rank 0 computes, and the others take a share of the primes of its bases and solutions
/// over Q. Dropping it ends MPI, once every rank has done so. If it is dropped by a panic, it aborts them all.
///
/// ```no_run
/// use escalier::{Cluster, Family, Field, Options, Ring};
///
/// let cluster = Cluster::join(|warning| eprintln!("{warning}"))?;
/// if cluster.rank() > 0 {
///     return cluster.serve(&Options::new());
/// }
/// let ideal = Family::Cyclic.ideal(&Ring::numbered(8, Field::Rationals)?)?;
/// println!("{}", ideal.with_options(Options::new().cluster(&cluster)).groebner_basis()?);
/// # Ok::<(), escalier::Error>(())
/// ```
pub struct Cluster {
    rank: usize,
    neighbours: usize,
    coordinator: Option<Arc<Coordinator>>,
    /// The connection to rank 0, if this process is a worker.
    channels: Option<Channels>,
    transport: Option<JoinHandle<()>>,
}

impl Cluster {
    /// Starts MPI. At rank 0, `warn` is called when a rank meets its memory limit and the others take over its share.
    pub fn join(warn: impl Fn(&str) + Send + 'static) -> Result<Self> {
        let (Membership { rank, neighbours, transport }, channels) = mpi::join().map_err(Error::input)?;
        let (coordinator, channels) =
            if rank == 0 { (Some(Arc::new(Coordinator::new(channels, warn))), None) } else { (None, Some(channels)) };
        Ok(Self { rank, neighbours, coordinator, channels, transport: Some(transport) })
    }

    /// The number of this process, from 0.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// How many of the processes share this machine, with this one.
    pub fn neighbours(&self) -> usize {
        self.neighbours
    }

    /// Works for rank 0 until it drops its cluster. Only the threads and the memory limit of the options are used.
    pub fn serve(mut self, options: &Options) -> Result<()> {
        let channels = self.channels.take().ok_or_else(|| Error::input("rank 0 has no other to work for"))?;
        options.run(|engine| {
            let decoders = [
                escalier_engine::BasisPlan::decode,
                escalier_solve::RepresentationPlan::decode,
                escalier_solve::GridPlan::decode,
            ];
            engine.serve(channels, &decoders, &|| Context::default().with_limits(None, options.max_memory));
            Ok(())
        })
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            mpi::abort(mpi::PANICKED);
        }
        self.coordinator.as_ref().inspect(|coordinator| coordinator.dismiss());
        self.channels = None;
        drop(self.transport.take().map(JoinHandle::join));
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank).finish_non_exhaustive()
    }
}

impl Options {
    /// At rank 0, shares the primes of bases and of solutions over Q with the other ranks.
    pub fn cluster(self, cluster: &Cluster) -> Self {
        Self { coordinator: cluster.coordinator.clone(), ..self }
    }
}
