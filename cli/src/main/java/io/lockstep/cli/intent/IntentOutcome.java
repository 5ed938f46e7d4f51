package io.lockstep.cli.intent;

import io.lockstep.api.v1.IntentResult;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.transaction.TransactionReporter;
import java.util.function.Consumer;

/** Reports the result of applying or removing intents, which need not have made a transaction. */
final class IntentOutcome {
  private IntentOutcome() {}

  /**
   * @param check whether to exit 5 if anything would change
   */
  static ExitCode report(IntentResult result, TransactionReporter reporter, boolean check)
      throws InterruptedException {
    Consumer<Json.ObjectBuilder> fields =
        json -> json.put("changed", result.getChanged()).optional("digest", result.getDigest());
    ExitCode exit =
        result.hasTransaction()
            ? reporter.report(result.getTransaction(), fields)
            : reporter.reportNoChange(result.getUnfinishedList(), fields);
    if (exit != ExitCode.DONE) {
      return exit;
    }
    if (!result.getDigest().isEmpty()) {
      reporter.printText("Digest: " + result.getDigest());
    }
    return check && result.getChanged() ? ExitCode.DRIFT : ExitCode.DONE;
  }
}
