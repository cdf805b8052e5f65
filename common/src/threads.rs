//! Whether and where to use rayon's threads.

use std::process;
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::meter::Meter;
use crate::{Cancel, LimitError, Limits};

/// The threads of rayon's current pool, or 1 if the pool must not be used.
///
/// A child of `fork`, as Python's `multiprocessing` makes, has its parent's pool and none of its
/// threads, so a job that it gave to the pool would wait for ever. A child is known by not being the
/// first process to ask, which is enough where only this library uses the pool, as in Python.
pub fn available_threads() -> usize {
    static OWNER: OnceLock<u32> = OnceLock::new();
    let is_forked = cfg!(unix) && *OWNER.get_or_init(process::id) != process::id();
    if is_forked { 1 } else { rayon::current_num_threads() }
}

/// Does a job of many parallel steps, one after another.
///
/// From within the pool, no thread has to be woken between two steps. But an interrupt is heard only
/// on the caller's thread, so under `limits` that have one the job stays there.
pub fn in_steps<T: Send>(limits: &Limits, job: impl FnOnce() -> T + Send) -> T {
    if limits.has_interrupt() { job() } else { rayon::scope(|_| job()) }
}

/// Does `job` for all items at once, and counts the steps of all on `meter`.
///
/// The jobs should be equally long. The first runs on the caller's thread, where it hears an interrupt
/// and passes it on to the others.
pub(crate) fn side_by_side<I: Sync, T: Send>(
    items: &[I],
    meter: &mut Meter,
    job: impl Fn(&I, &mut Meter) -> Result<T, LimitError> + Sync,
) -> Result<Vec<T>, LimitError> {
    let Some((first, others @ [_, ..])) = items.split_first() else {
        return items.iter().map(|item| job(item, meter)).collect();
    };
    let relay = Cancel::new();
    let forked = meter.for_other_threads(&relay);
    let on_fork = |item| {
        let mut fork = forked.clone();
        Ok((job(item, &mut fork)?, (fork.steps() - forked.steps()) as usize))
    };
    let mut theirs: Result<Vec<_>, LimitError> = Ok(Vec::new());
    let ours = rayon::in_place_scope(|scope| {
        scope.spawn(|_| theirs = others.par_iter().map(on_fork).collect());
        job(first, meter).inspect_err(|_| relay.cancel())
    });
    let mut results = vec![ours?];
    for (result, steps) in theirs? {
        meter.spend(steps, || 0)?;
        results.push(result);
    }
    Ok(results)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn jobs_side_by_side_keep_their_order_and_add_up_their_steps() {
        let mut meter = Meter::new(&Limits::new());
        let job = |&steps: &usize, meter: &mut Meter| meter.spend(steps, || 0).map(|()| steps);
        assert_eq!(side_by_side(&[1, 20, 300], &mut meter, job), Ok(vec![1, 20, 300]));
        assert_eq!(side_by_side(&[4000], &mut meter, job), Ok(vec![4000]));
        assert_eq!(meter.steps(), 4321);
    }

    #[test]
    fn an_interrupt_stops_the_jobs_on_threads_that_cannot_hear_it() {
        thread_local!(static IS_CALLER: Cell<bool> = const { Cell::new(false) });
        IS_CALLER.set(true);
        let mut meter = Meter::new(&Limits::new().with_interrupt(|| IS_CALLER.get()));
        let ends = Mutex::new(Vec::new());
        let endless = |(): &(), meter: &mut Meter| {
            let end = std::iter::repeat(1).try_for_each(|steps| meter.spend(steps, || 0));
            ends.lock().unwrap().push(end);
            end
        };
        assert_eq!(side_by_side(&[(); 2], &mut meter, endless), Err(LimitError::Cancelled));
        assert_eq!(*ends.lock().unwrap(), [Err(LimitError::Cancelled); 2]);
    }
}
