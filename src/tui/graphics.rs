//! Asking the terminal whether it can show pictures.

use ratatui_image::picker::cap_parser::QueryStdioOptions;
use ratatui_image::picker::{Picker, ProtocolType};

const PATIENCE_MS: i32 = 500;

/// tmux and screen keep no picture when they redraw, and asking would change tmux's settings.
pub fn is_in_multiplexer() -> bool {
    let term = std::env::var("TERM").unwrap_or_default();
    std::env::var_os("TMUX").is_some() || ["tmux", "screen"].iter().any(|name| term.starts_with(name))
}

/// Nothing else may read from the terminal meanwhile.
pub fn ask_terminal() -> Option<Picker> {
    let options = QueryStdioOptions { timeout_ms: PATIENCE_MS, ..Default::default() };
    let mut picker = Picker::from_query_stdio_with_options(options).ok()?;
    if picker.protocol_type() == ProtocolType::Halfblocks {
        // xterm does not tell the size of a cell unless it is set to, and the crate then forgets what else it said.
        let knows_pixels = crossterm::terminal::window_size().is_ok_and(|size| size.width > 0 && size.height > 0);
        if !knows_pixels || !picker.capabilities().is_empty() || !has_sixel(&device_attributes()?) {
            return None;
        }
        picker.set_protocol_type(ProtocolType::Sixel);
    }
    Some(picker)
}

/// The first number is the terminal's class, and among the others 4 stands for sixel.
fn has_sixel(attributes: &str) -> bool {
    attributes.rsplit_once("[?").is_some_and(|(_, list)| list.split([';', 'c']).skip(1).any(|number| number == "4"))
}

#[cfg(unix)]
fn device_attributes() -> Option<String> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let (input, mut answer) = (std::io::stdin(), Vec::new());
    let patience = Timespec { tv_sec: 0, tv_nsec: (PATIENCE_MS * 1_000_000).into() };
    rustix::io::write(std::io::stdout(), b"\x1b[c").ok()?;
    while answer.last() != Some(&b'c') {
        let mut byte = [0];
        poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&patience)).ok().filter(|&ready| ready > 0)?;
        rustix::io::read(&input, &mut byte).ok().filter(|&count| count > 0)?;
        answer.extend(byte);
    }
    String::from_utf8(answer).ok()
}

#[cfg(not(unix))]
fn device_attributes() -> Option<String> {
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_attribute_four_means_sixel() {
        let answers = ["\x1b[?63;1;2;4;6c", "\x1b[?62;4c", "\x1b[?64;14;42c", "\x1b[?4;6c"];
        assert_eq!(answers.map(super::has_sixel), [true, true, false, false]);
    }
}
