-- Format 2 gives an example its key and its plural category. Never edit this file.
-- They are part of `context_key` only where there is one, so the digests of format 1 still hold.

ALTER TABLE examples ADD COLUMN unit_key TEXT NOT NULL DEFAULT '';
ALTER TABLE examples ADD COLUMN plural TEXT NOT NULL DEFAULT '';
