package io.lockstep.controller.web;

import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.drift.DriftChecks;
import io.lockstep.controller.northbound.view.ConfigurationViews;
import io.lockstep.controller.northbound.view.TargetViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The dashboard's data about one target, cut to sizes that a page can show. */
final class TargetData {
  static final int MAX_LINES = 500;
  private static final int TRANSACTIONS_SHOWN = 8;

  private final Schemas schemas;
  private final DriftChecks checks;

  TargetData(Backend backend) {
    this.schemas = backend.schemas();
    this.checks = new DriftChecks(backend);
  }

  WebResponse one(AuthorizedState access, WebRequest request) throws Refused {
    Target target = access.target(request.parameter("name"));
    List<Transaction> latest = new ArrayList<>();
    Transaction at = access.state().transaction(target.stored().getLatest());
    while (at != null && latest.size() < TRANSACTIONS_SHOWN) {
      latest.add(at);
      at = access.state().transaction(at.proposal(target.name()).getPrevious());
    }
    return DashboardJson.object(
        json -> {
          DashboardJson.message(json, "target", TargetViews.of(access, target));
          json.writeStringField(
              "revision", target.stored().getAddedAfter() + "-" + target.stored().getRevision());
          TransactionData.items(json, "transactions", access, latest);
        });
  }

  WebResponse configuration(AuthorizedState access, WebRequest request) throws BadInput, Refused {
    TextSearch search = TextSearch.of(request);
    GetConfigurationRequest whole =
        GetConfigurationRequest.newBuilder()
            .setTarget(request.parameter("name"))
            .setWriters(true)
            .build();
    List<Configuration.Writer> values =
        ConfigurationViews.of(schemas, access, whole).getWritersList().stream()
            .filter(value -> search.finds(value.getPath()))
            .toList();
    return DashboardJson.object(
        json -> {
          DashboardJson.messages(
              json,
              "values",
              values.stream()
                  .limit(MAX_LINES)
                  .map(value -> value.toBuilder().setValue(DashboardJson.brief(value.getValue())))
                  .toList());
          json.writeNumberField("total", values.size());
        });
  }

  /** Runs a drift check, which reads the device. */
  CompletableFuture<WebResponse> drift(AuthorizedState access, WebRequest request) throws Refused {
    String name = access.target(request.parameter("name")).name();
    CheckDriftRequest check = CheckDriftRequest.newBuilder().addTargets(name).build();
    return checks
        .check(CallContext.of(access.caller()), check)
        .thenApply(found -> drift(name, found));
  }

  private static WebResponse drift(String name, CheckDriftResponse found) {
    List<Drift.Builder> lines =
        found.getDriftList().stream()
            .sorted(Comparator.comparing(line -> line.getKind() == Drift.Kind.UNMANAGED))
            .limit(MAX_LINES)
            .map(
                line ->
                    line.toBuilder()
                        .setIntended(DashboardJson.brief(line.getIntended()))
                        .setActual(DashboardJson.brief(line.getActual())))
            .toList();
    return DashboardJson.object(
        json -> {
          DashboardJson.messages(json, "drift", lines);
          json.writeNumberField("total", found.getDriftCount());
          json.writeStringField("error", found.getErrorsOrDefault(name, ""));
        });
  }
}
