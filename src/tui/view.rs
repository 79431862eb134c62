//! The whole screen: where the panes go, the title bar and the footer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::Action;
use super::app::App;
use super::canvas::{Canvas, Drawn, Hit, Pictures, after, first, split_top};
use super::focus::PaneId;
use super::glossary::{self, Term};
use super::scene::Scene;
use super::text::{Text, badge};
use super::theme::Role;
use crate::analysis::check::{self, Severity};
use crate::model::unicode::display::{counted, excerpt, grouped};
use crate::project::workspace::OpenFile;

const SMALLEST: (u16, u16) = (80, 24);
/// From this width on, the preview stands beside the table and not under it.
const SIDE_BY_SIDE: u16 = 120;

#[derive(Default)]
struct Layout {
    table: Rect,
    problems: Rect,
    samples: Rect,
    package: Rect,
    detail: Rect,
    loupe: Rect,
}

fn is_too_small(screen: Rect) -> bool {
    screen.width < SMALLEST.0 || screen.height < SMALLEST.1
}

fn body(screen: Rect) -> Rect {
    Rect { y: screen.y + 1, height: screen.height - 2, ..screen }
}

/// The loupe's place, at the bottom of `body`, and what is left above it.
fn with_loupe(body: Rect) -> (Rect, Rect) {
    split_top(body, usize::from(body.height) - usize::from(body.height * 2 / 5).max(13))
}

fn layout(scene: &Scene, body: Rect) -> Layout {
    if !scene.loupe.is_open {
        return panes(scene, body);
    }
    let (above, loupe) = with_loupe(body);
    let is_roomy = above.height >= 20;
    let halves = (first(above, usize::from(above.width) * 9 / 20), after(above, usize::from(above.width) * 9 / 20));
    // A small screen keeps only what the loupe follows.
    let layout = match scene.focus {
        _ if is_roomy => panes(scene, above),
        PaneId::Table => Layout { table: above, ..Layout::default() },
        PaneId::Problems => Layout { problems: above, ..Layout::default() },
        PaneId::Samples | PaneId::Package => Layout { samples: halves.0, package: halves.1, ..Layout::default() },
    };
    Layout { loupe, ..layout }
}

/// The pane in focus gets more room, where room is short.
fn panes(scene: &Scene, body: Rect) -> Layout {
    let (width, height) = (usize::from(body.width), usize::from(body.height));
    let problem_rows = if scene.focus == PaneId::Problems { height * 2 / 5 } else { (height / 5).max(4) };
    if body.width >= SIDE_BY_SIDE {
        let left_width = width - (width * 9 / 25).max(48);
        let (table, problems) = split_top(first(body, left_width), height - problem_rows);
        let (samples, rest) = split_top(after(body, left_width), scene.file().samples().len().clamp(2, height / 4) + 2);
        let detail_rows = if height < 34 { 0 } else { height / 3 };
        let (package, detail) = split_top(rest, usize::from(rest.height) - detail_rows);
        return Layout { table, problems, samples, package, detail, ..Layout::default() };
    }
    let preview_rows = match scene.focus {
        PaneId::Samples | PaneId::Package => height * 11 / 20,
        PaneId::Problems => height / 4,
        PaneId::Table => height / 3,
    };
    let (table, rest) = split_top(body, height - problem_rows - preview_rows);
    let (problems, preview) = split_top(rest, problem_rows);
    let samples_width = width / 2;
    Layout {
        table,
        problems,
        samples: first(preview, samples_width),
        package: after(preview, samples_width),
        ..Layout::default()
    }
}

/// Works out what the next frame shows, so that drawing it changes nothing.
pub fn prepare(app: &mut App, screen: Rect) {
    app.follow_words();
    let scene = &mut app.scene;
    if is_too_small(screen) || scene.review.is_some() {
        return;
    }
    let layout = layout(scene, body(screen));
    scene.prepare_preview(layout.samples.height.saturating_sub(2), layout.package.height.saturating_sub(2));
    if scene.loupe.is_open {
        // The samples share the package's pair, which shows more than a label alone.
        let (pane, context) = scene.pane(if scene.focus == PaneId::Samples { PaneId::Package } else { scene.focus });
        let screen = app.dialogs.iter().rfind(|dialog| dialog.is_screen());
        let (texts, language) =
            (screen.map_or_else(|| pane.shapes(context), |screen| screen.shapes().into()), scene.language());
        scene.loupe.prepare(texts, language, scene.folders.fonts, layout.loupe);
    }
}

fn draw_title(canvas: &mut Canvas, bar: Rect, scene: &Scene) {
    let (file, meta) = (scene.file(), &scene.table().meta);
    canvas.clear(bar, Role::Bar);
    let counts = [Severity::Error, Severity::Warning, Severity::Info]
        .into_iter()
        .map(|severity| (severity, check::count(file.diagnostics(), severity)));
    let counts = counts.fold(Text::default(), |text, (severity, count)| {
        let (sign, role) = badge(severity);
        text.and(if count > 0 { role } else { Role::Dim }, format!(" {sign} {} ", grouped(count)))
    });
    let mut area = canvas.right(bar, &counts);
    let tags = match &meta.tags()[..] {
        [] => " ".into(),
        [first, others @ ..] if others.iter().all(|other| other.is_akin_to(first)) => {
            format!(" {}  ", first.designator())
        }
        several => format!(" {} tags  ", several.len()),
    };
    let mut facts = Text::plain(tags).and(
        Role::Text,
        meta.version().map_or("no version".into(), |version| format!("version {}", excerpt(version, 12))),
    );
    if file.is_bump_due() {
        facts = facts.and(Role::Warning, ", bump due");
    }
    facts = facts.and(Role::Text, format!("  {}", counted(file.table().entry_count(), "row")));
    let words = &scene.tab().words;
    if let Some(survey) = words.last_survey() {
        let is_current = words.survey(file).is_some();
        facts = facts.and(
            if is_current { Role::Text } else { Role::Dim },
            format!("  words {}", if is_current { survey.share() } else { "…".into() }),
        );
    }
    let name =
        |file: &OpenFile| format!(" {}{} ", excerpt(file.file_name(), 28), if file.is_dirty() { " ●" } else { "" });
    let names: Vec<Text> = scene.files().map(|file| Text::plain(name(file))).collect();
    let all_fit = names.iter().map(Text::width).sum::<usize>() + facts.width() <= area.width.into();
    for (index, name) in names.into_iter().enumerate().filter(|(index, _)| all_fit || *index == scene.current) {
        let name = match (index == scene.current, scene.tabs.len()) {
            (false, _) => name,
            (true, 1) => name.recast(Role::Strong),
            (true, _) if all_fit => name.recast(Role::Cursor),
            (true, count) => name.and(Role::Text, format!("{}/{count} ", index + 1)).recast(Role::Cursor),
        };
        let used = canvas.line(area, &name);
        canvas.on_click(first(area, used), Hit::Tab(index));
        area = after(area, used);
    }
    canvas.line(area, &facts);
}

fn hints(scene: &Scene) -> &'static [Action] {
    use Action as A;
    if scene.review.is_some() {
        return &[
            A::Accept,
            A::Object,
            A::Revert,
            A::Export,
            A::Cancel,
            A::Filter,
            A::Source,
            A::History,
            A::Baseline,
            A::Save,
            A::Undo,
        ];
    }
    let (pane, context) = scene.pane(scene.focus);
    pane.hints(context)
}

fn can_be_done(scene: &Scene, action: Action) -> bool {
    let (file, problem) = (scene.file(), scene.tab().problems.current(scene.file()));
    match action {
        Action::Fix => problem.is_some_and(|problem| problem.violation.fix.is_some()),
        Action::Explain | Action::NextProblem => problem.is_some(),
        Action::Undo => !file.is_as_opened(),
        Action::Cite => file.document().format().citing() != crate::format::Citing::Impossible,
        _ => true,
    }
}

fn draw_footer(canvas: &mut Canvas, bar: Rect, app: &App) {
    let (scene, message) = (&app.scene, app.message.as_ref());
    canvas.clear(bar, Role::Bar);
    if let Some(message) = message {
        // A long message covers the bottom of the panes until the next key.
        let lines = message.wrapped(usize::from(bar.width) - 2);
        let extra = lines.len().min(4) as u16 - 1;
        let area = Rect { y: bar.y - extra, height: extra + 1, ..bar };
        canvas.clear(area, Role::Bar);
        return canvas.paragraph(after(area, 1), &lines);
    }
    let is_editing = scene.is_typing() || app.dialogs.last().is_some_and(|dialog| dialog.is_editor());
    let usual = |action: Action| match action {
        Action::Edit if is_editing => "commit".into(),
        _ => action.entry().name.replace('-', " "),
    };
    let titled: Vec<(Action, String)> = match app.dialogs.last() {
        Some(screen) if screen.is_screen() => screen
            .commands()
            .map(|command| (command.action, command.title.into()))
            .chain([(Action::Cancel, "close".into())])
            .collect(),
        Some(editor) if editor.is_editor() => Vec::new(),
        _ => hints(scene)
            .iter()
            .filter(|action| can_be_done(scene, **action))
            .map(|&action| (action, usual(action)))
            .collect(),
    };
    let hint = |action: Action, name: &str| {
        let keys = scene.keymap.keys(action);
        let key = keys.iter().find(|key| !is_editing || key.len() > 1);
        key.map_or(Text::default(), |key| Text::of(Role::Key, format!(" {key}")).and(Role::Text, format!(" {name} ")))
    };
    let mut area = bar;
    for action in [Action::Help, Action::Menu] {
        let left = canvas.right(area, &hint(action, &usual(action)));
        canvas.on_click(after(area, left.width.into()), Hit::Action(action));
        area = left;
    }
    for (action, name) in titled {
        let text = hint(action, &name);
        if text.width() <= area.width.into() {
            let used = canvas.line(area, &text);
            canvas.on_click(first(area, used), Hit::Action(action));
            area = after(area, used);
        }
    }
}

fn draw_panes(canvas: &mut Canvas, body: Rect, scene: &Scene) {
    let Layout { table, problems, samples, package, detail, loupe } = layout(scene, body);
    for (id, area) in
        PaneId::ALL.into_iter().zip([table, problems, samples, package]).filter(|(_, area)| !area.is_empty())
    {
        let (pane, context) = scene.pane(id);
        canvas.on_click(area, Hit::Pane(id));
        pane.draw(canvas, area, context);
    }
    if !detail.is_empty() {
        scene.detail().draw(canvas, detail);
    }
    if !loupe.is_empty() {
        scene.loupe.draw(canvas, loupe, &scene.keymap);
    }
}

/// The field's words that the screen shows.
pub fn terms_in_view(app: &mut App) -> Vec<&'static Term> {
    let mut buffer = Buffer::empty(app.screen);
    frame(app, &mut buffer);
    glossary::terms_in(&String::from_iter(buffer.content.iter().map(|cell| cell.symbol())))
}

/// Prepares and draws a frame. Returns where the terminal's cursor goes, and the pictures.
pub fn frame(app: &mut App, buffer: &mut Buffer) -> (Option<ratatui::layout::Position>, Pictures) {
    prepare(app, buffer.area);
    let Drawn { cursor, hits, pictures } = draw(app, buffer);
    (app.hits, app.screen) = (hits, buffer.area);
    (cursor, pictures)
}

fn draw(app: &App, buffer: &mut Buffer) -> Drawn {
    let (screen, scene) = (buffer.area, &app.scene);
    let theme = app.dialogs.last().and_then(|dialog| dialog.theme()).unwrap_or(scene.theme);
    let mut canvas = Canvas { buffer, theme: &scene.themes[theme], drawn: Drawn::default() };
    canvas.clear(screen, Role::Text);
    if is_too_small(screen) {
        let (needed, quit) = (format!("{}x{}", SMALLEST.0, SMALLEST.1), scene.keymap.key(Action::Quit));
        let text = format!(
            "The terminal is too small: {}x{}. lvt needs {needed}. Make it larger, or quit with {quit}.",
            screen.width, screen.height
        );
        canvas.paragraph(screen, &[Text::plain(text)]);
        return canvas.drawn;
    }
    draw_title(&mut canvas, split_top(screen, 1).0, scene);
    let (screen_below, dialog) = (
        app.dialogs.iter().rfind(|dialog| dialog.is_screen()),
        app.dialogs.last().filter(|dialog| !dialog.is_screen()),
    );
    match (screen_below, &scene.review) {
        (Some(shown), None) if scene.loupe.is_open && shown.has_shapes() => {
            let (above, loupe) = with_loupe(body(screen));
            shown.draw(&mut canvas, above);
            scene.loupe.draw(&mut canvas, loupe, &scene.keymap);
        }
        (Some(shown), _) => shown.draw(&mut canvas, body(screen)),
        (None, Some(review)) => review.draw(&mut canvas, body(screen)),
        (None, None) => draw_panes(&mut canvas, body(screen), scene),
    }
    draw_footer(&mut canvas, Rect { y: screen.bottom() - 1, height: 1, ..screen }, app);
    dialog.into_iter().for_each(|dialog| dialog.draw(&mut canvas, body(screen)));
    app.job.iter().for_each(|job| job.draw(&mut canvas, screen));
    if app.job.as_ref().is_some_and(|job| job.is_shown())
        || app.message.as_ref().is_some_and(|text| text.width() + 2 > screen.width.into())
    {
        canvas.drawn.pictures.clear();
    }
    canvas.drawn
}
