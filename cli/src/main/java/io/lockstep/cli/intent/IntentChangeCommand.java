package io.lockstep.cli.intent;

import io.grpc.MethodDescriptor;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.Rollout;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.transaction.ChangeCommand;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;

/** The base of applying and removing intents, which need not make a transaction or a rollout. */
abstract class IntentChangeCommand<Q> extends ChangeCommand<Q> {
  @Mixin ReviewOptions review = new ReviewOptions();

  abstract MethodDescriptor<Q, IntentResult> method();

  @Override
  protected final boolean isDryRun() {
    return super.isDryRun() || review.check;
  }

  @Override
  protected final boolean showsProgress() {
    return true;
  }

  @Override
  protected final ExitCode sendAtOnce(Client client, Q request) throws InterruptedException {
    return report(client, call(client, method(), request));
  }

  @Override
  protected final ExitCode reportRollout(Client client, Rollout answer)
      throws InterruptedException {
    IntentResult result = answer.getIntentResult();
    return answer.getWavesCount() == 0
        ? report(client, result)
        : conclude(client, result, rolloutReporter(client).report(answer, fields(result)));
  }

  private ExitCode report(Client client, IntentResult result) throws InterruptedException {
    ExitCode earlier = rolloutReporter(client).awaitEarlier(result.getUnfinishedRolloutsList());
    if (earlier != ExitCode.DONE) {
      return earlier;
    }
    ExitCode exit =
        result.hasTransaction()
            ? reporter(client).report(result.getTransaction(), fields(result))
            : reporter(client).reportNoChange(result.getUnfinishedList(), fields(result));
    return conclude(client, result, exit);
  }

  private static Consumer<Json.ObjectBuilder> fields(IntentResult result) {
    return json -> json.put("changed", result.getChanged()).optional("digest", result.getDigest());
  }

  /** Adds the digest to a success, and makes it exit 5 if {@code --check} found a change. */
  private ExitCode conclude(Client client, IntentResult result, ExitCode exit) {
    if (exit != ExitCode.DONE) {
      return exit;
    }
    if (!result.getDigest().isEmpty()) {
      reporter(client).printText("Digest: " + result.getDigest());
    }
    return review.check && result.getChanged() ? ExitCode.DRIFT : ExitCode.DONE;
  }
}
