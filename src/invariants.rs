//! What must hold for our parsers on any input. The property tests and the fuzz targets share these.

use std::sync::LazyLock;

use crate::{
    crypto::{RefreshToken, firebase_scrypt::Parameters, is_identifier, jwt, password},
    model::{Application, Email, Language, Name, Place, oauth, wire},
    settings::{Settings, Site, env_file, theme},
    texts::Locale,
    transfer::{self, Options, export},
    web::client::parse_hop,
};

/// A file never panics the readers, and whoever is read from it comes back the same from an export.
pub fn import_file(file: &[u8]) {
    let parameters =
        Parameters { signer_key: vec![1; 64], separator: vec![7], rounds: 8, mem_cost: 14 };
    let options = || Options { firebase_hash: Some(parameters.clone()), ..Options::default() };
    let exported = |file: &[u8]| {
        let mut written = Vec::new();
        let mut writer = export::Writer::start(&mut written).ok()?;
        for entry in
            transfer::read_all(file, options()).ok()?.into_iter().flat_map(|row| row.content)
        {
            let user = &entry.account.user;
            assert!(
                ![&user.uid, &user.name, &user.role, user.handle()]
                    .concat()
                    .contains(char::is_control)
            );
            writer.add(&entry.account).ok()?;
        }
        writer.finish().ok()?;
        String::from_utf8(written).ok()
    };
    if let Some(first) = exported(file) {
        assert_eq!(exported(first.as_bytes()), Some(first));
    }
}

/// A `.env` file and the settings in it are read or refused, in one line.
pub fn env_file(file: &[u8]) {
    let refusal = match env_file::parse(file) {
        // Those settings would open whatever file the input names.
        Ok(values) => Settings::read(|name| {
            values
                .get(name)
                .filter(|_| !["FIREBASE_SERVICE_ACCOUNT", "THEME_DIR"].contains(&name))
                .cloned()
        })
        .err()
        .map(|error| error.to_string()),
        Err(refusal) => Some(refusal),
    };
    assert!(!refusal.unwrap_or_default().contains(char::is_control));
}

/// A theme's file is read, or refused at one of its lines.
pub fn theme_file(file: &[u8]) {
    let Ok(text) = theme::decode(file) else { return };
    let last_line = text.matches('\n').count() + 1;
    let flaws = [theme::variables_in(&text).err(), Locale::parse("jv", text).err()];
    assert!(flaws.into_iter().flatten().all(|(line, _)| (1..=last_line).contains(&line)));
}

/// Text from a request is refused, or comes out in a form that is stable and safe to use.
pub fn request_text(text: &str) {
    static SETTINGS: LazyLock<Option<Site>> = LazyLock::new(|| {
        Settings::read(|name| (name == "ALLOWED_ORIGINS").then(|| "https://app.example".to_owned()))
            .ok()
            .map(|settings| settings.site)
    });

    if let Ok(email) = Email::parse(text) {
        assert!(
            email
                .as_str()
                .bytes()
                .all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
        );
        assert!(email.as_str().parse::<lettre::Address>().is_ok(), "no mail could go to {email}");
        assert_eq!(Email::parse(email.as_str()), Ok(email));
    }
    let name = String::from(Name::mend(text));
    assert_eq!(Name::parse(&name).map(String::from), Ok(name));
    if let Some(settings) = &*SETTINGS
        && let Some(destination) = settings.safe_destination(text)
    {
        let reached =
            url::Url::parse(&settings.public_url).and_then(|page| page.join(&destination));
        assert!(
            reached.is_ok_and(|url| settings.allows_origin(&url.origin().ascii_serialization()))
        );
        assert!(axum::http::HeaderValue::try_from(destination).is_ok());
    }
    if let Ok(address) = Application::parse_return_address(text) {
        let answer = oauth::with_parameters(&address, &[("code", Some(text))]);
        assert!(axum::http::HeaderValue::try_from(&answer).is_ok());
        let host = |url: &str| url::Url::parse(url).map(|url| url.host_str().map(str::to_owned));
        assert_eq!(host(&answer), host(&address));
    }
    let place = Place::parse(text);
    assert!(Place::parse(&place.as_text().unwrap_or_default()) == place);
    assert!(!wire::inert_in_spreadsheets(text).trim_start().starts_with(['=', '+', '-', '@']));
    assert!(RefreshToken::claimed_chain(text).is_none_or(is_identifier));
    _ = (
        Language::negotiate(text),
        oauth::Parameters::parse(text.as_bytes()).language(),
        crate::model::Timestamp::of_date(text),
        parse_hop(text.as_bytes()),
        jwt::claimed_issuer(text),
        password::adopt("raw", text),
    );
}
