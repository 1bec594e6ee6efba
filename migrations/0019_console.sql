-- What operators have changed. No foreign key: it outlives the user it concerns.
CREATE TABLE audit_entries (
    id TEXT PRIMARY KEY,
    at BIGINT NOT NULL,
    door TEXT NOT NULL,
    actor TEXT NOT NULL,
    address TEXT,
    action TEXT NOT NULL,
    uid TEXT,
    -- What the user, client or key was called at the time.
    subject TEXT NOT NULL,
    detail TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX audit_entries_by_time ON audit_entries (at, id);
CREATE INDEX audit_entries_by_expiry ON audit_entries (expires_at);

-- Sign-ups, sign-ins and failures. They name nobody.
CREATE TABLE daily_tallies (
    -- Since 1970, in UTC.
    day BIGINT NOT NULL,
    kind TEXT NOT NULL,
    method TEXT NOT NULL,
    total BIGINT NOT NULL,
    PRIMARY KEY (day, kind, method)
);

-- As outbox, but a row stays once it is delivered, so that it can be sent again.
CREATE TABLE webhook_outbox (
    id TEXT PRIMARY KEY,
    letter TEXT NOT NULL,
    tries BIGINT NOT NULL,
    -- NULL once it is delivered.
    run_at BIGINT,
    expires_at BIGINT NOT NULL
);
CREATE INDEX webhook_outbox_by_time ON webhook_outbox (run_at);
CREATE INDEX webhook_outbox_by_expiry ON webhook_outbox (expires_at, id);

-- Why each queue last failed to deliver.
CREATE TABLE queue_errors (
    queue TEXT PRIMARY KEY,
    at BIGINT NOT NULL,
    -- A relay may have quoted an address.
    cause TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- What the last server to start had turned on. Commands may be run without its settings.
CREATE TABLE served_features (
    name TEXT PRIMARY KEY
);
