//! What all cores make in a second: Argon2id hashes, the ceiling for logins, or RS256 signatures,
//! the ceiling for refreshes.

use std::{
    error::Error,
    time::{Duration, Instant},
};

use argon2::{Algorithm, Argon2, Block, Params, Version};
use aws_lc_rs::{
    rand::SystemRandom,
    rsa::{KeyPair, KeySize},
    signature::RSA_PKCS1_SHA256,
};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const USAGE: &str = "usage: bare-hash hashes|signatures SECONDS";
/// About the header and claims of an ID token.
const MESSAGE_LENGTH: usize = 640;

fn per_second(run: Duration, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let (started, mut count) = (Instant::now(), 0.0);
    while started.elapsed() < run {
        work()?;
        count += 1.0;
    }
    Ok(count / started.elapsed().as_secs_f64())
}

fn hashes(run: Duration) -> Result<f64> {
    let params = Params::new(19 * 1024, 2, 1, None).map_err(|error| error.to_string())?;
    let mut memory = vec![Block::default(); params.block_count()];
    let argon2 = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
    let (password, salt) = (b"a password", b"sixteen byte salt");
    per_second(run, || {
        let hashed =
            argon2.hash_password_into_with_memory(password, salt, &mut [0; 32], &mut memory);
        hashed.map_err(|error| error.to_string().into())
    })
}

fn signatures(run: Duration, key: &KeyPair) -> Result<f64> {
    let (random, message) = (SystemRandom::new(), [b'e'; MESSAGE_LENGTH]);
    let mut signature = vec![0; key.public_modulus_len()];
    per_second(run, || Ok(key.sign(&RSA_PKCS1_SHA256, &random, &message, &mut signature)?))
}

fn on_every_core(rate: impl Fn() -> Result<f64> + Sync) -> Result<f64> {
    let cores = std::thread::available_parallelism()?.get();
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(&rate)).collect();
        let mut total = 0.0;
        for worker in workers {
            total += worker.join().map_err(|_| "a worker panicked")??;
        }
        Ok(total)
    })
}

fn main() -> Result<()> {
    let mut args = std::env::args().skip(1);
    let (work, seconds) = args.next().zip(args.next()).ok_or(USAGE)?;
    let run = Duration::from_secs(seconds.parse()?);
    let rate = match work.as_str() {
        "hashes" => on_every_core(|| hashes(run))?,
        "signatures" => {
            let key = KeyPair::generate(KeySize::Rsa2048)?;
            on_every_core(|| signatures(run, &key))?
        }
        _ => return Err(USAGE.into()),
    };
    println!("{rate:.1}");
    Ok(())
}
