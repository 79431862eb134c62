//! JSON lists that are too long to hold in memory.

use std::cell::Cell;

use serde::ser::{Serialize, SerializeSeq, Serializer};

/// A list whose items an iterator makes while it is written.
pub struct Lazy<I>(Cell<Option<I>>);

impl<I> Lazy<I> {
    pub fn new(items: I) -> Self {
        Self(Cell::new(Some(items)))
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for Lazy<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}

type Producer<'a, T> = Box<dyn FnOnce(&mut dyn FnMut(T) -> bool) + 'a>;

/// A list whose items are handed over one by one while it is written. Handing one over says whether more are wanted.
pub struct Pushed<'a, T>(Cell<Option<Producer<'a, T>>>);

impl<'a, T> Pushed<'a, T> {
    pub fn new(produce: impl FnOnce(&mut dyn FnMut(T) -> bool) + 'a) -> Self {
        Self(Cell::new(Some(Box::new(produce))))
    }
}

impl<T: Serialize> Serialize for Pushed<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let mut failure = None;
        if let Some(produce) = self.0.take() {
            produce(&mut |item| {
                failure = failure.take().or_else(|| list.serialize_element(&item).err());
                failure.is_none()
            });
        }
        failure.map_or_else(|| list.end(), Err)
    }
}

/// An object with one key.
pub fn keyed<T>(key: &'static str, value: T) -> std::collections::BTreeMap<&'static str, T> {
    [(key, value)].into()
}

/// With the keys and the values of `lvt.toml`.
pub fn policy_json(policy: crate::engine::register::Policy) -> serde_json::Value {
    crate::project::config::policy::to_json(policy)
}
