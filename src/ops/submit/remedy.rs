//! Where an item of the checklist is mended. The command line and the workbench each say that in their own words.

/// One of the details that a submission is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Registry,
    Tlds,
    Tag,
    Effective,
    Contact,
    Email,
    Phone,
    Url,
    Previous,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Field(Field),
    Problems,
    /// The fix of the check with this name.
    Fix(&'static str),
    SetVersion,
    Bump,
    AddRule,
    Reference,
    Audit,
    Project,
    Harmonize,
}

impl Remedy {
    pub fn command(self) -> String {
        let words = match self {
            Self::Field(Field::Registry) => "name it with --registry",
            Self::Field(Field::Tlds) => "name them with --tld",
            Self::Field(Field::Tag) => "give it with --tag",
            Self::Field(Field::Effective) => "give --effective YYYY-MM-DD",
            Self::Field(Field::Contact) => "give --contact, and --email or --phone",
            Self::Field(Field::Email) => "give --email or --phone",
            Self::Field(Field::Phone) => "give --phone",
            Self::Field(Field::Url) => "give --url",
            Self::Field(Field::Previous) => "name the one that was last submitted with --previous",
            Self::Problems => "`lvt check` lists the problems, and `lvt fix` repairs what is plain",
            Self::Fix(rule) => return format!("run `lvt fix --rule {rule}`"),
            Self::SetVersion => "set one with `lvt bump --to`",
            Self::Bump => "run `lvt bump`",
            Self::AddRule => "add it to lvt.toml",
            Self::Reference => "give the table a reference in lvt.toml",
            Self::Audit => "`lvt audit` has the details",
            Self::Project => "list them in lvt.toml with harmonize = true",
            Self::Harmonize => "run `lvt harmonize`",
        };
        words.into()
    }
}
