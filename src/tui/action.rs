//! The one table of actions. Keys, the palette, the footer's hints, the help and `docs/keys.md` come from it.

pub struct ActionEntry {
    pub action: Action,
    /// For `settings.toml` and the footer.
    pub name: &'static str,
    pub title: &'static str,
    pub group: Group,
    pub keys: &'static [&'static str],
}

macro_rules! actions {
    ($($group:ident $heading:literal { $($action:ident $name:literal $keys:tt $title:literal,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Action { $($($action,)*)* }

        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Group { $($group,)* }

        impl Group {
            pub fn title(self) -> &'static str {
                match self { $(Self::$group => $heading,)* }
            }
        }

        pub static ALL: &[ActionEntry] =
            &[$($(ActionEntry { action: Action::$action, name: $name, title: $title, group: Group::$group, keys: &$keys },)*)*];
    };
}

actions! {
    Editing "Editing" {
        Edit "edit" ["Enter", "F2"] "Edit the cell or line; elsewhere, open what is under the cursor",
        Add "add" ["a", "Insert"] "Add characters, a text or a range; in the source, a line",
        AddByName "by-name" ["Ctrl-T"] "Pick a character by its Unicode name",
        Letters "letters" ["L"] "Tick off the letters of a script, or those of a file",
        Delete "delete" ["Delete", "d"] "Delete the variant, row, line or sample under the cursor",
        Undo "undo" ["Ctrl-Z"] "Undo",
        Redo "redo" ["Ctrl-Y"] "Redo",
        Copy "copy" ["Ctrl-C", "y"] "Copy the selected rows, or what is under the cursor",
        Paste "paste" ["Ctrl-V", "P"] "Paste the copied rows, into any open table",
        Cite "cite" ["C", "Ctrl-R"] "Cite a source for the selected rows, or for the variant being typed",
        References "references" ["r"] "Edit the references",
        Header "header" ["h"] "Edit the header",
        Description "description" ["D"] "Edit a ruleset's description",
        Bump "bump" ["b", "F9"] "Bump the version and date",
        Format "format" [] "Lay the table out evenly",
    }
    Selecting "Selecting" {
        Select "select" ["Space"] "Select the row, or unselect it",
        SelectAll "select-all" ["Ctrl-A"] "Select all the rows that the filter shows",
        SelectUp "select-up" ["Shift-Up"] "Select upwards",
        SelectDown "select-down" ["Shift-Down"] "Select downwards",
        SelectPageUp "select-page-up" ["Shift-PageUp"] "Select a page upwards",
        SelectPageDown "select-page-down" ["Shift-PageDown"] "Select a page downwards",
        SelectToFirst "select-to-first" ["Shift-Home"] "Select up to the top",
        SelectToLast "select-to-last" ["Shift-End"] "Select down to the bottom",
    }
    Sets "Variant sets" {
        Link "link" ["l", "F6"] "Link characters as variants",
        Unlink "unlink" ["u"] "Take this character out of its set",
        Prefer "prefer" ["p"] "Choose the preferred variant of the set, or of this row",
        Type "type" ["T"] "Choose the type of this variant, and of its way back",
        Suggest "suggest" ["s"] "Suggest variants for this character: from Unihan, UTS 39 and its shape",
        LookAlikes "look-alikes" ["~"] "List the look-alikes within the table, and with the other open ones",
        Sets "sets" ["V"] "List the variant sets, and edit each as a matrix",
        Detail "detail" ["i"] "Show all about this character",
    }
    Rules "Rules" {
        Rules "rules" ["w", "F12"] "Show and write the rules; from a refused label or a row, go to its rule",
        AddRule "add-rule" ["W"] "Add a rule, for the selected rows if there are any",
        Tag "tag" ["#"] "Tag the selected rows",
        Context "context" ["@"] "Give the selected rows a context",
    }
    Problems "Problems" {
        Fix "fix" ["f", "F7"] "Fix the marked problem, or all of its rule",
        NextProblem "next-problem" ["n", "F8"] "Go to the next problem",
        PreviousProblem "previous-problem" ["N", "Shift-F8"] "Go to the previous problem",
        Explain "explain" ["e"] "Explain the problem's rule",
    }
    Finding "Finding" {
        Find "find" ["/", "Ctrl-F"] "Find by character, hex, name or comment",
        FindNext "find-next" ["F3"] "Go to the next match",
        GoToLine "go-to-line" ["Ctrl-G"] "Go to a line",
        Follow "follow" ["g"] "Jump to this variant's row",
        Back "back" ["Backspace", "Alt-Left"] "Jump back",
        Filter "filter" ["o"] "Filter: show only some rows or changes",
        Sort "sort" [">"] "Sort the view; the file stays as it is",
        Source "source" ["v", "F4"] "Switch between the grid and the file's lines; the same in the review and in a form",
    }
    Labels "Labels" {
        Sample "try-label" ["t"] "Try a sample label",
        Steps "steps" ["S"] "Show the procedure's steps for the sample",
        Expect "expect" [] "Keep the sample's outcome as a test",
        Languages "languages" ["m"] "Choose the tables of the preview",

        SingleScript "single-script" ["M"] "Leave out the variant labels that mix scripts, or show them again",
        Inspect "inspect" ["I"] "Inspect a label under IDNA",
        Zone "zone" ["z"] "Open the sandbox zone",
    }
    Evidence "Words and shapes" {
        Words "words" ["E"] "Try the table on real words",
        Loupe "loupe" ["k"] "Open or close the loupe, which draws what the cursor is on",
        NextFont "next-font" ["K"] "Draw it in the next font",
    }
    Versions "Comparing" {
        Review "review" ["c", "F5"] "Review the changes since the baseline, decision by decision",
Accept "accept" ["+"] "Accept this decision of the review",
Object "object" ["!"] "Object to this decision, with a comment",
Revert "revert" ["R"] "Revert this row or one of its changes; in the review, the whole decision",
Baseline "baseline" ["B"] "Choose the earlier version to compare with",
History "history" ["j"] "Show when this character or sample changed, and why",
Apply "apply" ["U"] "Apply a request for new characters and variants",
Merge "merge" ["="] "Merge another version into this one, or settle the conflicts of a merge",
        Audit "audit" ["A"] "Audit the table against a reference",
    }
    Zone "The project" {
        Overview "overview" ["O"] "Show how each table of the project stands, and take the next step",
        Project "project" [] "Start a project with this folder's tables, or add this table to it",
        Policy "policy" [] "Choose the policy: the edition of IDNA, what goes into the zone, and conflicts",
        Reference "reference" [] "Choose the table's reference, and keep it",
        ZoneReference "zone-reference" [] "Give the whole zone a further reference, whose variants count for all tables",
        Update "update" [] "Follow a new version of the table's reference",
        AsRuleset "as-ruleset" [] "Replace this text table by its ruleset",
        BumpAll "bump-all" [] "Bump every table whose meaning has changed",
        SubmitAll "submit-all" [] "Prepare the IANA submissions of all tables",
        Harmony "harmony" ["H"] "Find the variants that two holders could get in the zone",
        Impact "impact" ["Z"] "Show what the tables mean for a list of registrations",
    }
    Files "Files" {
        Save "save" ["Ctrl-S"] "Save",
        SaveAll "save-all" [] "Save all tables",
        SaveAs "save-as" [] "Save as another file",
        Open "open" ["Ctrl-O"] "Open a table",
        New "new" ["Ctrl-N"] "Start a new table",
        Examples "examples" [] "Open an example",
        NextTable "next-table" ["]", "Ctrl-PageDown"] "Go to the next open table",
        PreviousTable "previous-table" ["[", "Ctrl-PageUp"] "Go to the previous open table",
        Export "export" ["x"] "Export to another format",
        Submit "submit" ["X"] "Prepare the IANA submission",
        Close "close" ["Ctrl-W"] "Close the table",
        Quit "quit" ["Ctrl-Q", "q"] "Quit",
    }
    Workbench "The workbench" {
        Menu "menus" [".", "Alt-m"] "Open the menus",
        Palette "commands" ["Ctrl-P", ":", "F10"] "List all commands",
        Help "help" ["?", "F1"] "Help",
        Theme "theme" [] "Switch the theme",
        NextPane "pane" ["Tab"] "Go to the next pane",
        PreviousPane "previous-pane" ["Shift-Tab"] "Go to the previous pane",
    }
    Moving "Moving" {
        Up "up" ["Up"] "Up",
        Down "down" ["Down"] "Down",
        Left "left" ["Left"] "Left",
        Right "right" ["Right"] "Right",
        PageUp "page-up" ["PageUp"] "A page up",
        PageDown "page-down" ["PageDown"] "A page down",
        First "first" ["Home", "Ctrl-Home"] "To the top",
        Last "last" ["End", "Ctrl-End"] "To the bottom",
        Cancel "cancel" ["Esc"] "Cancel; clear the selection or the filter",
    }
}

pub struct Menu {
    pub title: &'static str,
    pub letter: &'static str,
    pub groups: &'static [Group],
}

/// Every group but the movements is in one.
pub static MENUS: [Menu; 8] = [
    Menu { title: "File", letter: "f", groups: &[Group::Files] },
    Menu { title: "Edit", letter: "e", groups: &[Group::Editing, Group::Selecting] },
    Menu { title: "Variants", letter: "v", groups: &[Group::Sets] },
    Menu { title: "Rules and problems", letter: "r", groups: &[Group::Rules, Group::Problems] },
    Menu { title: "Try", letter: "t", groups: &[Group::Labels, Group::Evidence] },
    Menu { title: "Compare", letter: "c", groups: &[Group::Versions] },
    Menu { title: "Project", letter: "p", groups: &[Group::Zone] },
    Menu { title: "Find and view", letter: "w", groups: &[Group::Finding, Group::Workbench] },
];

impl Action {
    pub fn entry(self) -> &'static ActionEntry {
        &ALL[self as usize]
    }

    pub fn is_movement(self) -> bool {
        self.entry().group == Group::Moving
    }
}
