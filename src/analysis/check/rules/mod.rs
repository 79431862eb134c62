//! The rules. A new one is a new file and a line in this list, whose order is also the order of fixing.

macro_rules! rules {
    ($($module:ident,)*) => { pub static ALL: &[&super::Rule] = &[$(&$module::RULE),*]; };
}

pub mod abnf_departure;
pub mod asymmetric_context;
pub mod broken_chain;
pub mod changed_property;
pub mod comment_mismatch;
pub mod conditional_variant;
pub mod conflicting_ways;
pub mod constant_context;
pub mod dead_action;
pub mod doubtful_reading;
pub mod duplicate_reference;
pub mod duplicate_row;
pub mod duplicate_variant;
pub mod empty_table;
pub mod failed_sample;
pub mod idna_context;
pub mod idna_deviation;
pub mod idna_disallowed;
pub mod invalid_code_point;
pub mod invalid_version;
pub mod looser_than_reference;
pub mod missing_reference;
pub mod missing_version;
pub mod mixed_script;
pub mod no_basic_letters;
pub mod non_transitive_variant;
pub mod one_way_variant;
pub mod preferred_not_valid;
pub mod preferred_not_variant;
pub mod reference_mismatch;
pub mod row_in_comment;
pub mod schema;
pub mod stray_text;
pub mod syntax;
pub mod table_shape;
pub mod undefined_class;
pub mod undefined_reference;
pub mod undefined_rule;
pub mod undefined_tag;
pub mod undone_type;
pub mod unharmonized_variant;
pub mod unicode_version;
pub mod unknown_type;
pub mod unlinked_digits;
pub mod unsorted_rows;
pub mod unstable_preferred;
pub mod untyped_variant;
pub mod unusable_entry;
pub mod unused_class;
pub mod unused_reference;
pub mod unused_rule;
pub mod unused_tag;
pub mod variant_without_row;
pub mod version_not_bumped;

rules! {
    syntax,
    stray_text,
    doubtful_reading,
    table_shape,
    abnf_departure,
    schema,
    invalid_code_point,
    empty_table,
    duplicate_row,
    duplicate_variant,
    row_in_comment,
    comment_mismatch,
    undefined_reference,
    duplicate_reference,
    unused_reference,
    missing_reference,
    reference_mismatch,
    missing_version,
    invalid_version,
    version_not_bumped,
    unicode_version,
    changed_property,
    preferred_not_valid,
    preferred_not_variant,
    unstable_preferred,
    one_way_variant,
    asymmetric_context,
    conditional_variant,
    conflicting_ways,
    undone_type,
    broken_chain,
    untyped_variant,
    unknown_type,
    variant_without_row,
    non_transitive_variant,
    unlinked_digits,
    idna_disallowed,
    idna_context,
    idna_deviation, mixed_script,
    no_basic_letters,
    unsorted_rows,
    failed_sample,
    undefined_rule,
    undefined_class,
    undefined_tag,
    unused_rule,
    unused_class,
    unused_tag,
    constant_context,
    unusable_entry,
    dead_action,
    looser_than_reference,
    unharmonized_variant,
}
