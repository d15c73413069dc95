fn main() -> std::process::ExitCode {
    quadrel::cli::main()
}
