//! Work on a thread of its own, for the sake of its stack or of a second core.

use std::thread;

/// Runs `aside` on a new thread with so much stack, while this one runs `here`. If the system grants no thread, it runs
/// afterwards on this one.
pub fn side_by_side<A: Send, B>(
    stack_bytes: usize,
    mut aside: impl FnMut() -> A + Send,
    here: impl FnOnce() -> B,
) -> (A, B) {
    let (other, own) = thread::scope(|scope| {
        let (other, own) = (thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, &mut aside), here());
        (other.map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))), own)
    });
    (other.unwrap_or_else(|_| aside()), own)
}
