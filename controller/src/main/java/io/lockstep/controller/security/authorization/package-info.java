/** Authorization: roles and grants, and what they let a caller see and change. */
@NullMarked
package io.lockstep.controller.security.authorization;

import org.jspecify.annotations.NullMarked;
