//! The panes that can have the focus.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum PaneId {
    #[default]
    Table,
    Problems,
    Samples,
    Package,
}

impl PaneId {
    /// In the order in which the focus goes round.
    pub const ALL: [Self; 4] = [Self::Table, Self::Problems, Self::Samples, Self::Package];

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }

    pub fn previous(self) -> Self {
        Self::ALL[(self as usize + Self::ALL.len() - 1) % Self::ALL.len()]
    }
}
