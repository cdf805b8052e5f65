//! What the operating system allows this process.

use std::fs;

/// The bytes that the process may map, if `ulimit -v` or `ulimit -d` bounds them.
pub(crate) fn address_space() -> Option<u64> {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current).min()
    }
    #[cfg(not(all(unix, not(target_os = "openbsd"))))]
    None
}

/// Makes the process end with `status` if an allocation fails under `ulimit`, where Rust would
/// print the size that it wanted and abort. This is for memory that no limit counts, such as a
/// grammar's.
pub(crate) fn exit_when_out_of_memory(status: u8) {
    #[cfg(unix)]
    if address_space().is_some() {
        use signal_hook::{consts::SIGABRT, flag::register_conditional_shutdown};
        // If this fails, an abort stays an abort.
        let _ =
            register_conditional_shutdown(SIGABRT, status.into(), std::sync::Arc::new(true.into()));
    }
    #[cfg(not(unix))]
    let _ = status;
}

/// The memory of the machine, or of the container if that is less.
pub(crate) fn physical_memory() -> Option<u64> {
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .into_iter()
        .filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok());
    container.chain(installed_memory()).min()
}

fn installed_memory() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        let info = rustix::system::sysinfo();
        u64::try_from(u128::from(info.totalram) * u128::from(info.mem_unit)).ok()
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// Whether standard output is known to go to a regular file.
pub(crate) fn stdout_is_file() -> bool {
    #[cfg(unix)]
    {
        use rustix::fs::{FileType, fstat};
        fstat(std::io::stdout()).is_ok_and(|it| FileType::from_raw_mode(it.st_mode).is_file())
    }
    #[cfg(not(unix))]
    false
}
