//! Themes: a style for each role that text can have.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};

use crate::error::{Error, Result};
use crate::project::config::toml_file::parse as parse_toml;
use crate::project::settings::Folders;

macro_rules! roles {
    ($($role:ident)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Role { $($role),* }
        const ROLES: &[&str] = &[$(stringify!($role)),*];
    };
}
roles!(Text Dim Strong Border Focus Bar Key Cursor Line Error Warning Info Good Added Removed Changed Code Citation Comment Keyword);

const BUNDLED: [(&str, &str); 4] = [
    ("dark", include_str!("../../themes/dark.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("high-contrast", include_str!("../../themes/high-contrast.toml")),
    ("plain", include_str!("../../themes/plain.toml")),
];

#[derive(Debug, Clone)]
pub struct Theme {
    pub name: String,
    styles: Vec<Style>,
}

/// Reads words such as `bold yellow on #202020`.
fn parse_style(text: &str) -> Result<Style, String> {
    let colour = |word: &str| word.parse::<Color>().map_err(|_| format!("\"{word}\" is no colour or attribute"));
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
    while let Some(word) = words.next() {
        style = match Modifier::from_name(&word.to_uppercase()) {
            Some(modifier) => style.add_modifier(modifier),
            None if word == "on" => style.bg(colour(words.next().unwrap_or_default())?),
            None => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

impl Theme {
    /// A theme that names a `base` needs only the roles that it changes.
    fn parse(name: &str, place: &str, text: &str, known: &[Self]) -> Result<Self> {
        let mut written: BTreeMap<String, String> = parse_toml(place, text)?;
        let mut styles = match written.remove("base") {
            None => vec![Style::new(); ROLES.len()],
            Some(base) => {
                let theme = known.iter().find(|theme| theme.name == base);
                theme
                    .ok_or_else(|| Error::at(place, format!("there is no theme \"{base}\" to build on")))?
                    .styles
                    .clone()
            }
        };
        for (key, value) in written {
            let unknown = || Error::at(place, format!("\"{key}\" is none of {}", ROLES.join(", ").to_lowercase()));
            let role = ROLES.iter().position(|role| role.eq_ignore_ascii_case(&key)).ok_or_else(unknown)?;
            styles[role] = parse_style(&value).map_err(|cause| Error::at(place, format!("{key}: {cause}")))?;
        }
        Ok(Self { name: name.into(), styles })
    }

    /// The bundled themes and the user's. One that has a mistake is left out, and the mistake is added to `mistakes`.
    pub fn all(folders: &Folders, mistakes: &mut Vec<Error>) -> Vec<Self> {
        let bundled = BUNDLED.map(|(name, text)| (name.into(), Ok(text.to_owned())));
        let mut themes: Vec<Self> = Vec::new();
        for (path, text) in bundled.into_iter().chain(folders.themes()) {
            let name = std::path::Path::file_stem(&path).unwrap_or_default().to_string_lossy();
            match text.and_then(|text| Self::parse(&name, &path.display().to_string(), &text, &themes)) {
                Ok(theme) => {
                    themes.retain(|other| other.name != theme.name);
                    themes.push(theme);
                }
                Err(error) => mistakes.push(error),
            }
        }
        themes
    }

    /// For `NO_COLOR`: only attributes remain, and the cursor is sure to have one.
    pub fn without_colour(mut self) -> Self {
        self.styles.iter_mut().for_each(|style| (style.fg, style.bg) = (None, None));
        self.styles[Role::Cursor as usize] = Style::new().add_modifier(Modifier::REVERSED);
        self
    }

    pub fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bundled_themes_set_every_role() {
        let mut mistakes = Vec::new();
        assert_eq!((Theme::all(&Folders::default(), &mut mistakes).len(), mistakes), (4, Vec::new()));
        for (name, text) in BUNDLED {
            assert_eq!(parse_toml::<BTreeMap<String, String>>(name, text).unwrap().len(), ROLES.len(), "{name}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        let error = Theme::parse("mine", "mine.toml", "error = \"bold rde\"", &[]).unwrap_err();
        assert_eq!(error.to_string(), "mine.toml: error: \"rde\" is no colour or attribute");
    }
}
