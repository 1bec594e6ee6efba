CREATE INDEX openid_refresh_tokens_by_hash ON openid_refresh_tokens (grant_id, token_hash);
