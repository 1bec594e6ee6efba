CREATE INDEX openid_refresh_tokens_in_use ON openid_refresh_tokens (grant_id, generation) WHERE expires_at IS NULL;
