## Errors. Frontends compare the Indonesian ones: see docs/api.md.

error-register-fields-required = Email, password and name are required
error-login-fields-required = Email and password are required
error-password-required = A password is required
error-token-required = A token is required
error-invalid-email = That is not a valid email address
error-non-ascii-email = The part of the email before @ may hold only the letters a-z, digits and punctuation
error-invalid-name = A name cannot hold control characters
error-name-too-long = A name can have at most { $n } characters
error-password-too-short = A password needs at least { $n } characters
error-password-too-long = A password can have at most { $n } characters
error-password-too-common = That password is too common. Choose another
error-email-taken = That email is already registered
error-unknown-email = That email is not registered
error-wrong-credentials = Wrong email or password
error-account-disabled = This account is disabled
error-invalid-token = The token is not valid
error-expired-token = The token has expired
error-invalid-photo-url = A photo needs an http or https URL
error-provider-not-configured = Signing in with { $provider } is not turned on
error-provider-email-unverified = The email of this { $provider } account is not verified
error-provider-failed = Signing in with { $provider } failed. Try again
error-provider-unavailable = { $provider } cannot be reached. Try again in a moment
error-login-cancelled = Sign-in was cancelled
error-unknown-attempt = This sign-in has ended, or was begun in another browser. Start again from the login page
error-not-offered = This operation is not offered
error-foreign-origin = That site is not an allowed origin
error-email-required = An email is required
error-name-required = A name is required
error-invalid-link = This link is not valid, or has been used
error-expired-link = This link has expired
error-link-of-another-account = This link is for another account
error-recent-login-required = Enter your current password, or sign in again
error-wrong-current-password = The current password is wrong
error-already-linked = This account is already linked to { $provider }
error-identity-taken = That { $provider } account is linked to another user
error-not-linked = This account does not have that way to sign in
error-last-sign-in-method = This is your only way to sign in. Add another first
error-unknown-session = There is no such session
error-unknown-user = There is no such user
error-invalid-role = A role has 1 to 64 letters, digits, spaces or the marks _ - . :
error-invalid-continue-url = continueUrl is not a URL
error-malformed-request = The request is unreadable or a value has the wrong type
error-cross-site = Requests from other sites are refused
error-not-found = There is nothing at this address
error-method-not-allowed = That method is not allowed
error-request-timeout = The request came too slowly
error-body-too-large = The request is too large
error-too-many-attempts = Too many attempts. Try again later
error-busy = The server is busy. Try again in a moment
error-unavailable = The service is unavailable. Try again in a moment
error-internal = Something went wrong on the server
error-no-email = This account has no email. Add one first
error-invalid-phone = That is not a valid phone number
error-phone-taken = That phone number is already registered
error-invalid-claims = Claims must be a JSON object
error-claims-too-large = Claims can have at most { $n } bytes
error-reserved-claim = The claim { $name } belongs to the token itself
error-invalid-service-key = The bearer of a live service key is needed
error-other-project = That is not the id of this project
error-unknown-key = There is no such key
error-invalid-key-name = A key's name has 1 to 40 small letters, digits or hyphens
error-key-name-taken = A live key has that name
error-invalid-uid = A uid has 1 to 128 characters, and no control characters
error-uid-taken = A user has that uid
error-invalid-identity = The id of the provider, or of the user there, is not valid
error-identity-of-another = That identity is linked to another user
error-too-many-users = One call takes at most { $n } users
error-invalid-page = That is no page of the list
error-invalid-duration = A session cookie lasts from 5 minutes to 14 days
error-unknown-hash = The hash algorithm or its parameters have no known definition
error-not-disabled = Disable this account first
error-link-of-another-address = This link was sent to another address
error-country-not-served = Numbers of that country cannot be used here
error-code-required = A code is required
error-wrong-code = That code is wrong
error-expired-code = This code has expired, or was tried too often. Ask for a new one
error-unknown-challenge = This code has been used, or was asked for elsewhere. Ask for a new one
error-texts-used-up = No more codes can be sent today. Sign in another way
error-texts-unavailable = The code could not be sent to that number. Try again in a few minutes, or sign in another way
error-invalid-nonce = The nonce is missing, or is not this token's
error-second-factor-required = Enter the code from your authenticator app
error-wrong-second-factor = That code is wrong, or has been used
error-second-factor-not-enrolled = A second factor is required. Set up an authenticator app on the account page, or sign in with a passkey
error-recent-factor-required = Sign in again, with your second factor or a passkey
error-email-not-confirmed = Confirm your email first
error-second-factor-exists = This account has an authenticator app already
error-no-second-factor = This account has no such second factor
error-unknown-ceremony = This step has run out, or has been done. Start again
error-passkey-refused = That passkey is not accepted here. It may have been removed
error-unknown-passkey = There is no such passkey
error-too-many-passkeys = This account has too many passkeys. Remove one first
error-bearer-required = An access token is required
error-login-required = The user must log in
error-invalid-scope = The scope must have openid, and a refresh cannot widen it
error-invalid-grant = The code or token is not valid, has ended, or is for another client or request
error-wrong-client = The client is unknown, or its secret is wrong
error-unsupported = Only the code flow with plain parameters is supported
error-invalid-parameter = The parameter { $name } is missing, repeated or not valid
error-public-client = A public client has no secret
error-invalid-return-address = A return address is an https URL, an http URL on localhost, or one with an app's own scheme. It has no fragment, wildcard, space or user name
error-client-name-taken = A client has that name
error-invalid-client-name = A client's name is one line of 1 to 64 characters
error-unknown-app-request = This sign-in has expired, or is done already. Go back to the app and start again
error-unlisted-return-address = The app asked to send you to an address that is not registered for it
error-unknown-client = That app is not registered here

## What has happened to an account. Also the subjects of notices.

event-signed-in = Signed in
event-wrong-password = Wrong password entered
event-password-changed = Password changed
event-password-reset = Password reset
event-password-removed = Password removed
event-email-confirmed = Email confirmed
event-email-change-requested = Email change requested
event-email-changed = Email changed
event-google-linked = Google linked
event-google-unlinked = Google unlinked
event-earlier-access-removed = Earlier sign-in methods removed
event-session-ended = A device was signed out
event-other-sessions-ended = Other devices were signed out
event-created-by-operator = Account created by an operator
event-role-changed = Role changed by an operator
event-disabled = Account disabled by an operator
event-enabled = Account enabled by an operator
event-signed-out-by-operator = All devices signed out by an operator
event-provider-linked = A way to sign in was linked
event-provider-unlinked = A way to sign in was unlinked
event-claims-changed = Claims changed by an operator
event-updated-by-import = Account updated by an import
event-edited-by-operator = Account edited by an operator
event-link-made-by-operator = A link was made by an operator
event-phone-linked = Phone number added
event-second-factor-added = Authenticator app turned on
event-second-factor-removed = Authenticator app turned off
event-wrong-second-factor = Wrong second-factor code entered
event-recovery-code-used = Recovery code used
event-recovery-codes-renewed = New recovery codes made
event-passkey-added = Passkey added
event-passkey-removed = Passkey removed
event-email-restored = Email restored
event-app-signed-out = An app was signed out
event-signed-in-to-app = Signed in to an app

## Mail and text messages

mail-greeting = Hello,
mail-greeting-by-name = Hello { $name },
mail-reset-subject = Reset your password
mail-reset-body = Open this link to choose a new password. It lasts an hour and works once.
mail-confirm-subject = Confirm your email
mail-confirm-body = Open this link to confirm that this address is yours. It lasts a day.
mail-change-subject = Confirm your new email
mail-change-body = Open this link to use this address for your account. It lasts an hour.
mail-sign-in-subject = Your sign-in link
mail-sign-in-body = Open this link to sign in. It lasts ten minutes and works once.
mail-sign-in-code = Or type this code on the page where you asked for it. Give it to nobody.
mail-link-footnote = If you did not ask for this, ignore this mail.
mail-link-footnote-with-spare = { mail-link-footnote } A spare link: { $url }
mail-notice-body = There was a change to your account: { $change }.
mail-notice-button = Secure the account
mail-notice-footnote = If this was you, there is nothing to do. If not, reset your password now.
mail-undo-footnote = If this was you, there is nothing to do. If not, open the link within seven days to get your account back.
mail-notice-footnote-no-password = If this was you, there is nothing to do. If not, log in now and remove the ways in and devices that are not yours.
mail-farewell-subject = Account deleted
mail-farewell-body = Your account and its data have been deleted.
mail-ask-for-help = If this was not you, contact the people who run the service now.
sms-code = { $code } is your { $app } code. Give it to nobody.

## Inputs

field-show = Show
field-hide = Hide
field-password-hint = At least { $n } characters. A few random words are hard to guess.
field-email = Email
field-password = Password
field-phone = Phone number
field-code = Six-digit code
field-factor-code = Code
field-passkey-name = Name of the passkey
field-common-password = This password is very common and easy to guess.
field-name = Name
field-new-password = New password
field-current-password = Current password
field-new-email = New email

## Every page

page-language-name = English
page-redirecting = Redirecting
page-problem-title = Something went wrong
page-languages = Language
page-go-to-start = Go to the start page
page-not-found-title = Page not found
page-not-found = There is nothing at this address.

## Logging in

login-title = Login
login-forgot = Forgot your password?
login-to-confirm = Log in to that account first to confirm its email.
login-lead = Welcome back.
login-button = Log in
login-no-account = No account yet?
login-or-email = or with email
login-by-link = Sign in with an email link
login-by-phone = Sign in with a phone number
login-by-passkey = Sign in with a passkey
login-to-link = That email is already registered. Log in the way you usually do, and you can then link { $provider }.

## Registering

register-button = Register
register-title = Create an account
register-lead = It only takes a moment.
register-has-account = Already have an account?

## Providers

provider-connecting = Connecting to { $provider }…
provider-button = Sign in with { $provider }
provider-popup-blocked = The popup was blocked. Allow popups to sign in with { $provider }.
provider-in-this-tab = Continue in this tab
provider-done-title = Go back to the page you came from
provider-done = You can close this window.
provider-link-offer = The { $provider } account “{ $who }” will be able to sign in as { $email }. Link it only if it is yours.
provider-link-later = Not now
provider-no-opener = This window has no link to the app. Start the sign-in there. If its page sends the header Cross-Origin-Opener-Policy: same-origin, its operator must change that to same-origin-allow-popups.

## Mailed links and texted codes

code-email-lead = We will mail you a link. You need no password, and no account yet.
code-phone-lead = We will text you a code. You need no account yet.
code-phone-caution = Texts can be intercepted, and numbers change hands. A passkey or an authenticator app is safer.
code-send = Send the code
code-title = Enter the code
code-email-title = Check your email
code-email-sent = Open the link that we sent to { $to }, or type the code from that mail here.
code-phone-sent = We are sending a code to { $to }. It lasts ten minutes.
code-ask-again = Ask for a new code
code-link-for = You are signing in as { $email }
code-link-elsewhere = This link was asked for in another browser. Type your own email to go on.

## Second factors and passkeys

factor-title = One more step
factor-lead = Enter the code from your authenticator app. If you have lost it, a recovery code works too.
factor-enrol = Turn on an authenticator app
factor-enrol-note = Each sign-in will then ask for a code from the app on your phone.
factor-scan = Scan this with your authenticator app, and enter the code that it shows.
factor-qr = QR code
factor-key = Or type this key into the app:
factor-turn-on = Turn on
factor-codes-title = Recovery codes
factor-codes-lead = Keep these somewhere safe. Each stands in for the app once, and they are not shown again.
factor-codes-kept = I have kept them
factor-codes-left = Codes left: { $n }. New ones replace them all.
factor-renew = Make new recovery codes
factor-remove = Turn off the authenticator app
passkey-add = Add a passkey
passkey-lead = Sign in with your fingerprint, face or screen lock, and type nothing.
passkey-make = Make the passkey
passkey-unsupported = Passkeys need JavaScript and a recent browser.
passkey-not-made = No passkey was made. It was cancelled, or this device has one already.
passkey-not-used = No passkey was used. Try again, or sign in another way.
passkey-made = made
passkey-named = Passkey: { $name }
passkey-remove = Remove the passkey

## Resetting a password

reset-for = For { $email }
reset-lead = We will mail you a link to choose a new one.
reset-forgot-title = Forgot your password?
reset-send = Send the link
reset-back = Back to login
reset-title = Choose a new password

## Confirming an address

confirm-new-address = Your account will use the address { $email }
confirm-address = Confirm that this address is yours: { $email }
confirm-title = Confirm your email
confirm-button = Confirm
recover-button = Restore the email
recover-lead = The account gets the address { $email } back. Every device is signed out. The password and the ways in that were added lately are removed. An authenticator app from before the change stays.

## Dead links

link-dead-title = This link does not work
link-ask-again = Ask for a new link
link-send-again = Send a new link
link-ask-on-dashboard = Ask for a new link on the dashboard

## The account page

account-title = Dashboard
account-change-email = Change email
account-add-email = Add an email
account-add-phone = Add a phone number
account-change-phone = Change phone number
account-remove-phone = Remove phone number
account-linked-to = Linked to { $who }.
account-unlink = Unlink { $provider }
account-link = Link { $provider }
account-link-note = You can then use { $provider } to get in as well.
account-save-password = Save the password
account-sign-in-again = To change your email, set a password or delete your account, sign in once more.
account-sign-in-again-button = Sign in again
account-must-enrol = To use the app, turn on an authenticator app below, or add a passkey and sign in with it.
account-change-password = Change password
account-set-password = Set a password
account-settings = Account settings
account-security = Sign-in security
account-change-name = Change name
account-save-name = Save the name
account-send-confirmation = Send a confirmation link
account-delete-note = The account and all of its data go. This cannot be undone.
account-data = Your data
account-download = Download my data
account-delete = Delete account
account-delete-button = Delete my account for good
account-end-others = Sign out all other devices
account-unknown-device = Unknown device
account-last-used = last used
account-this-device = This device
account-end-session = Sign out
account-devices = Signed-in devices
account-apps = Apps you are signed in to
account-activity = Recent security activity
account-continue = Continue
account-unconfirmed = Your email is not confirmed yet. Open the link that we sent to it.
account-send-again = Send the link again
account-role = Role
account-signed-in-with = Signed in with
account-log-out = Log out

## Notices after a form

notice-unlinked = { $provider } has been unlinked. Other devices were signed out.
notice-address-reclaimed = This address had never been confirmed, so the earlier password, sign-in methods and sessions were removed. From now on, log in with { $provider }.
notice-address-reclaimed-by-link = This address had never been confirmed, so the earlier password, sign-in methods and sessions were removed. You can add them again below.
notice-name-changed = Your name has been changed.
notice-password-changed = Your password has been changed. Other devices were signed out.
notice-email-change-requested = Open the link sent to the new address to finish the change.
notice-confirmation-sent = A new confirmation link is on its way.
notice-device-signed-out = That device is signed out.
notice-devices-signed-out = All other devices are signed out.
notice-app-signed-out = That app is signed out.
notice-account-deleted = Your account has been deleted.
notice-reset-sent = If that email is registered, a link to reset the password is on its way. Check your inbox.
notice-password-reset = Your password has been reset. Please log in.
notice-email-confirmed = Your email is confirmed.
notice-common-password = Your account is ready. Your password is very common; consider changing it.
notice-linked = { $provider } is linked.
notice-totp-removed = The authenticator app is turned off. Other devices were signed out.
notice-passkey-added = The passkey has been added.
notice-passkey-renamed = The passkey has its new name.
notice-passkey-removed = The passkey has been removed. Other devices were signed out.
notice-email-restored = Your email is restored, and every device is signed out. Your password has been removed, since someone else may know it. Choose a new one here.
notice-phone-saved = Your phone number has been saved.
notice-phone-removed = Your phone number has been removed. Other devices were signed out.

## The API reference

reference-lead = JSON in and out.
reference-document = OpenAPI document
reference-failures = Failures
reference-failure-body = Every failure has this body, and a stable code in the header Auth-Error-Code.
reference-bearer = Needs the header Authorization: Bearer <ID token>.
reference-takes = Takes
reference-returns = Returns
reference-title = API reference
reference-service-key = Needs the header Authorization: Bearer, from gapura service-keys token.
reference-access-token = Needs the header Authorization: Bearer <access token>.
reference-client-secret = Takes a form, with the client's id and secret in it or in the header Authorization: Basic.

## Apps that sign people in here

app-login-lead = Log in to continue to { $app }.
app-register-lead = Create an account to continue to { $app }.
app-returning = Taking you back to the app…
app-logout-title = Log out?
app-logout-lead = You are signed in as { $who }. This also signs you out of the apps that you signed in to here.
app-stay = Stay signed in
