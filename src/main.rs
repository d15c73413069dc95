fn main() -> std::process::ExitCode {
    // Mesa asks a Wayland compositor which GPU is the default, and libwayland prints "error: …" if this
    // variable names no folder, as in most CI. With a path that holds no socket, the question fails quietly.
    let runtime_folder = std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default();
    if cfg!(target_os = "linux") && !std::path::Path::new(&runtime_folder).is_absolute() {
        // SAFETY: no other thread has been started, so none can be reading the environment.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/dev/null") };
    }
    quadrel::cli::main()
}
