//! The work that is under way, so that it can be watched, and cancelled when it is outdated.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};

use crate::progress::Progress;

/// A page, and the part of it that is asked for.
type Key = (String, String);

#[derive(Default)]
pub(super) struct Tasks(Mutex<Vec<(Key, Arc<Progress>)>>);

/// One request's work. Dropping it cancels the work, as when the browser hangs up.
pub(super) struct Task<'a> {
    tasks: &'a Tasks,
    pub progress: Arc<Progress>,
}

impl Tasks {
    fn running(&self) -> MutexGuard<'_, Vec<(Key, Arc<Progress>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Cancels what the same page asked before for the same part.
    pub fn begin(&self, page: &str, part: &str) -> Task<'_> {
        let key = (page.to_owned(), part.to_owned());
        let progress = Arc::new(Progress::default());
        let mut running = self.running();
        running.extract_if(.., |other| other.0 == key).for_each(|(_, older)| older.cancel());
        running.push((key, Arc::clone(&progress)));
        Task { tasks: self, progress }
    }

    /// How far each part of a page has come.
    pub fn of_page(&self, page: &str) -> Value {
        let running = self.running();
        let own = running.iter().filter(|(key, _)| key.0 == page);
        own.map(|(key, progress)| {
            (key.1.clone(), json!({"stage": progress.stage(), "share": progress.fraction()}))
        })
        .collect()
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.progress.cancel();
        self.tasks.running().retain(|(_, progress)| !Arc::ptr_eq(progress, &self.progress));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_request_cancels_only_its_own_older_one() {
        let tasks = Tasks::default();
        let older = tasks.begin("a", "figures");
        let others = [tasks.begin("b", "figures"), tasks.begin("a", "curve")];
        let newer = tasks.begin("a", "figures");
        assert!(older.progress.check().is_err());
        drop(older);
        assert!(others.iter().chain([&newer]).all(|task| task.progress.check().is_ok()));
        assert_eq!(tasks.of_page("a").as_object().unwrap().len(), 2);

        let abandoned = Arc::clone(&newer.progress);
        drop(newer);
        assert!(abandoned.check().is_err());
    }
}
