//! The `mathpress` command. It is a user of the library like any other.

mod cli;

/// A paper is many small allocations in a short life. This takes them from huge pages, which spares most page faults.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
