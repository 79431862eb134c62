//! The panes that can have the focus.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pane {
    #[default]
    Table,
    Problems,
    Samples,
    Package,
}

impl Pane {
    pub fn next(self) -> Self {
        match self {
            Self::Table => Self::Problems,
            Self::Problems => Self::Samples,
            Self::Samples => Self::Package,
            Self::Package => Self::Table,
        }
    }

    pub fn previous(self) -> Self {
        self.next().next().next()
    }

    pub fn is_preview(self) -> bool {
        matches!(self, Self::Samples | Self::Package)
    }
}
