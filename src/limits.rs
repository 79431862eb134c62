//! Sizes past which input is refused. `docs/limits.md` states them for users.

pub const FILE_BYTES: usize = 64 << 20;
pub const LABEL_FILE_BYTES: usize = 512 << 20;
/// The lines of a list of names, and the rows of an export. Each costs up to 300 bytes while it is judged.
pub const NAMES: usize = 10_000_000;
/// The cells and all the tags of a web page, whose tree takes far more memory than its text.
pub const PAGE_CELLS: usize = 1_000_000;
pub const PAGE_TAGS: usize = 4_000_000;
/// The cells of a list of registrations.
pub const RECORD_CELLS: usize = 100_000_000;
pub const LINES: usize = 2_000_000;
/// A row of a text table. Comments and XML may run longer.
pub const LINE_BYTES: usize = 64 << 10;
pub const ROWS: usize = 500_000;
pub const VARIANTS_IN_ROW: usize = 4_000;
/// Code points and sequences in all the cells of one table.
pub const MENTIONS: usize = 4_000_000;
pub const REFERENCES: usize = 1_000;
/// What a reader has to report: a file with more is no table.
pub const READING_PROBLEMS: usize = 250_000;
/// Members of a variant set that is changed as a whole. Its links number the square of that.
pub const SET: usize = 2_000;
/// Code points in one entry or variant: no label can hold more.
pub const SEQUENCE_LENGTH: usize = 63;
/// Depth of XML elements, and of rules that invoke rules.
pub const NESTING: usize = 100;
/// Code points in a label as typed, before any mapping.
pub const LABEL_INPUT: usize = 1_000;
/// States in the automaton of one package.
pub const PACKAGE_STATES: usize = 100_000;
/// States that one search for a label may hold.
pub const SEARCH_STATES: usize = 3_000_000;
/// States and transitions of each of the automata that a search joins.
pub const AUTOMATON_STATES: usize = 200_000;
pub const AUTOMATON_TRANSITIONS: usize = 3_000_000;
/// Combinations of guesses that one step of a search may try.
pub const CHOICES: usize = 100_000;
/// Parts of patterns that the automata of one comparison or package may store.
pub const PATTERN_TERMS: usize = 4_000_000;
/// Labels that are listed one by one where no symbolic method is exact.
pub const ENUMERATION: usize = 100_000;
/// Bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: u64 = 256 << 20;
/// From the first filled cell of an xls sheet to the last, over all sheets.
pub const XLS_CELLS: usize = 2_000_000;
/// Elements within each other in a web page.
pub const PAGE_NESTING: usize = 500;
