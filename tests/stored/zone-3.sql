-- A zone as schema version 3 stores it. Every later release must open it.
PRAGMA application_id = 1819702394;
PRAGMA user_version = 3;
PRAGMA foreign_keys = off;
BEGIN TRANSACTION;
CREATE TABLE conflicts (package INTEGER NOT NULL, other INTEGER NOT NULL, PRIMARY KEY (package, other)) WITHOUT ROWID;
INSERT INTO "conflicts" VALUES(1,2);
INSERT INTO "conflicts" VALUES(2,1);
CREATE TABLE keying (classes BLOB NOT NULL);
INSERT INTO "keying" VALUES(X'6200000061000000');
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
INSERT INTO "packages" VALUES(1,-5808556873153909620,'a','first','2026-12-24T23:33:22Z',1,X'01026100',X'',1,X'',X'');
INSERT INTO "packages" VALUES(2,-5808556873153909620,'b','second','2026-12-24T23:33:22Z',1,X'01026200',X'',1,X'',X'');
CREATE TABLE terms (id INTEGER PRIMARY KEY, idna TEXT NOT NULL, tables TEXT NOT NULL, UNIQUE (idna, tables));
INSERT INTO "terms" VALUES(1,'2008','[{"table":"t.txt","language":null,"version":null}]');
INSERT INTO "terms" VALUES(2,'2008','[]');
CREATE INDEX packages_by_key ON packages (key);
COMMIT;
