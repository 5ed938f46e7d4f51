/** The commands that make a lab's certificates and edit the users file. They need no server. */
@NullMarked
package io.lockstep.cli.security;

import org.jspecify.annotations.NullMarked;
