// A page with oidc-client-ts, which is its own return address. The test stores the client's id.
import { UserManager } from "oidc-client-ts";

const here = `${location.origin}/`;

Object.assign(window, {
  manager: () =>
    new UserManager({
      authority: String(process.env.GAPURA_URL),
      client_id: String(localStorage.getItem("clientId")),
      redirect_uri: here,
      post_logout_redirect_uri: here,
      scope: "openid email profile offline_access",
      loadUserInfo: true,
    }),
});
