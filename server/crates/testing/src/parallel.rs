//! Threads with room for deep recursion, and results that do not depend on how many there are.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// The front end and the encoder recurse as deeply as the user's program nests.
const STACK_BYTES: usize = 256 << 20;

pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, T>> {
    Builder::new()
        .stack_size(STACK_BYTES)
        .spawn_scoped(scope, work)
}

pub fn map<T: Sync, R: Send>(threads: usize, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_within(threads, items, u64::MAX, |item| (work(item), 0))
}

/// Maps the items in order, up to the one with which their costs together reach `budget`.
pub fn map_within<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    budget: u64,
    work: impl Fn(&T) -> (R, u64) + Sync,
) -> Vec<R> {
    let (next, spent) = (AtomicUsize::new(0), AtomicU64::new(0));
    let take_turns = || {
        let mut done = Vec::new();
        while spent.load(Ordering::Relaxed) < budget {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some((result, cost)) = items.get(index).map(&work) else {
                break;
            };
            spent.fetch_add(cost, Ordering::Relaxed);
            done.push((index, result, cost));
        }
        done
    };
    let mut done = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads.min(items.len()))
            .filter_map(|_| spawn(scope, take_turns).ok())
            .collect();
        let mut done = take_turns();
        for helper in helpers {
            done.extend(
                helper
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        done
    });
    done.sort_by_key(|&(index, ..)| index);
    // Other threads may have run ahead; what one thread would not have reached is dropped.
    let mut before = 0;
    done.into_iter()
        .take_while(|&(_, _, cost)| {
            before += cost;
            before - cost < budget
        })
        .map(|(_, result, _)| result)
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_budget_cuts_at_the_same_item_on_any_number_of_threads() {
        let items: Vec<u64> = (1..200).collect();
        for threads in 1..5 {
            assert_eq!(
                super::map_within(threads, &items, 10, |&n| (n, n)),
                [1, 2, 3, 4]
            );
        }
    }
}
