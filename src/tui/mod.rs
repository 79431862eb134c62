pub struct Tab;
impl Tab {
    pub fn open(_: &std::path::Path, _: &crate::workspace::Overrides) -> crate::error::Result<Self> {
        Ok(Tab)
    }
}
pub struct Launch {
    pub tables: Vec<Tab>,
    pub baseline: Option<crate::workspace::Opened>,
    pub labels: Vec<String>,
    pub review: bool,
    pub zone: Option<crate::zone::Zone>,
    pub overrides: crate::workspace::Overrides,
}
pub fn run(_: Launch) -> crate::error::Result<()> {
    Ok(())
}
