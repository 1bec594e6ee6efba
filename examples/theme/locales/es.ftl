# Adds Spanish. What is missing here is shown in English.

page-language-name = Español
page-languages = Idioma

login-title = Iniciar sesión
login-lead = Te damos la bienvenida.
login-button = Entrar
login-forgot = ¿Olvidaste tu contraseña?
login-by-passkey = Entrar con una llave de acceso
field-email = Correo electrónico
field-password = Contraseña
field-show = Mostrar
field-hide = Ocultar
error-wrong-credentials = El correo o la contraseña no coinciden

mail-greeting = Hola:
mail-greeting-by-name = Hola, { $name }:
mail-reset-subject = Restablece tu contraseña
mail-reset-body = Abre este enlace para elegir una contraseña nueva. Dura una hora y sirve una sola vez.
