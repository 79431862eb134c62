//! What the readers of a workbook's parts share.

use std::panic::{self, UnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use roxmltree::Node;

use crate::error::{Error, Result};

pub fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this binary file cannot be read as an xlsx, xls or ods workbook: {cause}"))
}

/// The attribute with this local name.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

/// Tells the elements with this local name.
pub fn named(name: &'static str) -> impl Fn(&Node) -> bool + Copy {
    move |node| node.tag_name().name() == name
}

/// Runs a crate's reader that panics on some damaged files, and makes an error of that without printing it.
pub fn without_panic<T>(read: impl FnOnce() -> T + UnwindSafe) -> Result<T> {
    // The process has one hook, so only one thread at a time may stand in for it.
    static HOOK_IN_USE: Mutex<()> = Mutex::new(());
    let _turn = HOOK_IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    let (usual, reader) = (Arc::new(panic::take_hook()), thread::current().id());
    let for_others = Arc::clone(&usual);
    panic::set_hook(Box::new(move |panic| {
        if thread::current().id() != reader {
            for_others(panic);
        }
    }));
    let result = panic::catch_unwind(read);
    drop(panic::take_hook());
    Arc::into_inner(usual).into_iter().for_each(panic::set_hook);
    result.map_err(|_| unreadable("it is damaged"))
}
