//! A table's real words, and what they say about it. All of it is worked out in the background, after every edit.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use super::later::Later;
use crate::analysis::table::words::{Suggestion, Survey, WordChange, WordReading, Words, suggestions};
use crate::error::{Error, Result};
use crate::model::table::Table;
use crate::progress::Progress;
use crate::project::workspace::{OpenFile, Overrides};

/// What a table that is only proposed would do to the words.
pub struct Trial {
    pub survey: Survey,
    /// From the table as it is.
    pub change: WordChange,
}

#[derive(Default)]
pub struct TableWords {
    /// The files that the user has loaded here. Without any, those of `lvt.toml` count.
    loaded: Option<Vec<PathBuf>>,
    /// The revision of the file when its configured words were last looked up, and those.
    configured: (u64, Vec<PathBuf>),
    /// With the revision of the file that it is for.
    reading: (u64, WordReading),
    list: Later<(Vec<PathBuf>, WordReading), Arc<Words>>,
    /// By the table's revision and the list.
    refusals: Later<(u64, usize), Arc<Survey>>,
    in_full: Later<(u64, usize), (Survey, Vec<Suggestion>)>,
    /// Only a cache, which a form fills while it is shown.
    trial: RefCell<Later<(u64, usize, String), Arc<Trial>>>,
}

fn refused_places(survey: &Survey) -> Vec<usize> {
    survey.groups.iter().flat_map(|group| &group.refused).map(|one| one.word).collect()
}

impl TableWords {
    pub fn load(&mut self, paths: Vec<PathBuf>) {
        (self.loaded, self.list) = (Some(paths), Later::default());
    }

    pub fn paths(&self) -> &[PathBuf] {
        self.loaded.as_ref().unwrap_or(&self.configured.1)
    }

    pub fn words(&self) -> Option<&Arc<Words>> {
        self.list.last()?.as_ref().ok().filter(|words| words.paths == self.paths())
    }

    fn key(&self, file: &OpenFile) -> Option<(u64, usize)> {
        Some((file.revision(), Arc::as_ptr(self.words()?) as usize))
    }

    /// Starts what the file as it is calls for. The parts that take longer wait until they are wanted `in_full`.
    pub fn follow(&mut self, file: &OpenFile, overrides: &Overrides, in_full: bool) {
        let (config, policy) = (&file.opened().config, file.policy());
        if self.configured.0 != file.revision() && config.tables.iter().any(|entry| !entry.words.is_empty()) {
            self.configured = (file.revision(), config.words_of(file.path()));
        }
        let paths = self.paths().to_vec();
        if paths.is_empty() {
            return;
        }
        if self.reading.0 != file.revision() {
            self.reading = (file.revision(), file.opened().word_reading(overrides));
        }
        let reading = self.reading.1.clone();
        self.list
            .want((paths.clone(), reading.clone()), || move |_: &Progress| Words::read(&paths, &reading).map(Arc::new));
        let Some((key, words)) = self.key(file).zip(self.words().cloned()) else { return };
        self.refusals.want(key, || {
            let (table, words) = (file.table().clone(), words.clone());
            move |progress: &Progress| Survey::of_refusals(&table, policy, &words, progress).map(Arc::new)
        });
        if let Some(Ok(survey)) = self.refusals.get(&key).filter(|_| in_full) {
            self.in_full.want(key, || {
                let (table, survey) = (file.table().clone(), Survey::clone(survey));
                move |progress: &Progress| {
                    Ok((survey.completed(&table, policy, &words, progress)?, suggestions(&table, &words)))
                }
            });
        }
    }

    /// Says whether there is anything new to show.
    pub fn poll(&mut self) -> bool {
        self.list.poll() | self.refusals.poll() | self.in_full.poll() | self.trial.get_mut().poll()
    }

    pub fn is_busy(&self) -> bool {
        self.list.is_busy() || self.refusals.is_busy() || self.in_full.is_busy() || self.trial.borrow().is_busy()
    }

    /// The numbers and causes for the file as it is. `None` while they are worked out.
    pub fn survey(&self, file: &OpenFile) -> Option<Result<&Survey, &Error>> {
        match self.list.last()? {
            Err(error) => Some(Err(error)),
            Ok(_) => Some(self.refusals.get(&self.key(file)?)?.as_deref()),
        }
    }

    /// The latest that is known, which can be from before the last edit.
    pub fn last_survey(&self) -> Option<&Survey> {
        self.refusals
            .last()?
            .as_deref()
            .ok()
            .filter(|survey| Some(survey.words) == self.words().map(|words| words.words.len()))
    }

    pub fn in_full(&self, file: &OpenFile) -> Option<&(Survey, Vec<Suggestion>)> {
        self.in_full.get(&self.key(file)?)?.as_ref().ok()
    }

    /// For the table that `proposal` makes of the file's. `None` while it is worked out.
    pub fn trial(&self, file: &OpenFile, proposal: String, proposed: &Table) -> Option<Arc<Trial>> {
        let ((revision, list), words) = self.key(file).zip(self.words().cloned())?;
        let (key, present) = ((revision, list, proposal), self.survey(file)?.ok()?);
        let mut trial = self.trial.borrow_mut();
        trial.want(key.clone(), || {
            let (table, policy, before) = (proposed.clone(), file.policy(), refused_places(present));
            move |progress: &Progress| {
                let survey = Survey::of_refusals(&table, policy, &words, progress)?;
                Ok(Arc::new(Trial {
                    change: WordChange::of_refused(&words, [before, refused_places(&survey)]),
                    survey,
                }))
            }
        });
        trial.get(&key)?.as_ref().ok().cloned()
    }
}
