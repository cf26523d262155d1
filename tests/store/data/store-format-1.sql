-- A frozen dump of a store in format 1. Never change it: every later release must open it.
PRAGMA application_id = 1161973076;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE corrections (
    id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL,
    text_key INTEGER NOT NULL,
    links TEXT NOT NULL
);
INSERT INTO "corrections" VALUES(1,3,2279444590607454330,'[[0,10],[6,0]]');
CREATE TABLE examples (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    import_id INTEGER NOT NULL,
    pair_id INTEGER NOT NULL,
    in_use INTEGER NOT NULL DEFAULT 1,
    is_repeat INTEGER NOT NULL DEFAULT 0,
    source_key INTEGER NOT NULL,
    text_key INTEGER NOT NULL,
    context_key INTEGER NOT NULL,
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    origin TEXT NOT NULL,
    date TEXT NOT NULL,
    previous TEXT NOT NULL,
    following TEXT NOT NULL,
    reviewed INTEGER NOT NULL,
    feedback INTEGER NOT NULL,
    links TEXT NOT NULL
);
INSERT INTO "examples" VALUES(1,1,1,1,0,3265583794529201354,2279444590607454330,-7417351104299164913,'["Click ",["open","1","bold","<b>"],"Save",["close","1","bold","</b>"]]','[["open","1","bold","<b>"],"Speichern",["close","1","bold","</b>"]," klicken"]','a.tmx','20200101T000000Z','','Open',0,-1,'');
INSERT INTO "examples" VALUES(2,1,1,1,0,3228739478111180081,2158520849320808465,8462957167363024939,'["Open"]','["Öffnen"]','a.tmx','','Click Save','',0,-1,'');
INSERT INTO "examples" VALUES(3,1,2,1,0,4433668006548760820,1863023446950282816,8462957167363024939,'["Open"]','["Ouvrir"]','a.tmx','','Click Save','',0,-1,'');
INSERT INTO "examples" VALUES(4,2,1,1,0,3228739478111180081,-5375574067012914888,5715166501316499577,'["Open"]','["Offen"]','job.xlf','20260131T120000Z','State','',1,-1,'');
CREATE TABLE import_pairs (
    import_id INTEGER NOT NULL,
    pair_id INTEGER NOT NULL,
    PRIMARY KEY (import_id, pair_id)
) WITHOUT ROWID;
INSERT INTO "import_pairs" VALUES(1,1);
INSERT INTO "import_pairs" VALUES(1,2);
INSERT INTO "import_pairs" VALUES(2,1);
CREATE TABLE imports (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    date TEXT NOT NULL,
    digest TEXT NOT NULL
);
INSERT INTO "imports" VALUES(1,'a.tmx','memory','20261219T000538Z','51fb6f07230b5a159fa79dcd238cf6ec5ada926da37ad80827589e1b463d2e12');
INSERT INTO "imports" VALUES(2,'job.xlf','job','20261219T000538Z','cdaf59d3f78daa7fa33f010f07134b75d36f05c5cc2042a5d4e9eb8881497e7c');
INSERT INTO "imports" VALUES(3,'links.tsv','links','20261219T000538Z','');
CREATE TABLE pairs (
    id INTEGER PRIMARY KEY,
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    UNIQUE (source, target)
);
INSERT INTO "pairs" VALUES(1,'en','de');
INSERT INTO "pairs" VALUES(2,'en','fr');
CREATE TABLE state (
    epoch TEXT NOT NULL
);
INSERT INTO "state" VALUES('0c26f5a9d66c1ce74a2330c02c13dbe8');
CREATE TABLE verdicts (
    id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL,
    example_id INTEGER NOT NULL,
    occasion INTEGER NOT NULL,
    misled INTEGER NOT NULL,
    UNIQUE (occasion, example_id)
);
INSERT INTO "verdicts" VALUES(1,2,1,-2641117891518371067,1);
CREATE INDEX examples_by_source ON examples (source_key, text_key, context_key);
CREATE INDEX examples_by_import ON examples (import_id, pair_id, in_use);
CREATE INDEX verdicts_by_example ON verdicts (example_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('imports',3);
INSERT INTO "sqlite_sequence" VALUES('examples',4);
COMMIT;
