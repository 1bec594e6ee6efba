-- Apart from the column, whose lock would stop reads too for as long as these take.
CREATE INDEX operators_among_users ON users (uid) WHERE operator = 1;
CREATE INDEX users_by_creation ON users (created_at, uid);
