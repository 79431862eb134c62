//! The policy: tried for a while, or kept for the project.

use super::labels::ticked;
use crate::engine::register::{Activation, Conflicts, Policy, ZonePolicy};
use crate::model::label::Idna;
use crate::project::workspace::config_edit::ConfigChange;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const REFUSES: &str = "Refuse a name if another holder has one of its variants";
const TAKES_ASCII: &str = "Take plain ASCII names too, under no table";

fn keeping(line: Text, policy: Policy) -> Choice {
    Choice::new(line, move |scene| {
        Ok(Request::configure(scene, ConfigChange::Policy(policy), "The project keeps this policy"))
    })
}

fn content(scene: &Scene) -> Content {
    let (present, stated) = (scene.file().policy(), scene.file().opened().config.policy);
    let mut choices = Vec::new();
    let mut offer = |is_on: bool, title: &str, policy: Policy| {
        choices.push(Choice::asking(ticked(is_on, title), move || Request::SetPolicy(policy)).keeping_dialog());
    };
    for idna in [Idna::V2008, Idna::V2003] {
        offer(present.idna == idna, idna.name(), Policy { idna, ..present });
    }
    let activations = ["the name and its preferred variants", "all its variants", "only the name itself"];
    for (activate, title) in Activation::NAMES.into_iter().filter_map(Activation::named).zip(activations) {
        offer(present.activate == activate, &format!("Into the zone: {title}"), Policy { activate, ..present });
    }
    offer(present.transitive, "Follow variants of variants", Policy { transitive: !present.transitive, ..present });
    if !scene.file().has_file() {
        return Content::new([Text::dim("These hold until lvt is closed.")], choices);
    }
    let (zone, refuses) = (stated.zone, stated.zone.conflicts == Conflicts::Refuse);
    let conflicts = if refuses { Conflicts::LeaveOut } else { Conflicts::Refuse };
    let of_zone = [
        (ticked(refuses, REFUSES), ZonePolicy { conflicts, ..zone }),
        (ticked(zone.takes_ascii, TAKES_ASCII), ZonePolicy { takes_ascii: !zone.takes_ascii, ..zone }),
    ];
    choices.extend(of_zone.map(|(line, zone)| keeping(line, Policy { zone, ..stated }).keeping_dialog()));
    let tried = Policy { zone, unicode: stated.unicode, ..present };
    choices.extend((tried != stated).then(|| keeping(Text::of(Role::Key, "Keep all this for the project"), tried)));
    Content::new([Text::dim("The first six are tried until you keep them. The last two are kept at once.")], choices)
}

pub fn open() -> Request {
    Dialog::new("Policy", |scene, _| Ok(content(scene))).into()
}
