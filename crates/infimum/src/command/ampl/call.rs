//! The command line of an AMPL solver: `infimum [-s] STUB [-AMPL] [NAME=VALUE]...`, `-v` and `-=`.

use std::ffi::OsString;

/// `-AMPL` and `-s` ask for the `.sol` file, which is always written. `-e` asks that options are
/// not echoed, and they never are.
const FLAGS: [&str; 3] = ["-AMPL", "-s", "-e"];

/// The stub, and then the options.
pub fn words(args: &[OsString]) -> impl Iterator<Item = &OsString> {
    args.iter().filter(|arg| !FLAGS.iter().any(|flag| arg == flag))
}

/// The protocol has no subcommand, and its flags have one hyphen. A subcommand's name is a stub
/// only beside `-AMPL`.
pub fn is_call(args: &[OsString], interface: impl FnOnce() -> clap::Command) -> bool {
    if args == ["-v"] || args == ["-="] || args.iter().any(|arg| arg == "-AMPL") {
        return true;
    }
    words(args).next().is_some_and(|stub| {
        let (model, _) = super::paths(stub);
        let looks_like_stub = model.exists() || model == *stub || *stub != args[0];
        looks_like_stub && stub != "help" && interface().find_subcommand(stub).is_none()
    })
}

/// A line for each option, with the help of the flag of `solve` that it stands for.
pub fn list_options(names: &[&str]) -> String {
    let interface = crate::command::interface();
    let flags = || interface.find_subcommand("solve").into_iter().flat_map(|s| s.get_arguments());
    let width = names.iter().map(|name| name.len()).max().unwrap_or(0);
    let line = |name: &&str| {
        let flag = flags().find(|flag| flag.get_long() == Some(&name.replace('_', "-")));
        let help = flag.and_then(clap::Arg::get_help).map(ToString::to_string);
        format!("{name:width$}  {}\n", help.as_deref().unwrap_or("Accepted, with no effect"))
    };
    names.iter().map(line).collect()
}
