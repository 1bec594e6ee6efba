//! Lists the migrations and joins the browser module.
//!
//! With the `bundle` feature, it also builds the wasm and packs it, the styles and `public/` into a
//! table that the server embeds. cargo-leptos turns the feature off and does this work its own way.

use std::{env, fs, io, path::PathBuf};

const BROWSER_MODULE: &str = "gapura-firebase.js";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("migrations.rs"), migration_table()?)?;
    fs::write(out.join(BROWSER_MODULE), join_browser_module()?)?;
    #[cfg(feature = "bundle")]
    bundle::run(&out)?;
    Ok(())
}

/// sqlx's `migrate!` would do this, but it builds sqlx, TLS and SQLite a second time.
fn migration_table() -> Result<String, Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=migrations");
    let mut rows = String::new();
    for file in fs::read_dir("migrations")? {
        let file = file?.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(".sql") else { continue };
        let (version, words) = name.split_once('_').ok_or("a migration has no number")?;
        let (version, description) = (version.parse::<i64>()?, words.replace('_', " "));
        let sql =
            format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/migrations/{file}\"))");
        rows += &format!("({version}, {description:?}, {sql}),\n");
    }
    Ok(format!("[\n{rows}]"))
}

/// The npm package's parts as one file, which a page can load with no bundler. Their top-level names
/// all differ, so the imports between them can go.
fn join_browser_module() -> io::Result<String> {
    let (index, folder) = ("clients/js/index.js", "clients/js/browser");
    println!("cargo::rerun-if-changed={index}\ncargo::rerun-if-changed={folder}");
    let index = fs::read_to_string(index)?;
    let (header, exports) = index.split_at(index.find("\nexport ").unwrap_or_default());
    let mut parts =
        fs::read_dir(folder)?.map(|file| Ok(file?.path())).collect::<io::Result<Vec<_>>>()?;
    parts.sort();
    let (mut joined, mut in_import) = (header.to_owned(), false);
    for part in parts {
        for line in fs::read_to_string(part)?.split_inclusive('\n') {
            in_import |= line.starts_with("import ");
            if !in_import {
                joined += line.strip_prefix("export ").unwrap_or(line);
            }
            in_import &= !line.contains(';');
        }
    }
    for statement in exports.split(';').filter_map(|statement| statement.split_once(" from ")) {
        joined += &format!("{};", statement.0);
    }
    Ok(joined + "\n")
}

#[cfg(feature = "bundle")]
mod bundle {
    use std::{
        env,
        error::Error,
        fmt::Write as _,
        fs,
        hash::{DefaultHasher, Hash, Hasher},
        io::Write as _,
        path::{Path, PathBuf},
        process::Command,
    };

    use super::BROWSER_MODULE;

    type Result<T> = std::result::Result<T, Box<dyn Error>>;

    const WASM_TARGET: &str = "wasm32-unknown-unknown";
    const INPUTS: &[&str] =
        &["Cargo.toml", "Cargo.lock", "public", "style", "src/lib.rs", "src/ui/islands"];

    pub fn run(out: &Path) -> Result<()> {
        for input in INPUTS {
            println!("cargo::rerun-if-changed={input}");
        }
        let site = out.join("site");
        if site.exists() {
            fs::remove_dir_all(&site)?;
        }
        wasm_bindgen_cli_support::Bindgen::new()
            .input_path(build_wasm(out)?)
            .web(true)?
            .typescript(false)
            .omit_default_module_path(false)
            .remove_name_section(true)
            .remove_producers_section(true)
            .generate(&site)?;
        fs::copy("style/main.css", site.join("gapura.css"))?;
        fs::copy(out.join(BROWSER_MODULE), site.join(BROWSER_MODULE))?;
        for file in fs::read_dir("public")? {
            let file = file?;
            fs::copy(file.path(), site.join(file.file_name()))?;
        }
        Ok(fs::write(out.join("assets.rs"), asset_table(&site)?)?)
    }

    fn build_wasm(out: &Path) -> Result<PathBuf> {
        // The outer cargo holds the lock on the usual target directory.
        let target_dir =
            env::var_os("BUNDLE_TARGET_DIR").map_or_else(|| out.join("wasm"), PathBuf::from);
        let status = Command::new(env::var("CARGO")?)
            // Cargo leaves link-time optimisation out when it also has to write an rlib.
            .args(["rustc", "--lib", "--crate-type=cdylib", "--profile=wasm-release"])
            .args(["--no-default-features", "--features=hydrate", "--target", WASM_TARGET])
            .arg("--target-dir")
            .arg(&target_dir)
            .env_remove("CARGO_ENCODED_RUSTFLAGS")
            .env_remove("RUSTFLAGS")
            .env_remove("RUSTC_WORKSPACE_WRAPPER")
            .status()?;
        if !status.success() {
            return Err(
                format!("the wasm did not build; try `rustup target add {WASM_TARGET}`").into()
            );
        }
        Ok(target_dir.join(WASM_TARGET).join("wasm-release/gapura.wasm"))
    }

    fn asset_table(site: &Path) -> Result<String> {
        let mut names = Vec::new();
        for file in fs::read_dir(site)? {
            names.push(file?.file_name().to_string_lossy().into_owned());
        }
        names.sort();

        let mut version = DefaultHasher::new();
        let mut rows = String::new();
        for name in names {
            let plain = site.join(&name);
            let bytes = fs::read(&plain)?;
            bytes.hash(&mut version);

            let brotli = site.join(format!("{name}.br"));
            brotli::CompressorWriter::new(fs::File::create(&brotli)?, 4096, 11, 22)
                .write_all(&bytes)?;
            let gzip = site.join(format!("{name}.gz"));
            flate2::write::GzEncoder::new(fs::File::create(&gzip)?, flate2::Compression::best())
                .write_all(&bytes)?;
            writeln!(
                rows,
                "Asset {{ name: {name:?}, plain: include_bytes!({plain:?}), \
                 brotli: include_bytes!({brotli:?}), gzip: include_bytes!({gzip:?}) }},"
            )?;
        }
        Ok(format!(
            "pub const DIRECTORY: &str = \"pkg/{:016x}\";\nstatic ASSETS: &[Asset] = &[\n{rows}];\n",
            version.finish()
        ))
    }
}
