use super::TestLabels;
use crate::engine::register::Policy;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::ruleset::{Ruleset, labels};

#[test]
fn test_labels_notice_nine_in_ten_edits() {
    let (mut changing, mut noticed) = (0, 0);
    for mut dice in Dice::for_cases(40) {
        let ruleset = Ruleset::random(&mut dice);
        let made = TestLabels::of(
            &crate::engine::testing::version(&ruleset.document(), Policy::default()),
            &Default::default(),
        );
        assert!(made.labels.len() <= 200);
        for _ in 0..8 {
            let edited = ruleset.edited(&mut dice);
            let differs = |label: &str| ruleset.outcome(label) != edited.outcome(label);
            let is_noticed = made.labels.iter().any(|test| test.label.is_ascii() && differs(&test.label));
            changing += usize::from(is_noticed || labels(4).iter().any(|label| differs(label)));
            noticed += usize::from(is_noticed);
        }
    }
    println!("{noticed} of {changing}");
    assert!(changing > 100 && noticed * 10 >= changing * 9, "{noticed} of {changing}");
}
