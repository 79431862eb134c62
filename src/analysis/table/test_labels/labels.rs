//! Labels, each with what it tests.

#[derive(Debug, Clone)]
pub struct TestLabel {
    pub label: String,
    pub tests: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct TestLabels {
    pub labels: Vec<TestLabel>,
    /// What no label tests, and why.
    pub untested: Vec<String>,
}
