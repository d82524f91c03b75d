//! The worker of the page that collects a log. site/collect-worker.js calls it, and makes its requests.
//!
//! It stands apart from the library, since every program that links an export keeps it.

use gasdim_collect::{Failure, head, plan, run};
use gasdim_collect::{
    Fault, HttpResponse, Job, MAX_RESPONSE_BYTES, Node, Progress, TIMEOUT_SECONDS, Transport,
};
use std::time::Duration;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// The `Host` of site/collect-worker.js.
    pub type Host;
    type Response;

    #[wasm_bindgen(method, catch)]
    async fn post(
        host: &Host,
        body: &str,
        seconds: f64,
        max_bytes: f64,
    ) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method)]
    async fn pause(host: &Host, milliseconds: f64);
    #[wasm_bindgen(method)]
    fn keep(host: &Host, rows: &str, progress: &str);
    #[wasm_bindgen(method)]
    fn tell(host: &Host, news: &str);
    #[wasm_bindgen(method)]
    fn finish(host: &Host, head: &str);
    #[wasm_bindgen(method)]
    fn fail(host: &Host, message: &str, is_unreachable: bool);

    #[wasm_bindgen(method, getter)]
    fn status(response: &Response) -> u16;
    #[wasm_bindgen(method, getter, js_name = retryAfter)]
    fn retry_after(response: &Response) -> f64;
    #[wasm_bindgen(method, getter)]
    fn body(response: &Response) -> Vec<u8>;
}

struct Browser<'a>(&'a Host);

impl Transport for Browser<'_> {
    async fn post(&self, body: String) -> Result<HttpResponse, Fault> {
        let response = self.0.post(&body, TIMEOUT_SECONDS as f64, MAX_RESPONSE_BYTES as f64).await;
        let response: Response = response.map_err(fault)?.unchecked_into();
        let retry_after = Duration::try_from_secs_f64(response.retry_after()).ok();
        Ok(HttpResponse { status: response.status(), retry_after, body: response.body() })
    }

    async fn pause(&self, length: Duration) {
        self.0.pause(length.as_millis() as f64).await;
    }

    fn tell(&self, news: &str) {
        self.0.tell(news);
    }
}

/// A browser never tells a page why a request has failed.
fn fault(reason: JsValue) -> Fault {
    match reason.as_string().as_deref() {
        Some("slow") => Fault::TimedOut,
        Some("large") => Fault::TooLarge,
        _ => Fault::Unreachable("it is down, or it does not let browsers in".into()),
    }
}

/// `job` and `earlier` are JSON, and `earlier` is any progress that [`Host::keep`] was given.
#[wasm_bindgen]
pub async fn collect(host: Host, address: String, job: String, earlier: String) {
    let Ok(job) = serde_json::from_str(&job) else {
        return host.fail("Those blocks cannot be asked for.", false);
    };
    let node = Node::new(Browser(&host), &address, &[]);
    match whole_log(&host, &node, job, serde_json::from_str(&earlier).ok()).await {
        Ok(progress) => host.finish(&head(&progress)),
        Err(failure) => host.fail(&failure.to_string(), matches!(failure, Failure::Unreachable(_))),
    }
}

async fn whole_log(
    host: &Host,
    node: &Node<Browser<'_>>,
    job: Job,
    earlier: Option<Progress>,
) -> Result<Progress, Failure> {
    let mut keep = |rows: &str, progress: &Progress| {
        host.keep(rows, &serde_json::to_string(progress).map_err(|error| error.to_string())?);
        Ok(())
    };
    let mut progress = plan(node, job, earlier).await?;
    keep("", &progress).map_err(Failure::Storage)?;
    run(node, &mut progress, &mut keep).await?;
    Ok(progress)
}

fn main() {}
