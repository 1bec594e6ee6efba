-- Anyone can make their own chain long, and the refreshes of others share its query.
CREATE INDEX refresh_tokens_by_hash ON refresh_tokens (session_id, token_hash);
