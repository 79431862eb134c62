//! BCP 47 language and script tags: their validity, their scripts and their alphabets.

use icu_locale::exemplar_chars::ExemplarCharacters;
use icu_locale::{LanguageIdentifier, LocaleExpander};
use icu_properties::props::Script;
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{PropertyNamesShort, PropertyParser};
use language_tags::{LanguageTag, ValidationError};

use super::properties::{script, script_name};

/// English names that tables use in place of a tag, where the name is not also a script's.
const LANGUAGE_NAMES: [(&str, &str); 22] = [
    ("chinese", "zh-Hans"),
    ("simplified chinese", "zh-Hans"),
    ("traditional chinese", "zh-Hant"),
    ("japanese", "Jpan"),
    ("korean", "Kore"),
    ("german", "de"),
    ("french", "fr"),
    ("spanish", "es"),
    ("portuguese", "pt"),
    ("italian", "it"),
    ("polish", "pl"),
    ("swedish", "sv"),
    ("danish", "da"),
    ("norwegian", "no"),
    ("finnish", "fi"),
    ("hungarian", "hu"),
    ("russian", "ru"),
    ("ukrainian", "uk"),
    ("hindi", "hi"),
    ("persian", "fa"),
    ("urdu", "ur"),
    ("turkish", "tr"),
];

/// Scripts, each with languages that are written in it besides their likeliest one.
const SEVERAL_SCRIPTS: [(&str, &str); 9] = [
    ("Latn", "sr cnr kk crh tt be ber shi tzm zgh kok iu ku ug hmn tg ky sh"),
    ("Cyrl", "sr cnr bs az uz tk crh gag kaa ku mn ug ro rom sh"),
    ("Arab", "az uz kk ky ku ms ha pa sd ks tk tg wo ff so ber shi tzm ug"),
    ("Deva", "sd ks mni sat kok"),
    ("Tfng", "ber shi tzm zgh kab"),
    ("Mong", "mn"),
    ("Adlm", "ff"),
    ("Mtei", "mni"),
    ("Cans", "iu cr oj"),
];

/// Whether `text` is a tag whose subtags are all registered (BCP 47 section 2.2.9).
pub fn is_valid(text: &str) -> bool {
    // CLDR knows a few languages that were registered after the crate's copy of the registry was made.
    let is_in_cldr = || text.parse::<LanguageIdentifier>().is_ok_and(|id| likely(id.language.into()).script.is_some());
    LanguageTag::parse(text).is_ok_and(|tag| match tag.validate() {
        Err(ValidationError::PrimaryLanguageNotInRegistry) => is_in_cldr(),
        Err(ValidationError::ScriptNotInRegistry) => tag.script().and_then(scripts_of).is_some(),
        outcome => outcome.is_ok(),
    })
}

/// The values of the Script property that an ISO 15924 code covers.
fn scripts_of(code: &str) -> Option<Vec<Script>> {
    Some(match code {
        "Hans" | "Hant" => vec![Script::Han],
        "Hanb" => vec![Script::Han, Script::Bopomofo],
        "Jpan" => vec![Script::Han, Script::Hiragana, Script::Katakana],
        "Hrkt" => vec![Script::Hiragana, Script::Katakana],
        "Kore" => vec![Script::Hangul, Script::Han],
        "Hntl" => vec![Script::Han, Script::Latin],
        // ISO 15924 has codes for styles and parts of a script, which Unicode does not tell apart.
        "Aran" => vec![Script::Arabic],
        "Cyrs" => vec![Script::Cyrillic],
        "Geok" => vec![Script::Georgian],
        "Jamo" => vec![Script::Hangul],
        "Latf" | "Latg" => vec![Script::Latin],
        "Syre" | "Syrj" | "Syrn" => vec![Script::Syriac],
        other => vec![PropertyParser::<Script>::new().get_strict(other)?],
    })
}

/// A valid language tag, or a script code alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tag {
    id: LanguageIdentifier,
    scripts: Vec<Script>,
}

impl Tag {
    /// Reads `de`, `zh-Hant`, `Arab` or `und-Arab`. The language and the script must exist.
    pub fn parse(text: &str) -> Option<Self> {
        let is_script_code = text.split('-').next().is_some_and(|first| first.len() == 4);
        let text = if is_script_code { format!("und-{text}") } else { text.into() };
        // An extended language, as in `zh-yue`, stands for itself (BCP 47 section 4.5).
        let canonical =
            || LanguageTag::parse(&text).ok().filter(|_| is_valid(&text))?.canonicalize().ok()?.as_str().parse().ok();
        let id: LanguageIdentifier = text.parse().ok().or_else(canonical)?;
        if !is_valid(&id.to_string()) {
            return None;
        }
        let mut scripts = Vec::new();
        match id.script {
            Some(code) => scripts = scripts_of(code.as_str())?,
            None if id.language.is_unknown() => return None,
            None => {
                let usual = [id.clone(), id.language.into()].map(|id| likely(id).script);
                let listed = SEVERAL_SCRIPTS
                    .iter()
                    .filter(|(_, languages)| languages.split(' ').any(|language| language == id.language.as_str()));
                let codes = usual.iter().flatten().map(|code| code.as_str()).chain(listed.map(|(code, _)| *code));
                scripts.extend(codes.filter_map(scripts_of).flatten());
            }
        }
        Some(Self { id, scripts })
    }

    /// Whether it is known which scripts the language is written in. If not, it admits any.
    pub fn has_known_scripts(&self) -> bool {
        !self.scripts.is_empty()
    }

    /// Whether the two name the same language, or a script that they share.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        let has_languages = self.names_language() && other.names_language();
        let shares_script = self.scripts.iter().any(|script| other.scripts.contains(script));
        shares_script && (!has_languages || self.id.language == other.id.language)
    }

    /// How well a reference with this tag suits a table for `wanted`. Higher is better, and 0 is not at all.
    pub fn suitability_for(&self, wanted: &Self) -> u8 {
        let has_its_script = wanted.scripts.first().is_some_and(|script| self.scripts.contains(script));
        if self == wanted {
            4
        } else if has_its_script && self.names_language() && self.id.language == wanted.id.language {
            3
        } else if has_its_script && likely(self.id.clone()).language == likely(wanted.id.clone()).language {
            2
        } else {
            u8::from(has_its_script && !self.names_language())
        }
    }

    /// A language of several scripts, as it is written in `script`. Any other tag stays as it is.
    pub fn written_in(&self, script: Script) -> Self {
        let is_choice = self.id.script.is_none()
            && self.scripts.contains(&script)
            && self.main_script() != Some(script)
            && !is_east_asian(script);
        let code = PropertyNamesShort::new().get(script).filter(|_| is_choice);
        code.and_then(|code| Self::parse(&format!("{}-{code}", self.id.language))).unwrap_or_else(|| self.clone())
    }

    pub fn names_language(&self) -> bool {
        !self.id.language.is_unknown()
    }

    /// The tag that a header probably means by `Arabic (ar)`, `Arabic` or `Traditional Chinese`.
    pub fn guess(text: &str) -> Option<Self> {
        let mut parts = text.split(['(', ')']).map(str::trim);
        let first = parts.next()?;
        let named = Self::of_name_or_code(first);
        if Self::parse(first).is_some() && !first.starts_with(char::is_uppercase) {
            return named;
        }
        // Two capitals are a country, as in "Swedish (SE)", where se would be Northern Sami.
        let is_country = |part: &str| part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_uppercase());
        let is_language_name = LANGUAGE_NAMES.iter().any(|(name, _)| first.eq_ignore_ascii_case(name));
        let is_credible = |part: &str, tag: &Self| match &named {
            Some(named) if is_language_name && named.names_language() && tag.names_language() => {
                named.id.language == tag.id.language
            }
            Some(named) => !is_country(part) || likely(named.id.clone()).language == tag.id.language,
            None => !is_country(part),
        };
        let bracketed = parts.find_map(|part| Self::of_code(part).filter(|tag| is_credible(part, tag)));
        bracketed.or(named)
    }

    /// A tag, also with underscores or with a language's code of three letters.
    fn of_code(text: &str) -> Option<Self> {
        let text = text.replace('_', "-");
        Self::parse(&text).or_else(|| {
            let mut locale: icu_locale::Locale = text.parse().ok()?;
            icu_locale::LocaleCanonicalizer::new_common().canonicalize(&mut locale);
            Self::parse(&locale.id.to_string())
        })
    }

    fn of_name_or_code(text: &str) -> Option<Self> {
        let named = || LANGUAGE_NAMES.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)).map(|(_, tag)| *tag);
        let script_code = || PropertyNamesShort::new().get(PropertyParser::<Script>::new().get_loose(text)?);
        // "Lao" and "Han" are script names before they are language codes.
        let capitalised_name = || script_code().filter(|_| text.starts_with(char::is_uppercase));
        (capitalised_name().and_then(Self::parse))
            .or_else(|| Self::of_code(text))
            .or_else(|| Self::parse(named().or_else(script_code)?))
    }

    /// The form for a text table's header and file name: `de`, `zh-Hant`, `Arab`.
    pub fn designator(&self) -> String {
        self.bcp47().trim_start_matches("und-").into()
    }

    /// For a title: `the Arabic script`, `the language de`.
    pub fn in_words(&self) -> String {
        match self.scripts[..] {
            [script] if !self.names_language() && script != Script::Han => {
                format!("the {} script", script_name(script))
            }
            _ if self.names_language() => format!("the language {}", self.designator()),
            _ => format!("the script {}", self.designator()),
        }
    }

    /// The form for XML and HTML: `und-Arab`.
    pub fn bcp47(&self) -> String {
        self.id.to_string()
    }

    /// The header key that introduces this tag.
    pub fn header_key(&self) -> &'static str {
        if self.id.script.is_some() { "Script" } else { "Language" }
    }

    /// Whether `c` belongs to this tag's scripts, or is shared by all scripts.
    pub fn admits(&self, c: char) -> bool {
        let own = script(c);
        let extensions = || ScriptWithExtensions::new().get_script_extensions_val(c);
        let shared = |script: Script| [Script::Common, Script::Inherited].contains(&script);
        self.scripts.is_empty()
            || self.scripts.contains(&own)
            || self.scripts == [Script::Common]
            || own == Script::Inherited
            || extensions().iter().any(|script| shared(script) || self.scripts.contains(&script))
    }

    /// Whether Unicode lists one of this tag's scripts among those that use `c`.
    pub fn is_named_by(&self, c: char) -> bool {
        self.scripts.iter().any(|&script| ScriptWithExtensions::new().has_script(c, script))
    }

    /// The script that the tag names, or else the language's likeliest.
    pub fn main_script(&self) -> Option<Script> {
        self.scripts.first().copied()
    }

    /// The letters that CLDR lists as needed to write the language, or the script's likeliest language.
    pub fn exemplars(&self) -> Vec<char> {
        let Ok(exemplars) = ExemplarCharacters::try_new_main(&likely(self.id.clone()).into()) else {
            return Vec::new();
        };
        let in_clusters = exemplars.strings().iter().flat_map(str::chars);
        let mut letters: Vec<char> = exemplars.code_points().iter_chars().chain(in_clusters).collect();
        letters.retain(|&c| self.admits(c));
        letters.sort_unstable();
        letters.dedup();
        letters
    }
}

/// The languages and scripts whose English names hold `text`, the closest first.
pub fn named(text: &str) -> Vec<(String, Tag)> {
    let plain = |name: &str| String::from_iter(name.to_lowercase().chars().filter(|c| c.is_alphanumeric()));
    let (wanted, mut found) = (plain(text), Vec::new());
    for language in isolang::languages().filter(|language| plain(language.to_name()).contains(&wanted)) {
        let code = language.to_639_1().unwrap_or(language.to_639_3());
        found.extend(Tag::parse(code).map(|tag| (language.to_name().to_owned(), tag)));
    }
    let rank = |(name, tag): &(String, Tag)| {
        (plain(name) != wanted, !plain(name).starts_with(&wanted), tag.bcp47().len(), name.len())
    };
    found.sort_by_key(rank);
    let guessed = Tag::guess(text).filter(|tag| found.iter().all(|(_, own)| own != tag));
    let place = usize::from(found.first().is_some_and(|(name, _)| plain(name) == wanted));
    found.splice(place..place, guessed.map(|tag| (tag.in_words(), tag)));
    found
}

/// Whether Chinese, Japanese or Korean mixes the script with others.
pub fn is_east_asian(script: Script) -> bool {
    [Script::Han, Script::Hiragana, Script::Katakana, Script::Hangul, Script::Bopomofo].contains(&script)
}

fn likely(mut id: LanguageIdentifier) -> LanguageIdentifier {
    LocaleExpander::new_extended().maximize(&mut id);
    id
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_no_tags_but_suggest_one() {
        for (name, tag) in
            [("Arabic", "Arab"), ("Traditional Chinese", "zh-Hant"), ("Arabic (ar)", "ar"), ("Greek", "Grek")]
        {
            assert_eq!(Tag::parse(name), None);
            assert_eq!(Tag::guess(name).unwrap().designator(), tag);
        }
        for invalid in ["xx", "Abcd", "und", "de-Abcd", ""] {
            assert_eq!(Tag::parse(invalid), None, "{invalid}");
        }
        assert_eq!(Tag::parse("arab").unwrap().bcp47(), "und-Arab");
    }

    #[test]
    fn a_tag_admits_its_scripts() {
        let japanese = Tag::parse("ja").unwrap();
        assert!("團かカー・".chars().all(|c| japanese.admits(c)));
        assert!(!japanese.admits('한') && !Tag::parse("de").unwrap().admits('а'));
    }

    #[test]
    fn german_has_thirty_letters() {
        let letters: String = Tag::parse("de").unwrap().exemplars().into_iter().collect();
        assert_eq!(letters, "abcdefghijklmnopqrstuvwxyzßäöü");
    }
}
