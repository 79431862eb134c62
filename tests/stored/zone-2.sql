-- A zone as schema version 2 stores it. Every later release must open it.
PRAGMA application_id = 1819702394;
PRAGMA user_version = 2;
PRAGMA foreign_keys = off;
BEGIN TRANSACTION;
CREATE TABLE keying (classes BLOB NOT NULL);
INSERT INTO "keying" VALUES(X'62000000610000006300000061000000');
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
    , allocatable BLOB NOT NULL DEFAULT x'', blocked BLOB NOT NULL DEFAULT x'');
INSERT INTO "packages" VALUES(1,-5808556873153909620,'a','first','2026-12-24T20:35:16Z',1,X'01026100',X'010462006300',1,X'010461006300',X'01026200');
CREATE TABLE terms (id INTEGER PRIMARY KEY, idna TEXT NOT NULL, tables TEXT NOT NULL, UNIQUE (idna, tables));
INSERT INTO "terms" VALUES(1,'2008','[{"table":"dispositions.xml","language":null,"version":"1"}]');
INSERT INTO "terms" VALUES(2,'2008','[]');
CREATE INDEX packages_by_key ON packages (key);
COMMIT;
