/**
 * A node's security settings, and {@link Security}, which builds TLS and authentication from them.
 * Everything is denied unless a rule or a grant allows it.
 */
@NullMarked
package io.lockstep.controller.security;

import org.jspecify.annotations.NullMarked;
