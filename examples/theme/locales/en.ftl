# Replaces these texts of src/texts/en.ftl, and keeps the others.

login-lead = Welcome back to the shop.
error-wrong-credentials = That email and password do not match
