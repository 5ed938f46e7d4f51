package io.lockstep.controller.northbound.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.intent.IntentPlanner;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.yang.YangCompiler;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What a cluster at format 1 takes of the commands about models. */
class FormatCheckTest {
  @Test
  void whatAnOlderNodeWouldMisreadIsRefusedByName() throws BadInput {
    Map.of(
            "--unchecked",
            Command.newBuilder().setSubmit(Command.Submit.newBuilder().setUnchecked(true)),
            "--migrate",
            Command.newBuilder().setMigrate(Command.Migrate.getDefaultInstance()),
            "a rollout",
            Command.newBuilder().setStartRollout(Command.StartRollout.getDefaultInstance()),
            "removing a model",
            Command.newBuilder().setRemoveModel("m"),
            "a model's XPath mode",
            add("m", XPathMode.XPATH_MODE_STANDARD),
            "SR Linux's loose XPath",
            add("srl_nokia-m", XPathMode.XPATH_MODE_UNSPECIFIED))
        .forEach(
            (name, command) ->
                assertThatThrownBy(() -> FormatCheck.check(State.EMPTY, command))
                    .hasMessageContainingAll(name, "needs format 2"));
  }

  @Test
  void anIntentIsRefusedAndForceIsDropped() throws Refused {
    Schemas schemas = new Schemas();
    AuthorizedState access = new AuthorizedState(Caller.internal("test"), State.EMPTY, schemas);
    assertThatThrownBy(
            () -> new IntentPlanner(schemas, access, TransactionOptions.getDefaultInstance()))
        .hasMessageContaining("an intent needs format 2");
    Command.Builder forced =
        Command.newBuilder().setSubmit(Command.Submit.newBuilder().setForce(true));
    assertThat(FormatCheck.check(State.EMPTY, forced).getSubmit().getForce()).isFalse();
  }

  @Test
  void aModelOfFormatOneKeepsItsLiteralReading() throws BadInput, Refused {
    Command.Builder add = add("m", XPathMode.XPATH_MODE_UNSPECIFIED);
    assertThat(violations(add.getAddModel())).isEmpty();
    assertThat(violations(FormatCheck.check(State.EMPTY, add).getAddModel()))
        .containsExactly("/a: may be set only when \"../seen\"");
  }

  private static List<String> violations(StoredModel model) {
    Schemas schemas = new Schemas();
    return schemas.newViolations(
        model, Branch.EMPTY, Lab.tree(schemas.of(model), "{'a': 1}"), false);
  }

  private static Command.Builder add(String module, XPathMode mode) throws BadInput {
    ModelSource.Builder source = ModelSource.newBuilder().setXpath(mode);
    source
        .addFilesBuilder()
        .setName("m.yang")
        .setText(
            """
            module %s { namespace "urn:m"; prefix m;
              leaf seen { config false; type uint8; } leaf a { when "../seen"; type uint8; } }
            """
                .formatted(module));
    return Command.newBuilder()
        .setAddModel(Schemas.stored("m", source.build(), YangCompiler.compile(source.build())));
  }
}
