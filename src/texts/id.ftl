## Errors. Frontends compare the Indonesian ones: see docs/api.md.

error-register-fields-required = Email, password, dan name wajib diisi
error-login-fields-required = Email dan password wajib diisi
error-password-required = Password wajib diisi
error-token-required = Token wajib diisi
error-invalid-email = Format email tidak valid
error-non-ascii-email = Bagian email sebelum @ hanya boleh berisi huruf a-z, angka, dan tanda baca
error-invalid-name = Nama tidak boleh berisi karakter kontrol
error-name-too-long = Nama maksimal { $n } karakter
error-password-too-short = Password minimal { $n } karakter
error-password-too-long = Password maksimal { $n } karakter
error-password-too-common = Password ini terlalu umum. Pilih yang lain
error-email-taken = Email sudah terdaftar
error-unknown-email = Email tidak terdaftar
error-wrong-credentials = Email atau password salah
error-account-disabled = Akun ini dinonaktifkan
error-invalid-token = Token tidak valid
error-expired-token = Token sudah kadaluarsa
error-invalid-photo-url = Alamat foto harus berupa URL http atau https
error-provider-not-configured = Login dengan { $provider } tidak diaktifkan
error-provider-email-unverified = Email akun { $provider } ini belum diverifikasi
error-provider-failed = Login dengan { $provider } gagal. Coba lagi
error-provider-unavailable = { $provider } tidak dapat dihubungi. Coba lagi sebentar lagi
error-login-cancelled = Login dibatalkan
error-unknown-attempt = Percobaan login ini sudah berakhir atau dimulai di browser lain. Mulai lagi dari halaman login
error-not-offered = Operasi ini tidak disediakan
error-foreign-origin = Situs ini tidak termasuk origin yang diizinkan
error-email-required = Email wajib diisi
error-name-required = Nama wajib diisi
error-invalid-link = Tautan ini tidak valid atau sudah dipakai
error-expired-link = Tautan ini sudah kadaluarsa
error-link-of-another-account = Tautan ini untuk akun lain
error-recent-login-required = Masukkan password saat ini, atau login ulang
error-wrong-current-password = Password saat ini salah
error-already-linked = Akun ini sudah tertaut ke { $provider }
error-identity-taken = Akun { $provider } itu sudah tertaut ke pengguna lain
error-not-linked = Akun ini tidak memakai cara login itu
error-last-sign-in-method = Ini satu-satunya cara login Anda. Tambahkan cara lain dulu
error-unknown-session = Sesi tidak ditemukan
error-unknown-user = Pengguna tidak ditemukan
error-invalid-role = Peran harus 1 sampai 64 huruf, angka, spasi, atau tanda _ - . :
error-invalid-continue-url = continueUrl bukan URL
error-malformed-request = Isi permintaan tidak dapat dibaca atau tipe datanya salah
error-cross-site = Permintaan dari situs lain ditolak
error-not-found = Alamat tidak ditemukan
error-method-not-allowed = Metode tidak diizinkan
error-request-timeout = Permintaan terlalu lambat
error-body-too-large = Permintaan terlalu besar
error-too-many-attempts = Terlalu banyak percobaan. Coba lagi nanti
error-busy = Server sedang sibuk. Coba lagi sebentar lagi
error-unavailable = Layanan sedang tidak tersedia. Coba lagi sebentar lagi
error-internal = Terjadi kesalahan pada server
error-no-email = Akun ini belum punya email. Tambahkan dulu
error-invalid-phone = Nomor telepon tidak valid
error-phone-taken = Nomor telepon sudah terdaftar
error-invalid-claims = Klaim harus berupa objek JSON
error-claims-too-large = Klaim maksimal { $n } byte
error-reserved-claim = Nama klaim { $name } sudah dipakai oleh token
error-invalid-service-key = Perlu bearer dari service key yang berlaku
error-other-project = Itu bukan project ini
error-unknown-key = Kunci tidak ditemukan
error-invalid-key-name = Nama kunci harus 1 sampai 40 huruf kecil, angka, atau tanda -
error-key-name-taken = Nama kunci itu sudah dipakai
error-invalid-uid = uid harus 1 sampai 128 karakter, tanpa karakter kontrol
error-uid-taken = uid sudah terdaftar
error-invalid-identity = Id penyedia atau id pengguna di sana tidak valid
error-identity-of-another = Identitas itu sudah tertaut ke pengguna lain
error-too-many-users = Maksimal { $n } pengguna sekali panggil
error-invalid-page = Halaman yang diminta tidak valid
error-invalid-duration = Cookie sesi berlaku 5 menit sampai 14 hari
error-unknown-hash = Algoritme hash atau parameternya tidak dikenal
error-not-disabled = Nonaktifkan akun ini dulu
error-link-of-another-address = Tautan ini dikirim ke alamat lain
error-country-not-served = Nomor dari negara itu tidak dapat digunakan di sini
error-code-required = Kode wajib diisi
error-wrong-code = Kode salah
error-expired-code = Kode ini sudah kedaluwarsa atau terlalu sering dicoba. Minta kode baru
error-unknown-challenge = Kode ini sudah dipakai atau diminta di tempat lain. Minta kode baru
error-texts-used-up = Kode tidak dapat dikirim lagi hari ini. Login dengan cara lain
error-texts-unavailable = Kode belum dapat dikirim ke nomor itu. Coba lagi dalam beberapa menit, atau login dengan cara lain
error-invalid-nonce = Nonce tidak ada atau tidak cocok dengan token ini
error-second-factor-required = Masukkan kode dari aplikasi autentikator Anda
error-wrong-second-factor = Kode salah atau sudah dipakai
error-second-factor-not-enrolled = Verifikasi dua langkah wajib. Aktifkan aplikasi autentikator di halaman akun, atau login dengan passkey
error-recent-factor-required = Login ulang dengan kode autentikator atau passkey
error-email-not-confirmed = Konfirmasi email Anda dulu
error-second-factor-exists = Akun ini sudah memakai aplikasi autentikator
error-no-second-factor = Akun ini tidak memakai aplikasi autentikator itu
error-unknown-ceremony = Langkah ini sudah berakhir atau sudah selesai. Mulai dari awal
error-passkey-refused = Passkey itu tidak diterima di sini. Mungkin sudah dihapus
error-unknown-passkey = Passkey tidak ditemukan
error-too-many-passkeys = Passkey di akun ini sudah terlalu banyak. Hapus salah satu dulu
error-bearer-required = Access token wajib diisi
error-login-required = Pengguna harus login
error-invalid-scope = Scope harus memuat openid, dan refresh tidak bisa memperluasnya
error-invalid-grant = Kode atau token tidak valid, sudah berakhir, atau milik klien atau permintaan lain
error-wrong-client = Klien tidak dikenal, atau secret-nya salah
error-unsupported = Hanya alur code dengan parameter biasa yang didukung
error-invalid-parameter = Parameter { $name } tidak ada, berulang, atau tidak valid
error-public-client = Klien publik tidak punya secret
error-invalid-return-address = Alamat kembali berupa URL https, URL http di localhost, atau URL dengan skema aplikasi sendiri, tanpa fragmen, wildcard, spasi, atau nama pengguna
error-client-name-taken = Nama itu sudah dipakai klien lain
error-invalid-client-name = Nama klien berupa satu baris berisi 1 sampai 64 karakter
error-unknown-app-request = Login ini sudah kedaluwarsa atau sudah selesai. Kembali ke aplikasi dan mulai lagi
error-unlisted-return-address = Aplikasi meminta Anda dikirim ke alamat yang tidak terdaftar untuknya
error-unknown-client = Aplikasi itu tidak terdaftar di sini

## What has happened to an account. Also the subjects of notices.

event-signed-in = Login
event-wrong-password = Password salah dimasukkan
event-password-changed = Password diganti
event-password-reset = Password diatur ulang
event-password-removed = Password dihapus
event-email-confirmed = Email dikonfirmasi
event-email-change-requested = Penggantian email diminta
event-email-changed = Email diganti
event-google-linked = Google ditautkan
event-google-unlinked = Tautan Google dilepas
event-earlier-access-removed = Cara login sebelumnya dihapus
event-session-ended = Satu perangkat dikeluarkan
event-other-sessions-ended = Perangkat lain dikeluarkan
event-created-by-operator = Akun dibuat oleh pengelola
event-role-changed = Peran diganti oleh pengelola
event-disabled = Akun dinonaktifkan oleh pengelola
event-enabled = Akun diaktifkan oleh pengelola
event-signed-out-by-operator = Semua perangkat dikeluarkan oleh pengelola
event-provider-linked = Cara login ditautkan
event-provider-unlinked = Tautan cara login dilepas
event-claims-changed = Klaim diganti oleh pengelola
event-updated-by-import = Akun diperbarui lewat impor
event-edited-by-operator = Akun diubah oleh pengelola
event-link-made-by-operator = Tautan dibuat oleh pengelola
event-phone-linked = Nomor telepon ditambahkan
event-second-factor-added = Aplikasi autentikator diaktifkan
event-second-factor-removed = Aplikasi autentikator dimatikan
event-wrong-second-factor = Kode autentikator salah dimasukkan
event-recovery-code-used = Kode pemulihan dipakai
event-recovery-codes-renewed = Kode pemulihan baru dibuat
event-passkey-added = Passkey ditambahkan
event-passkey-removed = Passkey dihapus
event-email-restored = Email dikembalikan
event-app-signed-out = Aplikasi dikeluarkan
event-signed-in-to-app = Login ke aplikasi

## Mail and text messages

mail-greeting = Halo,
mail-greeting-by-name = Halo { $name },
mail-reset-subject = Atur ulang password
mail-reset-body = Buka tautan ini untuk memilih password baru. Tautan berlaku satu jam dan hanya sekali.
mail-confirm-subject = Konfirmasi email Anda
mail-confirm-body = Buka tautan ini untuk memastikan bahwa alamat ini milik Anda. Tautan berlaku sehari.
mail-change-subject = Konfirmasi email baru Anda
mail-change-body = Buka tautan ini untuk memakai alamat ini di akun Anda. Tautan berlaku satu jam.
mail-sign-in-subject = Tautan login Anda
mail-sign-in-body = Buka tautan ini untuk login. Tautan berlaku sepuluh menit dan hanya sekali pakai.
mail-sign-in-code = Atau ketik kode ini di halaman tempat Anda memintanya. Jangan berikan kepada siapa pun.
mail-link-footnote = Jika bukan Anda yang meminta, abaikan email ini.
mail-link-footnote-with-spare = { mail-link-footnote } Tautan cadangan: { $url }
mail-notice-body = Ada perubahan pada akun Anda: { $change }.
mail-notice-button = Amankan akun
mail-notice-footnote = Jika ini Anda, tidak ada yang perlu dilakukan. Jika bukan, segera atur ulang password.
mail-undo-footnote = Jika ini Anda, tidak ada yang perlu dilakukan. Jika bukan, buka tautan ini dalam tujuh hari untuk mengambil kembali akun Anda.
mail-notice-footnote-no-password = Jika ini Anda, tidak ada yang perlu dilakukan. Jika bukan, segera login lalu hapus cara login dan perangkat yang bukan milik Anda.
mail-farewell-subject = Akun dihapus
mail-farewell-body = Akun Anda dan datanya telah dihapus.
mail-ask-for-help = Jika ini bukan Anda, segera hubungi pengelola layanan.
sms-code = { $code } adalah kode { $app } Anda. Jangan berikan kepada siapa pun.

## Inputs

field-show = Lihat
field-hide = Tutup
field-password-hint = Minimal { $n } karakter. Beberapa kata acak sulit ditebak.
field-email = Email
field-password = Password
field-phone = Nomor telepon
field-code = Kode enam digit
field-factor-code = Kode
field-passkey-name = Nama passkey
field-common-password = Password ini sangat umum dan mudah ditebak.
field-name = Nama
field-new-password = Password baru
field-current-password = Password saat ini
field-new-email = Email baru

## Every page

page-language-name = Bahasa Indonesia
page-redirecting = Mengalihkan
page-problem-title = Ada masalah
page-languages = Bahasa
page-go-to-start = Ke halaman utama
page-not-found-title = Halaman tidak ditemukan
page-not-found = Tidak ada apa-apa di alamat ini.

## Logging in

login-title = Login
login-forgot = Lupa password?
login-to-confirm = Login ke akun itu dulu untuk mengonfirmasi emailnya.
login-lead = Selamat datang kembali.
login-button = Login
login-no-account = Belum punya akun?
login-or-email = atau dengan email
login-by-link = Login dengan tautan email
login-by-phone = Login dengan nomor telepon
login-by-passkey = Login dengan passkey
login-to-link = Email sudah terdaftar. Login dengan cara yang biasa Anda pakai, lalu Anda bisa menautkan { $provider }.

## Registering

register-button = Daftar
register-title = Buat akun
register-lead = Hanya perlu sebentar.
register-has-account = Sudah punya akun?

## Providers

provider-connecting = Menghubungkan ke { $provider }…
provider-button = Login dengan { $provider }
provider-popup-blocked = Popup diblokir. Izinkan popup untuk login dengan { $provider }.
provider-in-this-tab = Lanjutkan di tab ini
provider-done-title = Kembali ke halaman sebelumnya
provider-done = Jendela ini boleh ditutup.
provider-link-offer = Akun { $provider } “{ $who }” akan bisa login sebagai { $email }. Tautkan hanya jika akun itu milik Anda.
provider-link-later = Nanti saja
provider-no-opener = Jendela ini tidak terhubung ke aplikasi. Mulai login dari aplikasi itu. Jika halamannya mengirim header Cross-Origin-Opener-Policy: same-origin, pengelolanya perlu menggantinya dengan same-origin-allow-popups.

## Mailed links and texted codes

code-email-lead = Kami akan mengirim tautan ke email Anda. Tanpa password, dan tidak perlu mendaftar dulu.
code-phone-lead = Kami akan mengirim kode ke nomor Anda. Tidak perlu mendaftar dulu.
code-phone-caution = SMS bisa disadap dan nomor bisa berpindah tangan. Passkey atau aplikasi autentikator lebih aman.
code-send = Kirim kode
code-title = Masukkan kode
code-email-title = Periksa email Anda
code-email-sent = Buka tautan yang kami kirim ke { $to }, atau ketik kode dari email itu di sini.
code-phone-sent = Kami mengirim kode ke { $to }. Kode berlaku sepuluh menit.
code-ask-again = Minta kode baru
code-link-for = Anda akan login sebagai { $email }
code-link-elsewhere = Tautan ini diminta di browser lain. Ketik email Anda sendiri untuk melanjutkan.

## Second factors and passkeys

factor-title = Satu langkah lagi
factor-lead = Masukkan kode dari aplikasi autentikator Anda. Jika aplikasinya hilang, pakai kode pemulihan.
factor-enrol = Aktifkan aplikasi autentikator
factor-enrol-note = Setiap login akan meminta kode dari aplikasi di ponsel Anda.
factor-scan = Pindai dengan aplikasi autentikator Anda, lalu masukkan kode yang muncul.
factor-qr = Kode QR
factor-key = Atau ketik kunci ini di aplikasi:
factor-turn-on = Aktifkan
factor-codes-title = Kode pemulihan
factor-codes-lead = Simpan di tempat yang aman. Tiap kode bisa menggantikan aplikasi satu kali, dan tidak akan ditampilkan lagi.
factor-codes-kept = Sudah saya simpan
factor-codes-left = Sisa kode: { $n }. Kode baru menggantikan semuanya.
factor-renew = Buat kode pemulihan baru
factor-remove = Matikan aplikasi autentikator
passkey-add = Tambah passkey
passkey-lead = Login dengan sidik jari, wajah, atau kunci layar, tanpa mengetik apa pun.
passkey-make = Buat passkey
passkey-unsupported = Passkey memerlukan JavaScript dan browser versi baru.
passkey-not-made = Passkey tidak dibuat. Prosesnya dibatalkan, atau perangkat ini sudah punya.
passkey-not-used = Tidak ada passkey yang dipakai. Coba lagi, atau login dengan cara lain.
passkey-made = dibuat
passkey-named = Passkey: { $name }
passkey-remove = Hapus passkey

## Resetting a password

reset-for = Untuk { $email }
reset-lead = Kami kirimkan tautan untuk memilih password baru.
reset-forgot-title = Lupa password
reset-send = Kirim tautan
reset-back = Kembali ke login
reset-title = Pilih password baru

## Confirming an address

confirm-new-address = Akun Anda akan memakai alamat { $email }
confirm-address = Pastikan bahwa alamat ini milik Anda: { $email }
confirm-title = Konfirmasi email
confirm-button = Konfirmasi
recover-button = Kembalikan email
recover-lead = Akun kembali memakai alamat { $email }. Semua perangkat dikeluarkan. Password dan cara login yang baru ditambahkan dihapus. Aplikasi autentikator dari sebelum perubahan tetap aktif.

## Dead links

link-dead-title = Tautan tidak berlaku
link-ask-again = Minta tautan baru
link-send-again = Kirim tautan baru
link-ask-on-dashboard = Minta tautan baru di dashboard

## The account page

account-title = Dashboard
account-change-email = Ganti email
account-add-email = Tambahkan email
account-add-phone = Tambah nomor telepon
account-change-phone = Ganti nomor telepon
account-remove-phone = Hapus nomor telepon
account-linked-to = Tertaut ke { $who }.
account-unlink = Lepas tautan { $provider }
account-link = Tautkan { $provider }
account-link-note = Setelah itu Anda juga bisa masuk lewat { $provider }.
account-save-password = Simpan password
account-sign-in-again = Untuk mengganti email, membuat password, atau menghapus akun, login sekali lagi.
account-sign-in-again-button = Login ulang
account-must-enrol = Untuk memakai aplikasi, aktifkan aplikasi autentikator di bawah, atau tambahkan passkey lalu login dengannya.
account-change-password = Ganti password
account-set-password = Buat password
account-settings = Pengaturan akun
account-security = Keamanan login
account-change-name = Ganti nama
account-save-name = Simpan nama
account-send-confirmation = Kirim tautan konfirmasi
account-delete-note = Akun dan semua datanya dihapus. Ini tidak bisa dibatalkan.
account-data = Data Anda
account-download = Unduh data saya
account-delete = Hapus akun
account-delete-button = Hapus akun saya selamanya
account-end-others = Keluarkan semua perangkat lain
account-unknown-device = Perangkat tak dikenal
account-last-used = terakhir aktif
account-this-device = Perangkat ini
account-end-session = Keluarkan
account-devices = Perangkat yang login
account-apps = Aplikasi yang sedang login
account-activity = Aktivitas keamanan terbaru
account-continue = Lanjutkan
account-unconfirmed = Email Anda belum dikonfirmasi. Buka tautan yang kami kirim ke alamat itu.
account-send-again = Kirim ulang tautan
account-role = Peran
account-signed-in-with = Login lewat
account-log-out = Logout

## Notices after a form

notice-unlinked = Tautan { $provider } sudah dilepas. Perangkat lain dikeluarkan.
notice-address-reclaimed = Alamat ini belum pernah dikonfirmasi, jadi password, cara login, dan sesi sebelumnya telah dihapus. Mulai sekarang, login dengan { $provider }.
notice-address-reclaimed-by-link = Alamat ini belum pernah dikonfirmasi, jadi password, cara login, dan sesi sebelumnya telah dihapus. Anda bisa menambahkannya lagi di bawah.
notice-name-changed = Nama sudah diganti.
notice-password-changed = Password sudah diganti. Perangkat lain dikeluarkan.
notice-email-change-requested = Buka tautan yang dikirim ke alamat baru untuk menyelesaikan penggantian.
notice-confirmation-sent = Tautan konfirmasi baru sudah dikirim.
notice-device-signed-out = Perangkat itu sudah dikeluarkan.
notice-devices-signed-out = Semua perangkat lain sudah dikeluarkan.
notice-app-signed-out = Aplikasi itu sudah dikeluarkan.
notice-account-deleted = Akun Anda sudah dihapus.
notice-reset-sent = Jika email itu terdaftar, tautan untuk mengatur ulang password sudah dikirim. Periksa kotak masuk Anda.
notice-password-reset = Password sudah diatur ulang. Silakan login.
notice-email-confirmed = Email Anda sudah dikonfirmasi.
notice-common-password = Akun Anda siap. Password Anda sangat umum; sebaiknya diganti.
notice-linked = { $provider } sudah ditautkan.
notice-totp-removed = Aplikasi autentikator telah dimatikan. Perangkat lain telah dikeluarkan.
notice-passkey-added = Passkey telah ditambahkan.
notice-passkey-renamed = Nama passkey telah diganti.
notice-passkey-removed = Passkey telah dihapus. Perangkat lain telah dikeluarkan.
notice-email-restored = Email Anda telah dikembalikan dan semua perangkat dikeluarkan. Password Anda dihapus karena orang lain mungkin mengetahuinya. Buat yang baru di sini.
notice-phone-saved = Nomor telepon Anda telah disimpan.
notice-phone-removed = Nomor telepon Anda telah dihapus. Perangkat lain telah dikeluarkan.

## The API reference

reference-lead = JSON masuk, JSON keluar.
reference-document = Dokumen OpenAPI
reference-failures = Kegagalan
reference-failure-body = Setiap kegagalan berisi ini, dengan kode tetap di header Auth-Error-Code.
reference-bearer = Perlu header Authorization: Bearer <ID token>.
reference-takes = Menerima
reference-returns = Mengembalikan
reference-title = Referensi API
reference-service-key = Perlu header Authorization: Bearer, dari gapura service-keys token.
reference-access-token = Perlu header Authorization: Bearer <access token>.
reference-client-secret = Menerima form, dengan id dan secret klien di dalamnya atau di header Authorization: Basic.

## Apps that sign people in here

app-login-lead = Login untuk melanjutkan ke { $app }.
app-register-lead = Buat akun untuk melanjutkan ke { $app }.
app-returning = Mengembalikan Anda ke aplikasi…
app-logout-title = Logout?
app-logout-lead = Anda login sebagai { $who }. Logout juga mengakhiri login di setiap aplikasi yang Anda masuki dari sini.
app-stay = Tetap login
