//! Accepting connections. axum's own loop has no timeout for slow headers.

use std::{
    convert::Infallible,
    io,
    pin::{Pin, pin},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::{body::Body, http::Request};
use futures_util::FutureExt;
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
};
use tokio::{
    io::{AsyncRead, ReadBuf},
    net::{TcpListener, tcp::OwnedReadHalf},
    time::{Instant, Sleep, sleep_until},
};

use super::Routes;

/// From a request's first byte, or from the start of a new connection.
const HEADER_TIMEOUT: Duration = Duration::from_secs(10);
/// Longer than the minute for which load balancers keep theirs.
const IDLE_TIMEOUT: Duration = Duration::from_secs(75);
const MAX_HEAD_BYTES: usize = 64 * 1024;
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

/// Serves until `stop`, then lets the requests under way finish.
pub async fn serve(listener: TcpListener, routes: Routes, stop: impl Future<Output = ()>) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE_TIMEOUT).max_buf_size(MAX_HEAD_BYTES);
    let connections = GracefulShutdown::new();
    let mut stop = pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let (stream, peer) = match accepted {
            Ok(accepted) => accepted,
            Err(cause) => {
                // Mostly a lack of file descriptors, which time mends.
                tracing::warn!(%cause, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        _ = stream.set_nodelay(true);
        let (reader, writer) = stream.into_split();
        let phase = Mutex::new(Phase::Head(Instant::now()));
        let connection = Arc::new(Connection { routes: routes.clone(), phase });
        let reader = HeadTimer { reader, connection: Arc::clone(&connection), timer: None };
        let service = service_fn(move |request: Request<Incoming>| {
            *connection.phase() = Phase::Answering;
            let connection = Arc::clone(&connection);
            async move {
                let response = connection.routes.answer(peer, request.map(Body::new)).await;
                *connection.phase() = Phase::Idle;
                Ok::<_, Infallible>(response)
            }
        });
        let stream = TokioIo::new(tokio::io::join(reader, writer));
        tokio::spawn(connections.watch(http.serve_connection(stream, service)));
    }
    drop(listener);
    _ = tokio::time::timeout(STOP_TIMEOUT, connections.shutdown()).await;
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    /// With the time at which it began.
    Head(Instant),
    Answering,
}

struct Connection {
    routes: Routes,
    phase: Mutex<Phase>,
}

impl Connection {
    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// hyper has one timeout for an idle connection and for slow headers. This is the second.
struct HeadTimer {
    reader: OwnedReadHalf,
    connection: Arc<Connection>,
    timer: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for HeadTimer {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        let read = Pin::new(&mut this.reader).poll_read(context, buffer);
        let mut phase = this.connection.phase();
        match *phase {
            Phase::Idle if read.is_ready() => {
                (*phase, this.timer) = (Phase::Head(Instant::now()), None)
            }
            Phase::Head(began) if read.is_pending() => {
                let timer =
                    this.timer.get_or_insert_with(|| Box::pin(sleep_until(began + HEADER_TIMEOUT)));
                ready!(timer.poll_unpin(context));
                return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
            }
            _ => {}
        }
        read
    }
}
