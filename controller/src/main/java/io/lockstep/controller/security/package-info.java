/**
 * Who a caller is, what they may see and change, and the TLS and secrets of a node. Everything is
 * closed unless a rule or a grant opens it.
 */
@NullMarked
package io.lockstep.controller.security;

import org.jspecify.annotations.NullMarked;
