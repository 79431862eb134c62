//! What the readers of a workbook's parts share.

use roxmltree::Node;

use crate::error::Error;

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
