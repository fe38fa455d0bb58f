//! Telling, without MPI, whether mpirun or a like launcher started this process.

/// How many processes the launcher started, if there is one.
pub fn ranks() -> Option<usize> {
    let number = |name: &str| std::env::var(name).ok()?.parse().ok();
    // Open MPI; MPICH, Intel MPI and Slurm with PMI-2; Slurm with PMIx.
    let with_pmix = || number("PMIX_RANK").and(number("SLURM_STEP_NUM_TASKS"));
    number("OMPI_COMM_WORLD_SIZE").or_else(|| number("PMI_SIZE")).or_else(with_pmix)
}

/// A launcher starts a process for each core. Otherwise it is 0, for a thread on each.
pub fn default_threads() -> usize {
    ranks().map_or(0, |_| 1)
}

#[cfg(not(feature = "mpi"))]
pub fn unsupported(ranks: usize) -> crate::command::failure::Failure {
    crate::command::failure::Failure::new(format!(
        "an MPI launcher started {ranks} processes, but this infimum was built without MPI, so \
         each would do the whole search. Install it with `--features mpi`, or pass --no-mpi to \
         run them separately"
    ))
}
