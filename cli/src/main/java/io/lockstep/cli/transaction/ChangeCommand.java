package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.cli.rollout.RolloutFollower;
import io.lockstep.cli.rollout.WaveOptions;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Mixin;

/** The base of the commands whose change is one transaction, or with {@code --waves} a rollout. */
public abstract class ChangeCommand<Q> extends SubmittingCommand<Q> {
  @Mixin protected EncodingOption encoding = new EncodingOption();
  @Mixin protected ConfirmOption confirm = new ConfirmOption();
  @Mixin WaveOptions waves = new WaveOptions();

  /** Makes the change as one transaction. */
  protected abstract ExitCode sendAtOnce(Client client, Q change) throws InterruptedException;

  /** Puts the change into a request to start a rollout. */
  protected abstract StartRolloutRequest.Builder asRollout(Q change);

  @Override
  protected final ExitCode send(Client client, Q change)
      throws BadInput, IOException, InterruptedException {
    Optional<RolloutOptions> options = waves.read(encoding);
    if (options.isEmpty()) {
      return sendAtOnce(client, change);
    }
    StartRolloutRequest request = asRollout(change).setOptions(options.get()).build();
    return reportRollout(client, call(client, RolloutServiceGrpc.getStartRolloutMethod(), request));
  }

  protected ExitCode reportRollout(Client client, Rollout answer) throws InterruptedException {
    return rolloutReporter(client).report(answer, json -> {});
  }

  protected final RolloutReporter rolloutReporter(Client client) {
    return new RolloutReporter(
        terminal(),
        printsJson(),
        !isDryRun() && waitFor == Wait.APPLIED
            ? new RolloutFollower(client, terminal(), timeout())
            : null);
  }
}
