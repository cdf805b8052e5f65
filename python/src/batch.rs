//! Many inputs on all cores.
//!
//! The threads live for one batch. A pool's would not survive a `fork`, which Python's
//! `multiprocessing` does.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;

use spinney::{Cancel, Parser};

use crate::interrupt::{INTERVAL, should_stop_now};

/// The result of `job` for each text, in order. After a signal, some are missing.
pub(crate) fn map<T: Send>(
    parser: &Parser,
    texts: &[&str],
    threads: Option<NonZeroUsize>,
    job: impl Fn(&Parser, &str) -> T + Sync,
) -> std::io::Result<Vec<T>> {
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let (cancel, next) = (Cancel::new(), AtomicUsize::new(0));
    let parser = parser.clone().with_limits(parser.limits().clone().with_cancel(cancel.clone()));
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let indices = indices.take_while(|&it| it < texts.len() && !parser.limits().is_cancelled());
        Vec::from_iter(indices.map(|index| (index, job(&parser, texts[index]))))
    };
    let mut results = Vec::with_capacity(texts.len());
    thread::scope(|scope| {
        let (sender, receiver) = channel();
        for sender in std::iter::repeat_n(sender, threads.min(texts.len())) {
            let spawned =
                thread::Builder::new().spawn_scoped(scope, move || sender.send(work()).is_ok());
            spawned.inspect_err(|_| cancel.cancel())?;
        }
        // Only this thread can hear of a signal, so it does no parsing.
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(part) => results.extend(part),
                Err(RecvTimeoutError::Timeout) if should_stop_now() => cancel.cancel(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return std::io::Result::Ok(()),
            }
        }
    })?;
    results.sort_unstable_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
