//! How the letters of Arabic and similar scripts join their neighbours (Unicode section 9.2).

use icu_properties::props::{EnumeratedProperty, GeneralCategory, JoiningType, Script};

use super::names::{name, named};
use super::properties::{category, script};

const TATWEEL: &str = "\u{640}";

pub struct Joining {
    /// The joining type in words, with Unicode's letter for it.
    pub kind: &'static str,
    /// Each position that has a form of its own, with a text that shows it.
    pub forms: Vec<(&'static str, String)>,
}

/// `None` for what is no letter of a script that joins.
pub fn joining(c: char) -> Option<Joining> {
    let (kind, joins_previous, joins_next) = match JoiningType::for_char(c) {
        JoiningType::DualJoining => ("joins on both sides (D)", true, true),
        JoiningType::RightJoining => ("joins only the letter before (R)", true, false),
        JoiningType::LeftJoining => ("joins only the letter after (L)", false, true),
        JoiningType::NonJoining if script(c) == Script::Arabic && category(c) == GeneralCategory::OtherLetter => {
            ("joins nothing (U)", false, false)
        }
        _ => return None,
    };
    let positions =
        [("isolated", false, false), ("initial", false, true), ("medial", true, true), ("final", true, false)];
    let form = |(position, is_after, is_before): (&'static str, bool, bool)| {
        // A presentation form looks right even in a terminal that does not shape.
        let presented = named(&format!("{} {position} FORM", name(c)));
        let stroke = |is_joined: bool| if is_joined { TATWEEL } else { "" };
        (position, presented.map_or_else(|| format!("{}{c}{}", stroke(is_after), stroke(is_before)), String::from))
    };
    let occurs =
        |&(_, is_after, is_before): &(&str, bool, bool)| (joins_previous || !is_after) && (joins_next || !is_before);
    Some(Joining { kind, forms: positions.into_iter().filter(occurs).map(form).collect() })
}

/// A text that a shaper draws as the letter in each of its positions. `None` if it has only one.
pub fn in_each_position(c: char) -> Option<String> {
    let form = |(position, _): &(&str, String)| match *position {
        "initial" => format!("{c}\u{200D}"),
        "medial" => format!("\u{200D}{c}\u{200D}"),
        "final" => format!("\u{200D}{c}"),
        _ => c.into(),
    };
    let forms = joining(c).map(|joining| joining.forms).filter(|forms| forms.len() > 1)?;
    Some(Vec::from_iter(forms.iter().map(form)).join(" "))
}

#[cfg(test)]
mod tests {
    use super::joining;

    #[test]
    fn a_letter_has_the_forms_of_its_joining_type() {
        let forms = |c| Vec::from_iter(joining(c).unwrap().forms.into_iter().map(|(_, form)| form));
        assert_eq!(forms('ب'), ["\u{FE8F}", "\u{FE91}", "\u{FE92}", "\u{FE90}"]);
        assert_eq!(forms('\u{693}'), ["\u{693}", "\u{640}\u{693}"]);
        assert_eq!(forms('ء').len(), 1);
        assert!(joining('a').is_none());
    }
}
