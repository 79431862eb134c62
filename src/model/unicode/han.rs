//! Han variants, from the Unihan database.

use std::sync::OnceLock;

/// Lines of `character kind variants`, in code point order. `scripts/unihan_variants.py` writes them.
const DATA: &str = include_str!("../../../data/unihan-variants.txt");

/// Each variant that Unihan gives for `c`, with the kind of relation.
pub fn variants(c: char) -> Vec<(char, &'static str)> {
    static LINES: OnceLock<Vec<&str>> = OnceLock::new();
    let lines = LINES.get_or_init(|| DATA.lines().filter(|line| !line.starts_with('#')).collect());
    let first = lines.partition_point(|line| line.chars().next() < Some(c));
    let own = lines[first..].iter().map_while(|line| line.strip_prefix(c)?.trim().split_once(' '));
    own.flat_map(|(kind, variants)| variants.chars().map(move |variant| (variant, kind))).collect()
}

#[cfg(test)]
mod tests {
    use super::variants;

    #[test]
    fn simplified_and_traditional_forms_point_at_each_other() {
        assert!(variants('團').contains(&('团', "simplified")));
        assert!(variants('团').contains(&('團', "traditional")));
        assert_eq!(variants('a'), []);
    }
}
