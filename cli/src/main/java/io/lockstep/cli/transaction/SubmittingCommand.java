package io.lockstep.cli.transaction;

import io.grpc.MethodDescriptor;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The base of the commands that make a transaction and wait for it. */
public abstract class SubmittingCommand<Q> extends ClientCommand {
  /**
   * How long to wait for progress: as long as a Set waits, restarted whenever a device advances.
   */
  private static final Duration PROGRESS_TIMEOUT = Duration.ofSeconds(10);

  private static final int ORDER = 100;

  enum Wait {
    APPLIED,
    COMMITTED
  }

  @Option(
      names = "--dry-run",
      order = ORDER,
      description = "Validate and show the diff, and change nothing.")
  boolean dryRun;

  @Option(
      names = "--show-sets",
      order = ORDER + 1,
      description = "With --dry-run: also show the exact Set that each device would get.")
  boolean showSets;

  @Option(
      names = {"-m", "--comment"},
      paramLabel = "TEXT",
      order = ORDER + 2,
      description = "Why, for the history.")
  String comment = "";

  @Option(
      names = "--if-index",
      paramLabel = "N",
      converter = WholeNumber.class,
      order = ORDER + 3,
      description = "Refuse if one of the targets has changed since transaction N.")
  @Nullable Long ifIndex;

  @Option(
      names = "--isolation",
      paramLabel = "LEVEL",
      order = ORDER + 4,
      description =
          "read-committed (default), or serializable: later changes to these targets wait until this one is on all of them.")
  String isolation = "read-committed";

  @Option(
      names = "--wait",
      paramLabel = "STATUS",
      order = ORDER + 5,
      description =
          "applied (default), or committed: do not wait for the devices, or for a rollout.")
  Wait waitFor = Wait.APPLIED;

  @Option(
      names = "--idempotency-key",
      paramLabel = "KEY",
      order = ORDER + 6,
      description = "Running the command again with the same key makes no second transaction.")
  @Nullable String key;

  @Mixin DeadlineOption deadline = new DeadlineOption();

  @Option(
      names = "--unchecked",
      order = ORDER + 8,
      description =
          "Leave must, when and references to the devices. Names and types still hold. For admins.")
  boolean unchecked;

  protected abstract Q request(Client client, TransactionOptions.Builder options)
      throws BadInput, IOException, InterruptedException;

  /** Makes the transaction with {@link #call}, and reports it with a {@link #reporter}. */
  protected abstract ExitCode send(Client client, Q request)
      throws BadInput, IOException, InterruptedException;

  protected boolean isDryRun() {
    return dryRun;
  }

  /** Whether to print a line for each device as it applies the transaction. */
  protected boolean showsProgress() {
    return false;
  }

  /**
   * Returns a message if the command succeeded without its transaction applying, as a rollback does
   * when it cancels a change.
   */
  Optional<String> otherSuccess(Transaction transaction) {
    return Optional.empty();
  }

  @Override
  protected final ExitCode run(Client client) throws BadInput, IOException, InterruptedException {
    return send(client, request(client, transactionOptions()));
  }

  /** Makes the write, or in a dry run only tries it. */
  protected final <R, A> A call(Client client, MethodDescriptor<R, A> method, R request)
      throws InterruptedException {
    return isDryRun() ? client.read(method, request) : submit(client, method, request);
  }

  protected final TransactionReporter reporter(Client client) {
    boolean waits = !isDryRun() && waitFor == Wait.APPLIED;
    return new TransactionReporter(
        client,
        terminal(),
        new TransactionReporter.Settings(
            printsJson(),
            isDryRun(),
            waits ? timeout().orElse(PROGRESS_TIMEOUT) : null,
            showsProgress(),
            this::otherSuccess));
  }

  /** Makes a write under the user's idempotency key, or else a new one. */
  private <R, A> A submit(Client client, MethodDescriptor<R, A> method, R request)
      throws InterruptedException {
    String used = Objects.requireNonNullElseGet(key, Client::newKey);
    try {
      return client.write(method, request, used);
    } catch (CallFailed failure) {
      throw explained(
          failure,
          "; to make sure of it just once, run the command again with --idempotency-key " + used);
    }
  }

  /**
   * Asks the node to answer at the commit, so that the index is known before waiting for devices.
   */
  private TransactionOptions.Builder transactionOptions() {
    if (showSets && !isDryRun()) {
      throw CommandFailure.usage("--show-sets needs --dry-run");
    }
    if (key != null && (key.isEmpty() || !Client.fitsMetadata(key))) {
      throw CommandFailure.usage("--idempotency-key takes printable ASCII");
    }
    TransactionOptions.Builder options =
        TransactionOptions.newBuilder()
            .setWait(TransactionOptions.Wait.COMMITTED)
            .setDryRun(isDryRun())
            .setShowDeviceSets(showSets)
            .setComment(comment)
            .setUnchecked(unchecked)
            .setIsolation(isolationLevel());
    deadline.addTo(options);
    return ifIndex == null ? options : options.setIfIndex(ifIndex);
  }

  private Isolation isolationLevel() {
    return switch (isolation.toLowerCase(Locale.ROOT).replace('_', '-')) {
      case "read-committed" -> Isolation.READ_COMMITTED;
      case "serializable" -> Isolation.SERIALIZABLE;
      default ->
          throw CommandFailure.usage(
              "--isolation is '" + isolation + "', and must be read-committed or serializable");
    };
  }
}
