//! The `mathpress` command.

use mathpress::cli;

/// A paper is many small allocations in a short life. This takes them from huge pages, which spares most page faults.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// At a normal exit mimalloc hands its pages back piece by piece, which is slower than leaving them to the system.
#[cfg(feature = "mimalloc")]
fn main() {
    signal_hook::low_level::exit(cli::run().into())
}

#[cfg(not(feature = "mimalloc"))]
fn main() -> std::process::ExitCode {
    cli::run().into()
}
