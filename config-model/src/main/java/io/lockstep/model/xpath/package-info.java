/** XPath 1.0 with YANG's functions, over a configuration and the defaults in use in it. */
@NullMarked
package io.lockstep.model.xpath;

import org.jspecify.annotations.NullMarked;
