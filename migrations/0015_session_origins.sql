-- 1 when the first factor was a mailed link or code, whose provider is `password` too.
ALTER TABLE sessions ADD COLUMN by_mail BIGINT NOT NULL DEFAULT 0;
-- For a Firebase app's session that was opened from one on the pages. No foreign key: it may
-- outlast a parent that is merely idle.
ALTER TABLE sessions ADD COLUMN parent TEXT;
