//! One invalid ruleset for each requirement of RFC 7940 and of its schema.

use crate::analysis::check::{Severity, check};
use crate::engine::testing::document;

const VALID: &str = "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'><meta><unicode-version>6.3.0</unicode-version>\
    <references><reference id='1'>x</reference></references></meta><data><char cp='0061' tag='t'/></data>\
    <rules><class name='c'>0061</class><rule name='s'><start/></rule><rule name='x'><anchor/></rule></rules></lgr>";

/// The section; the text that is replaced, or the element that gains a child; and what is put there.
const BREACHES: &[(&str, &str, &str)] = &[
    ("4", "<char cp", "<CHAR cp"),
    ("4", "</lgr>", ""),
    ("4.1", "lgr-1.0", "lgr-2.0"),
    ("4.2", "</lgr>", "</lgr><lgr/>"),
    ("4.2", "<rules>", "<data><char cp='0062'/></data><rules>"),
    ("4.2", "<meta>", "<rules/><meta>"),
    ("4.2", "<data><char cp='0061' tag='t'/></data>", ""),
    ("4.2", "tag='t'", "tag='t,u'"),
    ("4.3", "meta", "<version>1</version><version>2</version>"),
    ("4.3.2", "meta", "<date>2020-02-30</date>"),
    ("4.3.3", "meta", "<language>German</language>"),
    ("4.3.3", "meta", "<language>xx-Latn</language>"),
    ("4.3.4", "meta", "<scope type='domain'>example.</scope>"),
    ("4.3.4", "meta", "<scope>example</scope>"),
    ("4.3.6", "meta", "<validity-end>1 May 2020</validity-end>"),
    ("4.3.7", "6.3.0", "6.3"),
    ("4.3.8", "</references>", "<reference id='1'>y</reference></references>"),
    ("4.3.8", "id='1'", "id='a'"),
    ("5", "data", "<char cp='00e4'/>"),
    ("5", "data", "<char cp='E4'/>"),
    ("5", "data", "<char cp='0061'/>"),
    ("5", "data", "<range first-cp='0061' last-cp='0063'/>"),
    ("5", "data", "<range first-cp='0062' last-cp='0063'><var cp='0061'/></range>"),
    ("5.2", "data", "<char cp='0062' when='x' not-when='x'/>"),
    ("5.2", "data", "<char cp='0062' when='nothing'/>"),
    ("5.3.1", "data", "<char cp='0062'><var cp='0061'/><var cp='0061'/></char>"),
    ("5.3.2", "data", "<char cp='0062'><var cp='0061' type='a'/><var cp='0061' type='b'/></char>"),
    ("5.3.2", "data", "<char cp='0062'><var cp='0061' type='_a'/></char>"),
    ("5.3.3", "data", "<char cp=''/>"),
    ("5.3.5", "data", "<char cp='0062'><var cp='0061' when='x' not-when='x'/></char>"),
    ("5.4.1", "data", "<char cp='0062' ref='2'/>"),
    ("5.4.1", "data", "<char cp='0062' ref='1 1'/>"),
    ("5.5", "data", "<char cp='0062' tag='a→b'/>"),
    ("5.5", "data", "<char cp='0062' tag='u u'/>"),
    ("5.5", "data", "<char cp='0061 0061' tag='t'/>"),
    ("6.2.1", "rules", "<rule name='r'><class by-ref='c' ref='1'/></rule>"),
    ("6.2.1", "rules", "<rule name='r'><class by-ref='c' from-tag='t'/></rule>"),
    ("6.2.1", "rules", "<rule name='r'><class by-ref='d'/></rule><class name='d'>0061</class>"),
    ("6.2.1", "rules", "<rule name='r'><class name='d'>0061</class></rule>"),
    ("6.2.1", "rules", "<class>0061</class>"),
    ("6.2.2", "rules", "<class name='d' from-tag='t u'/>"),
    ("6.2.3", "rules", "<class name='d' property='Latn'/>"),
    ("6.2.3", "rules", "<class name='d' property='sc:Jpan'/>"),
    ("6.2.4", "rules", "<class name='d'>0063-0061</class>"),
    ("6.2.5", "rules", "<complement name='d'><class by-ref='c'/><class by-ref='c'/></complement>"),
    ("6.2.5", "rules", "<difference name='d'><class by-ref='c'/></difference>"),
    ("6.2.5", "rules", "<union name='d'><class by-ref='c'/></union>"),
    ("6.2.5", "rules", "<class name='d'><complement><class by-ref='c'/></complement></class>"),
    ("6.3.1", "rules", "<rule><any/></rule>"),
    ("6.3.1", "rules", "<rule name='a b'><any/></rule>"),
    ("6.3.3", "rules", "<rule name='r' count='2'><any/></rule>"),
    ("6.3.3", "rules", "<rule name='r'><any count='0'/></rule>"),
    ("6.3.3", "rules", "<rule name='r'><any count='3:2'/></rule>"),
    ("6.3.3", "rules", "<complement name='d'><class by-ref='c' count='2'/></complement>"),
    ("6.3.3", "rules", "<rule name='r'><start count='2'/></rule>"),
    ("6.3.3", "rules", "<rule name='r'><choice count='2'><start/><any/></choice></rule>"),
    ("6.3.3", "rules", "<rule name='r'><rule by-ref='s' count='2'/></rule>"),
    ("6.3.4", "rules", "<rule name='c'><any/></rule>"),
    ("6.3.4", "rules", "<rule name='r'><rule name='q'><any/></rule></rule>"),
    ("6.3.4", "rules", "<rule name='r' by-ref='s'/>"),
    ("6.3.4", "rules", "<rule name='r'><rule by-ref='s'><any/></rule></rule>"),
    ("6.3.4", "rules", "<rule name='r'><rule by-ref='r'/></rule>"),
    ("6.3.5", "rules", "<rule name='r'><choice><any/></choice></rule>"),
    ("6.3.6", "rules", "<rule name='r'><char cp=''/></rule>"),
    ("6.3.7", "rules", "<rule name='r'><any ref='1'/></rule>"),
    ("6.3.8", "rules", "<rule name='r'><any/><start/></rule>"),
    ("6.4.1", "rules", "<action disp='invalid' match='x'/>"),
    ("6.4.2", "rules", "<rule name='r'><look-ahead><any/></look-ahead></rule>"),
    ("6.4.2", "rules", "<rule name='r'><any/><anchor/></rule>"),
    ("7.1", "rules", "<action disp='invalid' match='s' not-match='s'/>"),
    ("7.1", "rules", "<action disp='invalid' match='r'/><rule name='r'><any/></rule>"),
    ("7.1", "rules", "<action disp='invalid' match='c'/>"),
    ("7.1", "rules", "<action match='s'/>"),
    ("7.2.1", "rules", "<action disp='blocked' any-variant='a' all-variants='a'/>"),
    ("D", "rules", "<action disp='blocked' any-variant=''/>"),
    ("D", "rules", "<action disp='blocked' any-variant='_a'/>"),
];

fn has_error(text: &str) -> bool {
    check(&document(text), &Default::default()).iter().any(|found| found.severity == Severity::Error)
}

#[test]
fn each_breach_is_an_error() {
    assert!(!has_error(VALID));
    for (section, place, text) in BREACHES {
        let broken = match *place {
            "meta" | "data" | "rules" => VALID.replace(&format!("</{place}>"), &format!("{text}</{place}>")),
            _ => VALID.replacen(place, text, 1),
        };
        assert!(has_error(&broken), "section {section}: {text}");
    }
}

#[test]
fn a_fault_that_leaves_the_meaning_clear_still_runs() {
    let with = |rule: &str| {
        document(
            &VALID
                .replace("<unicode-version>6.3.0</unicode-version>", "")
                .replace("</rules>", &format!("{rule}</rules>")),
        )
    };
    for clear in
        ["<class name='d' property='sc:Latn'/>", "<rule name='r'><choice count='2'><start/><any/></choice></rule>"]
    {
        assert!(has_error(with(clear).text()) && with(clear).table().fault.is_none(), "{clear}");
    }
    for unclear in ["<action disp='invalid' mtach='s'/>", "<rule name='r'><class by-ref='d'/></rule>", "<acton/>"] {
        assert!(with(unclear).table().fault.is_some(), "{unclear}");
    }
}
