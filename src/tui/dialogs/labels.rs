//! Sample labels and the preview's settings; the procedure's steps; the label inspector.

use crate::error::{Error, Result, bail};
use crate::label::Idna;
use crate::label::inspect::inspect;
use crate::label::list::labels_in;
use crate::register::{Activation, Policy, trace};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::panes::Pane;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{counted, describe, glyph};
use crate::workspace::config::FILE_NAME;

const MOST_AT_ONCE: usize = 100;

fn sample(app: &App) -> Result<String> {
    app.sample().map(String::from).ok_or_else(|| Error::new("there is no sample label"))
}

fn keep(app: &mut App, labels: &[String]) {
    let tab = &mut app.tabs[app.current];
    tab.add_samples(labels.to_vec());
    app.samples.list.position = tab.samples.iter().position(|own| Some(own) == labels.first()).unwrap_or(0);
    let (has_file, opened) = (tab.stored.has_file(), &mut tab.opened);
    let kept =
        has_file.then(|| labels.iter().try_for_each(|label| opened.config.keep_sample(&opened.path, label, None)));
    let place = opened.config.folder.join(FILE_NAME);
    app.say(match kept {
        Some(Ok(())) => format!("Kept in {}", place.display()),
        Some(Err(error)) => format!("Added, but not kept: {error}"),
        None => "Added. It is kept once the table is saved to a file".into(),
    });
}

pub fn try_label(app: &mut App, text: &str) {
    let build = |app: &App, values: &[&str]| {
        let labels: Vec<String> =
            labels_in(&values[0].replace(char::is_whitespace, "\n")).into_iter().map(String::from).collect();
        if labels.is_empty() {
            return Ok(Content::hint("A U-label or an A-label, or several with spaces between."));
        } else if labels.len() > MOST_AT_ONCE {
            bail!("that is more than {MOST_AT_ONCE} labels; `lvt --labels FILE` opens a long list");
        }
        let outcome = |label: &String| match app.procedure().run(label) {
            Ok(package) => Text::of(Role::Good, "✔ ")
                .and(Role::Text, glyph(&package.label.unicode))
                .and(Role::Dim, format!("  {}  {}", package.label.ascii, counted(package.count(), "label"))),
            Err(refusal) => {
                Text::of(Role::Error, "✖ ").and(Role::Text, glyph(label)).and(Role::Dim, format!("  {refusal}"))
            }
        };
        let lines: Vec<Text> = labels.iter().take(12).map(outcome).collect();
        Ok(Content::new(lines, [Choice::doing(Text::plain("Add to the samples"), move |app| keep(app, &labels))]))
    };
    app.open(Dialog::new("Try a label", build).field("Label", labels_in(text).join(" ")));
}

pub fn forget(app: &mut App) -> Result<()> {
    let (label, overrides) = (sample(app)?, app.overrides);
    let tab = app.tab_mut();
    if tab.stored.has_file() {
        tab.opened.config.forget_sample(&tab.opened.path, &label)?;
        tab.reload_options(&overrides)?;
    }
    tab.samples.retain(|own| *own != label);
    app.say(format!("Removed the sample {}", glyph(&label)));
    Ok(())
}

pub fn expect(app: &mut App) -> Result<()> {
    let (label, overrides) = (sample(app)?, app.overrides);
    if app.previewed_tabs().iter().any(|own| own.id != app.tab().id) || !app.tab().stored.has_file() {
        bail!("an outcome is kept for one table, which must be saved to a file first");
    }
    let counts = |package: crate::register::Package| {
        let sets = package.sets(crate::limits::ENUMERATION).ok().filter(|sets| sets.is_exact);
        let sets = sets.ok_or_else(|| Error::new("this package cannot be counted exactly"))?;
        let counts = [sets.zone, sets.reserved].map(|set| i64::try_from(set.count()).ok());
        counts[0]
            .zip(counts[1])
            .map(<[i64; 2]>::from)
            .ok_or_else(|| Error::new("this package is too large to state in lvt.toml"))
    };
    let outcome = app.procedure().run(&label).ok().map(counts).transpose()?;
    let tab = app.tab_mut();
    tab.opened.config.keep_sample(&tab.opened.path, &label, Some(outcome))?;
    tab.add_samples(vec![label.clone()]);
    tab.reload_options(&overrides)?;
    let stated = outcome
        .map_or("is refused".into(), |[zone, reserved]| format!("has {zone} zone and {reserved} reserved labels"));
    app.say(format!("From now on, the checks fail unless {} {stated}", glyph(&label)));
    Ok(())
}

pub fn steps(app: &mut App) -> Result<()> {
    let label = sample(app)?;
    let section = |(heading, lines): (String, Vec<String>)| {
        [Text::of(Role::Strong, heading)]
            .into_iter()
            .chain(lines.into_iter().map(|line| Text::plain(format!("   {line}"))))
    };
    let lines = trace::steps(&app.procedure(), &label).into_iter().flat_map(section).collect();
    app.show(format!("The procedure for {}", glyph(&label)), lines);
    Ok(())
}

/// The rows that made the variant under the cursor, or that made it in the baseline.
pub fn origins(app: &mut App) -> Result<()> {
    let (label, Some(variant)) = (sample(app)?, app.package.label()) else { return steps(app) };
    let [new, old] = [app.procedure(), app.baseline_procedure()].map(|procedure| procedure.run(&label).ok());
    let judged = new.as_ref().and_then(|package| package.judge(variant.into()));
    let mut lines = vec![match &judged {
        Some(own) => Text::plain(&own.disposition).and(
            Role::Dim,
            format!("  {}", own.reason.as_ref().map(ToString::to_string).or(own.a_label.clone()).unwrap_or_default()),
        ),
        None => Text::of(Role::Removed, "No longer in the package. In the baseline these rows made it:"),
    }];
    let package = if judged.is_some() { new } else { old };
    let choice = |origin: trace::Origin| {
        let index = app.tabs.iter().position(|tab| {
            std::ptr::eq(tab.table(), origin.table) || std::ptr::eq(tab.baseline().table(), origin.table)
        });
        let (index, entry) = (index.unwrap_or(app.current), origin.entry.to_owned());
        let place = app.tabs[index]
            .document()
            .line_of(&entry)
            .map_or(String::new(), |line| format!("  {}, line {line}", app.tabs[index].file_name()));
        Choice::doing(
            Text::plain(format!("{} → {}", describe(&entry), describe(origin.replacement))).and(Role::Dim, place),
            move |app| {
                (app.current, app.pane) = (index, Pane::Table);
                app.tab_mut().go_to_entry(&entry);
            },
        )
    };
    let choices: Vec<Choice> = package.iter().flat_map(|package| package.origins(variant)).map(choice).collect();
    lines.extend(choices.is_empty().then(|| Text::dim("This is the label itself.")));
    let title = format!("Where {} comes from", glyph(variant));
    app.open(Dialog::fixed(title, Content::new(lines, choices)));
    Ok(())
}

fn ticked(is_on: bool, title: &str) -> Text {
    Text::of(Role::Key, if is_on { "[x] " } else { "[ ] " }).and(Role::Text, title)
}

fn toggle_language(app: &mut App, id: u64) {
    let mut chosen: std::collections::BTreeSet<u64> = app.previewed_tabs().iter().map(|tab| tab.id).collect();
    if !chosen.remove(&id) {
        chosen.insert(id);
    }
    app.samples.languages = if chosen.iter().eq([&app.tab().id]) { Default::default() } else { chosen };
}

/// The open tables, and those that `lvt.toml` names, which are opened when they are ticked.
pub fn languages(app: &mut App) {
    app.open(Dialog::new("Tables of the preview", |app, _| {
        let (config, previewed) = (&app.tab().opened.config, app.previewed_tabs());
        let open = app.tabs.iter().map(|tab| {
            let (id, is_on) = (tab.id, previewed.iter().any(|own| own.id == tab.id));
            Choice::doing(ticked(is_on, tab.file_name()), move |app| toggle_language(app, id))
        });
        let closed = config
            .table_paths()
            .into_iter()
            .filter(|path| !app.tabs.iter().any(|tab| config.same_file(&tab.opened.path, path)));
        let closed = closed.map(|path| {
            Choice::new(ticked(false, &path.display().to_string()).and(Role::Dim, "  not open yet"), move |app| {
                let tab = match app.tab().opened.config.is_bundled {
                    true => Tab::new(crate::workspace::examples::open(&path)?, None, &app.overrides)?,
                    false => Tab::open(&path, &app.overrides)?,
                };
                let id = tab.id;
                app.tabs.push(tab);
                toggle_language(app, id);
                Ok(())
            })
        });
        let hint =
            Text::dim("A label must be valid in every ticked table, as in a registration for several languages.");
        Ok(Content::new([hint], open.chain(closed).map(Choice::keeping_dialog)))
    }));
}

pub fn policy(app: &mut App) {
    app.open(Dialog::new("Policy, until the table is closed", |app, _| {
        let own = app.tab().options.policy;
        let editions =
            [Idna::V2008, Idna::V2003].map(|idna| (own.idna == idna, idna.name().to_owned(), Policy { idna, ..own }));
        let activations = Activation::NAMES.into_iter().filter_map(|name| {
            Activation::named(name)
                .map(|activate| (own.activate == activate, format!("activate {name}"), Policy { activate, ..own }))
        });
        let transitive =
            (own.transitive, "follow variants of variants".to_owned(), Policy { transitive: !own.transitive, ..own });
        let choice = |(is_on, title, policy): (bool, String, Policy)| {
            Choice::doing(ticked(is_on, &title), move |app| {
                app.tab_mut().options.policy = policy;
                app.tab_mut().refresh();
            })
        };
        Ok(Content::new(
            [],
            editions.into_iter().chain(activations).chain([transitive]).map(choice).map(Choice::keeping_dialog),
        ))
    }));
}

pub fn inspector(app: &mut App) {
    let build = |_: &App, values: &[&str]| {
        if values[0].is_empty() {
            return Ok(Content::hint("Any U-label or A-label. Give its other form too, to check the pair."));
        }
        let choice = |(title, lookup): (&str, bool)| {
            let account = inspect(values[0], Some(values[1]).filter(|pair| !pair.is_empty()), lookup).account();
            let lines: Vec<Text> = account
                .into_iter()
                .map(|(fails, line)| Text::of(if fails { Role::Error } else { Role::Text }, line))
                .collect();
            Choice::doing(Text::plain(title), |_| {}).detailed(move |_| lines.clone())
        };
        Ok(Content::new(
            [],
            [("Registration (RFC 5891 section 4)", false), ("Lookup (RFC 5891 section 5)", true)].map(choice),
        ))
    };
    let in_preview = matches!(app.pane, Pane::Samples | Pane::Package);
    let label = app
        .package
        .label()
        .filter(|_| app.pane == Pane::Package)
        .or(app.sample().filter(|_| in_preview))
        .unwrap_or_default();
    app.open(Dialog::new("Label inspector", build).field("Label", label).field("Other form", ""));
}
