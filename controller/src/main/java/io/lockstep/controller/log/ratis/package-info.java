/** The log on Apache Ratis. No Ratis type leaves this package. */
@NullMarked
package io.lockstep.controller.log.ratis;

import org.jspecify.annotations.NullMarked;
