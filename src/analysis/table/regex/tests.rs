use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;

use super::write;
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::{document, version};

const MATCHER: &str = "const cases = JSON.parse(require('fs').readFileSync(0, 'utf8'));
    console.log(JSON.stringify(cases.map(([source, labels]) => {
        const expression = new RegExp(source, 'u');
        return labels.map(label => expression.test(label));
    })));";

fn expression(version: &crate::engine::version::Version) -> Option<String> {
    let written = write(version);
    written.losses.is_empty().then(|| String::from_utf8(written.text).unwrap().trim_end().to_owned())
}

#[test]
#[ignore = "needs Node.js"]
fn an_ecmascript_engine_matches_just_the_labels_that_can_be_registered() {
    let (mut samples, mut cases, mut lost) = (Vec::new(), Vec::new(), 0);
    for mut dice in Dice::for_cases(1500) {
        let [sample, _] = Sample::pair(&mut dice);
        let (version, mut labels) = (sample.version(), sample.labels());
        labels.retain(|label| sample.policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == *label));
        let Some(expression) = expression(&version) else {
            lost += 1;
            continue;
        };
        let expected = Vec::from_iter(labels.iter().map(|label| version.procedure().registered(label).is_some()));
        cases.push(json!([expression, labels]));
        samples.push((sample, expected));
    }
    let mut node =
        Command::new("node").args(["-e", MATCHER]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    node.stdin.take().unwrap().write_all(json!(cases).to_string().as_bytes()).unwrap();
    let answers: Vec<Vec<bool>> = serde_json::from_slice(&node.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(answers.len(), samples.len());
    for ((sample, expected), (case, answer)) in samples.iter().zip(cases.iter().zip(answers)) {
        let wrong = expected.iter().zip(&answer).position(|(one, other)| one != other);
        assert_eq!(wrong.map(|index| (&case[1][index], answer[index])), None, "{}\n{}", case[0], sample.shown());
    }
    assert!(lost < 150 && samples.iter().filter(|(_, expected)| expected.contains(&true)).count() > 1000, "{lost}");
}

#[test]
fn a_plain_table_is_one_class_with_ranges() {
    let table = document("U+002D\nU+0030..U+0039\nU+0061..U+007A\nU+00DF|U+0073-U+0073\nU+05D0\n");
    assert_eq!(expression(&version(&table, Default::default())).unwrap(), r"^[\u002D0-9a-zß\u05D0]+$");
}
