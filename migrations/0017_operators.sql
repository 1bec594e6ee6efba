-- 1 for whoever may open the console. Only a command sets it.
ALTER TABLE users ADD COLUMN operator BIGINT NOT NULL DEFAULT 0;
