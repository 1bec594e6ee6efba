//! RS256 keys and the tokens that they sign. Times are checked by the callers, on their clock.

use aws_lc_rs::{
    encoding::AsDer,
    rand::SystemRandom,
    rsa::{KeyPair, KeySize},
    signature::RSA_PKCS1_SHA256,
};
use base64::{
    Engine,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use jsonwebtoken::{
    Algorithm, DecodingKey, EncodingKey, Header, Validation,
    errors::ErrorKind,
    jwk::{Jwk, PublicKeyUse},
};
use secrecy::{ExposeSecret, SecretString};
use serde::{Serialize, de::DeserializeOwned};

use crate::model::{AuthError, Result};

pub const CUSTOM_TOKEN_AUDIENCE: &str =
    "https://identitytoolkit.googleapis.com/google.identity.identitytoolkit.v1.IdentityToolkit";
/// Far above any real token, and low enough that a huge one costs nothing.
const MAX_TOKEN_LENGTH: usize = 16 * 1024;

pub struct SigningKey {
    pub kid: String,
    pub public: PublicKey,
    pub jwk: Jwk,
    /// Kept parsed: `jsonwebtoken::encode` would parse and check the key again for each token.
    private: KeyPair,
}

#[derive(Clone)]
pub struct PublicKey(DecodingKey);

/// A new private key, as PKCS #8 in PEM.
pub fn generate_private_key() -> Result<SecretString> {
    let pair = KeyPair::generate(KeySize::Rsa2048).map_err(AuthError::internal)?;
    let der = pair.as_der().map_err(AuthError::internal)?;
    let body = STANDARD.encode(der.as_ref());
    // Strict readers want lines of 64.
    let body =
        body.as_bytes().chunks(64).map(String::from_utf8_lossy).collect::<Vec<_>>().join("\n");
    Ok(format!("-----BEGIN PRIVATE KEY-----\n{body}\n-----END PRIVATE KEY-----\n").into())
}

/// The public half in a self-signed X.509 certificate, the only form that every firebase-admin reads.
pub fn certificate(private_key: &SecretString) -> Result<String> {
    let make = || {
        let pair = rcgen::KeyPair::from_pkcs8_pem_and_sign_algo(
            private_key.expose_secret(),
            &rcgen::PKCS_RSA_SHA256,
        )?;
        let mut about = rcgen::CertificateParams::default();
        about.distinguished_name.push(rcgen::DnType::CommonName, "Gapura");
        about.self_signed(&pair).map(|certificate| certificate.pem())
    };
    make().map_err(AuthError::internal)
}

impl SigningKey {
    pub fn from_pem(kid: &str, pem: &SecretString) -> jsonwebtoken::errors::Result<Self> {
        let private = EncodingKey::from_rsa_pem(pem.expose_secret().as_bytes())?;
        let mut jwk = Jwk::from_encoding_key(&private, Algorithm::RS256)?;
        jwk.common.key_id = Some(kid.to_owned());
        jwk.common.public_key_use = Some(PublicKeyUse::Signature);
        Ok(Self {
            kid: kid.to_owned(),
            public: PublicKey(DecodingKey::from_jwk(&jwk)?),
            jwk,
            private: KeyPair::from_der(private.as_bytes())
                .map_err(|refusal| ErrorKind::InvalidRsaKey(refusal.to_string()))?,
        })
    }

    pub fn sign(&self, claims: &impl Serialize) -> Result<String> {
        self.sign_as("JWT", claims)
    }

    pub fn sign_as(&self, kind: &str, claims: &impl Serialize) -> Result<String> {
        let mut header = Header::new(Algorithm::RS256);
        (header.typ, header.kid) = (Some(kind.to_owned()), Some(self.kid.clone()));
        let message = format!("{}.{}", encode_part(&header)?, encode_part(claims)?);
        let mut signature = vec![0; self.private.public_modulus_len()];
        self.private
            .sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), message.as_bytes(), &mut signature)
            .map_err(AuthError::internal)?;
        Ok(format!("{message}.{}", URL_SAFE_NO_PAD.encode(signature)))
    }
}

fn encode_part(part: &impl Serialize) -> Result<String> {
    Ok(URL_SAFE_NO_PAD.encode(serde_json::to_vec(part).map_err(AuthError::internal)?))
}

impl PublicKey {
    /// The key with its id, if it is one for RS256 signatures.
    pub fn from_jwk(jwk: &serde_json::Value) -> Option<(String, Self)> {
        let unset_or =
            |name: &str, expected: &str| jwk.get(name).is_none_or(|value| value == expected);
        if jwk["kty"] != "RSA" || !unset_or("alg", "RS256") || !unset_or("use", "sig") {
            return None;
        }
        let key = DecodingKey::from_rsa_components(jwk["n"].as_str()?, jwk["e"].as_str()?).ok()?;
        Some((jwk["kid"].as_str()?.to_owned(), Self(key)))
    }

    /// The claims of a token that this key signed, from one of `issuers`, for one of `audiences`.
    pub fn verify<T: DeserializeOwned>(
        &self,
        token: &str,
        issuers: &[&str],
        audiences: &[&str],
    ) -> Result<T, Flaw> {
        let mut validation = Validation::new(Algorithm::RS256);
        validation.validate_exp = false;
        validation.set_required_spec_claims(&["iss", "aud", "exp"]);
        validation.set_issuer(issuers);
        validation.set_audience(audiences);
        let verified = jsonwebtoken::decode(token, &self.0, &validation);
        verified.map(|token| token.claims).map_err(|error| {
            Flaw(match error.kind() {
                ErrorKind::InvalidSignature => "its signature is wrong",
                ErrorKind::InvalidIssuer => "it is from another issuer",
                ErrorKind::InvalidAudience => {
                    "it is for another audience; check the client or project id"
                }
                _ => "a claim is missing or unreadable",
            })
        })
    }
}

/// Why a token is not good, in words that quote nothing of it.
pub struct Flaw(pub &'static str);

impl From<Flaw> for AuthError {
    fn from(_: Flaw) -> Self {
        Self::InvalidToken
    }
}

/// The key that a token claims to be signed with.
pub fn claimed_kid(token: &str) -> Result<String> {
    if token.len() > MAX_TOKEN_LENGTH {
        return Err(AuthError::InvalidToken);
    }
    let header = jsonwebtoken::decode_header(token).map_err(|_| AuthError::InvalidToken)?;
    header.kid.filter(|_| header.alg == Algorithm::RS256).ok_or(AuthError::InvalidToken)
}

/// Who a token claims to come from. Good only for choosing whose keys to check it with.
pub fn claimed_issuer(token: &str) -> Result<String> {
    #[derive(serde::Deserialize)]
    struct Claims {
        iss: String,
    }
    unchecked(token).map(|claims: Claims| claims.iss)
}

/// Good only for choosing which kind of token to check it as.
pub fn claimed_audience(token: &str) -> Result<String> {
    #[derive(serde::Deserialize)]
    struct Claims {
        aud: String,
    }
    unchecked(token).map(|claims: Claims| claims.aud)
}

fn unchecked<T: DeserializeOwned>(token: &str) -> Result<T> {
    if token.len() > MAX_TOKEN_LENGTH {
        return Err(AuthError::InvalidToken);
    }
    jsonwebtoken::dangerous::insecure_decode_claims(token).map_err(|_| AuthError::InvalidToken)
}
