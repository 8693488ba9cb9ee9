//! Prints the C header that cbindgen makes of src/capi. Run it from the top of the repository.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/capi/mod.rs")
        .generate()?
        .write(std::io::stdout());
    Ok(())
}
