/** Readers of the files that hold secrets, users and certificates. */
@NullMarked
package io.lockstep.controller.security.files;

import org.jspecify.annotations.NullMarked;
