-- Format 1 of the example store. Never edit this file: a later format is a further script that upgrades it.

CREATE TABLE state (
    epoch TEXT NOT NULL  -- random; changes whenever an index of the examples becomes wrong, not merely incomplete
);
INSERT INTO state VALUES (lower(hex(randomblob(16))));

CREATE TABLE pairs (
    id INTEGER PRIMARY KEY,
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    UNIQUE (source, target)
);

CREATE TABLE imports (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,  -- memory, job, editor or links
    date TEXT NOT NULL,
    digest TEXT NOT NULL  -- of what it brought
);

CREATE TABLE import_pairs (
    import_id INTEGER NOT NULL,
    pair_id INTEGER NOT NULL,
    PRIMARY KEY (import_id, pair_id)
) WITHOUT ROWID;

-- Every unit of every import, so that removing one import leaves exactly what the others brought.
CREATE TABLE examples (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    import_id INTEGER NOT NULL,
    pair_id INTEGER NOT NULL,
    in_use INTEGER NOT NULL DEFAULT 1,  -- 0 while another row says all that this one does
    is_repeat INTEGER NOT NULL DEFAULT 0,  -- it told nothing new when it arrived
    source_key INTEGER NOT NULL,  -- digest of the languages and the plain source
    text_key INTEGER NOT NULL,  -- of the languages, source and target
    context_key INTEGER NOT NULL,  -- of the two neighbours
    source TEXT NOT NULL,  -- a JSON list of strings and of codes: [kind, id, type, data]
    target TEXT NOT NULL,
    origin TEXT NOT NULL,
    date TEXT NOT NULL,
    previous TEXT NOT NULL,
    following TEXT NOT NULL,
    reviewed INTEGER NOT NULL,
    feedback INTEGER NOT NULL,  -- as it arrived; verdicts move it
    links TEXT NOT NULL  -- a JSON list of pairs of offsets, or empty; a correction replaces it
);
CREATE INDEX examples_by_source ON examples (source_key, text_key, context_key);
CREATE INDEX examples_by_import ON examples (import_id, pair_id, in_use);

CREATE TABLE verdicts (
    id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL,
    example_id INTEGER NOT NULL,
    occasion INTEGER NOT NULL,  -- digest of the segment that was judged
    misled INTEGER NOT NULL,
    UNIQUE (occasion, example_id)
);
CREATE INDEX verdicts_by_example ON verdicts (example_id);

CREATE TABLE corrections (
    id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL,
    text_key INTEGER NOT NULL,
    links TEXT NOT NULL
);
