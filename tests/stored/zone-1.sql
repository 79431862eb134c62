-- A zone as schema version 1 stores it. Every later release must open it.
PRAGMA application_id = 1819702394;
PRAGMA user_version = 1;
PRAGMA foreign_keys = off;
BEGIN TRANSACTION;
CREATE TABLE keying (classes BLOB NOT NULL);
INSERT INTO "keying" VALUES(X'7300000000000000DF00000000000000');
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
INSERT INTO "packages" VALUES(1,6564164610517365465,'straße','first','2026-12-21T15:15:13Z',1,X'0102650002DF0101026102027203027404027305',X'01026500027301027302026103027204027405027306',1);
CREATE TABLE terms (id INTEGER PRIMARY KEY, idna TEXT NOT NULL, tables TEXT NOT NULL, UNIQUE (idna, tables));
INSERT INTO "terms" VALUES(1,'2008','[{"table":"de.txt","language":"de","version":"1.0"}]');
CREATE INDEX packages_by_key ON packages (key);
COMMIT;
