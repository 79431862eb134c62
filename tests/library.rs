//! The library as a server uses it. These tests need no feature.

use std::num::NonZeroUsize;

use lvt::{Activation, Conflicts, Policy, RefusalKind, Table, Verdict, ZoneRegistrar};

const RULESET: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="002D"/>
<char cp="0061"><var cp="00E0" type="allocatable"/><var cp="00E1" type="activated"/><var cp="00E2" type="blocked"/></char>
<char cp="00E0"/><char cp="00E1"/><char cp="00E2"/><char cp="0062" when="after-a"/><char cp="0063"/><char cp="1E9F"/>
<char cp="0064"><var cp="0064" type="blocked"/></char><char cp="0065"><var cp="0065" type="out-of-repertoire-var"/></char>
</data><rules><rule name="after-a"><look-behind><char cp="0061"/></look-behind><anchor/></rule>
<rule name="double-c"><char cp="0063 0063"/></rule>
<action disp="invalid" match="double-c"/><action disp="invalid" any-variant="out-of-repertoire-var"/></rules></lgr>"#;

fn table(name: &str, text: &str) -> Table {
    Table::from_bytes(name, text.into()).unwrap()
}

fn zone(policy: Policy) -> ZoneRegistrar {
    ZoneRegistrar::new([table("ruleset", RULESET).with_zone_rules("[[rule]]\nforbid = ['ca']").unwrap()], policy)
}

#[test]
fn a_refusal_has_its_kind_and_position_in_either_form_of_the_label() {
    let zone = zone(Policy::default().with_unicode("5.0").unwrap());
    for (label, kind, position) in [
        ("a-", RefusalKind::Hyphens, Some(2)),
        ("xn----rfa", RefusalKind::Hyphens, Some(2)),
        ("xn--abc-", RefusalKind::Decoding, None),
        ("aẟ", RefusalKind::Characters, Some(2)),
        ("aaz", RefusalKind::Repertoire, Some(3)),
        ("ae", RefusalKind::Repertoire, Some(2)),
        ("cb", RefusalKind::EntryContext, Some(2)),
        ("aacc", RefusalKind::Action, Some(3)),
        ("aca", RefusalKind::ZoneRule, Some(2)),
        ("d", RefusalKind::Disposition, None),
    ] {
        let refusal = zone.package(label).unwrap_err();
        assert_eq!((refusal.kind(), refusal.position()), (kind, position), "{label}");
    }
}

#[test]
fn only_activated_variants_are_delegated_unless_the_policy_says_otherwise() {
    let active =
        |policy| Vec::from_iter(zone(policy).package("a").unwrap().active_labels().unwrap().map(|one| one.label));
    let mut all = Policy::default();
    all.activate = Activation::All;
    assert_eq!(active(Policy::default()), ["a", "á"]);
    assert_eq!(active(all), ["a", "à", "á"]);
    assert_eq!(active(all.with_max_zone_labels(NonZeroUsize::new(2).unwrap())), ["a", "à"]);
    let zone = zone(Policy::default());
    let package = zone.package("a").unwrap();
    assert_eq!((package.disposition(), &*package.variant("â").unwrap().disposition), (Some("valid"), "blocked"));
}

#[test]
fn threads_share_a_zone_of_several_tables() {
    let tables = [table("one", "U+00E0|U+00E2\nU+0078\n"), table("other", "U+00E1|U+00E2\n")];
    for (conflicts, blocks) in [(Conflicts::LeaveOut, false), (Conflicts::Refuse, true)] {
        let zone =
            ZoneRegistrar::new(tables.clone(), Policy::default().with_conflicts(conflicts).with_plain_ascii(true));
        let shared = zone.clone();
        let index = std::thread::spawn(move || shared.index_label("á").unwrap()).join().unwrap();
        assert_eq!((index.as_str(), zone.is_index_exact()), ("à", false));
        assert_eq!(zone.package("à").unwrap().blocks(&zone.package("á").unwrap()), blocks);
        assert!(zone.package("plain").is_ok() && zone.package_under("one", "á").is_err());
        assert_eq!(zone.package("ááx").unwrap_err().position(), Some(3));
    }
    assert_eq!(ZoneRegistrar::new([], Policy::default()).package("a").unwrap_err().kind(), RefusalKind::Table);
}

#[test]
fn verdicts_are_proofs_or_come_with_labels() {
    let [loose, strict] = [table("loose", "U+0061\nU+00E0\n"), table("strict", "U+0061|U+00E0\nU+00E0|U+0061\n")];
    let policy = Policy::default();
    let labels = |verdict| match verdict {
        Ok(Verdict::Refuted(found)) => Vec::from_iter(found.into_iter().map(|one| (one.label, one.variant.unwrap()))),
        other => panic!("{other:?}"),
    };
    let pair = ("a".to_owned(), "à".to_owned());
    assert_eq!(lvt::compatibility(&strict, &strict, policy), Ok(Verdict::Proved));
    assert_eq!(labels(lvt::compatibility(&strict, &loose, policy))[0], pair);
    assert_eq!(lvt::conformance(&strict, &loose, policy), Ok(Verdict::Proved));
    assert!(labels(lvt::conformance(&loose, &strict, policy)).contains(&pair));
    let (loose, strict) = ([loose], [strict]);
    assert_eq!(lvt::harmony(&loose, &[], policy), Ok(Verdict::Proved));
    assert!(labels(lvt::harmony(&loose, &strict, policy)).contains(&pair));
}

#[test]
fn mistakes_in_a_policy_or_a_rule_are_errors() {
    assert!(Policy::default().with_unicode("4.7").is_err());
    let error = table("t", "U+0061\n").with_zone_rules("[[rule]]\nmin-lenght = 2").unwrap_err();
    assert!(error.to_string().starts_with("the zone's rules:2:1: unknown field"), "{error}");
}

#[test]
#[cfg(not(feature = "sheets"))]
fn a_workbook_names_the_feature_that_reads_it() {
    assert!(Table::from_bytes("t.xlsx", b"PK\x03\x04".into()).unwrap_err().to_string().contains("`sheets`"));
}
