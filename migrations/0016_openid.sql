-- Apps that sign people in with OpenID Connect.
CREATE TABLE openid_clients (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    -- NULL for a public client.
    secret_hash TEXT,
    -- JSON lists.
    redirect_uris TEXT NOT NULL,
    logout_uris TEXT NOT NULL,
    trusted BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

-- One sign-in to a client: its code, and then its tokens.
CREATE TABLE openid_grants (
    id TEXT PRIMARY KEY,
    session_id TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
    client_id TEXT NOT NULL REFERENCES openid_clients (id) ON DELETE CASCADE,
    code_hash TEXT NOT NULL,
    refresh_salt TEXT NOT NULL,
    -- JSON: what was asked for, and how the person had signed in.
    terms TEXT NOT NULL,
    -- NULL until the code is exchanged.
    last_used_at BIGINT,
    expires_at BIGINT NOT NULL
);
CREATE INDEX openid_grants_by_session ON openid_grants (session_id, client_id);
CREATE INDEX openid_grants_by_client ON openid_grants (client_id);
CREATE INDEX openid_grants_by_expiry ON openid_grants (expires_at);

-- As refresh_tokens.
CREATE TABLE openid_refresh_tokens (
    grant_id TEXT NOT NULL REFERENCES openid_grants (id) ON DELETE CASCADE,
    generation BIGINT NOT NULL,
    token_hash TEXT NOT NULL,
    expires_at BIGINT,
    PRIMARY KEY (grant_id, generation)
);
CREATE INDEX openid_refresh_tokens_by_expiry ON openid_refresh_tokens (expires_at);
