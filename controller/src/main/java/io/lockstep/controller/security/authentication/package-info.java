/** Authentication: finds out who a caller is, from a password, a token or a certificate. */
@NullMarked
package io.lockstep.controller.security.authentication;

import org.jspecify.annotations.NullMarked;
