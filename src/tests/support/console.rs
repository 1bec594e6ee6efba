//! An operator at the console. Browsers use it in end2end/.

use super::{Browser, Call, PASSWORD, Reply, TestApp};
use crate::auth::UserChange;

pub const OPERATOR: &str = "rina@example.com";

impl TestApp {
    /// Someone who has logged in on the pages with an authenticator app.
    pub async fn with_second_factor(&self, email: &str) -> Browser {
        let fields = UserChange {
            email: Some(email),
            email_verified: Some(true),
            password: Some(PASSWORD),
            ..UserChange::default()
        };
        self.auth.operator.create_user(None, fields).await.unwrap();
        let enrolled = self.enrol(&self.signed(self.login(email, PASSWORD)).await).await;
        let mut browser = self.browser();
        browser.log_in(email, PASSWORD).await;
        browser.submit("second_factor", &[("code", &self.next_code(&enrolled.secret))]).await;
        browser
    }

    pub async fn set_operator(&self, email: &str, is_one: bool) {
        self.auth.operator.set_operator(&self.user(email).await.uid, is_one).await.unwrap();
    }

    pub async fn console(&self) -> Browser {
        let browser = self.with_second_factor(OPERATOR).await;
        self.set_operator(OPERATOR, true).await;
        self.mail().await;
        browser
    }

    pub fn form_post(&self, path: &str, site: &str, fields: &[(&str, &str)]) -> Call {
        self.call("POST", path)
            .form(fields)
            .header("accept", "text/html")
            .header("sec-fetch-site", site)
    }
}

impl Browser {
    /// Posts one of the console's forms, and opens the page that it leads to.
    pub async fn act(&mut self, function: &str, fields: &[(&str, &str)]) -> Reply {
        let posted = self
            .send(self.app.form_post(&format!("/admin/_fn/{function}"), "same-origin", fields))
            .await;
        self.get(posted.location()).await
    }
}
