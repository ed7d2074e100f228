//! Turns a decoder's panic into an error. Other crates' decoders are not all proof against damaged files.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder, and gives `None` if it panics. That panic prints nothing, and is logged as a debug message.
pub(crate) fn caught<T>(decode: impl FnOnce() -> T) -> Option<T> {
    wrap_hook();
    let was_decoding = IS_DECODING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(was_decoding);
    result.ok()
}

/// Puts a filter in front of the program's panic hook, which goes on hearing of all panics but the decoders'.
fn wrap_hook() {
    static WRAPPED: Once = Once::new();
    // Where a panic aborts, nothing is caught, and the hook's message is all that the user gets.
    if !cfg!(panic = "unwind") || std::thread::panicking() {
        return;
    }
    WRAPPED.call_once(|| {
        let programs_hook = panic::take_hook();
        panic::set_hook(Box::new(move |report| {
            if IS_DECODING.get() { log::debug!("a decoder {report}") } else { programs_hook(report) }
        }));
    });
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// The hook belongs to the whole process, so the test runs itself again in a process of its own.
    #[test]
    fn a_programs_hook_hears_of_every_panic_but_a_decoders() {
        const IS_ALONE: &str = "CORRIE_TEST_IS_ALONE";
        if std::env::var_os(IS_ALONE).is_some() {
            panic::set_hook(Box::new(|report| eprintln!("heard {}", report.payload_as_str().unwrap())));
            assert_eq!(caught(|| caught(|| 7)), Some(Some(7)));
            assert_eq!(caught::<()>(|| panic!("the decoder")), None);
            assert!(panic::catch_unwind(|| panic!("the program")).is_err());
            return;
        }
        let mut alone = Command::new(std::env::current_exe().unwrap());
        alone.args(["a_programs_hook_hears", "--nocapture"]).env(IS_ALONE, "1");
        let output = alone.output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr).trim(), "heard the program");
        assert!(output.status.success());
    }
}
