/** The command that runs a controller node. */
@NullMarked
package io.lockstep.cli.serve;

import org.jspecify.annotations.NullMarked;
