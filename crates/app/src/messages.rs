//! What the page and its workers say to each other: each request, with the type of its reply.
//!
//! scripts/lib/ uses the names of these requests and fields too, and site/preview.js those of the replies.

use super::import_report::ImportReport;
use super::result_check::ResultCheck;
use gasdim_model::Scenario;
use gasdim_report::{Element, FirstScreen, Query, Window};
use gasdim_study::InputReport;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A request, which knows the type of its reply.
pub trait Ask: Into<Request> {
    type Reply: Serialize + DeserializeOwned;
}

/// Declares a struct in `ask` for each request, and the enum in which any of them travels.
macro_rules! requests {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* } -> $reply:ty;)*) => {
        pub mod ask {
            use super::*;
            $(
                $(#[$doc])*
                #[derive(Clone, Debug, Serialize, Deserialize)]
                pub struct $name { $(pub $field: $type),* }

                impl Ask for $name {
                    type Reply = $reply;
                }

                impl From<$name> for Request {
                    fn from(request: $name) -> Self {
                        Self::$name(request)
                    }
                }
            )*
        }

        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub enum Request { $($name(ask::$name)),* }
    };
}

// Results that one worker has for another are JSON text, which the page passes on without reading.
requests! {
    /// For the importer: imports its drafts, and brings an older format up to date.
    Import { scenario: Scenario } -> (Scenario, ImportReport);
    /// For the importer: reads the attached files, if they are a log. The reply has an unfinished
    /// draft unless they are this scenario's own log, and is `None` for any other kind of file.
    /// With the table of a `model`, they are a new log that gets its formulas.
    ReadLog { scenario: Scenario, model: Option<String> } -> Option<Scenario>;
    /// For the importer: checks the claims of a JSON result, if it makes any.
    CheckResult { json: String } -> Option<ResultCheck>;

    /// The scenario in a link, a scenario file, a forum post or a table.
    Open { text: String } -> Scenario;
    /// The scenario in a URL fragment, which is never taken for a table.
    Decode { link: String } -> Scenario;
    /// Makes this the scenario that later requests are about.
    SetScenario { scenario: Scenario } -> ();
    /// Hands over what a `Search` has found.
    SetBestByK { json: String } -> ();
    /// Hands over what a `Replay` has found.
    SetReplay { json: String } -> ();
    /// What was read, and the answer with whatever has been handed over. There is no answer while
    /// the input has errors. With `asks_for_game`, the game leads it, and the tabs do not repeat that.
    Answer { asks_for_game: bool } -> (InputReport, Option<FirstScreen>);
    /// Searches in place, as far as the answer needs, and gives the answer as a link opens on it.
    Conclude {} -> FirstScreen;
    /// The elements of the tab that the scenario's settings choose. It may compare the scenario
    /// with the one that was `opened`.
    View { opened: Option<Scenario> } -> Vec<Element>;
    /// Rows of the current view's table with this title.
    Rows { title: String, query: Query } -> Window;
    Write { export: Export } -> String;

    /// The plan that another worker needs for a `Search` of this effort.
    PlanSearch { effort: u32 } -> String;
    /// Searches for splits, and reports as it goes. No result is worse than `known`, an earlier
    /// one. With `goes_on`, that has this search's splits, and it is time for other kinds of design.
    Search { scenario: Scenario, plan: String, known: String, goes_on: bool } -> String;
    /// Replays the scenario's log. If the attached file is the whole of it, this replays the file,
    /// and works out every other figure from it too. `known` is what the search has found.
    Replay { scenario: Scenario, known: String } -> String;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Export {
    Fragment,
    ScenarioFile,
    Json,
    /// A short forum post, with a link to the site at this address.
    Post(String),
    /// The full report, with such a link.
    Report(String),
    /// The current view's table with this title. A bare one does not open with its source.
    Csv {
        title: String,
        is_bare: bool,
    },
    /// The current view's table with this title.
    Latex(String),
    InputAsLatex,
}

/// A request, with what a worker needs beside it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub request: Request,
    /// Whether the solver may start from a guess. It is false once minilp may have brought a worker down.
    pub guess: bool,
    /// In reply to [`Reply::Needs`]: the id, and the table if it could be loaded.
    pub example: Option<(String, Option<String>)>,
}

/// What a worker says about a request whose reply has the type `T`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply<T = ()> {
    /// The worker has loaded.
    Ready,
    /// The worker is slow, not stuck.
    Busy,
    /// The request must come again, with the example that has this id.
    Needs(String),
    /// The share of the work that is done, and any new results of a search.
    Progress(f64, Option<String>),
    Done(T),
    Failed(String),
}

/// The form in which a worker sends a reply of any type.
pub trait Encoded: Sized {
    fn of(reply: &Reply<impl Serialize>) -> Self;

    /// Lets `work` reply to a request, with a value of the type that the request names.
    fn serve<R: Ask>(request: R, work: impl FnOnce(R) -> Result<R::Reply, String>) -> Self {
        Self::of(&work(request).map_or_else(Reply::Failed, Reply::Done))
    }

    fn of_wrong_worker() -> Self {
        Self::of(&Reply::<()>::Failed("This request is for another worker.".into()))
    }
}
