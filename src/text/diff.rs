//! A raw comparison of two texts, line by line.

use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag, capture_diff_slices_deadline, group_diff_ops, udiff::UnifiedHunkHeader};

/// The lines of a unified diff, without their endings. A hard case gets a longer diff rather than a long wait.
pub fn unified(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|text| super::lines(text.trim_end_matches(['\r', '\n'])).collect::<Vec<_>>());
    let operations =
        capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(Instant::now() + Duration::from_secs(1)));
    let mut lines = Vec::new();
    for hunk in group_diff_ops(operations, 2) {
        lines.push(UnifiedHunkHeader::new(&hunk).to_string());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            let sign =
                [(ChangeTag::Delete, '-'), (ChangeTag::Insert, '+')].into_iter().find(|(tag, _)| *tag == change.tag());
            lines.push(format!("{}{}", sign.map_or(' ', |(_, sign)| sign), change.value()));
        }
    }
    lines
}
