//! Sends requests over HTTP or HTTPS. Each waits on a thread of its own, so that several can be under way.

use crate::cli::terminal::{show_progress, tell};
use base64::prelude::{BASE64_STANDARD, Engine};
use futures_channel::oneshot;
use gasdim_collect::{Fault, HttpResponse, MAX_RESPONSE_BYTES, Transport};
use percent_encoding::percent_decode_str;
use std::io::Read;
use std::net::IpAddr;
use std::time::Duration;
use ureq::http::{HeaderMap, HeaderName, HeaderValue, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Error};

/// More than a run has under way, so that every connection is used again.
const IDLE_CONNECTIONS: usize = 16;
pub(super) const BAD_HEADER: &str =
    "--header needs a name, a colon and a value, as in \"X-Api-Key: abc\".";

pub(super) struct Http {
    agent: Agent,
    address: Uri,
    headers: HeaderMap,
}

impl Http {
    pub(super) fn new(
        address: &str,
        given_headers: &[(&str, &str)],
        timeout: Duration,
    ) -> Result<Self, String> {
        let is_http = |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https"));
        let address = address.parse().ok().filter(is_http);
        let address: Uri = address
            .ok_or("The node's address must be a URL that starts with http:// or https://.")?;

        // The system's certificates also cover a node behind a company's own authority.
        let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier);
        let mut config = Agent::config_builder()
            .tls_config(tls.build())
            .timeout_global(Some(timeout))
            .http_status_as_error(false)
            .max_redirects(0)
            .max_idle_connections(IDLE_CONNECTIONS)
            .max_idle_connections_per_host(IDLE_CONNECTIONS)
            .user_agent("gasdim");
        if is_this_machine(&address) {
            config = config.proxy(None);
        }
        let headers = headers(&address, given_headers).ok_or(BAD_HEADER)?;
        Ok(Self { agent: config.build().into(), address, headers })
    }
}

/// A header that is given takes the place of one of gasdim's own.
fn headers(address: &Uri, given: &[(&str, &str)]) -> Option<HeaderMap> {
    let authorization = authorization(address);
    let mut all = vec![("Content-Type", "application/json")];
    all.extend(authorization.as_deref().map(|value| ("Authorization", value)));
    let mut headers = HeaderMap::new();
    for (name, value) in all.iter().chain(given) {
        headers.insert(name.parse::<HeaderName>().ok()?, value.parse::<HeaderValue>().ok()?);
    }
    Some(headers)
}

/// ureq would send a password with its percent signs, as the address spells it.
fn authorization(address: &Uri) -> Option<String> {
    let (user, _) = address.authority()?.as_str().rsplit_once('@')?;
    let mut credentials: Vec<u8> = percent_decode_str(user).collect();
    if !user.contains(':') {
        credentials.push(b':');
    }
    Some(format!("Basic {}", BASE64_STANDARD.encode(credentials)))
}

fn is_this_machine(address: &Uri) -> bool {
    let host = address.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

async fn on_a_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, receiver) = oneshot::channel();
    std::thread::spawn(move || _ = sender.send(work()));
    receiver.await.ok()
}

impl Transport for Http {
    async fn post(&self, body: String) -> Result<HttpResponse, Fault> {
        let agent = self.agent.clone();
        let address = self.address.clone();
        let headers = self.headers.clone();
        let response = on_a_thread(move || post(&agent, address, headers, body)).await;
        response.unwrap_or(Err(Fault::Unreachable("the HTTP client failed".into())))
    }

    async fn pause(&self, length: Duration) {
        on_a_thread(move || std::thread::sleep(length)).await;
    }

    fn tell(&self, news: &str) {
        show_progress("");
        tell("gasdim", news);
    }
}

fn post(
    agent: &Agent,
    address: Uri,
    headers: HeaderMap,
    body: String,
) -> Result<HttpResponse, Fault> {
    let mut request = agent.post(&address);
    for (name, value) in &headers {
        request = request.header(name, value);
    }
    let response = request.send(body).map_err(fault)?;
    let status = response.status().as_u16();
    let seconds =
        response.headers().get("retry-after").and_then(|value| value.to_str().ok()?.parse().ok());

    // The limit is on the unpacked bytes, which is what takes memory.
    let mut body = Vec::new();
    let mut reader = response.into_body().into_reader().take(MAX_RESPONSE_BYTES + 1);
    reader.read_to_end(&mut body).map_err(|error| fault(error.into()))?;
    if body.len() as u64 > MAX_RESPONSE_BYTES {
        return Err(Fault::TooLarge);
    }
    Ok(HttpResponse { status, retry_after: seconds.map(Duration::from_secs), body })
}

fn fault(error: Error) -> Fault {
    match error {
        Error::Timeout(_) => Fault::TimedOut,
        Error::Io(error) => Fault::Unreachable(error.to_string()),
        error => Fault::Unreachable(error.to_string()),
    }
}
