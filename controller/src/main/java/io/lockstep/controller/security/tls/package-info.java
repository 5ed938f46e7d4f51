/**
 * A node's TLS certificates and trust, reloaded when their files change, and a certificate
 * authority for labs.
 */
@NullMarked
package io.lockstep.controller.security.tls;

import org.jspecify.annotations.NullMarked;
