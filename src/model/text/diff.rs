//! A raw comparison of two texts, line by line.

use std::hash::Hash;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use similar::{Algorithm, ChangeTag, DiffOp, DiffTag, group_diff_ops, udiff::UnifiedHunkHeader};

/// The lines of a unified diff, without their endings. A hard case gets a longer diff rather than a long wait.
pub fn unified(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|text| super::lines(text.trim_end_matches(['\r', '\n'])).collect::<Vec<_>>());
    let operations = steps(Algorithm::Patience, &old, &new, Some(Instant::now() + Duration::from_secs(1)));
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

/// `current` with the changes that lead from `base` to `wanted`. `None` if it has changed the same lines itself.
pub fn merged(base: &[u8], wanted: &[u8], current: &[u8]) -> Option<Vec<u8>> {
    let [base, wanted, current] =
        [base, wanted, current].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    let mut changes = Vec::new();
    for side in [&wanted, &current] {
        let operations = steps(Algorithm::Patience, &base, side, None);
        let changed = operations.iter().map(DiffOp::as_tag_tuple).filter(|(tag, ..)| *tag != DiffTag::Equal);
        changes.extend(changed.map(|(_, replaced, lines)| (replaced, &side[lines])));
    }
    changes.sort_by_key(|(replaced, _)| (replaced.start, replaced.end));
    let (mut lines, mut done) = (Vec::new(), 0);
    for (replaced, new) in changes {
        lines.extend(base.get(done..replaced.start)?.iter().chain(new).copied());
        done = replaced.end;
    }
    lines.extend(&base[done..]);
    Some(lines.concat())
}

/// The steps from `old` to `new`. The items are numbered first, so that the algorithms are compiled for one type only.
pub fn steps<T: Hash + Eq>(algorithm: Algorithm, old: &[T], new: &[T], deadline: Option<Instant>) -> Vec<DiffOp> {
    let mut numbers = FxHashMap::default();
    let mut number_of = |item| {
        let next = numbers.len();
        *numbers.entry(item).or_insert(next)
    };
    let [old, new] = [old, new].map(|items| Vec::from_iter(items.iter().map(&mut number_of)));
    similar::capture_diff_slices_deadline(algorithm, &old, &new, deadline)
}

#[cfg(test)]
mod tests {
    #[test]
    fn changes_to_different_lines_merge() {
        assert_eq!(super::merged(b"a\nb\nc\n", b"a\nc\n", b"x\na\nb\nc\ny\n").unwrap(), b"x\na\nc\ny\n");
        assert_eq!(super::merged(b"a\nb\nc\n", b"a\nc\n", b"a\nB\nc\n"), None);
    }
}
