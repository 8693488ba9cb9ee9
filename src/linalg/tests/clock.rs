//! Timing that other work on the machine does not disturb.

use crate::linalg::Poll;

/// The most processor time that this thread spends in `task` without a poll, in seconds.
pub fn longest_silence(task: impl FnOnce(Poll)) -> f64 {
    let (mut last, mut longest) = (thread_seconds(), 0.0_f64);
    let mut poll = || {
        let now = thread_seconds();
        longest = longest.max(now - std::mem::replace(&mut last, now));
        Ok(())
    };
    task(&mut poll);
    longest.max(thread_seconds() - last)
}

/// Fields 14 and 15 of Linux's record are the user and system time, in hundredths of a second.
fn thread_seconds() -> f64 {
    let record = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
    let after_name = record.rsplit_once(") ").unwrap().1;
    after_name.split(' ').skip(11).take(2).map(|it| it.parse::<f64>().unwrap() / 100.0).sum()
}
