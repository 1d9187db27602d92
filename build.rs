//! On Linux, links the C++ library that CaDiCaL needs into the command, if the compiler has an archive of it.
//! Loading the shared one takes about a quarter of the time of a small run.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_archive() {
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

/// A folder that holds the archive alone, since the linker prefers a shared library beside it.
fn folder_with_archive() -> Option<PathBuf> {
    let target = env::var("TARGET").ok()?;
    if !target.ends_with("-linux-gnu") || env::var("HOST").ok()? != target {
        return None;
    }
    let compiler = env::var_os("CXX").unwrap_or("c++".into());
    let answer = Command::new(compiler).arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let (archive, folder) = (String::from_utf8(answer.stdout).ok()?, PathBuf::from(env::var_os("OUT_DIR")?));
    fs::write(folder.join(ARCHIVE), fs::read(archive.trim()).ok()?).ok()?;
    Some(folder)
}
