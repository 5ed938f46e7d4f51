/** What masters have observed on devices: known differences, unknown paths and refused logins. */
@NullMarked
package io.lockstep.controller.core.observation;

import org.jspecify.annotations.NullMarked;
