//! The one way to set up a search, for the page, the command line and the library.

use super::Study;
use super::choices::own_groups;
use crate::design::{BestByK, Candidate, Search, search};
use crate::model::{Loss, Method};
use crate::results::{BadSetting, Error, Origin};

/// Up to this many resources, a search is quick enough to try every number of dimensions.
const SMALL: usize = 12;

/// What a search is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Just the design that the settings ask for.
    OneDesign,
    /// That, and the other kind of design beside it.
    BothKinds,
    /// The chart of loss against dimensions.
    Overview,
}

impl Study {
    /// `report` gets the results so far, and the share of the search that is done.
    pub fn search(
        &self,
        reach: Reach,
        effort: u32,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<BestByK, Error> {
        let resources = self.table().resources.len();
        let plan = Search {
            objective: self.objective(),
            k: match reach {
                Reach::Overview if resources <= SMALL => resources,
                Reach::Overview => self.k().max(4),
                _ => self.k(),
            },
            factorize: reach != Reach::OneDesign || self.method() == Method::Factorization,
            seed: self.seed().unwrap_or(0),
            effort,
        };
        Ok(search(&self.packer, &plan, report)?)
    }

    /// The best design found with the chosen method and at most the chosen k.
    pub(super) fn best_found(&self) -> Option<&Candidate> {
        Some(self.best_by_k.as_ref()?.up_to(self.k()).design(self.method()))
    }

    /// Finds the design that the settings ask for. It refuses settings that do not fit the table, where
    /// the page would fall back on a default. `with_own` says that the user's split is to be scored.
    pub fn find_design(
        &mut self,
        with_own: bool,
        reach: Reach,
        effort: u32,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<(), Error> {
        self.scenario.settings.k = Some(self.required_k(with_own)?);
        self.seed()?;
        self.best_by_k = Some(self.search(reach, effort, report)?);
        // A design from a link stays unless the search beats it.
        if self.scenario.design.is_some() && self.origin()? != Some(Origin::Scenario) {
            self.scenario.design = None;
        }
        Ok(())
    }

    fn required_k(&self, with_own: bool) -> Result<u32, BadSetting> {
        let (table, settings) = (self.table(), self.settings());
        let Some(workload) = table.workload(&settings.workload) else {
            let keys = table.workloads().into_iter().map(|workload| table.workload_key(workload));
            return Err(BadSetting::UnknownWorkload(settings.workload.clone(), keys.collect()));
        };
        if settings.loss == Loss::Group && workload != self.objective().workload {
            return Err(BadSetting::GroupLossOnTraffic);
        }
        if settings.method != self.method()
            || (settings.method == Method::Factorization && with_own)
        {
            return Err(BadSetting::CannotFactorize);
        }
        if with_own {
            settings.groups.iter().flatten().try_for_each(|name| self.require_resource(name))?;
        }
        let groups = own_groups(self.table(), self.settings()).map(|groups| groups.len());
        let k =
            settings.k.filter(|&k| k > 0).map(|k| k as usize).or(groups).ok_or(BadSetting::NoK)?;
        match groups {
            Some(groups) if with_own && groups > k => Err(BadSetting::TooManyGroups { groups, k }),
            _ => Ok(k as u32),
        }
    }
}
