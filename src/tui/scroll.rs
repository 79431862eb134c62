//! A position in a list, and the part of the list that is on screen.

use std::cell::Cell;
use std::ops::Range;

use super::action::Action;

#[derive(Debug, Clone, Default)]
pub struct Scroll {
    pub position: usize,
    /// The first item and the number of rows in the last frame. Only drawing knows them.
    shown: Cell<(usize, usize)>,
}

impl Scroll {
    /// Moves as `action` says, if it is a movement.
    pub fn step(&mut self, action: Action, length: usize) -> bool {
        let page = self.shown.get().1.max(1);
        let position = match action {
            Action::Up => self.position.saturating_sub(1),
            Action::Down => self.position + 1,
            Action::PageUp => self.position.saturating_sub(page),
            Action::PageDown => self.position + page,
            Action::First => 0,
            Action::Last => length,
            _ => return false,
        };
        self.place(position, length);
        true
    }

    pub fn place(&mut self, position: usize, length: usize) {
        self.position = position.min(length.saturating_sub(1));
    }

    /// The items to draw in `height` rows. A step scrolls as little as it can, and a jump lands in the middle.
    pub fn window(&self, length: usize, height: u16) -> Range<usize> {
        let (top, height) = (self.shown.get().0, usize::from(height));
        let top = match self.position {
            far if far + 1 < top || far > top + height => far.saturating_sub(height / 2),
            near => top.min(near).max((near + 1).saturating_sub(height)),
        };
        let top = top.min(length.saturating_sub(height));
        self.shown.set((top, height));
        top..length.min(top + height)
    }

    /// For text without a cursor: the position is the first line drawn.
    pub fn page(&self, length: usize, height: u16) -> Range<usize> {
        let last = length.saturating_sub(height.into());
        self.shown.set((last, height.into()));
        self.position.min(last)..length.min(self.position.min(last) + usize::from(height))
    }

    /// Scrolls text that was drawn through [`Self::page`].
    pub fn turn(&mut self, action: Action) -> bool {
        self.step(action, self.shown.get().0 + 1)
    }
}
