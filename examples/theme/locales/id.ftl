# Replaces these texts of src/texts/id.ftl, and keeps the others.

login-lead = Selamat berbelanja kembali.
error-wrong-credentials = Email dan password itu tidak cocok
mail-greeting = Salam hangat,
mail-reset-subject = Password baru untuk akun belanja Anda
