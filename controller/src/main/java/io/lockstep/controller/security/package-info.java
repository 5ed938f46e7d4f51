/**
 * A node's security settings, and {@link Security}, which builds TLS and authentication from them.
 * Everything is closed unless a rule or a grant opens it.
 */
@NullMarked
package io.lockstep.controller.security;

import org.jspecify.annotations.NullMarked;
