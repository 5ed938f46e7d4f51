package io.lockstep.model.validate;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.InstancePath;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks that a leafref or instance-identifier has a target, or fits another member of its union.
 */
record ReferenceCheck(SchemaNode context) implements Check {
  static boolean appliesTo(LeafType type) {
    return needsInstance(type) || type instanceof LeafType.InstanceIdentifier;
  }

  private static boolean needsInstance(LeafType type) {
    return (type instanceof LeafType.Reference reference && reference.requireInstance())
        || (type instanceof LeafType.InstanceIdentifier pointer && pointer.requireInstance());
  }

  @Override
  public void check(Document document, DataNode at, Consumer<Violation> violations) {
    // As in libyang, a default that refers to nothing is not a violation.
    if (at.isImplied()) {
      return;
    }
    Value value = requireNonNull(at.value());
    List<LeafType> members = context.type().members();
    for (LeafType member : members) {
      if (needsInstance(member) ? document.resolves(at, member) : fits(document, member, value)) {
        return;
      }
    }
    String targets =
        members.stream()
            .flatMap(
                member ->
                    member instanceof LeafType.Reference to
                        ? Stream.of(to.path().text().replaceAll("[\\w.-]++:", ""))
                        : Stream.empty())
            .collect(Collectors.joining(" or "));
    String lost =
        members.stream().anyMatch(ReferenceCheck::needsInstance)
            ? " refers to a node that does not exist"
            : " names no node of the model";
    String message =
        ErrorText.show(context, value.text())
            + (targets.isEmpty() ? lost : " refers to no existing " + targets);
    violations.accept(new Violation(at.path(), Violation.Rule.REFERENCE, message));
  }

  private boolean fits(Document document, LeafType type, Value value) {
    try {
      Scalar scalar = context.isKey() ? Scalar.untyped(value.text()) : Scalar.of(value);
      document.parser().parse(type, context.name().module(), scalar);
      return !(type instanceof LeafType.InstanceIdentifier)
          || InstancePath.parse(value.text()).fits(document.root().schema());
    } catch (TypeMismatch notThisMember) {
      return false;
    }
  }

  @Override
  public void describe(RuleDependencies reads) {
    for (LeafType member : context.type().members()) {
      if (needsInstance(member) && member instanceof LeafType.Reference reference) {
        reads.condition(reference.path(), context);
      } else if (needsInstance(member)) {
        reads.everything();
      }
    }
  }

  @Override
  public boolean appliesToImplied() {
    return false;
  }

  @Override
  public boolean breaksOnlyByLoss() {
    return true;
  }
}
