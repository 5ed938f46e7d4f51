package io.lockstep.model.schema;

import java.util.Map;

/**
 * The XPath of a {@code must}, a {@code when} or a leafref.
 *
 * @param prefixes the module that each prefix stands for where it was written; the empty prefix
 *     gives that module itself
 * @param onParent whether its context is the parent of the node that it guards
 * @param message the model's own error-message, or empty
 */
public record Condition(
    String text, Map<String, String> prefixes, boolean onParent, String message) {}
