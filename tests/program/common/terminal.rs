//! The real binary in a pseudo-terminal, and the screen that it draws.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::{LVT, Sandbox};

pub const ENTER: &str = "\r";
pub const BACKSPACE: &str = "\x7f";
pub const DELETE: &str = "\x1b[3~";
pub const TAB: &str = "\t";
#[allow(dead_code, reason = "only the benchmark presses it")]
pub const UP: &str = "\x1b[A";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";
pub const SAVE: &str = "\x13";
pub const QUIT: &str = "\x11";
pub const UNDO: &str = "\x1a";
pub const PALETTE: &str = "\x10";
pub const CLEAR: &str = "\x15";

/// Long enough for a busy machine. No test measures time with it.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub parser: vt100::Parser,
    keyboard: Box<dyn Write + Send>,
    pub output: Receiver<Vec<u8>>,
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    pub fn start(sandbox: &Sandbox, arguments: &[&str], (cols, rows): (u16, u16)) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(LVT);
        command.args(arguments);
        command.cwd(sandbox.path(""));
        sandbox.environment().into_iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while reader
                .read(&mut buffer)
                .is_ok_and(|length| length > 0 && sender.send(buffer[..length].to_vec()).is_ok())
            {}
        });
        Self {
            child,
            parser: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            keyboard: pair.master.take_writer().unwrap(),
            output,
            _master: pair.master,
        }
    }

    pub fn send(&mut self, keys: &[&str]) -> &mut Self {
        self.keyboard.write_all(keys.concat().as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&str) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(&self.parser.screen().contents()) {
            assert!(Instant::now() < deadline, "waited in vain for {what}:\n{}", self.parser.screen().contents());
            match self.output.recv_timeout(Duration::from_millis(20)) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => std::thread::sleep(Duration::from_millis(1)),
            }
        }
        self
    }

    #[track_caller]
    pub fn see(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn see_no(&mut self, text: &str) -> &mut Self {
        self.until(&format!("{text} to go"), |screen| !screen.contains(text))
    }

    /// Waits for the program to end, having given the terminal back.
    #[track_caller]
    pub fn ends(&mut self) -> u32 {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        assert!(
            !self.parser.screen().alternate_screen(),
            "still in the workbench:\n{}",
            self.parser.screen().contents()
        );
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
