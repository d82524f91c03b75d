//! What each column of a log is for, from the survey, the capacities and the user's choices.
//!
//! A column with a capacity is a resource. Once any has a capacity, a column with neither that nor a
//! role is left out. Until then the likely resources are asked for.

use super::known::KnownExport;
use super::labelled::LabelledRows;
use super::profile::{Contents, Profile};
use super::survey::{NotAdditive, Survey};
use crate::check::{ColumnCheck, Likelihood};
use crate::choices::Choices;
use crate::detect::{is_bookkeeping, is_fee, is_gas, is_surely_count};
use crate::formulas;
use gasdim_model::words::{count_of, quoted, some_of};
use gasdim_model::{Choice, Formula, Role};
use gasdim_table::formula::Program;
use gasdim_table::keywords::{declared, declared_without_capacity, is_unlimited};
use gasdim_table::units;
use gasdim_table::{Problem, Problems};

/// In a log with no more columns that could be resources, all of them are taken to be. In a wider
/// one, only those whose names say so.
const FEW_CANDIDATES: usize = 8;

/// How many of the columns that are left out a notice names.
const NAMED_COLUMNS: usize = 8;

pub(crate) struct Plan<'a> {
    pub columns: Vec<PlannedColumn<'a>>,
    pub export: Option<KnownExport>,
    /// Whether the user has accepted the export's proposal, with the limits that it says are in force.
    pub follows_export: bool,
    pub formulas: Vec<Formula>,
    has_computed_resources: bool,
    pub problems: Problems,
}

pub(crate) struct PlannedColumn<'a> {
    pub profile: &'a Profile,
    pub role: Role,
    /// As it was typed or proposed. It is empty if there is none.
    pub capacity: String,
    capacity_in_text: String,
    pub likelihood: Likelihood,
    /// The unit of its bare numbers, where the user or the header gives one.
    pub unit: Option<String>,
    /// Whether a formula reads it.
    is_input: bool,
}

impl PlannedColumn<'_> {
    /// Whether it goes into the strict table. Numbers that the header itself sets aside do, so that
    /// a table of gasdim's own is read back whole.
    pub(crate) fn is_kept(&self) -> bool {
        let is_set_aside = declared(&self.profile.header).0 == Some(Role::Ignored);
        self.role != Role::Ignored
            || self.is_input
            || (is_set_aside && self.profile.contents() == Contents::Numbers)
    }

    fn lacks_capacity(&self) -> bool {
        self.role == Role::Resource && self.capacity.is_empty()
    }

    fn key(&self) -> &str {
        &self.profile.key
    }

    fn notice(&self, message: String) -> Problem {
        Problem {
            place: format!("column {}", quoted(self.key())).into(),
            ..Problem::notice(message)
        }
    }

    fn as_role(&self, role: Role) -> Choice {
        Choice::Role(self.key().into(), role)
    }
}

impl<'a> Plan<'a> {
    pub(crate) fn of(survey: &'a Survey, labelled: &LabelledRows, choices: Choices) -> Self {
        let columns = survey.columns.iter().map(|profile| PlannedColumn {
            profile,
            role: Role::Ignored,
            capacity: labelled.capacity(&profile.key).into(),
            capacity_in_text: labelled.capacity(&profile.key).into(),
            likelihood: survey.likelihood(profile),
            unit: given_unit(profile, choices),
            is_input: false,
        });
        let export = KnownExport::of(survey);
        let mut plan = Self {
            columns: columns.collect(),
            export,
            follows_export: choices.accepts_proposal(),
            formulas: formulas::merged(&survey.formulas, choices),
            has_computed_resources: false,
            problems: Problems::default(),
        };
        if let Err(problem) = plan.read_formulas(choices) {
            plan.problems.add(problem);
        }
        plan.take_capacities(choices);

        let mut open = Vec::new();
        for (index, column) in plan.columns.iter_mut().enumerate() {
            match stated_role(column, choices) {
                Some(role) => column.role = role,
                None => open.push(index),
            }
        }
        plan.guess_type(&mut open);
        if plan.has_some_capacity() {
            open.retain(|&index| !plan.columns[index].is_input);
            let is_listed = labelled.capacities.is_some() || choices.capacities().is_some();
            plan.guess_other_roles(&mut open, is_listed);
        } else {
            for index in plan.suggested_among(&open) {
                plan.columns[index].role = Role::Resource;
            }
        }
        plan.keep_only_one(Role::Type);
        plan.keep_only_one(Role::CurrentFee);

        if !plan.problems.has_errors() {
            plan.require_capacities();
        }
        if !plan.problems.has_errors() {
            plan.doubt_resources(survey);
            plan.tell_of_columns_left_out();
        }
        plan
    }

    pub(crate) fn kept(&self) -> impl Iterator<Item = &PlannedColumn<'a>> {
        self.columns.iter().filter(|column| column.is_kept())
    }

    fn has_some_capacity(&self) -> bool {
        let has_capacity =
            |column: &PlannedColumn| column.role == Role::Resource && !column.capacity.is_empty();
        self.has_computed_resources || self.columns.iter().any(has_capacity)
    }

    /// Finds the columns that the formulas read, which must be kept whatever their role.
    fn read_formulas(&mut self, choices: Choices) -> Result<(), Problem> {
        self.formulas = formulas::with_choices(self.formulas.clone(), choices)?;
        let keys: Vec<String> = self.columns.iter().map(|column| column.key().to_owned()).collect();
        let program = Program::compile(&self.formulas, &keys, true)?;
        for &input in &program.inputs {
            self.columns[input].is_input = true;
        }
        self.has_computed_resources = program.resource_count() > 0;
        Ok(())
    }

    /// Puts the user's capacities in place of those in the file.
    fn take_capacities(&mut self, choices: Choices) {
        let listed =
            choices.capacities().map_or(Vec::new(), |list| self.assign_in_order(list, choices));
        for (index, column) in self.columns.iter_mut().enumerate() {
            let in_list =
                listed.iter().find(|(at, _)| *at == index).map(|(_, capacity)| capacity.trim());
            let proposal = self.export.as_ref().and_then(|export| export.proposal(column.key()));
            let proposed = proposal
                .filter(|_| choices.accepts_proposal() && column.capacity.is_empty())
                .filter(|_| choices.role(column.key()).is_none_or(|role| role == Role::Resource))
                .map(|proposal| proposal.capacity.as_str());
            let Some(chosen) = choices.capacity(column.key()).or(in_list).or(proposed) else {
                continue;
            };
            if !column.capacity.is_empty() && column.capacity != chosen {
                let typed = quoted(&column.capacity);
                let message =
                    format!("The capacity {typed} was replaced by the one that you gave.");
                self.problems.add(column.notice(message));
            }
            column.capacity = chosen.into();
        }
    }

    /// Gives a list of capacities to the columns. Its length says whether the doubtful ones are
    /// resources.
    fn assign_in_order<'l>(
        &mut self,
        list: &'l [String],
        choices: Choices,
    ) -> Vec<(usize, &'l String)> {
        let mut stated = Vec::new();
        let mut open = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            match stated_role(column, choices) {
                Some(role) if role.is_resource() => stated.push(index),
                None if column.profile.name.type_rank().is_none() => open.push(index),
                _ => {}
            }
        }
        let suggested = self.suggested_among(&open);
        let among = |indices: &[usize], test: &dyn Fn(&PlannedColumn) -> bool| -> Vec<usize> {
            indices.iter().copied().filter(|&index| test(&self.columns[index])).collect()
        };
        let opinions = [
            suggested.clone(),
            among(&suggested, &|column| !is_gas(column.key()) && !is_surely_count(column.key())),
            among(&open, &|column| column.likelihood != Likelihood::Never),
            among(&open, &|column| column.profile.likelihood() != Likelihood::Never),
            among(&open, &|column| {
                column.profile.contents() == Contents::Numbers && !is_bookkeeping(column.key())
            }),
        ];
        let opinions = opinions.map(|mut indices| {
            indices.extend(&stated);
            gasdim_model::sort_by(&mut indices, Ord::cmp);
            indices
        });
        if let Some(indices) = opinions.iter().find(|indices| indices.len() == list.len()) {
            return indices.iter().copied().zip(list).collect();
        }

        let keys: Vec<&str> = opinions[0].iter().map(|&index| self.columns[index].key()).collect();
        let values = count_of(list.len(), "value");
        let message = match keys.len() {
            0 => format!("--capacities has {values}, but no column looks like a resource."),
            count => {
                let columns = count_of(count, "likely resource");
                format!("--capacities has {values}, but the log has {columns}: {}.", some_of(&keys))
            }
        };
        let hint =
            "Name each resource with --capacity COLUMN=N. The other columns are then left out.";
        self.problems.add(Problem::error(message).hint(hint));
        Vec::new()
    }

    /// The columns that are taken for resources before any has a capacity.
    fn suggested_among(&self, open: &[usize]) -> Vec<usize> {
        let with = |test: &dyn Fn(&PlannedColumn) -> bool| -> Vec<usize> {
            open.iter().copied().filter(|&index| test(&self.columns[index])).collect()
        };
        if let Some(export) = &self.export {
            return with(&|column| export.has_resource(column.key()));
        }
        let candidates = with(&|column| {
            let shows_a_use = !column.profile.is_blank() && column.profile.name.stem != "length";
            column.likelihood == Likelihood::Likely
                || (column.likelihood == Likelihood::Possible && shows_a_use)
        });
        if candidates.len() <= FEW_CANDIDATES {
            return candidates;
        }
        with(&|column| column.likelihood == Likelihood::Likely)
    }

    /// Of several columns with a type's name, takes one that tells transactions apart.
    fn guess_type(&mut self, open: &mut Vec<usize>) {
        let ranked = open.iter().filter_map(|&index| {
            let profile = self.columns[index].profile;
            Some((profile.is_constant(), profile.name.type_rank()?, index))
        });
        let best = ranked.min();
        let stated = self.columns.iter_mut().find(|column| column.role == Role::Type);
        match (best, stated) {
            (Some((_, _, index)), None) => self.columns[index].role = Role::Type,
            // ethereum-etl has "transaction" in every row of its column `type`.
            (Some((false, _, index)), Some(stated))
                if stated.profile.header == "type" && stated.profile.is_constant() =>
            {
                stated.role = Role::Ignored;
                self.columns[index].role = Role::Type;
            }
            _ => {}
        }
        open.retain(|&index| self.columns[index].profile.name.type_rank().is_none());
    }

    /// `is_listed` says that the capacities came together, so that a column such as `gas` was
    /// passed over on purpose.
    fn guess_other_roles(&mut self, open: &mut Vec<usize>, is_listed: bool) {
        for index in open.drain(..) {
            let is_taken = |role| self.columns.iter().any(|column| column.role == role);
            let column = &self.columns[index];
            let key = column.key();
            let is_plain = column.likelihood != Likelihood::Never;
            let (role, meaning) = if is_fee(key) || column.profile.name.stem == "fee" {
                (Role::CurrentFee, "what each transaction paid")
            } else if is_listed && is_plain && is_gas(key) {
                (Role::CurrentGas, "what each transaction is charged today")
            } else if is_listed && is_plain && is_surely_count(key) {
                (Role::Frequency, "how often each row occurs")
            } else {
                continue;
            };
            if is_taken(role) || column.profile.contents() != Contents::Numbers {
                continue;
            }
            let message = format!("This column was read as {}: {meaning}.", quoted(role.name()));
            self.problems
                .add(column.notice(message).or("leave it out", column.as_role(Role::Ignored)));
            self.columns[index].role = role;
        }
    }

    fn keep_only_one(&mut self, role: Role) {
        for column in self.columns.iter_mut().filter(|column| column.role == role).skip(1) {
            column.role = Role::Ignored;
        }
    }

    fn require_capacities(&mut self) {
        if self.has_some_capacity() {
            for column in self.columns.iter().filter(|column| column.lacks_capacity()) {
                let place = format!("column {}", quoted(column.key())).into();
                let problem = Problem::error("This resource has no capacity.");
                let problem = Problem { place, lacks_capacities: true, ..problem };
                self.problems.add(problem.or("leave it out", column.as_role(Role::Ignored)));
            }
            return;
        }
        let message =
            "Which columns of this log are resources, and what is a block's capacity for each?";
        let mut problem = Problem { lacks_capacities: true, ..Problem::error(message) };
        if let Some(export) = &self.export {
            let proposals = export.resources.iter().filter_map(|(key, proposal)| {
                let proposal = proposal.as_ref()?;
                Some(format!("{} for {} ({})", proposal.capacity, quoted(key), proposal.reason))
            });
            let proposals: Vec<String> = proposals.collect();
            problem = problem.hint(&export.description);
            if !proposals.is_empty() {
                problem = problem
                    .hint(format!(
                        "{} gasdim proposes {}.",
                        export.description,
                        proposals.join(", ")
                    ))
                    .or("use these", Choice::AcceptProposal(true));
            }
        }
        self.problems.add(problem);
    }

    /// Warns of a resource whose numbers should not be added up.
    fn doubt_resources(&mut self, survey: &Survey) {
        for column in self.columns.iter().filter(|column| column.role == Role::Resource) {
            if column.key().ends_with(".length") {
                self.problems.add(column.notice(
                    "This resource counts the items of a list, whatever their size.".into(),
                ));
            }
            let doubt = match survey.not_additive(column.profile) {
                Some(NotAdditive::RunningTotal(Some(part))) => {
                    format!("is a running total of {}", quoted(part))
                }
                Some(NotAdditive::RunningTotal(None)) => "is named like a running total".into(),
                Some(NotAdditive::OfTheBlock) => {
                    "is the same throughout each block, as a block's total would be".into()
                }
                None => continue,
            };
            let message = format!(
                "This resource {doubt}, so adding it up may count the same work many times."
            );
            self.problems
                .add(column.notice(message).or("leave it out", column.as_role(Role::Ignored)));
        }
    }

    fn tell_of_columns_left_out(&mut self) {
        let mut left_out: Vec<&PlannedColumn> = self
            .columns
            .iter()
            .filter(|column| !column.is_kept() && column.profile.zeros_of.is_none())
            .collect();
        if left_out.is_empty() {
            return;
        }
        gasdim_model::sort_by(&mut left_out, |a, b| a.likelihood.cmp(&b.likelihood));
        let keys: Vec<&str> =
            left_out.iter().take(NAMED_COLUMNS).map(|column| column.key()).collect();
        self.problems.add(crate::detect::columns_left_out(&keys, left_out.len()));
    }

    /// Describes each column for the user to check, after the blocks' own.
    pub(crate) fn to_check(&self, survey: &Survey) -> Vec<ColumnCheck> {
        let block = ColumnCheck {
            name: survey.block_key.clone(),
            sample: survey.block_examples.join(" · "),
            role: Role::Block,
            unit: String::new(),
            capacity: String::new(),
            capacity_in_text: String::new(),
            role_in_text: None,
            likelihood: Likelihood::Never,
            proposal: None,
        };
        let others =
            self.columns.iter().filter(|column| column.profile.zeros_of.is_none()).map(|column| {
                ColumnCheck {
                    name: column.key().into(),
                    sample: column.profile.examples.join(" · "),
                    role: column.role,
                    unit: column.unit.clone().or(column.profile.unit.clone()).unwrap_or_default(),
                    capacity: column.capacity.clone(),
                    capacity_in_text: column.capacity_in_text.clone(),
                    role_in_text: declared(&column.profile.header).0,
                    likelihood: column.likelihood,
                    proposal: self
                        .export
                        .as_ref()
                        .and_then(|export| export.proposal(column.key()))
                        .cloned(),
                }
            });
        [block].into_iter().chain(others).collect()
    }
}

/// The role that the user, the header or a capacity gives a column, in that order.
fn stated_role(column: &PlannedColumn, choices: Choices) -> Option<Role> {
    let resource =
        if is_unlimited(&column.capacity) { Role::NonCongesting } else { Role::Resource };
    let header = &column.profile.header;
    let role = match choices.role(column.key()).or(declared(header).0) {
        Some(role) => role,
        None if !column.capacity.is_empty() => Role::Resource,
        None => declared_without_capacity(header)?.0,
    };
    Some(match role {
        Role::Resource => resource,
        // Only one column can label the rows, and a log's rows have no range of shares.
        Role::Names | Role::Block | Role::MinFrequency | Role::MaxFrequency => Role::Ignored,
        role => role,
    })
}

fn given_unit(profile: &Profile, choices: Choices) -> Option<String> {
    let chosen = choices.unit(&profile.key).filter(|unit| !unit.is_empty());
    let of_data = (profile.contents() == Contents::Data).then_some("bytes");
    chosen.or(of_data).or(units::of_header(&profile.header)).map(str::to_owned)
}
