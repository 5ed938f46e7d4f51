package io.lockstep.controller.security.authentication;

import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import org.jspecify.annotations.Nullable;

/**
 * The OIDC issuer whose bearer tokens a node accepts.
 *
 * @param issuer exactly as in the tokens' {@code iss} claim
 * @param keys the URL of the issuer's keys; null to take it from the issuer's discovery document
 * @param userClaim the claim that names the user
 * @param groupsClaim the claim that lists the user's groups
 */
public record OidcSettings(
    String issuer, String audience, @Nullable String keys, String userClaim, String groupsClaim) {

  public void check() throws BadInput {
    secure("--oidc-issuer", issuer);
    if (keys != null) {
      secure("--oidc-keys", keys);
    }
    if (audience.isEmpty()) {
      throw new BadInput(
          "--oidc-issuer needs --oidc-audience, or tokens for any service would pass");
    }
  }

  /** Requires https, except on loopback: whoever can alter the keys in transit can forge tokens. */
  static URL secure(String what, String address) throws BadInput {
    try {
      URI uri = new URI(address);
      if (uri.getHost() != null
          && ("https".equals(uri.getScheme())
              || ("http".equals(uri.getScheme()) && Loopback.includes(uri.getHost())))) {
        return uri.toURL();
      }
    } catch (URISyntaxException | MalformedURLException e) {
      throw new BadInput(what + " is no URL: " + ErrorText.quote(address));
    }
    throw new BadInput(what + " must be an https URL, and " + ErrorText.quote(address) + " is not");
  }
}
