//! `gapura serve`

use std::{net::SocketAddr, time::Duration};

use tokio::net::{TcpListener, TcpSocket};

use super::Outcome;
use crate::{
    server,
    settings::{SettingError, Settings},
};

pub async fn run(settings: Settings) -> Outcome {
    super::logging::for_server(&settings);
    let stop = stop_signal()?;
    let listener = listen("ADDR", settings.addr)?;
    let metrics_listener =
        settings.site.metrics_addr.map(|address| listen("METRICS_ADDR", address)).transpose()?;
    let auth = super::open_to_serve(settings.clone()).await?;
    if let Some(listener) = metrics_listener {
        tokio::spawn(server::serve(
            listener,
            server::monitor::router(auth.upkeep.clone())?.into(),
            std::future::pending(),
        ));
    }
    if settings.providers.is_empty() {
        tracing::info!(
            "Google sign-in is off; set GAPURA_GOOGLE_CLIENT_ID and GAPURA_GOOGLE_CLIENT_SECRET to turn it on"
        );
    }
    let ready = format!("Gapura is ready: open {}", settings.site.public_url);
    if settings.json_logs {
        tracing::info!("{ready}")
    } else {
        println!("{ready}")
    }

    tokio::select! {
        () = server::serve(listener, server::Routes::of(&auth), stop) => {}
        () = auth.upkeep.work_in_background() => {}
    }
    _ = tokio::time::timeout(Duration::from_secs(3), auth.upkeep.close()).await;
    tracing::info!("stopped");
    Ok(())
}

pub(super) fn listen(
    setting: &'static str,
    address: SocketAddr,
) -> Result<TcpListener, SettingError> {
    let bind = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        #[cfg(unix)]
        socket.set_reuseaddr(true)?;
        socket.bind(address)?;
        socket.listen(4096)
    };
    bind()
        .map_err(|cause| SettingError::new(setting, format!("cannot listen on {address}: {cause}; choose a free port on an address of this machine")))
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}
