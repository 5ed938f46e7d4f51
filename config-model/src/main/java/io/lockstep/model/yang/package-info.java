/**
 * Compiles YANG files into a schema. {@code ModuleCatalog} parses the files, {@code ImportResolver}
 * picks the needed ones, {@code Linker} expands them into one tree, and {@code SchemaBuilder} turns
 * that tree into the schema. {@code YangCompiler} runs these steps. No type of yangtools leaves
 * this package.
 */
@NullMarked
package io.lockstep.model.yang;

import org.jspecify.annotations.NullMarked;
