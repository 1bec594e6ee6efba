-- A chain keeps its retired tokens for a while, and a refresh must not have to read through them.
CREATE INDEX refresh_tokens_in_use ON refresh_tokens (session_id, generation) WHERE expires_at IS NULL;
