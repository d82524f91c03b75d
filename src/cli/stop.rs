//! Why a command ends early, and with which exit code.

use crate::api::{self, ErrorKind};
use gasdim_results::{self as results, BadSetting};

const PANICKED: &str = "This is a fault in gasdim, not in your input. Please report it.";

/// Why a command ended early.
pub(super) struct Stop(pub api::Error);

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self(api::Error::new(ErrorKind::Input, message))
    }
}

impl From<results::StudyError> for Stop {
    fn from(error: results::StudyError) -> Self {
        Self(api::Error::of(error))
    }
}

impl From<BadSetting> for Stop {
    fn from(setting: BadSetting) -> Self {
        results::StudyError::from(setting).into()
    }
}

impl Stop {
    pub(super) fn exit_code(&self) -> u8 {
        match self.0.kind() {
            ErrorKind::FalseClaim => 1,
            ErrorKind::Input => 2,
            ErrorKind::Internal => 3,
        }
    }
}

pub(super) fn guarded(
    run: impl FnOnce() -> Result<String, Stop> + std::panic::UnwindSafe,
) -> Result<String, Stop> {
    std::panic::catch_unwind(run)
        .unwrap_or_else(|_| Err(Stop(api::Error::new(ErrorKind::Internal, PANICKED.into()))))
}

#[test]
fn a_fault_of_our_own_exits_with_3_and_does_not_blame_the_table() {
    use gasdim_model::{Num, Scenario};
    use gasdim_study::{Part, Study};
    let (_, study) = Study::open(&Scenario::of(gasdim_fixtures::TABLE_1), &Default::default());
    let mut study = study.unwrap();
    study.block_lp.gas = study.block_lp.gas.clone().times(&Num::from(2u8));
    let refused = guarded(std::panic::AssertUnwindSafe(|| {
        Ok(study.findings(&[Part::GasTable]).map(|_| String::new())?)
    }));
    for stop in [refused, guarded(|| panic!("a bug"))].map(|result| result.err().unwrap()) {
        assert_eq!(stop.exit_code(), 3);
        assert!(stop.0.to_string().contains("fault in gasdim, not in your"), "{}", stop.0);
    }
}
