//! The zone's database.
//!
//! All labels of a package share one key under the zone's [`Keying`], so an index on that key finds the few
//! packages that can hold a label, however many labels they have.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OptionalExtension, Row, Transaction, TransactionBehavior, params};

use super::holding::{Holding, TableUsed};
use crate::engine::register::Policy;
use crate::engine::register::collisions::Keying;
use crate::engine::register::{Allocation, Dispositions};
use crate::engine::register::{Procedure, Sets, Standing};
use crate::error::{Error, Result, bail};
use crate::model::label::{Idna, LabelSet};
use crate::model::text::file;
use crate::project::config::policy;

/// "lvtz".
const APPLICATION_ID: i32 = 0x6C76_747A;
const SCHEMA_VERSION: i32 = 4;

/// Version 1. A new database is brought from it to the present one, as an old one is.
const FIRST_SCHEMA: &str = "
    -- What packages were made under: the edition of IDNA, and the tables as JSON.
    CREATE TABLE terms (id INTEGER PRIMARY KEY, idna TEXT NOT NULL, tables TEXT NOT NULL, UNIQUE (idna, tables));
    CREATE TABLE packages (
        id INTEGER PRIMARY KEY,
        key INTEGER NOT NULL,
        label TEXT NOT NULL,
        holder TEXT NOT NULL,
        created TEXT NOT NULL,
        terms INTEGER NOT NULL REFERENCES terms,
        zone BLOB NOT NULL,
        reserved BLOB NOT NULL,
        exact INTEGER NOT NULL
    );
    CREATE INDEX packages_by_key ON packages (key);
    -- Pairs of little-endian 32-bit numbers: a code point and its class.
    CREATE TABLE keying (classes BLOB NOT NULL);
    INSERT INTO keying VALUES (x'');
";

/// A package from before has no dispositions, and stays as it was made.
const TO_VERSION_2: &str = "
    ALTER TABLE packages ADD COLUMN allocatable BLOB NOT NULL DEFAULT x'';
    ALTER TABLE packages ADD COLUMN blocked BLOB NOT NULL DEFAULT x'';
    PRAGMA user_version = 2;
";

/// The pairs of packages that came from a registry's export with two holders, although they are variants. Both ways round.
const TO_VERSION_3: &str = "
    CREATE TABLE conflicts (package INTEGER NOT NULL, other INTEGER NOT NULL, PRIMARY KEY (package, other)) WITHOUT ROWID;
    PRAGMA user_version = 3;
";

/// The policy that names were last registered under, as JSON with the keys of `lvt.toml`, and two parts of an [`Allocation`].
const TO_VERSION_4: &str = "
    ALTER TABLE packages ADD COLUMN unheld BLOB NOT NULL DEFAULT x'';
    CREATE TABLE onward (package INTEGER NOT NULL, label TEXT NOT NULL, labels BLOB NOT NULL, PRIMARY KEY (package, label));
    CREATE TABLE policy (json TEXT NOT NULL);
    INSERT INTO policy VALUES ('{}');
    PRAGMA user_version = 4;
";
const MIGRATIONS: [&str; 3] = [TO_VERSION_2, TO_VERSION_3, TO_VERSION_4];

/// The labels of the packages that `p` is in conflict with, as long as they have other holders.
const CONFLICTS: &str = "(SELECT group_concat(o.label, ' ') FROM conflicts c JOIN packages o ON o.id = c.other \
    WHERE c.package = p.id AND o.holder <> p.holder)";

fn failure(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::NotADatabase) => Error::new("the file is not a zone database"),
        Some(rusqlite::ErrorCode::DatabaseBusy) => Error::new("another process has kept the zone locked for a minute"),
        _ => Error::new(format!("the zone database failed: {error}")),
    }
}

pub fn open(path: &Path) -> Result<Connection> {
    // It names the holders. If the file is there already, or cannot be made, SQLite has the last word.
    let _ = file::create_private(path);
    // SQLite gives `:memory:` and `file:` names a meaning of their own.
    prepared(Connection::open(Path::new(".").join(path)).map_err(failure)?)
}

/// Gives an empty database the schema, and refuses one that is no zone.
pub fn prepared(connection: Connection) -> Result<Connection> {
    connection.busy_timeout(Duration::from_secs(60)).map_err(failure)?;
    connection.pragma_update(None, "cache_size", -128 * 1024).map_err(failure)?;
    let query = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version";
    let identity = || {
        connection
            .query_row(query, [], |row| Ok((row.get::<_, i32>(0)?, row.get::<_, i32>(1)?, row.get::<_, i32>(2)?)))
            .map_err(failure)
    };
    if identity()? == (0, 0, 0) {
        let transaction = Transaction::new_unchecked(&connection, TransactionBehavior::Immediate).map_err(failure)?;
        // Another process may have been first.
        if identity()? == (0, 0, 0) {
            let stamp = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = 1;");
            transaction.execute_batch(&(stamp + FIRST_SCHEMA + &MIGRATIONS.concat())).map_err(failure)?;
        }
        transaction.commit().map_err(failure)?;
    }
    match identity()? {
        (APPLICATION_ID, 1..=SCHEMA_VERSION, _) => Ok(connection),
        (APPLICATION_ID, newer, _) => {
            bail!("the zone has schema version {newer}, from a newer lvt; this one reads {SCHEMA_VERSION}")
        }
        _ => bail!("the file is another program's database, not a zone"),
    }
}

/// The database within one transaction.
pub struct Store<'c> {
    transaction: Transaction<'c>,
    keying: Keying,
    /// The start of a query for the columns that [`holding`] reads.
    select: String,
    has_policy: bool,
}

fn holding(row: &Row) -> rusqlite::Result<Holding> {
    let damaged = |column: usize| {
        rusqlite::Error::FromSqlConversionFailure(column, rusqlite::types::Type::Blob, "a package is damaged".into())
    };
    let set = |column: usize| LabelSet::from_bytes(&row.get::<_, Vec<u8>>(column)?).ok_or_else(|| damaged(column));
    Ok(Holding {
        id: row.get(0)?,
        label: row.get(1)?,
        holder: row.get(2)?,
        created: row.get(3)?,
        idna: Idna::of_year(&row.get::<_, String>(4)?).ok_or_else(|| damaged(4))?,
        tables: serde_json::from_str(&row.get::<_, String>(5)?).map_err(|_| damaged(5))?,
        sets: Sets { zone: set(6)?, reserved: set(7)?, is_exact: row.get(8)? },
        dispositions: Dispositions { allocatable: set(9)?, blocked: set(10)? },
        unheld: set(12)?,
        conflicts: row
            .get::<_, Option<String>>(11)?
            .iter()
            .flat_map(|labels| labels.split(' '))
            .map(String::from)
            .collect(),
    })
}

impl<'c> Store<'c> {
    pub fn begin(connection: &'c Connection, writes: bool) -> Result<Self> {
        let behavior = if writes { TransactionBehavior::Immediate } else { TransactionBehavior::Deferred };
        let transaction = Transaction::new_unchecked(connection, behavior).map_err(failure)?;
        let classes: Vec<u8> =
            transaction.query_row("SELECT classes FROM keying", [], |row| row.get(0)).map_err(failure)?;
        let mut keying = Keying::default();
        for &[member, class] in classes.as_chunks::<4>().0.as_chunks::<2>().0 {
            keying.classes.join(u32::from_le_bytes(member), u32::from_le_bytes(class));
        }
        let version: i32 = transaction.query_row("PRAGMA user_version", [], |row| row.get(0)).map_err(failure)?;
        // Only a write changes the file, so that one which is read-only still opens.
        if writes && version < SCHEMA_VERSION {
            transaction.execute_batch(&MIGRATIONS[version as usize - 1..].concat()).map_err(failure)?;
        }
        let dispositions = if version < 2 && !writes { "x'', x''" } else { "allocatable, blocked" };
        let conflicts = if version < 3 && !writes { "NULL" } else { CONFLICTS };
        let unheld = if version < 4 && !writes { "x''" } else { "unheld" };
        let select = format!(
            "SELECT p.id, label, holder, created, idna, tables, zone, reserved, exact, {dispositions}, {conflicts}, {unheld} \
             FROM packages p JOIN terms t ON t.id = terms"
        );
        Ok(Self { transaction, keying, select, has_policy: writes || version >= 4 })
    }

    /// The default for a zone that remembers none.
    pub fn policy(&self) -> Result<Policy> {
        let stored = if self.has_policy {
            self.query("SELECT json FROM policy", [], |row| row.get::<_, String>(0))?.pop()
        } else {
            None
        };
        let mut json = serde_json::Deserializer::from_str(stored.as_deref().unwrap_or("{}"));
        policy::deserialize(&mut json).map_err(|error| Error::new(format!("the zone's policy is damaged: {error}")))
    }

    pub fn commit(self) -> Result<()> {
        self.transaction.commit().map_err(failure)
    }

    fn execute(&self, sql: &str, values: impl rusqlite::Params) -> Result<()> {
        self.transaction
            .prepare_cached(sql)
            .and_then(|mut statement| statement.execute(values))
            .map(drop)
            .map_err(failure)
    }

    fn query<T>(
        &self,
        sql: &str,
        values: impl rusqlite::Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        self.transaction
            .prepare_cached(sql)
            .and_then(|mut statement| statement.query_map(values, read)?.collect())
            .map_err(failure)
    }

    fn key(&self, label: &str) -> i64 {
        self.keying.key(label).cast_signed()
    }

    /// Remembers the policy. New links re-key the packages that they touch.
    pub fn prepare_for(&mut self, procedure: &Procedure) -> Result<()> {
        self.execute("UPDATE policy SET json = ?", [policy::to_json(procedure.policy).to_string()])?;
        if self.keying.learn(procedure) {
            let mut classes: Vec<(u32, u32)> = self.keying.classes.members().collect();
            classes.sort_unstable();
            let bytes: Vec<u8> =
                classes.into_iter().flat_map(|(member, class)| [member, class]).flat_map(u32::to_le_bytes).collect();
            self.execute("UPDATE keying SET classes = ?", [bytes])?;
            let rekeyed =
                |row: &Row| Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)?, self.key(&row.get::<_, String>(2)?)));
            for (id, _, key) in self
                .query("SELECT id, key, label FROM packages", [], rekeyed)?
                .into_iter()
                .filter(|(_, old, new)| old != new)
            {
                self.execute("UPDATE packages SET key = ? WHERE id = ?", [key, id])?;
            }
        }
        Ok(())
    }

    /// The id of these terms, which are added if they are new.
    pub fn terms(&self, idna: Idna, tables: &[TableUsed]) -> Result<i64> {
        let terms = [idna.name().trim_start_matches("IDNA"), &serde_json::to_string(tables).map_err(Error::new)?];
        let known =
            self.transaction.query_row("SELECT id FROM terms WHERE idna = ? AND tables = ?", terms, |row| row.get(0));
        match known.optional().map_err(failure)? {
            Some(id) => Ok(id),
            None => self
                .execute("INSERT INTO terms (idna, tables) VALUES (?, ?)", terms)
                .map(|()| self.transaction.last_insert_rowid()),
        }
    }

    pub fn holder_of(&self, label: &str) -> Result<Option<Holding>> {
        // A name from an export can also be a variant in a package that was there before.
        let holdings = self.near(label)?.into_iter().filter(|holding| holding.standing(label) != Standing::Dropped);
        Ok(holdings.min_by_key(|holding| holding.label != label))
    }

    /// The packages that can hold `label` or any of its variants.
    pub fn near(&self, label: &str) -> Result<Vec<Holding>> {
        let key = [self.key(label)];
        // Most names have no neighbour, which the index alone tells.
        if self.query("SELECT 1 FROM packages WHERE key = ? LIMIT 1", key, |_| Ok(()))?.is_empty() {
            return Ok(Vec::new());
        }
        self.query(&format!("{} WHERE key = ?", self.select), key, holding)
    }

    /// Returns the new package's id.
    pub fn insert(&self, label: &str, holder: &str, created: &str, terms: i64, allocation: &Allocation) -> Result<i64> {
        let Allocation { sets, dispositions, unheld, onward } = allocation;
        let [zone, reserved, allocatable, blocked, unheld] =
            [&sets.zone, &sets.reserved, &dispositions.allocatable, &dispositions.blocked, unheld]
                .map(LabelSet::to_bytes);
        self.execute(
            "INSERT INTO packages (key, label, holder, created, terms, zone, reserved, exact, allocatable, blocked, unheld) \
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![self.key(label), label, holder, created, terms, zone, reserved, sets.is_exact, allocatable, blocked, unheld],
        )?;
        let id = self.transaction.last_insert_rowid();
        for (label, labels) in onward {
            self.execute("INSERT INTO onward VALUES (?, ?, ?)", params![id, label, labels.to_bytes()])?;
        }
        Ok(id)
    }

    /// The own package of one of a package's available labels, if that reaches further.
    pub fn onward(&self, holding: &Holding, label: &str) -> Result<Option<LabelSet>> {
        let query = "SELECT labels FROM onward WHERE package = ? AND label = ?";
        let stored = self.query(query, params![holding.id, label], |row| row.get::<_, Vec<u8>>(0))?.pop();
        stored.map(|bytes| LabelSet::from_bytes(&bytes).ok_or_else(|| Error::new("a package is damaged"))).transpose()
    }

    pub fn mark_conflict(&self, one: i64, other: i64) -> Result<()> {
        self.execute("INSERT OR IGNORE INTO conflicts VALUES (?1, ?2), (?2, ?1)", [one, other])
    }

    pub fn update(&self, holding: &Holding) -> Result<()> {
        let [zone, reserved, blocked, unheld] =
            [&holding.sets.zone, &holding.sets.reserved, &holding.dispositions.blocked, &holding.unheld]
                .map(LabelSet::to_bytes);
        let values = params![holding.holder, zone, reserved, blocked, unheld, holding.id];
        self.execute(
            "UPDATE packages SET holder = ?, zone = ?, reserved = ?, blocked = ?, unheld = ? WHERE id = ?",
            values,
        )
    }

    pub fn delete(&self, holding: &Holding) -> Result<()> {
        let partners =
            "DELETE FROM conflicts WHERE other = ?1 AND package IN (SELECT other FROM conflicts WHERE package = ?1)";
        self.execute(partners, [holding.id])?;
        self.execute("DELETE FROM conflicts WHERE package = ?", [holding.id])?;
        self.execute("DELETE FROM onward WHERE package = ?", [holding.id])?;
        self.execute("DELETE FROM packages WHERE id = ?", [holding.id])
    }

    pub fn each(&self, skipped: usize, mut visit: impl FnMut(Holding) -> bool) -> Result<()> {
        let first = "(SELECT id FROM packages ORDER BY id LIMIT 1 OFFSET ?)";
        let mut statement = self
            .transaction
            .prepare(&format!("{} WHERE p.id >= {first} ORDER BY p.id", self.select))
            .map_err(failure)?;
        for holding in statement.query_map([skipped as i64], holding).map_err(failure)? {
            if !visit(holding.map_err(failure)?) {
                break;
            }
        }
        Ok(())
    }

    /// Each with the id of its terms.
    pub fn names(&self) -> Result<Vec<(String, i64)>> {
        self.query("SELECT label, terms FROM packages ORDER BY id", [], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    pub fn all_terms(&self) -> Result<Vec<(i64, Vec<TableUsed>)>> {
        let rows: Vec<(i64, String)> =
            self.query("SELECT id, tables FROM terms", [], |row| Ok((row.get(0)?, row.get(1)?)))?;
        rows.into_iter().map(|(id, tables)| Ok((id, serde_json::from_str(&tables).map_err(Error::new)?))).collect()
    }

    pub fn count(&self) -> Result<usize> {
        self.transaction
            .query_row("SELECT count(*) FROM packages", [], |row| row.get::<_, u32>(0))
            .map(|count| count as usize)
            .map_err(failure)
    }
}
